//! Between test cases and the text that is saved of them.

use std::borrow::Cow;
use std::sync::Arc;

use small21_gen::rewrite::Renaming;
use small21_gen::unknown::mark_bearers;
use small21_interp::machine::{self, DEFAULT_STORE_SIZE};
use small21_interp::tree::{Expr, Node, NodeMut, Operand, Span, Stmt, Walk};
use small21_interp::{Case, Codes, Program, catalogue};

use super::invariant::Share;
use super::solution::Solution;
use super::twins::{self, Likeness};
use super::{
    Check, Comparator, Difference, Execution, Judgement, Property, Runner, Steady, TestCase, construct,
    invariant, laws,
};

#[derive(Debug, thiserror::Error)]
pub enum Unrestorable {
    #[error("`{0}` is no property: use `law NAME`, meaning, solution, steady or one of {names}", names = invariant::names().join(", "))]
    NoSuchProperty(String),
    #[error("the case lacks its second program")]
    NoTwin,
    #[error("the target was not found to have the program's textbook constructs, with such operands")]
    NoConstruct,
}

impl Comparator {
    /// The saved form of a case. `expect` lines are always in the course's codes.
    pub fn saved(&self, case: &TestCase) -> Case {
        let config = self.rust_side.config;
        // In the textbook's constructs, it can be replayed on any file that has them.
        let as_run =
            case.check.programs(&case.program).filter(|_| case.check.property() != Property::Meaning);
        let mut programs = as_run.unwrap_or_default().into_iter().map(Cow::into_owned);
        let plain = Case::new(programs.next().unwrap_or_else(|| case.program.clone()), config.dialect);
        if let Property::RustSide | Property::Promises = case.check.property() {
            let run = machine::run(&plain.program, config);
            // The store's size is named only where the outcome depends on it.
            let usual =
                machine::run(&plain.program, machine::Config { store_size: DEFAULT_STORE_SIZE, ..config });
            let fills_store = run != usual || run.store.len() + 2 >= config.store_size;
            let store_size = if fills_store { config.store_size } else { DEFAULT_STORE_SIZE };
            return Case {
                store_size,
                expect: Some(run.into_outcome(config.dialect, Codes::Course)),
                ..plain
            };
        }
        Case {
            property: Some(case.check.property().to_string()),
            twin: programs.next(),
            store_size: config.store_size,
            ..plain
        }
    }

    /// The test cases that a saved one stands for. It is one, unless it has unknown constructs and names
    /// no property: then every invariant gets its turn.
    pub fn restore(&self, saved: &Case) -> Result<Vec<TestCase>, Unrestorable> {
        if !catalogue::constructs_in(&saved.program).is_empty() {
            let meaning = self.meaning.clone().filter(|meaning| meaning.spell(&saved.program).is_some());
            return Ok(vec![TestCase::new(saved.program.clone(), meaning.ok_or(Unrestorable::NoConstruct)?)]);
        }
        let is_core = saved.program.unknown_names().is_empty();
        let with = |check: Arc<dyn Check>| {
            let is_predicted =
                is_core && check.covers_the_core(&saved.program, self.rust_side.config.dialect);
            let expected = is_predicted.then(|| self.rust_side.expect(&saved.program));
            TestCase { expected, ..TestCase::new(saved.program.clone(), check) }
        };
        let invariants = invariant::all().into_iter();
        let Some(name) = saved.property.as_deref() else {
            // A law of constructs may be broken by design, which only a trial of the file can tell.
            let general = invariants.filter(|(_, share)| *share != Share::Own).map(|(check, _)| check);
            let allowed = general.filter(|check| check.obstacle(&self.runner.calibration).is_none());
            return Ok(if is_core {
                vec![with(self.rust_side.clone())]
            } else {
                allowed.map(with).collect()
            });
        };
        if let Some(law) = name.strip_prefix("law ") {
            return Ok(vec![GivenTwin::case(Property::Law(law.trim().into()), saved)?]);
        }
        let others: [Arc<dyn Check>; 2] =
            [Arc::new(Solution { rust_side: *self.rust_side, recorded: None }), Arc::new(Steady)];
        let named = invariants
            .map(|(check, _)| check)
            .chain(others)
            .rfind(|check| check.property().to_string().eq_ignore_ascii_case(name));
        let named = named.ok_or_else(|| Unrestorable::NoSuchProperty(name.escape_debug().to_string()))?;
        let check = named.restored(saved).unwrap_or(named);
        let derived = check.programs(&saved.program).unwrap_or_default();
        let is_as_derived = !derived.is_empty() && derived.get(1).map(AsRef::as_ref) == saved.twin.as_ref();
        // Most laws of constructs do not ask their two programs to agree, so only a derived twin will do.
        let is_as_derived = is_as_derived || construct::is_law(name);
        Ok(vec![if is_as_derived { with(check) } else { GivenTwin::case(check.property(), saved)? }])
    }
}

