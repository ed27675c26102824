use small21_interp::term::{self, HoleSort, Lifter, Signature, Sort, TermKind};
use small21_interp::{Case, Codes, Dialect};

use crate::{assert_refused, case, outcome, placed};

const VALUE: &str = r#"Prog ("p", Block (Var (Int, "x", N (-1)), UnL (Upd (Val "x", N 2))))"#;

fn read(source: &str) -> Case {
    Case::parse_any(source, None).unwrap()
}

#[test]
fn a_value_is_found_in_the_phrases_around_it() {
    let parts = r#"let d = Var (Int, "x", N (-1)) and x = Val "x""#;
    let whole = r#"Prog ("p", Block (d, UnL (Upd (x, N 2))))"#;
    for source in [
        VALUE.to_owned(),
        format!("(* l'esempio (* \"1\" *) *)\n{VALUE};;"),
        format!("let p : prog = {VALUE};;\nprintProg p;;\nprogSem p;;"),
        format!("#use \"small21.ml\";;\n# progSem ({VALUE});;"),
        format!("let p = {VALUE}\nlet () = printProg p; progSem p"),
        format!("let other = Prog (\"q\", Block (ED, UnL ES));; progSem ({VALUE})"),
        format!("{parts};; let p = {whole};;"),
        format!("{parts} in progSem ({whole})"),
        format!("let p = {parts} in {whole};;"),
        r#"Prog("\112",Block(Var((Int),"\x78",N(- 0x1)),UnL(Upd(Val("x"),N(0_2)))))"#.to_owned(),
    ] {
        assert_eq!(read(&source), case("small21", "int x = -1; x = 2;"), "{source}");
    }
}

#[test]
fn a_list_may_be_built_with_cons() {
    for (source, wanted) in [
        ("N 1 :: N (-2) :: []", "[N 1; N (-2)]"),
        ("1::2::[3; 4]", "[1; 2; 3; 4]"),
        ("1 :: (2 :: ([]))", "[1; 2]"),
        ("(1 :: []) :: []", "[[1]]"),
        ("A (1 :: [], 2 :: [])", "A ([1], [2])"),
        ("[1 :: []; 2 :: []]", "[[1]; [2]]"),
        ("let rest = 2 :: [] in 1 :: rest", "[1; 2]"),
    ] {
        assert_eq!(term::parse_value(source).unwrap(), term::parse_value(wanted).unwrap(), "{source}");
    }
}

#[test]
fn a_bad_value_is_refused_at_its_place() {
    for (source, wanted) in [
        (
            "Prog (\"p\",\n Block (ED, ES))",
            "2:13: expected a command, `UnL statement` or `LabC (label, statement)`, found `ES`",
        ),
        ("Prog (\"p\", Block (ED, UnL ES)", "1:30: expected `)`, found the end"),
        ("Prog (\"p\", Block (d, UnL ES))", "1:19: no `let` before this point"),
        ("Prog (\"p\", Block (ED,))", "1:22: expected a value, found `)`"),
        ("Prog (\"p, Block)", "1:7: this string is never closed"),
        ("Prog (\u{201c}p\u{201d}, Block)", "1:7: `\u{201c}` (U+201C) is a curly quote"),
        ("Prog (\"\\027[2J\", Block (ED, UnL ES))", "1:7: a name cannot hold a control character"),
        ("Prog (N 4611686018427387904)", "1:9: the number is outside the range"),
        ("Prog ($x:int)", "only in a laws file"),
        ("Prog (N 1 :: N 2)", "1:14: what follows the last `::` must be a list"),
        ("Prog (Range { low = 1 })", "1:13: only a file's types give the order of a record's fields"),
        ("(* open", "1:1: this comment is never closed"),
        ("let x = N 1;;", "expected a program"),
        (&format!("let p = {VALUE};;\nlet q = {VALUE};;"), "2:9: this is a second program"),
    ] {
        assert_refused(source, wanted);
    }
}

#[test]
fn the_dialect_is_the_smallest_with_the_constructors() {
    for (dialect, body) in [
        ("small21", "void f(int x) {} f(1);"),
        ("small21+multidecl", "int x, y;"),
        ("small21+multiparam", "void f() {} f();"),
        ("small21+for+pointers", "int* q; For i from 0 to 1 do ;"),
        ("small21+arrays+nat", "nat[1] a; a = {1};"),
        ("small20", "var int x; int array a[2]; x = a[-x] = 1;"),
        ("small20+nat", "final nat n = cast(nat, 1);"),
    ] {
        let case = case(dialect, body);
        assert_eq!(read(&term::to_ocaml(&case.program, case.dialect)), case);
    }
}

