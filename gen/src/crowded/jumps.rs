//! The commands, whose jumps may cross, and the counter that keeps them from repeating for ever.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Command, Expr, Stmt};

use super::{Crowd, NAMES, Topic};
use crate::Choices;

impl Crowd<'_, '_> {
    pub(super) fn commands(&mut self) -> Vec<Command> {
        if self.has(Topic::Jumps) && self.one_in(3) {
            return self.with(self.topics - Topic::Jumps, Crowd::tour);
        }
        let mut labels = vec![None; self.between(3, 8) as usize];
        if self.has(Topic::Jumps) {
            for label in NAMES.labels {
                let position = self.below(labels.len());
                labels[position] = Some(label);
            }
        }
        let mut commands = Vec::new();
        for (position, &label) in labels.iter().enumerate() {
            let (passed, ahead) = labels.split_at(position + 1);
            self.labels_ahead = ahead.iter().flatten().copied().collect();
            let passed: Vec<Name> = passed.iter().rev().flatten().copied().collect();
            let mut stmts = match !passed.is_empty() && self.one_in(3) {
                true => self.backward_jump(&passed),
                false => vec![self.with_levels(2, Crowd::stmt)],
            };
            commands.push(Command { label, stmt: stmts.remove(0) });
            commands.extend(stmts.into_iter().map(Command::from));
        }
        commands
    }

    /// Labelled commands that are visited in a drawn order. Each jump is taken once, on its own turn.
    fn tour(&mut self) -> Vec<Command> {
        let stop = |label| {
            let stmt = if self.one_in(5) { Stmt::default() } else { self.action() };
            vec![Command { label: Some(label), stmt }]
        };
        let (mut stops, mut entries) = (NAMES.labels.map(stop), NAMES.labels);
        if self.one_in(2) {
            // This stop is reached through a command that only jumps to it.
            let relayed = self.between(1, 2) as usize;
            let relay = Command { label: Some(NAMES.relay), stmt: Stmt::goto(entries[relayed]) };
            stops[relayed].insert(0, relay);
            entries[relayed] = NAMES.relay;
        }
        let mut position = 0;
        for turn in 0..self.between(2, 5) {
            let from = position + self.below(stops.len() - position);
            position = self.below(stops.len());
            let is_turn = Expr::binary(BinOp::Equal, self.counter.clone(), Expr::number(turn));
            let jump = Stmt::sequence(vec![self.count(), Stmt::goto(entries[position])]);
            stops[from].push(Stmt::when(is_turn, jump).into());
        }
        stops.concat()
    }

    /// The end of a `do … while`, or the whole of a `while`. The nearest label is the first.
    fn backward_jump(&mut self, passed: &[Name]) -> Vec<Stmt> {
        let jump = Stmt::goto(if self.one_in(2) { self.one_of(passed) } else { passed[0] });
        if self.one_in(2) {
            return vec![self.count(), Stmt::when(self.more_turns(), jump)];
        }
        let mut body = self.with_levels(1, |crowd| crowd.stmts(0, 2));
        let position = self.below(body.len() + 1);
        body.insert(position, self.count());
        body.push(jump);
        vec![Stmt::when(self.more_turns(), Stmt::sequence(body))]
    }

    pub(super) fn forward_jump(&mut self) -> Stmt {
        if self.labels_ahead.is_empty() {
            return self.action();
        }
        let label = self.below(self.labels_ahead.len());
        Stmt::when(self.with_levels(1, Crowd::condition), Stmt::goto(self.labels_ahead[label]))
    }

    pub(super) fn count(&self) -> Stmt {
        Stmt::assign(self.counter.clone(), Expr::binary(BinOp::Plus, self.counter.clone(), Expr::number(1)))
    }

    /// Each bound is above the last, so that a later loop gets turns too.
    pub(super) fn more_turns(&mut self) -> Expr {
        self.turns += self.between(2, 3);
        Expr::binary(BinOp::Less, self.counter.clone(), Expr::number(self.turns))
    }
}
