//! Context does not matter: code does the same in a block, in a procedure, and after or around another use.

use small21_gen::rewrite::{self, Renaming};
use small21_gen::unknown::{Code, SiteKind, edit_sites};
use small21_interp::tree::{Block, COMMAND, Decl, NodeMut, Stmt, StmtKind, Type, Walk};
use small21_interp::{Name, Program};

use super::likeness::{self, Refusal};
use super::{Breach, Law, edits};
use crate::check::{Execution, Judgement, Runner};

const WHOLE: &str = "whole";
const COPY: &str = "copy";

/// Where the twin puts the program's constructs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Block,
    Procedure,
    /// A copy of the whole program runs first, on variables of its own.
    AfterAnother,
    /// That copy runs at the start of each statement operand.
    AroundAnother,
}

impl Law for Context {
    fn name(&self) -> &'static str {
        "any-context"
    }

    fn statement(&self) -> &'static str {
        "Code does the same in a block, in a procedure, and after or around another use of the construct."
    }

    fn complaint(&self) -> &'static str {
        match self {
            Context::Block => "ends differently once the construct stands in a block, as in the second.",
            Context::Procedure => {
                "ends differently once its commands stand in a procedure, as in the second."
            }
            Context::AfterAnother | Context::AroundAnother => {
                "is disturbed by another use of the construct. The second program also runs a copy of the first \
                 on variables of its own, so the two must agree."
            }
        }
    }

    fn has_site(&self) -> bool {
        false
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        let mut twin = program.clone();
        edits::are_free(program, &[WHOLE, COPY])?;
        let run_copy = || Stmt::call(COPY.into(), Vec::new());
        match self {
            Context::Block => twin.edit_bottom_up(|node| {
                if let NodeMut::Stmt(stmt) = node
                    && matches!(&stmt.kind, StmtKind::Unknown(unknown) if unknown.name != COMMAND)
                    && !stmt.any_node(edits::is_goto)
                {
                    edits::put_in_block(stmt);
                }
            }),
            Context::Procedure => {
                let stmts = edits::take_commands(&mut twin)?;
                edits::call_last(&mut twin, WHOLE, Block::of(stmts));
            }
            Context::AfterAnother => twin.commands.insert(0, run_copy().into()),
            Context::AroundAnother => edit_sites(&mut twin, |site, code| match code {
                Code::Stmt(stmt) if site.kind == SiteKind::Stmt => edits::put_before(stmt, run_copy()),
                _ => {}
            }),
        }
        if edits::mentions(&twin, COPY) > 0 {
            let mut body = Block::new(program.decls.to_vec(), edits::take_commands(&mut program.clone())?);
            // With the same names, a wrong static link would reach the program's variables, and pass for a design.
            if *self == Context::AfterAnother {
                let with_twin = |name: Name| (name, format!("{name}_{COPY}").as_str().into());
                let renaming =
                    Renaming(rewrite::declared_names(program).into_iter().map(with_twin).collect());
                renaming.suits(program).then(|| renaming.apply(&mut body))?;
            }
            edits::declare_first(&mut twin, [Decl::proc(Type::VOID, COPY.into(), Vec::new(), body)]);
        }
        Some(twin)
    }

    /// A construct may refuse to stand inside itself, or to be declared in a procedure.
    fn judge(&self, runs: [&Execution; 2], runner: &mut Runner) -> Judgement {
        let has_copy = matches!(self, Context::AfterAnother | Context::AroundAnother);
        let refusal = if has_copy { Refusal::TellsNothing } else { Refusal::Breaks };
        likeness::compare(self.property(), runs, refusal, runner)
    }

    /// A `defer` belongs to its block, and a counter of uses remembers them. But one that forgets its own
    /// state only while another use runs inside it has a global where it needs a local.
    fn is_design(&self, breach: &Breach) -> bool {
        *self != Context::AroundAnother || breach.tests.is_empty()
    }
}
