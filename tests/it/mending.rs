//! Suspects, fixes, `--strength`, and the student's own tests.

use serde_json::Value;
use small21_testbed::{Patch, require_ocaml};

use crate::submissions::{ENOUGH, findings, text};
use crate::test_dir::TestDir;

fn with_fixes(dir: &TestDir, file: &str) -> Value {
    let ran = dir.run(&["validate", file, "--count", ENOUGH, "--json"]);
    serde_json::from_str::<Value>(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"))["targets"][0].take()
}

fn line_with(source: &str, text: &str) -> u64 {
    source.lines().position(|line| line.contains(text)).unwrap() as u64 + 1
}

fn holds(suspect: &Value, line: u64) -> bool {
    let [first, last] = ["first_line", "last_line"].map(|key| suspect[key].as_u64().unwrap());
    assert!(last - first < 15, "{suspect:#}");
    (first..=last).contains(&line)
}

#[test]
fn a_stale_store_gets_its_line_and_its_fix_in_every_report() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("mine.ml", &[]);
    let slipped = dir.read("mine.ml").replace("      (pop sk1, mu1)", "      (pop sk1, mu)");
    let line = line_with(&slipped, "      (pop sk1, mu)");
    dir.write("mine.ml", &slipped);
    let ran = dir.run(&["validate", "mine.ml", "--count", ENOUGH]);
    let report = dir.json("small21-out/summary.json")["targets"][0].take();
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert!(holds(&finding["suspects"][0], line), "{finding:#}");
    assert_eq!(
        (&finding["fix"]["line"], text(&finding["fix"], "after")),
        (&line.into(), "      (pop sk1, mu1)")
    );
    assert!(ran.err.contains("Looking for a fix") && ran.out.contains("+  (pop sk1, mu1)"), "{ran:?}");
    assert!(dir.read("small21-out/report.html").contains(&format!("This change to line {line} cures it")));
    assert!(dir.read("small21-out/junit.xml").contains(&format!("file=\"mine.ml\" line=\"{line}\"")));
    assert_eq!(dir.read("mine.ml"), slipped);
}

#[test]
fn two_faults_are_two_findings_even_if_one_hides_the_other() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("mine.ml", "verdicts/two-faults");
    let (report, source) = (with_fixes(&dir, "mine.ml"), dir.read("mine.ml"));
    assert_eq!(findings(&report).len(), 2, "{report:#}");
    for fault in ["failwith \"neg\"", "relop e (<=)"] {
        let points_at_it = |finding: &Value| holds(&finding["suspects"][0], line_with(&source, fault));
        assert!(findings(&report).iter().any(points_at_it), "{fault}: {report:#}");
    }
}

#[test]
fn a_suspect_in_a_used_file_names_that_file() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("semantics.ml", "faults/open/classroom-or-exclusive");
    dir.write("main.ml", "#use \"semantics.ml\";;\n");
    let report = dir.validate("main.ml", &[]);
    let suspect = &findings(&report)[0]["suspects"][0];
    assert_eq!(text(suspect, "file"), "semantics.ml");
    assert!(
        suspect["source"].as_array().unwrap().iter().any(|line| line.as_str().unwrap().contains("Or (")),
        "{suspect:#}"
    );
}

#[test]
fn no_fix_makes_the_feature_refuse_its_work() {
    require_ocaml!();
    let dir = TestDir::new();
    // Several edits would make `Let` always fail, and so leave no frame behind.
    let correct = Patch::load("extensions/let").unwrap().source().unwrap();
    dir.write("mine.ml", correct.replace("(t2, v2, (pop sk2, mu2))", "(t2, v2, (sk2, mu2))"));
    let report = with_fixes(&dir, "mine.ml");
    let after = text(&findings(&report)[0]["fix"], "after").trim();
    // An expression leaves the stack as it found it, so both are right.
    assert!(["(t2, v2, (pop sk2, mu2))", "(t2, v2, (sk1, mu2))"].contains(&after), "{after}");
}

#[test]
fn a_solution_makes_the_checks_stronger() {
    require_ocaml!();
    let dir = TestDir::new();
    ["mine.ml", "solution.ml"].into_iter().for_each(|file| dir.submit(file, "extensions/swap"));
    let [alone, compared] = [&[][..], &["--solution", "solution.ml"]].map(|options| {
        let arguments =
            [&["validate", "mine.ml", "--count", "600", "--strength", "--skip-invariant=meaning"], options]
                .concat();
        let strength = dir.reports(&arguments).1[0]["strength"].take();
        let [planted, caught] = ["planted", "caught"].map(|key| strength[key].as_u64().unwrap());
        assert_eq!(planted - caught, strength["survivors"].as_array().unwrap().len() as u64);
        caught
    });
    assert!(0 < alone && alone < compared, "{alone} and {compared}");
}

#[test]
fn her_own_tests_are_listed_with_their_lines_and_what_they_never_reach() {
    require_ocaml!();
    let dir = TestDir::new();
    let source = Patch::load("extensions/while").unwrap().source().unwrap();
    let (interpreter, _) = source.split_once("(* deve sollevare E80 *)").unwrap();
    dir.write("class/a/main.ml", interpreter);
    dir.write(
        "class/a/prove.ml",
        "\nlet mia = Prog (\"p\", Block (Var (Int, \"x\", N 41), UnL ES));;\nprogSem mia;;\n",
    );
    let examples = dir.reports(&["validate", "class", "--count", "100"]).1[0]["examples"].take();
    let described = |name: &str| {
        let example = examples["programs"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
        (
            example["file"].as_str(),
            example["line"].as_u64().unwrap(),
            text(example, "outcome"),
            text(example, "agreement"),
        )
    };
    assert_eq!(described("mia"), (Some("prove.ml"), 2, "ok [L0<-41]", "agrees"));
    assert_eq!(described("conta"), (None, line_with(interpreter, "let conta"), "ok [L0<-3]", "agrees"));
    assert_eq!(examples["unreached_lines"], Value::from(vec![line_with(interpreter, "E80")]));
}

#[test]
fn a_finding_shows_her_construct_as_she_prints_it_and_a_nesting_in_ocaml() {
    require_ocaml!();
    for (patch, shown) in [
        ("extensions/faults/let-frame-left", "let "),
        ("faults/open/nesting-left-statements", "SeqS (SeqS ("),
    ] {
        let dir = TestDir::new();
        dir.submit("mine.ml", patch);
        let out = dir.run(&["validate", "mine.ml", "--count", ENOUGH, "--no-fixes"]).out;
        let (program, _) = out.split_once("  expected  ").unwrap();
        assert!(
            program.contains(shown) && !program.contains('@') && !program.contains("// nesting"),
            "{out}"
        );
    }
}
