//! A file that replaces or widens constructors of the core is bound by trial, and then judged as any other.

use small21_interp::{Case, syntax};
use small21_oracle::binding::cases_from_tests;
use small21_oracle::check::Terms;
use small21_oracle::replay::{Replayed, Replayer};
use small21_oracle::summary::{FeatureStatus, TargetReport, Verdict};
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target};
use small21_testbed::{Patch, require_ocaml};

use super::{run, settings};

fn patch(name: &str) -> Patch {
    Patch::load(&format!("reshapings/{name}")).unwrap()
}

fn open(name: &str) -> Target {
    patch(name).open().unwrap().unwrap()
}

/// `bindings` are some of those that the report must state, and `unknown` is all that is left to learn about.
fn assert_passes(name: &str, bindings: &[&str], unknown: &[&str]) -> TargetReport {
    let report = run(&open(name), &settings(2500, None));
    assert_eq!(report.verdict, Verdict::Pass, "{name}: {:?} {:#?}", report.reason, report.findings);
    let found: Vec<_> = report.replacements.iter().map(|it| format!("{} = {}", it.course, it.file)).collect();
    assert!(bindings.iter().all(|binding| found.iter().any(|it| it == binding)), "{name}: {found:#?}");
    assert_eq!(report.unknown_constructors, unknown, "{name}");
    report
}

#[test]
fn a_constructor_may_be_replaced_by_a_wider_one() {
    require_ocaml!();
    let report = assert_passes("two-branches", &["IfT (e, s) = IfT (e, s, ES)"], &["IfT"]);
    assert_eq!(
        report.feature.understood[0].sentence,
        "The course's `IfT (e, s)` is written `IfT (e, s, ES)`."
    );
    assert!(report.extension.constructors[0].runs() > 0);
    assert_passes("guarded-branches", &["IfT (e, s) = Cond (None, [(e, s)])"], &["While", "Cond"]);
    assert_passes(
        "operator-tags",
        &["Plus (e1, e2) = Binop (e1, Add, e2)", "LT (e1, e2) = Binop (e1, LT, e2)"],
        &["Binop"],
    );
}

#[test]
fn lists_of_parameters_are_multiparam_unless_they_have_their_own_order() {
    require_ocaml!();
    let formals = "Pcd (t, x, formals, body) = Pcd (t, x, [(x, t, mode); …], body)";
    let report = assert_passes("parameter-lists", &[formals, "Call (x, arguments) = Call (x, [e; …])"], &[]);
    assert_eq!((&*report.dialect, report.feature.status), ("small21+multiparam", FeatureStatus::Verified));
    let arguments = "Call (x, arguments) = Call (x, [AP e; …])";
    let report = assert_passes("arguments-from-the-right", &[arguments], &["Pcd", "Apply", "Call"]);
    assert_eq!(report.dialect, "small21");
}

#[test]
fn an_operand_may_be_widened_or_added() {
    require_ocaml!();
    let report = assert_passes("indexed-expression", &["Arrow1 (x, e) = Arrow1 (Val x, e)"], &["Arrow1"]);
    assert!(!report.notes.is_empty());
    assert_passes("array-bounds", &["Arr (t, n) = Arr (t, 0, n - 1)"], &["Arr"]);
    assert_passes(
        "storage-class",
        &[
            "Var (t, x, e) = Var (Auto, t, x, Some e)",
            "Var (t, x, EE) = Var (Auto, t, x, None)",
            "Return EE = Return None",
        ],
        &["Var"],
    );
    assert_passes(
        "flags-and-labels",
        &[
            "Var (t, x, e) = Var (t, [x], e)",
            "Pcd (t, x, formals, body) = Pcd (t, x, formals, body, False)",
            "BlockS (d, s) = BlockS (\"\", d, s)",
        ],
        &["Var", "Pcd", "BlockS"],
    );
}

