//! Takes the tracing of comparisons and of indirect calls out of the targets that generate programs.
//!
//! libFuzzer records the operands of every comparison, to copy them into inputs. That helps a parser.
//! A generator's bytes are choices, which no operand resembles, and the recording takes a quarter of the time.
//! It reads its record of indirect calls only under `-use_value_profile`, which is about comparisons too.

use std::path::Path;
use std::{env, fs};

const GENERATING: [&str; 4] = ["differential", "well_typed", "ill_typed", "soundness"];
const HOOKS: [&str; 10] = [
    "cmp1",
    "cmp2",
    "cmp4",
    "cmp8",
    "const_cmp1",
    "const_cmp2",
    "const_cmp4",
    "const_cmp8",
    "switch",
    "pc_indir",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    // Other systems' linkers have no `--wrap`.
    if env::var("CARGO_CFG_TARGET_OS")? != "linux" {
        return Ok(());
    }
    let hooks = HOOKS.map(|hook| format!("__sanitizer_cov_trace_{hook}"));
    let source = Path::new(&env::var("OUT_DIR")?).join("idle_hooks.c");
    fs::write(&source, hooks.each_ref().map(|hook| format!("void __wrap_{hook}(void) {{}}\n")).concat())?;
    cc::Build::new().file(source).compile("idle_hooks");
    for target in GENERATING {
        hooks.iter().for_each(|hook| println!("cargo::rustc-link-arg-bin={target}=-Wl,--wrap={hook}"));
    }
    Ok(())
}
