//! The frames around the construct being checked, and which bodies are still to be checked.
//!
//! A body sees its enclosing frames as they are at the call. Only the top frame gains bindings, so a
//! call just marks the body as due, and it is checked when the frame that declared it is on top again,
//! before that frame changes. The frames here are thus always those of the text, however calls nest.
//!
//! While a frame lives, those below it stand still. So a check of one of its bodies stays valid until
//! it binds a name that some body has looked for in vain or found further out. That starts a new
//! *epoch*, in which calls make bodies due again. In most programs each body is checked once.

use ustr::UstrMap;

use super::At;
use super::types::{Meaning, ProcId};
use crate::tree::{Name, Proc};

/// A reading of the clock that orders epochs and checks of bodies.
type Time = u64;

/// Where a `return` leads.
#[derive(Clone, Copy)]
pub(crate) enum Exit<'p> {
    /// To the frame at this position, whose head has this name.
    Frame {
        position: usize,
        head: Name,
        running: Option<&'p Proc>,
    },
    Loop,
}

#[derive(Clone, Copy)]
pub(crate) struct Body<'p> {
    pub proc: &'p Proc,
    pub at: At<'p>,
    called_in: Option<Time>,
}

pub(crate) struct Frame<'p> {
    pub exit: Exit<'p>,
    /// False inside a body that no call reaches.
    pub reached: bool,
    /// A declaration that we do not know may have bound any name.
    pub has_hidden_names: bool,
    /// When the check of the innermost body around this frame began.
    body_began: Time,
    epoch: Time,
    names: Vec<Name>,
    bodies: Vec<Body<'p>>,
    due: Vec<usize>,
}

struct Binding {
    frame: usize,
    meaning: Meaning,
}

/// One name's bindings, the innermost last.
#[derive(Default)]
struct Bindings {
    /// Each with the latest `body_began` of a lookup that ended at it.
    stack: Vec<(Binding, Time)>,
    last_missed: Time,
}

impl Bindings {
    fn last_read(&mut self) -> &mut Time {
        self.stack.last_mut().map_or(&mut self.last_missed, |(_, last_read)| last_read)
    }
}

pub(crate) struct Scopes<'p> {
    frames: Vec<Frame<'p>>,
    bindings: UstrMap<Bindings>,
    clock: Time,
}

impl<'p> Scopes<'p> {
    pub fn new(program: Name) -> Self {
        let mut scopes = Scopes { frames: Vec::new(), bindings: UstrMap::default(), clock: 0 };
        scopes.push(Exit::Frame { position: 0, head: program, running: None });
        scopes
    }

    pub fn top_position(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn top(&mut self) -> &mut Frame<'p> {
        self.frames.last_mut().expect("the outermost frame is popped last")
    }

    fn tick(&mut self) -> Time {
        self.clock += 1;
        self.clock
    }

    pub fn push(&mut self, exit: Exit<'p>) {
        let (reached, has_hidden_names, body_began) = (self.frames.last())
            .map_or((true, false, 0), |outer| (outer.reached, outer.has_hidden_names, outer.body_began));
        let (epoch, names, bodies, due) = (self.tick(), Vec::new(), Vec::new(), Vec::new());
        self.frames.push(Frame { exit, reached, has_hidden_names, body_began, epoch, names, bodies, due });
    }

    pub fn push_body(&mut self, proc: &'p Proc, is_called: bool) {
        let began = self.tick();
        self.push(Exit::Frame { position: self.frames.len(), head: proc.name, running: Some(proc) });
        self.top().body_began = began;
        self.top().reached &= is_called;
    }

    pub fn pop(&mut self) {
        for name in self.frames.pop().into_iter().flat_map(|frame| frame.names) {
            self.bindings.entry(name).or_default().stack.pop();
        }
    }

    /// No body of the top frame may be due.
    pub fn bind(&mut self, name: Name, meaning: Meaning) {
        let (frame, epoch) = (self.top_position(), self.top().epoch);
        let bindings = self.bindings.entry(name).or_default();
        let changes_a_body = *bindings.last_read() > epoch;
        bindings.stack.push((Binding { frame, meaning }, 0));
        self.top().names.push(name);
        if changes_a_body {
            self.top().epoch = self.tick();
        }
    }

    pub fn lookup(&mut self, name: Name) -> Option<Meaning> {
        let body_began = self.top().body_began;
        let bindings = self.bindings.entry(name).or_default();
        let last_read = bindings.last_read();
        *last_read = body_began.max(*last_read);
        bindings.stack.last().map(|(binding, _)| binding.meaning)
    }

    /// What `name` means from the frame at `position`, and which frame binds it. Later bindings never
    /// cause a new check on account of this.
    pub fn peek_from(&self, position: usize, name: Name) -> Option<(Meaning, usize)> {
        let stack = &self.bindings.get(&name)?.stack;
        let visible = &stack[..stack.partition_point(|(binding, _)| binding.frame <= position)];
        visible.last().map(|(binding, _)| (binding.meaning, binding.frame))
    }

    pub fn add_body(&mut self, proc: &'p Proc, at: At<'p>) -> ProcId {
        self.top().bodies.push(Body { proc, at, called_in: None });
        ProcId { frame: self.top_position(), position: self.top().bodies.len() - 1 }
    }

    pub fn proc(&self, id: ProcId) -> &'p Proc {
        self.frames[id.frame].bodies[id.position].proc
    }

    /// Calls from a body that is not reached count for nothing.
    pub fn call(&mut self, id: ProcId) {
        let counts = self.top().reached;
        let frame = &mut self.frames[id.frame];
        if counts && frame.bodies[id.position].called_in.replace(frame.epoch) != Some(frame.epoch) {
            frame.due.push(id.position);
        }
    }

    pub fn next_due(&mut self) -> Option<Body<'p>> {
        let frame = self.top();
        frame.due.pop().map(|position| frame.bodies[position])
    }

    /// The bodies of the top frame that nothing has called.
    pub fn uncalled(&mut self) -> Vec<Body<'p>> {
        self.top().bodies.iter().copied().filter(|body| body.called_in.is_none()).collect()
    }
}
