use std::collections::HashSet;

use small21_gen::{Generated, ProgramKind};
use small21_interp::machine::{self, Coverage, Observer, Rule, Rules, Stop};
use small21_interp::tree::{Node, Stmt, Walk};

use crate::{generator, main_dialects, sample};

const SAMPLE: u64 = 4000;

/// Statements by their address in the tree.
#[derive(Default)]
struct Statements(HashSet<*const Stmt>);

impl Observer for Statements {
    fn statement(&mut self, stmt: &Stmt) {
        self.0.insert(stmt);
    }
}

#[test]
fn well_typed_programs_end_and_run_most_of_their_statements() {
    for dialect in main_dialects() {
        let generator = generator(dialect);
        let (mut ended, mut written, mut executed, mut lines, mut steps) = (0, 0, 0, 0, 0);
        for generated in sample(&generator, ProgramKind::Well, SAMPLE) {
            let all = generated.program.count(|node| matches!(node, Node::Stmt(_)));
            let mut ran = Statements::default();
            let run = machine::observe(&generated.program, generator.config(), &mut ran);
            ended += u64::from(run.stop.is_none());
            (written, executed) = (written + all, executed + ran.0.len());
            (lines, steps) =
                (lines + generated.program.to_string().lines().count() as u64, steps + run.steps);
        }
        println!("{dialect}: {ended} ok, {executed} of {written} statements, {lines} lines, {steps} steps");
        assert!(ended * 100 >= SAMPLE * 99, "{dialect}: {ended} ended");
        assert!(executed * 100 >= written * 70, "{dialect}: {executed} of {written} statements ran");
        assert!(lines >= SAMPLE * 20, "{dialect}: {lines} lines");
    }
}

#[test]
fn planted_errors_are_reached() {
    for dialect in main_dialects() {
        let generator = generator(dialect);
        let reached = sample(&generator, ProgramKind::Ill(None), SAMPLE)
            .filter(|generated| machine::cover(&generated.program, generator.config()).1.reached_mark);
        let reached = reached.count() as u64;
        println!("{dialect}: {reached} reached");
        assert!(reached * 100 >= SAMPLE * 95, "{dialect}: {reached} reached");
    }
}

#[test]
fn the_mix_uses_every_rule_and_rarely_runs_out_of_fuel() {
    for dialect in main_dialects() {
        let generator = generator(dialect);
        let (mut coverage, mut limits) = (Coverage::default(), 0);
        for generated in sample(&generator, ProgramKind::Mixed, SAMPLE) {
            let run = machine::observe(&generated.program, generator.config(), &mut coverage);
            limits += u64::from(run.stop == Some(Stop::Limit));
        }
        assert_eq!(Rule::of(dialect) - coverage.rules, Rules::empty(), "{dialect}");
        assert!(limits * 100 < SAMPLE, "{dialect}: {limits} reached the limit");
    }
}

#[test]
fn aliasing_programs_mostly_run_to_their_end() {
    for dialect in main_dialects().into_iter().filter(|dialect| !dialect.is_small20()) {
        let generator = generator(dialect);
        let ends =
            |generated: &Generated| machine::run(&generated.program, generator.config()).stop.is_none();
        let ended = sample(&generator, ProgramKind::Aliasing, SAMPLE).filter(ends).count() as u64;
        assert!(ended * 100 >= SAMPLE * 85, "{dialect}: {ended} ended");
    }
}
