//! The corpus that travels inside the binary.

use std::path::Path;

use include_dir::{Dir, File, include_dir};
use small21_interp::{Case, Error, decode};

static CORPUS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/corpus");

/// Every case, with its path below `corpus/`, in order of path.
pub fn cases() -> Vec<(&'static Path, Case)> {
    let files = CORPUS.dirs().flat_map(Dir::files);
    let programs = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "s21"));
    let mut cases: Vec<_> = programs.map(|file| (file.path(), parsed(file))).collect();
    cases.sort_by_key(|(path, _)| *path);
    cases
}

/// A tiny program that shows `error`.
pub fn example_of(error: Error) -> Option<Case> {
    CORPUS.get_file(format!("errors/{error}.s21")).map(parsed)
}

fn parsed(file: &File<'_>) -> Case {
    Case::parse(&decode(file.contents())).expect("the tests parse every built-in case")
}
