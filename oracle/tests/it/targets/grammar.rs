//! Constructors that no dialect knows.

use small21_interp::term::{Con, Sort, Term, TermKind};
use small21_interp::{Case, Dialect};
use small21_oracle::target::{Answer, OpenOptions, RunLimits, Spec, Target, Unusable};
use small21_testbed::{Style, require_ocaml};

use super::{answer, classroom, open, open_patch, toy};

fn unknown(target: &Target) -> Vec<String> {
    let profile = target.profile();
    let describe = |constructor: &small21_oracle::target::UnknownConstructor| {
        let operands: Vec<_> =
            constructor.operands.iter().map(|shape| profile.grammar.describe(shape)).collect();
        format!("{}({})", constructor.name, operands.join(", "))
    };
    profile.unknown.iter().map(describe).collect()
}

/// A file whose one new statement has an operand of every kind, and shows what it was given.
fn exotic() -> String {
    let types = "type 'a chain = End | Link of 'a * 'a chain
        type point = { x : int; label : string }
        type pair = int * char
        type names = string list
        type stm = ES | Odd of names * pair option * point * float chain * bool * int array
          | Paired of pair | Inline of { size : int } | Lambda of (int -> int)";
    let action = r#"match body with
        | Block (_, UnL (Odd ([ "a"; "b" ], Some (n, 'A'), { x; label = "l" }, Link (f, End), true, [| k |]))) ->
            Printf.printf "Store: [L0<-%d,L1<-%d,L2<-%.1f,L3<-%d]" n x f k
        | Block (_, UnL (Paired (n, _) | Inline { size = n })) -> Printf.printf "Store: [L0<-%d]" n
        | _ -> print_string "Store: []""#;
    toy("", action).replace("type stm = ES", types).replace("(name, _)", "(_, body)")
}

#[test]
fn operands_are_read_through_aliases_and_auxiliary_types() {
    require_ocaml!();
    let target = open(exotic());
    let expected = [
        "Odd(string list, (int * char) option, point, chain, bool, int array)",
        "Paired(int, char)",
        "Inline(int)",
        "Lambda(_)",
    ];
    assert_eq!(unknown(&target), expected);
    assert!(target.profile().unknown.iter().all(|constructor| constructor.sort == Sort::Stm));

    let odd = r#"@Odd(#["a", "b"], #Some(#(#-5, #char(65))), #(#6, "l"), #Link(#float("1.5"), #End), #True, #[#7]);"#;
    assert_eq!(answer(&target, odd), "ok [L0<--5,L1<-6,L2<-1.5,L3<-7]");
    assert_eq!(answer(&target, "@Paired(#1, #char(0));"), "ok [L0<-1]");
    assert_eq!(answer(&target, "@Inline(#2);"), "ok [L0<-2]");
    for misfit in ["@Inline(\"2\");", "@Inline(#2, #3);", "@Lambda(#1);", "@Absent;", "@ED;", "goto l;"] {
        assert_eq!(answer(&target, misfit), "unbuildable", "{misfit}");
    }
}

#[test]
fn a_constructor_is_internal_only_if_the_interpreter_alone_builds_it() {
    require_ocaml!();
    let target = open_patch("extensions/repeat");
    let flags: Vec<_> =
        target.profile().unknown.iter().map(|each| (each.name.as_str(), each.is_internal())).collect();
    assert_eq!(flags, [("Repeat", false), ("Until", true)]);

    let unrolling = "let rec step s = match s with Loop s -> step (Loop s) | ES -> ()";
    let target =
        open(toy(unrolling, "step ES; print_string \"Store: []\"").replace("= ES", "= ES | Loop of stm"));
    assert!(!target.profile().unknown[0].built_by_interpreter);
}

