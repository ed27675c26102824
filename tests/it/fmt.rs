use crate::test_dir::{Ran, TestDir};

fn fmt(program: &str, options: &[&str]) -> Ran {
    let dir = TestDir::new();
    dir.write("p.s21", program);
    dir.run(&[&["fmt", "p.s21"], options].concat())
}

#[test]
fn tidying_adds_no_header() {
    assert_eq!(fmt("Program p(){int x;x=(1);}", &[]).out, "Program p {\n  int x;\n  x = 1;\n}\n");
    assert_eq!(
        fmt("Program p{int*q;}", &["--dialect", "small21+pointers"]).out,
        "Program p {\n  int* q;\n}\n"
    );
}

#[test]
fn tidying_keeps_headers_and_comments_as_text() {
    let ran = fmt("// Mine.\r\n//Dialect:small21+nat\r\nProgram p{nat n;// \x1b[1mcount\r\n}", &[]);
    assert_eq!(ran.out, "// Mine.\n//Dialect:small21+nat\nProgram p {\n  nat n; // \\u{1b}[1mcount\n}\n");
    assert_eq!(ran.err, "");
}

#[test]
fn a_value_and_its_text_give_each_other() {
    let value = "Prog (\"p\", Block (SeqD (Var (Ptr Int, \"q\", EE), ED), UnL ES))\n";
    let text = "// dialect: small21+pointers\n// nesting: 0:(x-)\nProgram p {\n  int* q;\n}\n";
    assert_eq!(fmt(value, &[]).out, text);
    assert_eq!(fmt(text, &["--to", "ocaml"]).out, value);
}

#[test]
fn what_a_change_of_form_drops_or_alters_is_said() {
    let ran = fmt("(* mine *) Prog (\"my test\", Block (ED, UnL ES))", &[]);
    assert_eq!((ran.status, ran.out.as_str()), (0, "Program my_test {\n}\n"));
    assert!(ran.err.contains("comments of p.s21 are not in the output"), "{}", ran.err);
    assert!(ran.err.contains("\"my test\" cannot be a name in text"), "{}", ran.err);
    assert!(fmt("Program p { /* mine */ }", &["--to", "ocaml"]).err.contains("comments"));
    assert_eq!(fmt("Program p { }", &["--to", "ocaml"]).err, "");
}
