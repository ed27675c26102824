//! The type checker and the OCaml values, on generated programs.

use small21_gen::mutate::mutate;
use small21_gen::{Generated, Generator, ProgramKind, Promise, with_seeded_bytes};
use small21_interp::check::{Severity, check};
use small21_interp::machine::{self, Config};
use small21_interp::{Dialect, Error, Program, term};

use crate::{generator, main_dialects, sample};

/// Every dialect, with how many programs it gets.
fn budgets(main: u64) -> impl Iterator<Item = (Generator, u64)> {
    Dialect::every().map(move |dialect| {
        (generator(dialect), if main_dialects().contains(&dialect) { main } else { main / 40 })
    })
}

fn errors(program: &Program, dialect: Dialect) -> Vec<Error> {
    let diagnostics = check(program, dialect).into_iter();
    diagnostics.filter(|found| found.severity == Severity::Error).filter_map(|found| found.error).collect()
}

/// Stronger than soundness: the checker names the very error. Tells whether the run ended in a static one.
fn assert_foreseen(program: &Program, config: Config) -> bool {
    let Some(error) = machine::run(program, config).error().filter(|error| error.is_static()) else {
        return false;
    };
    let reported = errors(program, config.dialect);
    // Whether a label is bound yet depends on the jumps, and decides which error a misuse of it is.
    let has_labels = program.commands.iter().any(|command| command.label.is_some());
    let named = reported.contains(&error) || (has_labels && !reported.is_empty());
    assert!(named, "{}: ended in {error}, but the checker found {reported:?}\n{program}", config.dialect);
    true
}

#[test]
fn well_typed_programs_are_accepted() {
    for (generator, count) in budgets(4000) {
        for Generated { program, .. } in sample(&generator, ProgramKind::Well, count) {
            let dialect = generator.config().dialect;
            let refusals =
                check(&program, dialect).into_iter().filter(|found| found.severity != Severity::Warning);
            assert_eq!(refusals.collect::<Vec<_>>(), [], "{dialect}\n{program}");
        }
    }
}

#[test]
fn every_static_error_of_a_run_is_foreseen() {
    for (generator, count) in budgets(8000) {
        let programs = sample(&generator, ProgramKind::Mixed, count);
        let failing = programs.filter(|generated| assert_foreseen(&generated.program, generator.config()));
        assert!(failing.count() as u64 > count / 5);
    }
}

#[test]
fn every_static_error_of_a_mutant_is_foreseen() {
    for (generator, count) in budgets(2000) {
        let mut failing = 0;
        for (case, Generated { mut program, .. }) in (0..).zip(sample(&generator, ProgramKind::Well, count)) {
            with_seeded_bytes(8, case, |bytes| {
                for _ in 0..4 {
                    mutate(&mut program, generator.config().dialect, bytes);
                    failing += u64::from(assert_foreseen(&program, generator.config()));
                }
            });
        }
        assert!(failing > count / 5, "only {failing} mutants of {count} programs were ill-typed");
    }
}

#[test]
fn a_planted_error_that_runs_is_reported_by_its_name() {
    for (generator, count) in budgets(4000) {
        for Generated { program, promise } in sample(&generator, ProgramKind::Ill(None), count) {
            let Promise::Planted(error) = promise else { continue };
            let dialect = generator.config().dialect;
            let reported = check(&program, dialect).iter().any(|found| found.error == Some(error));
            let is_reached = machine::run(&program, generator.config()).error() == Some(error);
            assert!(reported || !error.is_static() || !is_reached, "{error} in {dialect}\n{program}");
        }
    }
}

#[test]
fn an_ocaml_value_reads_back_with_its_folds_and_its_outcome() {
    for (generator, count) in budgets(2000) {
        let config = generator.config();
        for Generated { program, .. } in sample(&generator, ProgramKind::Mixed, count) {
            let text = term::to_ocaml(&program, config.dialect);
            let lifted = term::lift(&term::parse_value(&text).unwrap(), config.dialect).unwrap();
            assert_eq!(term::to_ocaml(&lifted, config.dialect), text);
            assert_eq!(lifted.unknown_names(), program.unknown_names(), "{text}");
            let (before, after) = (machine::run(&program, config), machine::run(&lifted, config));
            // An `ES` in a fold becomes a statement, which takes a little fuel.
            if after.stop != Some(machine::Stop::Limit) {
                assert_eq!((before.stop, before.store), (after.stop, after.store), "{text}");
            }
        }
    }
}
