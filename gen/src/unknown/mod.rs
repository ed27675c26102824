//! Constructors that no dialect knows. What a trial has learned of them drives ordinary productions.
//!
//! Nothing is promised of these programs: the meaning of a new construct is unknown, so any may fail.

mod declarations;
mod holders;
mod inner_decls;
mod interference;
mod loop_guard;
mod operands;
mod reachability;
mod retype;
mod samples;
mod sites;
mod stand_in;
mod tweak;
mod uses;
mod values;

use arbitrary::Unstructured;
use small21_interp::Program;
use small21_interp::machine::Config;
use small21_interp::tree::{Command, Expr, Stmt, StmtKind};

pub use self::loop_guard::{exhaustion, guard_loops, shrink_numbers};
pub use self::reachability::{mark_bearers, reachability_probe};
pub use self::retype::retype;
pub use self::samples::{operands_given_to, words_given_to};
pub use self::sites::{Code, Site, SiteKind, edit_operands, edit_site, edit_sites, sites};
pub use self::stand_in::StandIn;
pub use self::tweak::tweak;
use crate::Choices;
use crate::builder::{
    Builder, Feature, FrameKind, ProgramName, Sort, Swarm, Tables, Unit, UnknownState, always, production,
};
pub use crate::typing::{
    Access, Construct, Context, Extent, Fill, OperandForm, Pace, Position, Slot, Typing, Use, ValueKind,
    Vocabulary,
};

const UNIT: Unit = Unit {
    exprs: &[production(12, Feature::Basics, always, |builder, sort| {
        builder.unknown_expr(Access::Read, sort)
    })],
    places: &[production(2, Feature::Basics, always, |builder, wanted| {
        builder.unknown_expr(if wanted.read { Access::Both } else { Access::Write }, wanted.sort)
    })],
    decls: &[production(8, Feature::Basics, always, |builder, ()| {
        let typing = builder.pick_typing(|typing| typing.construct.position == Position::Decl)?;
        Some(builder.unknown_decl(typing).0)
    })],
    stmts: &[
        production(
            16,
            Feature::Basics,
            |builder, ()| builder.has_room(),
            |builder, ()| {
                let typing = builder.pick_typing(|typing| typing.construct.position != Position::Command)?;
                Some(builder.exercise_somewhere(typing))
            },
        ),
        production(
            10,
            Feature::Basics,
            |builder, ()| builder.unknown.splices,
            |builder, ()| builder.borrowed_stmt(),
        ),
    ],
    segments: &[production(4, Feature::Basics, always, |builder, ()| {
        let typing = builder.pick_typing(|typing| typing.construct.position == Position::Command)?;
        Some(vec![builder.exercise(typing).into()])
    })],
    ..Unit::EMPTY
};

/// How many unknown constructs may enclose one another.
const MOST_NESTED: usize = 3;

/// How much of a program surrounds its subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// Nothing, and the operands are the plainest, so that only the typing can make it fail.
    Probe,
    /// A small program that ends with it, so that nothing overwrites what it leaves.
    Last,
    /// A whole program that uses it anywhere, among other new constructs.
    Woven,
}

/// Makes programs that use unknown constructors.
pub struct UnknownGenerator {
    pub config: Config,
    tables: Tables,
    pub vocabulary: Vocabulary,
}

impl UnknownGenerator {
    pub fn new(config: Config, vocabulary: Vocabulary) -> UnknownGenerator {
        UnknownGenerator { config, tables: crate::units::tables(config.dialect, false, &[&UNIT]), vocabulary }
    }

    /// A program in which the nodes that use `subject` have `Span::MARK`.
    /// It may also use the learned typings that `admits` passes.
    pub fn program(
        &self,
        subject: &Typing,
        manner: Manner,
        admits: impl Fn(&Typing) -> bool,
        bytes: &mut Unstructured<'_>,
    ) -> Program {
        let others = self.vocabulary.typings.iter().filter(|typing| admits(typing)).collect();
        let subject_turns = match manner {
            Manner::Woven if subject.construct.is_sealed => 1,
            Manner::Woven => usize::MAX,
            Manner::Probe | Manner::Last => 0,
        };
        let size = match manner {
            Manner::Probe => 0,
            Manner::Last => bytes.one_of(&[0, 0, 2, 5]),
            Manner::Woven => bytes.one_of(&[3, 5, 8, 12, 16]),
        };
        let is_probe = manner == Manner::Probe;
        let state = UnknownState {
            subject: Some(subject),
            subject_turns,
            others,
            is_probe,
            ..UnknownState::default()
        };
        self.build(state, size, bytes)
    }

