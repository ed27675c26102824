//! Differences that may well be intended. They become notes, and fail no one.

use enumset::EnumSet;
use small21_gen::mutate::{with_each_expr, with_nth_expr};
use small21_interp::check::check;
use small21_interp::machine::{self, Observer, Rule};
use small21_interp::tree::{Expr, Span, Type};
use small21_interp::{Code, Needs, Program, syntax};

use super::{Failure, Triage, wider_core};
use crate::check::{DifferenceKind, RustSide};

impl Triage {
    pub(super) fn reason_to_excuse(&mut self, failure: &Failure) -> Option<String> {
        let (program, difference) = (&failure.case.program, &failure.difference);
        difference.answer.outcome()?;
        let code = difference.answer.code().filter(|_| difference.symptom.kind == DifferenceKind::Code);
        if let Some(reason) = self.reason_in_wider_core(failure, code) {
            return Some(reason.into());
        }
        let has_feature = self.comparator.runner.target.profile().unknown.iter().any(|it| !it.is_internal());
        if code.is_some() && has_feature {
            match self.runs_code_of_the_feature(program) {
                Ok(true) => {
                    return Some(
                        "both sides refuse the program, and the feature's own code runs first".into(),
                    );
                }
                Ok(false) => {
                    log::debug!("{} is no note: none of the feature's own code runs", difference.actual)
                }
                Err(_) => {
                    return Some("both sides refuse the program, and the feature may be the cause".into());
                }
            }
        }
        let is_small20 = self.comparator.rust_side.config.dialect.is_small20();
        if is_small20 && code.is_some_and(|code| self.has_other_error(program, code)) {
            return Some(
                "the program has two errors, and Small20's order of checks was never published".into(),
            );
        }
        let ours = (failure.expected()?.rules & Rule::OURS).iter().next()?;
        let reason = format!("it rests on a rule that was never published: {}", ours.statement());
        (!self.differs_without_our_rules(program)).then_some(reason)
    }

    /// `code` is the file's, if both sides refuse the program.
    fn reason_in_wider_core(&self, failure: &Failure, code: Option<Code>) -> Option<&'static str> {
        let (program, error) = (&failure.case.program, failure.expected()?.error?);
        let profile = self.comparator.runner.target.profile();
        let replaced = || profile.reshaping.constructors();
        if replaced().any(|con| wider_core::lifted_by(con, program).contains(error)) {
            return Some(
                "the course refuses the program, but the file's wider constructor may give it a meaning",
            );
        }
        let code = code.filter(|_| profile.reshaping.changes(program))?;
        let own: EnumSet<_> = replaced().flat_map(wider_core::checked_by).collect();
        let mut errors = check(program, profile.dialect).into_iter().filter_map(|found| found.error);
        (own.contains(error)
            || errors.any(|other| own.contains(other))
            || self.has_other_error(program, code))
        .then_some(
            "both sides refuse the program, and a replaced constructor has its own codes and order of checks",
        )
    }

    /// Whether `code` belongs to a second error, which checks in another order would meet first.
    fn has_other_error(&self, original: &Program, code: Code) -> bool {
        let RustSide { config, codes } = *self.comparator.rust_side;
        let dialect = config.dialect;
        // Only a parsed program knows where its nodes stand.
        let Ok(program) = syntax::parse(&original.to_string(), dialect) else { return false };
        let Some(first) = machine::run(&program, config).fault() else { return false };
        // Each extension's author did publish the order of the checks in its own constructs.
        let has_published_order = matches!(first.error.needs(), Needs::Ext(_)) && first.error.is_static();
        let is_within = |span: Span| first.span.start <= span.start && span.end <= first.span.end;
        let gives_code = |error: small21_interp::Error| {
            error.codes(dialect, codes).iter().any(|own| own.agrees_with(code))
        };
        let is_other = |error| first.error != error;
        let mut by_checker = check(&program, dialect)
            .into_iter()
            .filter(|found| !(has_published_order && is_within(found.span)))
            .filter_map(|found| found.error);
        // An error that only a run can show appears once the first one is out of its way.
        let repaired = with_each_expr(original, |_| true, |_| Expr::number(0));
        let mut by_running = repaired.filter_map(|program| machine::run(&program, config).error());
        by_checker.any(|error| is_other(error) && gives_code(error))
            || !has_published_order
                && by_running.any(|error| !error.is_static() && is_other(error) && gives_code(error))
    }

    /// Writes out each widening as a `cast`, where that leaves the expected outcome as it is.
    fn differs_without_our_rules(&mut self, program: &Program) -> bool {
        let config = self.comparator.rust_side.config;
        let measure = |program: &Program| {
            let mut uses = UsesOfOurRules::default();
            let run = machine::observe(program, config, &mut uses);
            (uses.count, run.error(), run.store)
        };
        let (mut best, mut measured) = (program.clone(), measure(program));
        let mut position = 0;
        while let Some(candidate) =
            with_nth_expr(&best, position, |_| true, |expr| Expr::cast(Type::INT, expr))
        {
            let (count, error, store) = measure(&candidate);
            if count < measured.0 && (error, &store) == (measured.1, &measured.2) {
                (best, measured.0) = (candidate, count);
            }
            position += 1;
        }
        measured.0 == 0 && self.differs(best)
    }
}

#[derive(Default)]
struct UsesOfOurRules {
    count: usize,
    /// The rules since the last `cast` were only those of reading a name.
    directly_in_cast: bool,
}

impl Observer for UsesOfOurRules {
    fn rule(&mut self, rule: Rule) {
        // Under a cast it makes no difference whether a loop index is an int or a nat.
        self.count +=
            usize::from(Rule::OURS.contains(rule) && !(rule == Rule::IndexIsInt && self.directly_in_cast));
        self.directly_in_cast =
            rule == Rule::Cast || (self.directly_in_cast && matches!(rule, Rule::Name | Rule::OuterName));
    }
}
