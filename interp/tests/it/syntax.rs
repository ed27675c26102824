use small21_interp::syntax::{parse, restore_comments};
use small21_interp::{Codes, Dialect};

use crate::{assert_refused, case, outcome};

#[track_caller]
fn assert_bodies_refused(rows: &[(&str, &str)]) {
    for (body, wanted) in rows {
        assert_refused(&format!("Program p {{\n{body}\n}}"), wanted);
    }
}

#[test]
fn an_error_has_its_line_column_and_cause() {
    assert_bodies_refused(&[
        ("/* è */ int x = ;", "2:17: expected an expression, found `;`"),
        ("int if;", "2:5: `if` is reserved"),
        ("x = 4611686018427387904;", "2:5: the number is outside the range"),
        ("x = 1 < 2 < 3;", "2:11: comparisons cannot be chained"),
        ("/* open", "2:1: this comment is never closed"),
        ("{ l: ; }", "2:3: a label stands only before a command"),
        ("} {", "2:3: expected nothing after"),
    ]);
    assert_refused("", "1:1: expected `Program`, found the end");
}

#[test]
fn habits_from_c_are_told_what_to_write() {
    assert_bodies_refused(&[
        ("if (a) ; else ;", "no `else`: write a second `if`"),
        ("if (a) { } else { }", "no `else`"),
        ("while (a) { }", "no `while`: loop with a label"),
        ("while (a) x = 1;", "no `while`"),
        ("if (a && b) ;", "no `&&`: nest two `if`s"),
        ("if (a || b) ;", "no `||`: write `or`"),
        ("if (a != b) ;", "no `!=`: write `(a == b) == false`"),
        ("if (a <= b) ;", "no `<=`: write `a < b or (a == b)`"),
        ("if (!a) ;", "no `!`"),
        ("if (a <> b) ;", "no `<>`"),
        ("x = a ? 1 : 2;", "no `?`: assign in two `if`s"),
        ("if (a) break;", "no `break`: jump to a label"),
        ("printf(\"%d\", x);", "no `printf`"),
        ("#include <stdio.h>", "no `#include`"),
        ("i++;", "no `++`"),
        ("i--;", "no `--`"),
        ("x = a * b;", "no multiplication"),
        ("x = -y;", "write `0 - e`"),
        ("int a[3];", "as in `int[3] a;`"),
        ("float x;", "no `float`"),
        ("x = 1; int y;", "2:8: a declaration cannot follow a statement"),
    ]);
}

#[test]
fn text_from_a_pdf_works_or_has_its_character_named() {
    let pasted = case("small21", "int\u{a0}x\u{200b} = \u{2212}1 \u{2212} 2;");
    assert_eq!(outcome(&pasted, Codes::Course), "ok [L0<--3]");
    assert_bodies_refused(&[
        ("x = 1 \u{2013} 2;", "(U+2013) is an en dash: write `-`"),
        ("int \u{fb01}ne;", "(U+FB01) is a ligature"),
        ("int perché;", "2:10: `é` (U+00E9) is a letter outside ASCII"),
        ("\u{1b}[2J", "`\\u{1b}` (U+001B)"),
    ]);
}

#[test]
fn an_extension_that_is_off_names_the_dialect_to_use() {
    assert_bodies_refused(&[
        ("int x, y;", "`--dialect small21+multidecl`"),
        ("void f(int x, int y) {}", "`--dialect small21+multiparam`"),
        ("f(1, 2);", "`--dialect small21+multiparam`"),
        ("For i from 0 to 1 do ;", "`--dialect small21+for`"),
        ("int* q;", "`--dialect small21+pointers`"),
        ("x = new int;", "`--dialect small21+pointers`"),
        ("x = &y;", "`--dialect small21+pointers`"),
        ("a = {1};", "`--dialect small21+arrays`"),
        ("nat n;", "`--dialect small21+nat`"),
        ("x = cast(nat, 1);", "`--dialect small21+nat`"),
        ("var int x;", "`--dialect small20`"),
    ]);
    assert_refused("// dialect: small21+for\nProgram p { int* q; }", "`--dialect small21+for+pointers`");
    assert_refused("// dialect: small20\nProgram p { if (true) ; }", "`--dialect small21`");
}

#[test]
fn the_words_of_an_extension_that_is_off_are_names() {
    let case = case("small21", "int to = 1; int new = 2; int nat = to + new; int var; var = nat;");
    assert_eq!(outcome(&case, Codes::Course), "ok [L0<-1,L1<-2,L2<-3,L3<-3]");
}

fn tidied(source: &str) -> String {
    let print = parse(source, Dialect::SMALL21).unwrap().to_string();
    restore_comments(source, &print, Dialect::SMALL21).unwrap()
}

#[test]
fn comments_keep_their_places() {
    let source = "// top\nProgram p{int x;// a\n// b\nx=(/* c */1);{x=1;x=2;x=3;\n// d\n}}// e\n/* f */";
    let wanted = "// top\nProgram p {\n  int x; // a\n  // b\n  /* c */\n  x = 1;\n  {\n    x = 1;\n    x = 2;\n    x = 3;\n    // d\n  }\n} // e\n/* f */\n";
    assert_eq!(tidied(source), wanted);
}

#[test]
fn a_comment_between_any_two_tokens_is_kept_and_settles() {
    let tokens: Vec<_> = "Program p ( ) { void f ( value int x ) { ; } l : if ( true ) [ f ( 1 ) ; { } ] }"
        .split(' ')
        .collect();
    for comment in ["// one: 1\n", "\n// one: 1\n/* one\n*/", "/* one */ // one\n"] {
        for at in 0..=tokens.len() {
            let source = format!("{} {comment} {}", tokens[..at].join(" "), tokens[at..].join(" "));
            let tidy = tidied(&source);
            assert_eq!(tidy.matches("one").count(), comment.matches("one").count(), "{source}");
            assert_eq!(parse(&tidy, Dialect::SMALL21), parse(&source, Dialect::SMALL21));
            assert_eq!(tidied(&tidy), tidy);
        }
    }
}
