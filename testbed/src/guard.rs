//! Lets tests that need OCaml step aside where it is not installed.

use std::io::Write;

use small21_oracle::target::ocaml::Toolchain;

/// Leaves the test, with a note that names it, if there is no OCaml. Fails instead if `CI` is set.
#[macro_export]
macro_rules! require_ocaml {
    () => {
        if !$crate::has_ocaml() {
            return;
        }
    };
}

#[doc(hidden)]
pub fn has_ocaml() -> bool {
    let Err(missing) = Toolchain::find() else { return true };
    assert!(std::env::var_os("CI").is_none(), "CI is set, so OCaml is required: {missing}");
    let thread = std::thread::current();
    // Written directly, because the test runner hides what `eprintln!` prints in a passing test.
    let _ = writeln!(std::io::stderr(), "skipped {}: it needs OCaml", thread.name().unwrap_or("a test"));
    false
}