#[test]
fn what_the_tree_has_no_node_for_is_unknown_and_survives_text() {
    for (decls, stmt) in [
        ("ED", "While (B True, SeqS (ES, Break))"),
        ("ED", "IfT (B True, ES, ES)"),
        ("ED", "Switch (N 1, [(1, ES); (-2, Goto \"l\")], Some 'a', 1.5)"),
        ("ED", "IfT (Plus (EE, N 1), ES)"),
        ("Var (Arr (Int, 2), \"a\", EE)", "ES"),
        ("Array (Int, \"a\")", "ES"),
        ("Mvar (Void, [\"a\"])", "ES"),
        ("SeqD (Mvar (Int, [\"a\"]), Var (Ptr (Arr (Int, 2)), \"q\", EE))", "ES"),
        ("Pcd (Float, \"f\", FP (Name, Int, \"x\"), BlockP (ED, ES))", "ES"),
    ] {
        let source = format!("Prog (\"p\", Block ({decls}, UnL ({stmt})))");
        let case = Case::parse(&read(&source).to_string()).unwrap();
        assert_eq!(outcome(&case, Codes::Course), "unspecified", "{source}");
        assert_eq!(
            term::parse_value(&term::to_ocaml(&case.program, case.dialect)),
            term::parse_value(&source)
        );
    }
}

#[test]
fn a_signature_tells_the_sorts_of_operands() {
    let value = term::parse_value("Repeat (Break, [Random])").unwrap();
    let lifter = Lifter::new(Dialect::SMALL21);
    assert_eq!(lifter.stmt(&value).unwrap().to_string(), "@Repeat(#Break, #[#Random]);");
    let operands = vec![Some(Sort::Stm), Some(Sort::List(&Sort::Exp))];
    let lifter = lifter.knowing([("Repeat".into(), Signature { sort: Some(Sort::Stm), operands })]);
    assert_eq!(lifter.stmt(&value).unwrap().to_string(), "@Repeat(@Break;, #[@Random]);");
    assert!(lifter.stmt(&term::parse_value("Repeat ES").unwrap()).is_err());
}

#[test]
fn a_hole_has_the_sort_of_its_first_use() {
    let line = "law: While($c:bool, $s:stm) == IfT($c, $s) // why";
    let [left, right] = term::parse_equation(line, 4..line.len()).unwrap();
    assert_eq!(right.parts()[1].kind, TermKind::Hole("$s".into(), HoleSort::Stm));
    assert_eq!(Lifter::new(Dialect::SMALL21).stmt(&left).unwrap().to_string(), "@While(@$c, @$s;);");
    for (line, wanted) in [
        ("Not $e == $e:bool", "1:5: a hole's first use gives its sort"),
        ("$e:int == $e:bool", "1:11: this hole already has the sort `int`"),
        ("$e:real == $e", "1:4: expected `int`, `bool`"),
        ("ES = ES", "1:4: expected `==`"),
    ] {
        let refusal = placed(line, &term::parse_equation(line, 0..line.len()).unwrap_err());
        assert!(refusal.starts_with(wanted), "{refusal}");
    }
}

#[test]
fn names_that_text_cannot_hold_are_respelled() {
    let mut case = read(
        r#"Prog ("my p", Block (Mvar (Int, ["a b"; "a-b"; "a_b"; "if"; "1"]), UnL (Upd (Val "a-b", N 1))))"#,
    );
    assert_eq!(term::respell_names(&mut case.program, case.dialect).len(), 5);
    assert_eq!(
        outcome(&Case::parse(&case.to_string()).unwrap(), Codes::Course),
        "ok [L0<-Undef,L1<-1,L2<-Undef,L3<-Undef,L4<-Undef]"
    );
}

#[test]
fn long_values_are_broken_over_lines() {
    for nesting in ["", "1:left"] {
        let mut case =
            case("small21", &format!("int x = 0{}; {}", " + 1".repeat(200), "x = x + 1;".repeat(300)));
        case.program.set_nesting(nesting).unwrap();
        let text = term::to_ocaml(&case.program, case.dialect);
        assert!(text.lines().all(|line| line.len() <= 110), "{text}");
        assert_eq!(read(&text), case);
    }
}
