//! Places are cells: writing one leaves the variables declared before and after it alone.
//!
//! The twin has an unused variable between any two declarations.

use small21_gen::unknown::{Fill, Typing, ValueKind};
use small21_interp::tree::{Decl, Expr, NodeMut, Seq, Type, Walk};
use small21_interp::{Cell, Program};

use super::likeness::{self, Refusal};
use super::{Breach, Law};
use crate::check::{DifferenceKind, End, Execution, Judgement, Runner, Symptom};

pub(super) const NAME: &str = "places-are-cells";
const SPARE: &str = "spare";
const UNTOUCHED: i64 = 77;

pub(super) struct NeighboursAreSpared;

impl Law for NeighboursAreSpared {
    fn name(&self) -> &'static str {
        NAME
    }

    fn statement(&self) -> &'static str {
        "A place is a cell of its own variable, wherever in the store that lies."
    }

    fn complaint(&self) -> &'static str {
        "reaches a cell that is not its own. The second program only adds spare variables that nothing uses, so \
         the two must agree, and the spare ones must stay as they are."
    }

    fn has_site(&self) -> bool {
        false
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        let names = small21_gen::rewrite::all_names(program);
        names.iter().all(|name| !name.starts_with(SPARE)).then_some(())?;
        let (mut twin, mut numbers) = (program.clone(), 1..);
        let mut pad = |decls: &mut Seq<Decl>| {
            let mut spare = || {
                let name = format!("{SPARE}{}", numbers.next().unwrap_or_default());
                Decl::var(Type::INT, name.as_str().into(), Some(Expr::number(UNTOUCHED)))
            };
            let mut padded = Vec::from_iter((!decls.is_empty()).then(&mut spare));
            decls.drain(..).for_each(|decl| padded.extend([decl, spare()]));
            *decls = padded.into();
        };
        twin.edit(|node| match node {
            NodeMut::Program(program) => pad(&mut program.decls),
            NodeMut::Block(block) => pad(&mut block.decls),
            _ => {}
        });
        Some(twin)
    }

    fn judge(&self, [run, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        let judgement = likeness::compare(self.property(), [run, twin], Refusal::Breaks, runner);
        let variables = twin.variables();
        let touched =
            variables.iter().find(|it| it.name.starts_with(SPARE) && it.cells != [Cell::Int(UNTOUCHED)]);
        match touched.filter(|_| judgement.difference().is_none() && runner.end(run) == End::Ok) {
            Some(spare) => {
                let (symptom, name) = (Symptom::new(self.property(), DifferenceKind::Property), spare.name);
                Judgement::fails(symptom, format_args!("{name} = {UNTOUCHED}"), spare, &twin.answer)
            }
            None => judgement,
        }
    }

    /// A construct may deal in addresses. One that works only on arrays is after their elements.
    fn is_design(&self, breach: &Breach) -> bool {
        let is_array = |fill: &Fill| {
            let (Fill::Place(kind) | Fill::Name(kind)) = fill else { return false };
            matches!(kind, ValueKind::Ints | ValueKind::Bools)
        };
        let takes_array = |typing: &&Typing| typing.fills.iter().any(is_array);
        breach.typings.is_empty() || !breach.typings.iter().all(takes_array)
    }
}
