use small21_interp::Error;

use crate::test_dir::{TestDir, checkout};

fn dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("good.s21", "Program p { int x = 1; }");
    dir.write("odd.s21", "Program p { void f() { y = 1; } }");
    dir.write("bad.s21", "Program p {\n  const int c;\n  if (1) y = 2;\n}");
    dir.write("unknown.ml", "Prog (\"p\", Block (ED, UnL (While (B True, ES))))");
    dir
}

#[test]
fn every_error_is_shown_once_with_its_place() {
    let ran = dir().run(&["check", "bad.s21"]);
    assert_eq!(ran.ending(), (1, "bad.s21: 3 errors"));
    assert_eq!(
        ran.err.lines().filter(|line| line.starts_with("error")).collect::<Vec<_>>(),
        [
            "error: bad.s21:2:3: const-value-not-simple (E1): a constant needs a simple value, not void",
            "error: bad.s21:3:3: condition-type (E41): a condition must be bool, not int",
            "error: bad.s21:3:10: unbound (UnboundIde): `y` is not declared at this moment",
        ]
    );
}

#[test]
fn each_file_gets_a_line_and_the_worst_decides_the_status() {
    let dir = dir();
    let ran = dir.run(&["check", "good.s21", "odd.s21"]);
    assert_eq!((ran.status, ran.out.as_str()), (0, "good.s21: ok\nodd.s21: ok, 1 warning\n"));
    assert!(ran.err.contains("(no call reaches this body)"), "{}", ran.err);
    assert_eq!(
        dir.run(&["check", "unknown.ml"]).ending(),
        (3, "unknown.ml: no verdict, with 1 place not checked")
    );
    assert_eq!(dir.run(&["check", "unknown.ml", "bad.s21", "good.s21"]).ending(), (1, "good.s21: ok"));
    assert_eq!(dir.run(&["check", "missing.s21", "bad.s21"]).ending(), (2, "bad.s21: 3 errors"));
}

#[test]
fn the_example_of_each_error_is_refused_just_if_the_error_is_static() {
    for error in Error::all().filter(|error| *error != Error::Refused) {
        let path = checkout(&format!("corpus/errors/{error}.s21"));
        let ran = TestDir::new().run(&["check", &path]);
        assert_eq!(ran.status, i32::from(error.is_static()), "{error}");
        assert_eq!(ran.err.contains(&format!(": {error}")), error.is_static(), "{}", ran.err);
    }
}
