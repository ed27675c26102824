//! Which fault a reduced program shows, judged by its root.
//!
//! A wrong check is known by its error. A wrong step is known by the particular rules that its root
//! needs, and accounts for any larger root that uses them too.

use enumset::{EnumSet, enum_set};
use small21_gen::reduce::{Weight, without_effects};
use small21_interp::machine::{Rule, Rules};
use small21_interp::tree::ExprKind;
use small21_interp::tree::visit::{AnyExpr, Visit};
use small21_interp::{Code, Error, Program};

use super::Reduced;
use crate::compare::Judge;
use crate::summary::{Cause, Footprint, Kind};

/// What any small program is made of. It says something only where there is nothing else.
pub(super) const SCAFFOLDING: Rules = enum_set!(
    Rule::Number
        | Rule::Bool
        | Rule::Empty
        | Rule::BareVar
        | Rule::Var
        | Rule::Name
        | Rule::Proc
        | Rule::Assign
        | Rule::Array
        | Rule::Block
        | Rule::OuterName
        | Rule::Return
        | Rule::Call
        | Rule::ByValue
);

/// Whether a wrong state can lead to the error from afar, or the reducer uses it to see what is run.
pub(super) fn is_witness(error: Error) -> bool {
    matches!(error, Error::Unbound | Error::UndefinedRead | Error::StoreFull)
}

pub(super) struct Identity {
    pub keys: Vec<String>,
    pub footprint: Footprint,
    /// The most particular rule that the root needs.
    pub topic: Option<Rule>,
}

pub(super) fn identify(
    reduced: &Reduced,
    judge: &Judge,
    witnesses: EnumSet<Error>,
    crash_line: Option<usize>,
) -> Identity {
    let (bare, has_effect) = without_effects(&reduced.root);
    let written_rules = judge.expect(&bare).rules - Rule::OURS;
    let topic = written_rules.iter().next_back();
    // A call is a call, in a statement or in an expression.
    let rules = if written_rules.contains(Rule::Apply) {
        (written_rules - Rule::Apply) | Rule::Call
    } else {
        written_rules
    };
    let particular = Some(rules - SCAFFOLDING).filter(|rules| !rules.is_empty());
    let particular = particular.unwrap_or(rules.iter().next_back().into_iter().collect());

    let traits = [("side-effect", has_effect), ("large-number", has_large_number(&bare))];
    let traits = traits.into_iter().filter_map(|(name, holds)| holds.then_some(name.to_owned()));
    let named =
        |rules: Rules| rules.iter().map(|rule| rule.to_string()).chain(traits.clone()).collect::<Vec<_>>();
    let (mut needs, mut uses) = (named(particular), named(rules));
    if rules.contains(Rule::Call) && !has_effect {
        uses.push("side-effect".to_owned());
    }
    let root = reduced.root_compared.symptom().unwrap_or(reduced.symptom);
    let needs_nesting = reduced.root.nesting().is_some();
    if needs_nesting {
        needs = vec!["nesting".to_owned()];
        uses.extend(needs.clone());
    }

    let expected = reduced.root_compared.expected.error();
    let gives = root.actual.filter(|_| root.kind != Kind::Crash).map(|actual| Code::new(&actual));
    let is_given = |error: Error| {
        gives.is_some_and(|code| error.codes(judge.config.dialect, judge.codes).contains(&code))
    };
    let gives_witness = witnesses.iter().any(is_given);
    let check = expected.filter(|&error| !needs_nesting && !witnesses.contains(error) && !gives_witness);
    let cause = match check {
        Some(_) => Cause::Check,
        // With one error both shown and at the root, it may be just the check for that witness.
        None if expected.is_some() && (root.kind == Kind::Code || reduced.symptom.expected == expected) => {
            Cause::Unclear
        }
        None => Cause::Step,
    };
    let mut keys = vec![check.map_or(format!("step {}", needs.join(" ")), |error| format!("check {error}"))];
    let gives_second_error = || {
        let found = small21_interp::check::check(&reduced.root, judge.config.dialect);
        found
            .into_iter()
            .filter_map(|found| found.error)
            .any(|error| Some(error) != expected && is_given(error))
    };
    if root.kind == Kind::Code && (gives_witness || gives_second_error()) {
        keys.push(format!("order {}", needs.join(" ")));
    }
    keys.extend(crash_line.map(|line| format!("crash at line {line}")));
    let (size, gives) = (Weight::of(&reduced.root).constructs, gives.map(|code| code.to_string()));
    Identity { keys, footprint: Footprint { needs, uses, size, gives, cause }, topic }
}

fn has_large_number(program: &Program) -> bool {
    AnyExpr::passes(
        |kind| matches!(kind, ExprKind::Number(number) if number.unsigned_abs() > 1 << 20),
        |search| search.program(program),
    )
}
