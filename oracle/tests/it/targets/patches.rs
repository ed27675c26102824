//! Every correct file of the testbed opens, and agrees with the Rust machine.

use small21_gen::{Generator, ProgramKind, with_seeded_bytes};
use small21_interp::machine::{self, Config};
use small21_interp::{Codes, Dialect, Outcome};
use small21_oracle::target::{Answer, RunLimits, Target};
use small21_testbed::{Patch, Style, require_ocaml};

use super::{classroom, open, open_patch};

const PROGRAMS: u64 = 100;

fn assert_agrees(target: &Target, label: &str) {
    let (dialect, store_size) = (target.profile().dialect, target.profile().store_size);
    let generator = Generator::new(dialect, store_size);
    let generate =
        |case| with_seeded_bytes(1, case, |bytes| generator.generate(ProgramKind::Mixed, bytes).program);
    let programs: Vec<_> = (0..PROGRAMS).map(generate).collect();
    let answers = target.engine().run(&Vec::from_iter(&programs), RunLimits::CONFIRM);
    let (mut stores, mut errors) = (0, 0);
    for (program, answer) in programs.iter().zip(answers) {
        let run = machine::run(program, Config { store_size, ..Config::new(dialect) });
        let expected = run.into_outcome(dialect, Codes::Course);
        match expected {
            Outcome::Ok(_) => stores += 1,
            Outcome::Error(_) => errors += 1,
            Outcome::Limit | Outcome::Unspecified => continue,
        }
        let agrees = answer.outcome().is_some_and(|actual| expected.agrees_with(actual));
        assert!(agrees, "{label} gives {answer}, not {expected}, for\n{program}");
        if let Answer::Ended { outcome: Outcome::Ok(_), frames } = answer {
            assert_eq!(frames, (!dialect.is_small20()).then_some(1), "{label}");
        }
    }
    assert!(stores > 10 && errors > 5, "{label}: only {stores} stores and {errors} errors were compared");
}

#[test]
fn every_patch_applies_and_changes_its_file() {
    let patches = Patch::list("").unwrap();
    assert!(patches.len() > 50);
    let is_idle = |patch: &Patch| Ok::<_, anyhow::Error>(patch.source()? == patch.unpatched()?);
    let problem = |patch: &Patch| match is_idle(patch) {
        Ok(idle) => idle.then(|| format!("{} changes nothing", patch.name)),
        Err(error) => Some(format!("{error:#}")),
    };
    assert_eq!(patches.iter().filter_map(problem).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_patch_must_find_its_text_exactly_once() {
    let patch =
        Patch::parse("p", "# base: classroom\n@@ find\nb\n@@ replace\nx\ny\n@@ append\nend\n").unwrap();
    assert_eq!(patch.apply("abc\n").unwrap(), "ax\nyc\nend\n");
    for (source, count) in [("ac", "0 times"), ("abb", "2 times")] {
        assert!(format!("{:#}", patch.apply(source).unwrap_err()).contains(count));
    }
}

#[test]
fn each_dialect_is_recognised_in_each_style() {
    require_ocaml!();
    let singles = Dialect::every().filter(|dialect| dialect.extensions().len() < 2);
    for dialect in singles.chain(["small21+all", "small20+all"].map(|name| name.parse().unwrap())) {
        let styles = if dialect.is_small20() {
            &[Style::Reference][..]
        } else {
            &[Style::Reference, Style::Classroom]
        };
        for style in styles {
            let (target, label) = (open(style.source(dialect).unwrap()), format!("{style} {dialect}"));
            let profile = target.profile();
            assert_eq!((profile.dialect, profile.store_size), (dialect, 1000), "{label}");
            assert!(profile.unknown.is_empty() && profile.missing.is_empty(), "{label}: {profile:?}");
            assert!(profile.has_printer && profile.trace_is_off && profile.warnings.is_empty(), "{label}");
            assert_agrees(&target, &label);
        }
    }
}

#[test]
fn no_quirk_changes_an_answer() {
    require_ocaml!();
    for patch in Patch::list("quirks").unwrap() {
        let target = patch.open().unwrap().unwrap_or_else(|reason| panic!("{}: {reason}", patch.name));
        assert_eq!(target.profile().dialect, patch.dialect, "{}", patch.name);
        assert_agrees(&target, &patch.name);
    }
}

#[test]
fn all_quirks_that_combine_do_so_without_changing_an_answer() {
    require_ocaml!();
    let mut quirks = Patch::list("quirks").unwrap();
    // Those that put directives between the interpreter's phrases cannot go inside a module.
    quirks.retain(|patch| patch.base == Style::Classroom && patch.name != "quirks/in-a-module");
    let (mut source, mut applied) = (classroom(), 0);
    for patch in &quirks {
        if let Ok(patched) = patch.apply(&source) {
            (source, applied) = (patched, applied + 1);
        }
    }
    assert!(applied > 20, "only {applied} quirks combine");
    assert_agrees(&open(source.replace('\n', "\r\n")), "all quirks");
}

#[test]
fn the_trace_is_off_wherever_the_file_allows() {
    require_ocaml!();
    for (quirk, is_off) in [("tracer-false", true), ("tracer-renamed", true), ("tracer-removed", false)] {
        let target = open_patch(&format!("quirks/{quirk}"));
        assert_eq!((target.profile().trace_is_off, target.profile().can_trace), (is_off, true), "{quirk}");
    }
}
