//! Cargo does not notice by itself when an embedded folder changes.

fn main() {
    println!("cargo::rerun-if-changed=corpus");
}
