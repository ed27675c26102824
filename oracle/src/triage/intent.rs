//! Differences that may well be intended. They become notes, and fail no one.

use std::mem::take;

use small21_interp::check::check;
use small21_interp::machine::{self, Observer, Rule};
use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{Decl, DeclKind, Expr, INT_MAX, Span, Type};
use small21_interp::{Code, Needs, Outcome, Program, syntax};

use super::{Bench, Reduced};
use crate::summary::Kind;
use crate::target::RunLimits;

impl Bench<'_> {
    pub(super) fn reason_to_excuse(&mut self, reduced: &Reduced) -> Option<String> {
        if has_uncountable_array(&reduced.program) {
            return Some(
                "the array is so long that counting its cells overflows OCaml's own integers".to_owned(),
            );
        }
        let code = match reduced.compared.answer.outcome()? {
            Outcome::Error(code) if reduced.symptom.kind == Kind::Code => Some(*code),
            _ => None,
        };
        if code.is_some() && self.target.profile().unknown.iter().any(|unknown| !unknown.is_internal()) {
            return Some(
                "both sides refuse the program, and the file's extension may give it another code".to_owned(),
            );
        }
        if self.judge.config.dialect.is_small20()
            && code.is_some_and(|code| self.has_other_error(reduced, code))
        {
            return Some(
                "the program has two errors, and Small20's order of checks was never published".to_owned(),
            );
        }
        let ours = (reduced.compared.expected.rules & Rule::OURS).iter().next()?;
        let reason = format!("it rests on a rule that was never published: {}", ours.statement());
        (!self.differs_without_our_rules(&reduced.program)).then_some(reason)
    }

    /// Whether `code` belongs to a second error, which checks in another order would meet first.
    fn has_other_error(&self, reduced: &Reduced, code: Code) -> bool {
        let dialect = self.judge.config.dialect;
        // Only a parsed program knows where its nodes stand.
        let Ok(program) = syntax::parse(&reduced.program.to_string(), dialect) else { return false };
        let Some(first) = machine::run(&program, self.judge.config).fault() else { return false };
        // Each extension's author did publish the order of the checks in its own constructs.
        let has_published_order = matches!(first.error.needs(), Needs::Ext(_)) && first.error.is_static();
        let is_within = |span: Span| first.span.start <= span.start && span.end <= first.span.end;
        let gives_code = |error: small21_interp::Error| {
            error.codes(dialect, self.judge.codes).iter().any(|own| own.agrees_with(code))
        };
        let is_other = |error| first.error != error;
        let mut by_checker = check(&program, dialect)
            .into_iter()
            .filter(|found| !(has_published_order && is_within(found.span)))
            .filter_map(|found| found.error);
        // An error that only a run can show appears once the first one is out of its way.
        let repaired =
            (0..).map_while(|position| with_expr_replaced(&reduced.program, position, |_| Expr::number(0)));
        let mut by_running = repaired.filter_map(|program| machine::run(&program, self.judge.config).error());
        by_checker.any(|error| is_other(error) && gives_code(error))
            || !has_published_order
                && by_running.any(|error| !error.is_static() && is_other(error) && gives_code(error))
    }

    /// Writes out each widening as a `cast`, where that leaves the expected outcome as it is.
    fn differs_without_our_rules(&mut self, program: &Program) -> bool {
        let measure = |program: &Program| {
            let mut uses = UsesOfOurRules::default();
            let run = machine::observe(program, self.judge.config, &mut uses);
            (uses.count, run.error(), run.store)
        };
        let (mut best, mut measured) = (program.clone(), measure(program));
        let mut position = 0;
        while let Some(candidate) = with_expr_replaced(&best, position, |expr| Expr::cast(Type::INT, expr)) {
            let (count, error, store) = measure(&candidate);
            if count < measured.0 && (error, &store) == (measured.1, &measured.2) {
                (best, measured.0) = (candidate, count);
            }
            position += 1;
        }
        measured.0 == 0 && self.compare(&best, RunLimits::NORMAL).symptom().is_some()
    }
}

/// The reducer halves a length while it can, so one this large is what the difference needs.
fn has_uncountable_array(program: &Program) -> bool {
    struct Finder(bool);
    impl Visit for Finder {
        fn decl(&mut self, decl: &Decl) {
            self.0 |= matches!(decl.kind, DeclKind::Array { length, .. } if length > INT_MAX / 2);
            self.walk_decl(decl);
        }
    }
    let mut finder = Finder(false);
    finder.program(program);
    finder.0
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

/// Nothing, if the program has no expression at that position.
fn with_expr_replaced(program: &Program, position: usize, replace: impl Fn(Expr) -> Expr) -> Option<Program> {
    struct Replacer<F> {
        to_skip: Option<usize>,
        replace: F,
    }
    impl<F: Fn(Expr) -> Expr> VisitMut for Replacer<F> {
        fn expr(&mut self, expr: &mut Expr) {
            let Some(to_skip) = self.to_skip else { return };
            self.to_skip = to_skip.checked_sub(1);
            if to_skip == 0 { *expr = (self.replace)(take(expr)) } else { self.walk_expr(expr) }
        }
    }
    let (mut changed, mut replacer) = (program.clone(), Replacer { to_skip: Some(position), replace });
    replacer.program(&mut changed);
    replacer.to_skip.is_none().then_some(changed)
}
