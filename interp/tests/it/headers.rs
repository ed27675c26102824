use small21_interp::{Case, Codes, term};

use crate::{assert_refused, outcome};

#[test]
fn headers_are_read_in_any_case_and_spacing() {
    let source =
        "\n//DIALECT :  Small21+For\n\n/* note */\n// Store-Size: 1\n// by: me\nProgram p { int x; int y; }";
    let case = Case::parse(source).unwrap();
    assert_eq!(case.dialect.to_string(), "small21+for");
    assert_eq!(case.notes, [("by".to_owned(), "me".to_owned())]);
    assert_eq!(outcome(&case, Codes::Course), "error StoreSizeExceeded");
    assert_eq!(Case::parse(&case.to_string()), Ok(case));
}

#[test]
fn headers_may_be_pasted_from_a_pdf() {
    let typed = "// dialect: small21+for\n// store-size: 9\n// expect: ok [L0<--1]\n// nesting: 0:(x-)\n";
    let parse = |headers: &str| Case::parse(&format!("{headers}Program p {{ int x = -1; }}")).unwrap();
    let pasted =
        typed.replace(' ', "\u{a0}\u{200b}").replace("<--", "<\u{2212}\u{2212}").replace("x-", "x\u{2013}");
    assert_eq!(parse(&pasted), parse(typed));
}

#[test]
fn a_bad_header_is_refused_at_its_line() {
    for (headers, wanted) in [
        (
            "// dialect: small22",
            "1:1: in the `dialect` header: unknown dialect \"small22\": use small21 with any of +multidecl",
        ),
        ("// dialect: small20+for", "small20 with any of +arrays +nat"),
        ("// dialect: small21\n// dialect: small20", "2:1: in the `dialect` header: it is given twice"),
        ("// store-size: many", "give a number of cells"),
        ("// expect: fine", "an outcome is `ok"),
        ("// nesting: 9:left", "there is no list 9"),
        ("// nesting: 0:(x", "should look like"),
        ("// nesting: 0:(xxx)", "should look like"),
    ] {
        assert_refused(&format!("{headers}\nProgram p {{ }}"), wanted);
    }
}

#[test]
fn the_nesting_header_says_how_lists_are_folded() {
    for (nesting, wanted) in [
        ("0:left", "Block (SeqD (SeqD (A, B), C), UnL ES)"),
        ("0:(x((x-)x))", "Block (SeqD (A, SeqD (SeqD (B, ED), C)), UnL ES)"),
        ("1:(--)", "Block (SeqD (A, SeqD (B, C)), SeqC (UnL ES, UnL ES))"),
    ] {
        let case = Case::parse(&format!(
            "// nesting: {nesting}\nProgram p {{ declare @A; declare @B; declare @C; }}"
        ))
        .unwrap();
        assert_eq!(term::to_ocaml(&case.program, case.dialect), format!("Prog (\"p\", {wanted})"));
        assert_eq!(case.program.nesting().as_deref(), Some(nesting));
    }
}