#[test]
fn only_a_program_makes_a_constructor_public() {
    require_ocaml!();
    let interpreter = "let again = function ES -> Again | s -> s";
    let file = toy(interpreter, "ignore again; print_string \"Store: []\"").replace("= ES", "= ES | Again");
    let make = "let make s = Prog (\"t\", Block (ED, UnL s));;";
    for (rest, is_internal) in [
        ("let draft = function ES -> Again | s -> s;; progSem (make ES);;", true),
        ("again Again;;", true),
        ("let old (Prog _) = ignore Again;; old (make ES);;", true),
        ("let body = Again;; let test = make body;;", false),
        ("let test s = progSem (make s);; test Again;;", false),
    ] {
        let target = open(format!("{file}{make}{rest}"));
        assert_eq!(target.profile().unknown[0].is_internal(), is_internal, "{rest}");
    }
}

#[test]
fn a_published_name_with_another_shape_is_unknown() {
    require_ocaml!();
    let target = open_patch("misbehaving/reshaped-constructor");
    assert_eq!((&target.profile().reshaped[..], &target.profile().missing[..]), (&[Con::IfT][..], &[][..]));
    assert_eq!(unknown(&target), ["IfT(string, stm)"]);
    assert_eq!(answer(&target, "if (true) ;"), "unbuildable");
    assert_eq!(answer(&target, "int x; bool t = true; @IfT(\"t\", x = 2;);"), "ok [L0<-2,L1<-true]");
}

#[test]
fn types_are_known_by_their_constructors_and_not_by_their_names() {
    require_ocaml!();
    let renamed = open(classroom().replace("tye", "tipo").replace("dcl", "dichiarazione"));
    assert!(renamed.profile().unknown.is_empty() && renamed.profile().missing.is_empty());
    assert_eq!(renamed.profile().grammar.type_of(Sort::Tye).unwrap().name, "tipo");
}

#[test]
fn a_chosen_dialect_decides_what_is_unknown() {
    require_ocaml!();
    let with_for: Dialect = "small21+for".parse().unwrap();
    let spec = Spec::source("for.ml", Style::Classroom.source(with_for).unwrap());
    let open_as = |dialect: &str| Target::open(&spec, &OpenOptions::in_dialect(dialect.parse().ok()));
    assert!(unknown(&open_as("small21").unwrap()).contains(&"ForInit(string, exp, exp, stm)".to_owned()));
    assert_eq!(open_as("small21+for+nat").unwrap().profile().missing, [Con::Nat, Con::Cast]);
    assert!(matches!(open_as("small20"), Err(Unusable::OtherBase { .. })));

    let reference = Target::open(&Spec::Reference, &OpenOptions::in_dialect(Some(with_for))).unwrap();
    let looping = Case::parse_in("Program p { for i from 0 to 2 do ; }", with_for).unwrap().program;
    let answer: Answer = reference.engine().run_one(&looping, RunLimits::CONFIRM);
    assert_eq!(answer.to_string(), "ok [L0<-2]");
}

#[test]
fn test_programs_are_collected_without_running_the_tests() {
    require_ocaml!();
    let tests = r#"let make name = Prog (name, Block (ED, UnL ES));;
        let named = make "named";;
        exit 1;; progSem named;;
        let raising = make (failwith "on purpose");;
        progSem (Prog ("inline", Block (ED, UnL (Paired (3, 'c')))));;
        let () = let body = UnL ES in let slow = exit 2 in progSem (Prog ("local", Block (ED, body))); slow;;
        let ill = Prog ("ill", 3);;
        let result = progSem (make "applied");;
        let last = make "last";;"#;
    let programs = open(exotic() + tests).test_programs().unwrap();
    let name = |term: &Term| match term.parts()[0].kind {
        TermKind::String(name) => name.as_str(),
        _ => panic!("{term:?} is not a program"),
    };
    let names: Vec<_> = programs.iter().map(|test| (test.name.as_str(), name(&test.term))).collect();
    let expected = [
        ("named", "named"),
        ("line 18", "inline"),
        ("line 19", "local"),
        ("line 21", "applied"),
        ("last", "last"),
    ];
    assert_eq!(names, expected);
    let paired = TermKind::Con("Paired".into(), vec![TermKind::Int(3).into(), TermKind::Char(b'c').into()]);
    assert!(programs[1].term.nodes().any(|node| node.kind == paired));
}
