use small21_interp::{Case, Codes, term};

use crate::{assert_refused, outcome};

#[test]
fn headers_are_read_in_any_case_and_spacing() {
    let source =
        "\n//DIALECT :  Small21+For\n\n/* note */\n// Store-Size: 1\n// by: me\nProgram p { int x; int y; }";
    let case = Case::parse(source).unwrap();
    assert_eq!((case.dialect.to_string().as_str(), case.note("BY")), ("small21+for", Some("me")));
    assert_eq!(outcome(&case, Codes::Course), "error StoreSizeExceeded");
    assert_eq!(Case::parse(&case.to_string()), Ok(case));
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
