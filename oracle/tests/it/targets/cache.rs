//! The cache and the toolchain, each tried in a process with an environment of its own.

use small21_oracle::target::Unusable;
use small21_oracle::target::ocaml::Toolchain;
use small21_testbed::require_ocaml;

use super::{answer, assert_passes_alone, classroom, is_alone, open, try_open};

fn open_and_run() {
    assert_eq!(answer(&open(classroom()), "int x = 3;"), "ok [L0<-3]");
}

#[test]
fn runs_can_share_a_cache_and_a_later_one_adds_nothing() {
    require_ocaml!();
    if is_alone() {
        return std::thread::scope(|scope| drop([scope.spawn(open_and_run), scope.spawn(open_and_run)]));
    }
    let cache = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        assert_passes_alone(&[("SMALL21_CACHE", cache.path().as_ref())]);
        // The reader, the outline, and the interpreter in both kinds of code.
        assert_eq!(cache.path().read_dir().unwrap().count(), 4);
    }
}

#[test]
fn a_cache_that_cannot_be_written_costs_nothing_but_time() {
    require_ocaml!();
    if is_alone() {
        return open_and_run();
    }
    let temporary = tempfile::tempdir().unwrap();
    assert_passes_alone(&[
        ("SMALL21_CACHE", "/dev/null/cache".as_ref()),
        ("TMPDIR", temporary.path().as_ref()),
    ]);
    assert_eq!(temporary.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_bytecode_compiler_serves_where_there_is_no_native_one() {
    require_ocaml!();
    let toolchain = Toolchain::find().unwrap();
    if is_alone() {
        assert!(!toolchain.is_native);
        return open_and_run();
    }
    let path = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(toolchain.compiler.with_file_name("ocamlc"), path.path().join("ocamlc"))
        .unwrap();
    let cache = path.path().join("cache");
    let library = toolchain.library.as_ref();
    assert_passes_alone(&[
        ("PATH", path.path().as_ref()),
        ("OCAMLLIB", library),
        ("SMALL21_CACHE", cache.as_ref()),
    ]);
}

#[test]
fn without_ocaml_the_reason_says_how_to_install_it() {
    if !is_alone() {
        return assert_passes_alone(&[("PATH", "/dev/null".as_ref())]);
    }
    let Err(reason @ Unusable::NoOcaml(_)) = try_open(classroom()) else { panic!("OCaml was found") };
    assert!(reason.to_string().contains("apt install"));
}