/// Two programs that must do the same, where the case does not tell how one came from the other.
struct GivenTwin {
    property: Property,
    programs: [Program; 2],
    /// The smallest statement or expression that holds all of their difference, in each. What surrounds it
    /// can be reduced in both at once.
    parts: Option<[Operand; 2]>,
}

impl GivenTwin {
    fn case(property: Property, saved: &Case) -> Result<TestCase, Unrestorable> {
        let mut programs = [saved.program.clone(), saved.twin.clone().ok_or(Unrestorable::NoTwin)?];
        mark_bearers(&mut programs[0], |_| false);
        let [firsts, seconds] = programs.each_ref().map(|program| program.gather(code).into_iter());
        let differing = firsts.zip(seconds).enumerate().filter(|(_, (first, second))| first != second);
        let marked = differing.rev().find_map(|(position, (first, second))| {
            let mut marked = programs[0].clone();
            match marked.nth_mut(position, |node| matches!(node, Node::Stmt(_) | Node::Expr(_)))? {
                NodeMut::Stmt(Stmt { span, .. }) | NodeMut::Expr(Expr { span, .. }) => *span = Span::MARK,
                _ => return None,
            }
            let parts = [first, second];
            (replaced(&marked, &parts)? == programs[1]).then_some((marked, parts))
        });
        let (program, parts) = marked.map_or((saved.program.clone(), None), |(it, parts)| (it, Some(parts)));
        Ok(TestCase::new(program, Arc::new(GivenTwin { property, programs, parts })))
    }
}

fn code(node: Node<'_>) -> Option<Operand> {
    match node {
        Node::Stmt(stmt) => Some(Operand::Stmt(stmt.clone())),
        Node::Expr(expr) => Some(Operand::Expr(expr.clone())),
        _ => None,
    }
}

/// Nothing, unless the marked node is still there as it was.
fn replaced(program: &Program, parts: &[Operand; 2]) -> Option<Program> {
    let is_marked = |node: Node<'_>| matches!(node, Node::Stmt(Stmt { span, .. }) | Node::Expr(Expr { span, .. }) if span.is_mark());
    let mut twin = program.clone();
    match (twin.nth_mut(0, is_marked)?, parts) {
        (NodeMut::Stmt(stmt), [Operand::Stmt(old), Operand::Stmt(new)]) if stmt == old => {
            stmt.clone_from(new)
        }
        (NodeMut::Expr(expr), [Operand::Expr(old), Operand::Expr(new)]) if expr == old => {
            expr.clone_from(new)
        }
        _ => return None,
    }
    Some(twin)
}

impl Check for GivenTwin {
    fn property(&self) -> Property {
        self.property
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let by_name = Likeness::Variables(&Renaming::default());
        twins::compare(self.property, [&executions[1], &executions[0]], by_name, runner)
    }

    fn sentence(&self, _: &str, _: &TestCase, _: &Difference) -> String {
        match self.property {
            Property::Law(name) => laws::sentence(name),
            other => format!("The two programs end differently, though `{other}` says that they must not."),
        }
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        let twin = match &self.parts {
            Some(parts) => replaced(program, parts)?,
            None => (*program == self.programs[0]).then(|| self.programs[1].clone())?,
        };
        Some(vec![Cow::Borrowed(program), Cow::Owned(twin)])
    }
}