    /// A program with statements of the student's own tests in it.
    pub fn spliced(&self, bytes: &mut Unstructured<'_>) -> Program {
        let others = self.vocabulary.typings.iter().collect();
        self.build(
            UnknownState { others, splices: true, ..UnknownState::default() },
            bytes.one_of(&[4, 8, 12]),
            bytes,
        )
    }

    fn build(&self, state: UnknownState<'_>, size: usize, bytes: &mut Unstructured<'_>) -> Program {
        let mut swarm = Swarm { size, ..Swarm::new(bytes) };
        if self.vocabulary.lacks_conditional {
            swarm.features -=
                Feature::Conditionals | Feature::Jumps | Feature::EarlyReturns | Feature::Recursion;
        }
        Builder::run(bytes, &self.tables, self.config, swarm, |builder| {
            builder.unknown = UnknownState { vocabulary: Some(&self.vocabulary), ..state };
            builder.program_with_unknowns()
        })
    }
}

impl<'t> Builder<'t, '_> {
    fn vocabulary(&self) -> &'t Vocabulary {
        self.unknown.vocabulary.expect("only the tables of an `UnknownGenerator` have these productions")
    }

    fn program_with_unknowns(&mut self) -> Program {
        self.program_name = ProgramName::Unbound;
        self.scope.push(FrameKind::Block);
        if let Some(subject) = self.unknown.subject.filter(|_| !self.unknown.is_probe) {
            self.declare_shared(subject);
        }
        let mut commands = match self.size_left {
            0 => Vec::new(),
            _ if self.dialect.is_small20() => self.small20_items(),
            _ => self.outermost_block(),
        };
        let mut last = Vec::new();
        if let Some(subject) = self.unknown.subject.filter(|_| !self.unknown.has_subject) {
            self.size_left = if self.unknown.is_probe { 0 } else { 4 };
            self.unknown.subject_turns = 0;
            last.push(self.with_levels(1, |builder| builder.exercise_somewhere(subject)).into());
        }
        last.extend(
            self.unknown.last_label.map(|label| Command { label: Some(label), stmt: Stmt::default() }),
        );
        let mut program = self.opening_program();
        if self.dialect.is_small20() {
            commands.extend(self.scope.pop().into_iter().map(Command::from));
        } else {
            program.decls.extend(self.scope.pop());
        }
        program.commands.extend(commands.into_iter().chain(last));
        if self.dialect.is_small20() {
            let mut items: Vec<_> = program.decls.drain(..).map(Command::from).collect();
            program.commands.drain(..).for_each(|command| flatten(command.stmt, &mut items));
            program.commands = items.into();
        }
        program
    }

    /// The settings and the globals that the program has asked for.
    fn opening_program(&mut self) -> Program {
        let mut program = Program { name: "p".into(), decls: Vec::new().into(), commands: Vec::new().into() };
        for &(setting, commands) in &self.unknown.settings {
            let setting = &self.vocabulary().settings[setting];
            program.decls.extend_from_slice(&setting.decls);
            program.commands.extend(setting.commands.iter().take(commands).cloned());
        }
        program.decls.append(&mut self.unknown.globals);
        program.commands.extend(self.unknown.preamble.drain(..).map(Command::from));
        program
    }

    fn pick_typing(&mut self, suits: impl Fn(&Typing) -> bool) -> Option<&'t Typing> {
        if self.unknown.inside.len() >= MOST_NESTED {
            return None;
        }
        let subject = self.unknown.subject.filter(|subject| self.unknown.subject_turns > 0 && suits(subject));
        if subject.is_some() && !self.one_in(3) {
            self.unknown.subject_turns -= 1;
            return subject;
        }
        let suitable: Vec<_> = self.unknown.others.iter().copied().filter(|typing| suits(typing)).collect();
        suitable.get(self.below(suitable.len())).copied()
    }

    fn unknown_expr(&mut self, access: Access, sort: Sort) -> Option<Expr> {
        let kind = [ValueKind::Int, ValueKind::Bool].into_iter().find(|kind| kind.sort() == Some(sort))?;
        let typing = self.pick_typing(|typing| typing.gives(access, kind) && typing.within.is_none())?;
        Some(self.expr_of(typing))
    }
}

/// Small20 has neither blocks nor sequences.
fn flatten(stmt: Stmt, items: &mut Vec<Command>) {
    match stmt.kind {
        StmtKind::Block(block) => {
            items.extend(block.decls.items.into_iter().map(Command::from));
            block.stmts.items.into_iter().for_each(|stmt| flatten(stmt, items));
        }
        StmtKind::Sequence(stmts) => stmts.items.into_iter().for_each(|stmt| flatten(stmt, items)),
        StmtKind::Empty => {}
        _ => items.push(stmt.into()),
    }
}