#[test]
fn a_slip_in_a_reshaped_core_is_a_finding_that_replays() {
    require_ocaml!();
    let patches = Patch::list("reshapings/faults").unwrap();
    for patch in patches.into_iter().filter(|patch| patch.verdict == small21_testbed::Verdict::Fail) {
        let target = patch.open().unwrap().unwrap();
        let mut reports = [2500, 10_000].into_iter().map(|count| run(&target, &settings(count, None)));
        let report = reports.find(|it| it.verdict == Verdict::Fail).expect(&patch.name);
        let case = Case::parse(&report.findings[0].case).unwrap();
        let [before, after] = [patch.source(), patch.unpatched()].map(|source| {
            let spec = Spec::source("test.ml", source.unwrap());
            let mut replayer = Replayer::open(spec, &OpenOptions::default(), Terms::default()).unwrap();
            replayer.judge(&case, None).unwrap()
        });
        assert!(matches!(before, Replayed::Failed(_)), "{}: {before:?}", patch.name);
        // A slip can hide that a file gives cells in its own order, and so make it look like `multiparam`.
        let has_own_order = patch.header("after") == Some("reshapings/argument-lists");
        let is_skipped = has_own_order && matches!(after, Replayed::Skipped(_));
        assert!(after == Replayed::Passed || is_skipped, "{}: {after:?}", patch.name);
    }
}

#[test]
fn a_wider_array_inherits_the_courses_crash_and_no_look_alike() {
    require_ocaml!();
    let source = patch("initial-elements").source().unwrap();
    let source = source.replace(r#"TypeErrorI ("E8: dclSem", id)"#, r#"SystemError "MultidimensionArray""#);
    let spec = Spec::source("test.ml", source);
    let mut replayer = Replayer::open(spec, &OpenOptions::default(), Terms::default()).unwrap();
    let [inherited, own] = ["int", "int[0]"].map(|ty| {
        let text = format!("// property: no-crash\nProgram p {{ declare @Array(#type({ty}), \"g\", 1); }}");
        replayer.judge(&Case::parse(&text).unwrap(), None).unwrap()
    });
    assert!(
        matches!((&inherited, &own), (Replayed::Skipped(_), Replayed::Failed(_))),
        "{inherited:?} {own:?}"
    );
}

#[test]
fn every_build_and_every_phrase_has_the_same_bindings() {
    require_ocaml!();
    let target = open("storage-class");
    let program = syntax::parse("Program p { int x = 2; }", target.profile().dialect).unwrap();
    assert_eq!(
        target.ocaml_value(&program),
        "Prog (\"p\", Block (Var (Auto, Int, \"x\", Some (N 2)), UnL ES))"
    );
    let bytecode = target.as_toplevel().unwrap().unwrap_or_else(|| target.clone());
    assert_eq!(bytecode.engine().run_one(&program, RunLimits::CONFIRM).to_string(), "ok [L0<-2]");
    assert_eq!(target.instrumented().unwrap().run(&[&program])[0].0.to_string(), "ok [L0<-2]");
}

#[test]
fn her_tests_and_laws_are_read_through_the_bindings() {
    require_ocaml!();
    let target = open("guarded-branches");
    let unknown_in =
        |(name, case): (String, Result<Case, String>)| (name, case.unwrap().program.unknown_names().len());
    let tests: Vec<_> = cases_from_tests(&target).unwrap().into_iter().map(unknown_in).collect();
    assert!(
        tests.contains(&("somma".to_owned(), 0)) && tests.contains(&("segno".to_owned(), 2)),
        "{tests:?}"
    );

    let laws = tempfile::NamedTempFile::new().unwrap();
    let text = "true: Cond(Some ES, [($c:bool, $s:stm)]) == Cond(None, [($c, $s)])
        false: Cond(Some $s:stm, [($c:bool, ES)]) == Cond(None, [($c, $s)])";
    std::fs::write(&laws, text).unwrap();
    let report = run(&target, &settings(1500, Some(laws.path().to_owned())));
    let [held, broken] = &report.extension.laws[..] else { panic!("{report:#?}") };
    assert!(held.exercised > 0 && held.broken == 0 && broken.broken > 0, "{held:?} {broken:?}");
}
