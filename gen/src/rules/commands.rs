//! The outermost block, with its labels and jumps.

use small21_interp::Program;
use small21_interp::tree::{BinOp, Command, Decl, Expr, Stmt, Type};

use crate::Choices;
use crate::builder::{
    Builder, Feature, FrameKind, PROGRAM_NAME, Production, ProgramName, Role, Sort, always, production,
};

pub(super) const PRODUCTIONS: &[Production<(), Vec<Command>>] = &[
    production(10, Feature::Basics, always, |builder, ()| Some(vec![builder.stmt().into()])),
    production(2, Feature::Jumps, |builder, ()| builder.has_room(), skip),
    production(2, Feature::Jumps, |builder, ()| builder.has_room() && builder.affords(12), backward_loop),
    production(3, Feature::Oddities, always, clashing_label),
];

/// `goto l; … l: s`, with more jumps to `l` on the way.
fn skip(builder: &mut Builder, _: ()) -> Option<Vec<Command>> {
    let entry = builder.new_label();
    let label = builder.scope[entry].name;
    builder.spend();
    let jump = builder.among_others(Stmt::goto(label));
    let jump = if builder.one_in(3) { jump } else { builder.conditional(|_| jump) };
    let mut commands = vec![jump.into()];
    builder.labels_ahead.push(label);
    let count = builder.one_of(&[1, 1, 2, 0]);
    builder.perhaps(|builder| builder.add_segments(count, &mut commands));
    builder.labels_ahead.pop();
    commands.push(builder.labelled(entry));
    Some(commands)
}

fn backward_loop(builder: &mut Builder, _: ()) -> Option<Vec<Command>> {
    let turns = builder.one_of(&[2, 2, 3]);
    counted_loop(builder, turns)
}

/// `l: s … n = n + 1; if (n < turns) goto l;`
pub(super) fn counted_loop(builder: &mut Builder, turns: u8) -> Option<Vec<Command>> {
    let name = builder.new_name();
    let entry = builder.scope.bind(name, Role::Unusable);
    builder.scope.decls().push(Decl::var(Type::INT, name.name(), Some(Expr::number(0))));
    let counter = || Expr::name(name.name());
    let mut commands = Vec::new();
    if builder.repeats > 1 {
        commands.push(Stmt::assign(counter(), Expr::number(0)).into());
    }
    let label = builder.new_label();
    // Then it is a jump that binds the label.
    if builder.one_in(3) {
        commands.push(Stmt::goto(builder.scope[label].name).into());
    }
    builder.scope.learn(entry, Role::Counter(Sort::INT.below(turns)));
    builder.repeated(turns.into(), |builder| {
        commands.push(builder.labelled(label));
        let count = builder.below(3);
        builder.add_segments(count, &mut commands);
    });
    builder.scope.learn(entry, Role::Counter(Sort::INT));
    commands.push(Stmt::assign(counter(), Expr::sum(counter(), Expr::number(1))).into());
    let again = builder.among_others(Stmt::goto(builder.scope[label].name));
    commands.push(Stmt::when(Expr::binary(BinOp::Less, counter(), Expr::number(turns.into())), again).into());
    Some(commands)
}

/// A label that another label, or anything else in the outermost frame, has too.
fn clashing_label(builder: &mut Builder, _: ()) -> Option<Vec<Command>> {
    let label =
        builder.pick(|role| matches!(role, Role::Label | Role::Unusable)).filter(|_| !builder.one_in(4));
    let entry = label.or_else(|| builder.pick(|_| true))?;
    Some(vec![Command { label: Some(builder.scope[entry].name), stmt: builder.stmt() }])
}

impl Builder<'_, '_> {
    pub fn program(&mut self) -> Program {
        self.scope.push(FrameKind::Block);
        let commands = if self.dialect.is_small20() { self.small20_items() } else { self.outermost_block() };
        let mut name = *PROGRAM_NAME;
        let claim = self.program_name;
        match claim {
            ProgramName::Proc(result) => self.declare_idle_proc(name, result),
            ProgramName::Free if self.one_in(8) => name = self.pick_name(|_| true).unwrap_or(name),
            _ => {}
        }
        Program { name, decls: self.scope.pop().into(), commands: commands.into() }
    }

    /// The outermost declarations. Gives the statements that fill their arrays.
    fn globals(&mut self) -> Vec<Stmt> {
        // Most programs start with a variable to work on. In the others anything can take the first cell.
        let starts_plainly = !self.one_in(8);
        if starts_plainly {
            self.spend();
            let first = self.with_levels(0, |builder| builder.variable_of(Sort::INT));
            self.scope.decls().push(first);
        }
        let decls = usize::from(starts_plainly) + self.below(self.size_left / 4 + 1);
        // Procedures must leave some of the size to the commands.
        let kept = self.size_left * 2 / 5;
        self.size_left -= kept;
        let stmts = self.opening(decls);
        self.size_left += kept;
        stmts
    }

    pub fn outermost_block(&mut self) -> Vec<Command> {
        let opening = if self.has(Feature::Aliasing) { self.aliasing_globals() } else { self.globals() };
        let mut commands: Vec<Command> = opening.into_iter().map(Command::from).collect();
        while self.size_left > 0 {
            commands.extend(self.extreme_part().into_iter().flatten());
            self.add_segments(1, &mut commands);
        }
        let mut last = Vec::new();
        self.remaining_calls(&mut last);
        commands.extend(last.into_iter().map(Command::from));
        commands.extend(self.plant_at_last());
        commands
    }

    pub fn add_segments(&mut self, count: usize, commands: &mut Vec<Command>) {
        for _ in 0..count {
            let segment = self.planted_segment().or_else(|| self.tables.segments.emit(self, ()));
            commands.extend(segment.unwrap_or_else(|| vec![self.stmt().into()]));
        }
    }

    /// Takes a name for a label that is not bound yet.
    pub fn new_label(&mut self) -> usize {
        let name = self.new_name();
        self.scope.bind(name, Role::Unusable)
    }

    pub fn labelled(&mut self, label: usize) -> Command {
        self.scope.learn(label, Role::Label);
        Command { label: Some(self.scope[label].name), stmt: self.body() }
    }

    /// The one flat list of a Small20 program.
    pub fn small20_items(&mut self) -> Vec<Command> {
        let mut items = Vec::with_capacity(2 * self.size_left);
        let mut stmts = Vec::new();
        while self.size_left > 0 {
            if items.len() < 2 || self.one_in(3) {
                let entry = self.scope.local_entries().end;
                self.add_decl();
                if self.scope.is_visible(entry)
                    && matches!(self.scope[entry].role, Role::Array { .. })
                    && !self.one_in(4)
                {
                    self.fill_array(entry, &mut stmts);
                }
            } else {
                stmts.push(self.stmt());
            }
            let extreme = self.extreme_part();
            self.flush_decls(&mut items);
            items.extend(stmts.drain(..).map(Command::from).chain(extreme.into_iter().flatten()));
        }
        let last = self.plant_at_last();
        self.flush_decls(&mut items);
        items.extend(last);
        items
    }

    fn flush_decls(&mut self, items: &mut Vec<Command>) {
        let decls = self.scope.decls().drain(..);
        items.extend(decls.map(Command::from));
    }
}
