//! Laws files: their forms, their mistakes, and what a law does and does not claim.

use small21_oracle::check::laws::Laws;
use small21_oracle::summary::{TargetReport, Verdict};
use small21_oracle::target::Target;
use small21_testbed::require_ocaml;

use super::{open, run, settings};

fn with_laws(target: &Target, text: &str, count: u64) -> TargetReport {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    run(target, &settings(count, Some(file.path().to_owned())))
}

#[test]
fn a_file_may_be_saved_in_any_usual_way() {
    let text =
        "\u{feff}// one\r\n\r\n(* two *)\r\n  a law : ES == ES ;; // three\r\nb:Goto \"//\"==Goto \"//\"";
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        let laws = Laws::parse("f", bytes).unwrap();
        assert_eq!(
            laws.equations_as_typed().collect::<Vec<_>>(),
            [("a law", "ES == ES ;;"), ("b", "Goto \"//\"==Goto \"//\"")]
        );
    }
}

#[test]
fn a_mistake_of_form_gets_its_line_and_cause() {
    for (text, message) in [
        ("// none\n", "holds no law"),
        ("\nNot($e:bool) == $e", "line 2, column 1: a law is one line that starts with its name"),
        ("a: ES == ES\na: ES == ES", "line 2, column 1: there is already a law called `a`"),
        ("a: Not($e) == $e", "line 1, column 8: a hole's first use gives its sort"),
        ("a: ES = ES", "line 1, column 7: expected `==`"),
    ] {
        let error = Laws::parse("f", text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_mistake_against_the_types_gets_its_line_and_cause() {
    require_ocaml!();
    let target = open("switch");
    for (text, message) in [
        ("\na: Swich($e:int) == ES", "line 2, column 4: the file has no constructor `Swich`"),
        ("a: Switch($e:int, []) == ES", "`Switch` takes 3 operands, not 2"),
        ("a: IfT($s:stm, ES) == ES", "`$s` is a hole of sort `stm`, but this operand has the type `exp`"),
        ("a: N $e:int == N 1", "this operand is a plain number"),
        ("a: ES == N 1", "column 10: expected a value of the type `stm`"),
    ] {
        let report = with_laws(&target, text, 10);
        assert_eq!(report.verdict, Verdict::Unusable);
        assert!(report.reason.as_ref().unwrap().contains(message), "{:?}", report.reason);
    }
}

#[test]
fn holes_have_side_effects_and_names_are_never_captured() {
    require_ocaml!();
    let text = r#"
        twice:    Plus($e:int, $e) == Minus(Plus($e, Plus($e, $e)), $e)
        capture:  BlockS(Var(Int, "x", N 1), $s:stm) == $s
        in_place: Upd($p:place, $p) == ES
        own_name: SeqD($d:dcl, Const(Int, $k:name, N 1)) == SeqD($d, Const(Int, $j:name, N 2))
        failing:  Upd(Val "nowhere", N 1) == Upd(Val "nowhere", N 2)
    "#;
    let report = with_laws(&open("while"), text, 3000);
    let standing =
        report.extension.laws.iter().map(|law| (law.name.as_str(), law.exercised > 0, law.broken > 0));
    let expected = [
        ("twice", true, true),
        ("capture", true, false),
        ("in_place", true, false),
        ("own_name", true, false),
        ("failing", false, false),
    ];
    assert_eq!(standing.collect::<Vec<_>>(), expected);
    assert_eq!(report.extension.doubts(), ["the law `failing` never ran to an `ok`"]);
}

#[test]
fn a_variable_that_both_sides_declare_is_compared_and_a_temporary_is_not() {
    require_ocaml!();
    let text = r#"
        right: Var(Int, $x:name, $e:int) == SeqD(Var(Int, $t:name, $e), Var(Int, $x, Val $t))
        wrong: Var(Int, $x:name, N 1) == SeqD(Var(Int, $t:name, N 2), Var(Int, $x, Val $t))
        right_block: BlockS(Var(Int, $x:name, N 0), Upd(Val $x, N 2)) == BlockS(SeqD(Var(Int, $x, N 0), Var(Int, $t:name, N 2)), Upd(Val $x, Val $t))
        wrong_block: BlockS(Var(Int, $x:name, N 0), Upd(Val $x, N 1)) == BlockS(SeqD(Var(Int, $x, N 0), Var(Int, $t:name, N 2)), Upd(Val $x, Val $t))
    "#;
    let laws = with_laws(&open("while"), text, 1000).extension.laws;
    let standing: Vec<_> = laws.iter().map(|law| (law.exercised > 0, law.broken > 0)).collect();
    assert_eq!(standing, [(true, false), (true, true), (true, false), (true, true)]);
}
