//! What is learned, and what the report says was and was not reached.

use small21_interp::Dialect;
use small21_oracle::campaign::Settings;
use small21_oracle::summary::extension::Standing;
use small21_oracle::summary::{Shard, TargetReport, Verdict};
use small21_oracle::target::ocaml::reference;
use small21_oracle::target::{OpenOptions, Spec, Target};
use small21_testbed::{Patch, require_ocaml};

use super::{example_laws, open, run, settings};

/// The typings that really ran.
fn typings(report: &TargetReport) -> Vec<&str> {
    let all = report.extension.constructors.iter().flat_map(|constructor| &constructor.typings);
    all.filter(|typing| typing.runs > 0).map(|typing| typing.typing.as_str()).collect()
}

fn edited(name: &str, old: &str, new: &str) -> (String, Target) {
    let source = Patch::load(name).unwrap().source().unwrap();
    assert_eq!(source.matches(old).count(), 1);
    let source = source.replace(old, new);
    (source.clone(), Target::open(&Spec::source("test.ml", source), &OpenOptions::default()).unwrap())
}

#[test]
fn typings_are_learned_exactly() {
    require_ocaml!();
    for (name, expected) in [
        ("swap", &["Swap(int place, int place)", "Swap(bool place, bool place)"][..]),
        ("and-not", &["And(bool, bool): bool", "Not(bool): bool"]),
        ("loop-break", &["Loop(stm), left by Break", "Break, inside Loop"]),
        (
            "array-formals",
            &["Shared int array formal, given int array", "Shared bool array formal, given bool array"],
        ),
    ] {
        assert_eq!(typings(&run(&open(name), &settings(200, None))), expected);
    }
}

#[test]
fn without_a_law_the_meaning_is_not_checked_and_an_internal_constructor_is_left_alone() {
    require_ocaml!();
    let target = open("repeat");
    let report = run(&target, &settings(200, None));
    assert_eq!(report.not_checked, ["the meaning of Repeat"]);
    assert_eq!(report.extension.constructors[1].standing, Standing::Internal);
    assert!(run(&target, &settings(200, example_laws("repeat"))).not_checked.is_empty());
}

#[test]
fn a_pass_says_when_a_construct_ran_only_in_variants_of_the_tests() {
    require_ocaml!();
    assert_eq!(
        run(&open("procedure-formals"), &settings(200, None)).not_checked,
        ["the meaning of Fun", "Fun beyond variants of the file's tests, since no typing was found"]
    );
}

#[test]
fn in_a_file_without_tests_a_pass_does_not_cover_what_seems_internal() {
    require_ocaml!();
    let source = Patch::load("extensions/repeat").unwrap().source().unwrap();
    let (interpreter, _) = source.split_once("let somma").unwrap();
    let target = Target::open(&Spec::source("test.ml", interpreter), &OpenOptions::default()).unwrap();
    assert_eq!(
        run(&target, &settings(200, None)).not_checked,
        [
            "the meaning of Repeat",
            "Until, which seems internal: if it is not, add a test program that uses it"
        ]
    );
}

#[test]
fn a_construct_that_never_ends_is_named_and_is_no_finding() {
    require_ocaml!();
    let (_, target) = edited("extensions/let", "      (t2, v2, (pop sk2, mu2))", "      expSem e s");
    let report = run(&target, &settings(2500, None));
    assert_eq!(
        (report.verdict, report.reason.as_deref()),
        (Verdict::Inconclusive, Some("Let never ran successfully"))
    );
}

#[test]
fn a_branch_that_no_program_takes_is_reported_by_line() {
    require_ocaml!();
    let ordinary = "  | Break -> raise";
    let (source, target) =
        edited("extensions/loop-break", ordinary, &format!("  | Break when storeSize < 0 -> s\n{ordinary}"));
    let line = source.lines().position(|line| line.contains("storeSize < 0")).unwrap() + 1;
    let unreached = run(&target, &settings(200, None)).extension.unreached_lines.unwrap();
    assert!(unreached.contains(&line) && !unreached.contains(&(line + 1)), "{line}: {unreached:?}");
}

#[test]
fn shards_and_jobs_change_no_count() {
    require_ocaml!();
    let (target, usual) = (open("while"), settings(600, example_laws("while")));
    let whole = run(&target, &Settings { jobs: 2, ..usual.clone() });
    let [mut joined, other] =
        [0, 1].map(|index| run(&target, &Settings { shard: Shard { index, of: 2 }, ..usual.clone() }));
    joined.add_extension(&other.extension);
    assert_eq!(joined.extension, whole.extension);
}

#[test]
fn a_narrower_dialect_makes_published_constructors_unknown() {
    require_ocaml!();
    for (built, asked, typing) in [
        ("small21+for", Dialect::SMALL21, "ForInit(new name for int, int, int, stm)"),
        ("small21+pointers", Dialect::SMALL21, "Deref(value of an internal type): int place"),
        ("small20+arrays", Dialect::SMALL20, "ArrayE([int]): int array"),
    ] {
        let spec = Spec::source("test.ml", reference::source(built.parse().unwrap()));
        let report =
            run(&Target::open(&spec, &OpenOptions::in_dialect(Some(asked))).unwrap(), &settings(600, None));
        assert!(typings(&report).contains(&typing), "{built}: {:#?}", report.extension);
        assert!(
            report.findings.iter().all(|finding| !finding.program.contains('@')),
            "{:#?}",
            report.findings
        );
    }
}
