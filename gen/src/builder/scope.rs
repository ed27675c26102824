//! What is in scope at the point being generated, and what is certain about it there.

use small21_interp::Name;
use small21_interp::tree::Decl;

use super::Sort;
use super::names::PoolName;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// It may never have been written.
    Undefined,
    /// A pointer whose target may never have been written. Every other pointer can be followed.
    Dangling,
    Defined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Const(Sort),
    Var(Sort, State),
    /// A variable that bounds a loop or a recursion, so that nothing else may write to it.
    Counter(Sort),
    LoopIndex(Sort),
    /// `defined` has one bit for each element.
    Array {
        element: Sort,
        length: u8,
        defined: u8,
    },
    /// Its position in `Builder::procs`.
    Proc(usize),
    /// A label that is certainly bound.
    Label,
    /// The name is taken, but nothing may rely on what it means.
    Unusable,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub name: Name,
    pub role: Role,
    pub pool_name: PoolName,
    /// The entry that shadows this one.
    hidden_by: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameKind {
    Block,
    /// A loop's frame holds no declarations.
    Loop,
}

struct Frame {
    kind: FrameKind,
    first_entry: usize,
    /// The names that this frame may not declare.
    closed: u128,
    /// The names that this frame and those around it bind.
    bound: u128,
    decls: Vec<Decl>,
}

pub(crate) struct Scope {
    entries: Vec<Entry>,
    frames: Vec<Frame>,
    /// Earlier roles, to go back to after code that may not run.
    trail: Vec<(usize, Role)>,
}

impl Scope {
    pub fn new() -> Scope {
        Scope {
            entries: Vec::with_capacity(24),
            frames: Vec::with_capacity(8),
            trail: Vec::with_capacity(16),
        }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn push(&mut self, kind: FrameKind) {
        let bound = self.frames.last().map_or(0, |frame| frame.bound);
        self.frames.push(Frame {
            kind,
            first_entry: self.entries.len(),
            closed: 0,
            bound,
            decls: Vec::new(),
        });
    }

    /// Gives the frame's declarations.
    pub fn pop(&mut self) -> Vec<Decl> {
        let frame = self.frames.pop().expect("every pop follows a push");
        self.entries.truncate(frame.first_entry);
        self.trail.retain(|&(position, _)| position < frame.first_entry);
        for entry in &mut self.entries {
            entry.hidden_by.take_if(|position| usize::from(*position) >= frame.first_entry);
        }
        frame.decls
    }

    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the outermost frame is open")
    }

    /// The declarations of the innermost frame that can have any.
    pub fn decls(&mut self) -> &mut Vec<Decl> {
        let frame = self.frames.iter_mut().rfind(|frame| frame.kind == FrameKind::Block);
        &mut frame.expect("the outermost frame is a block").decls
    }

    /// The declarations of the outermost frame, unless those are [`Scope::decls`].
    pub fn outer_decls(&mut self) -> Option<&mut Vec<Decl>> {
        let (outermost, inner) = self.frames.split_first_mut()?;
        inner.iter().any(|frame| frame.kind == FrameKind::Block).then_some(&mut outermost.decls)
    }

    /// The indices of the loops that stand between here and [`Scope::decls`].
    pub fn loop_entries(&self) -> std::ops::Range<usize> {
        let loops = self.frames.iter().rev().take_while(|frame| frame.kind == FrameKind::Loop);
        loops.last().map_or(self.entries.len(), |frame| frame.first_entry)..self.entries.len()
    }

    pub fn bind(&mut self, pool_name: PoolName, role: Role) -> usize {
        let position = self.entries.len();
        let frame = self.top();
        let shadows = frame.bound & pool_name.bit() != 0;
        frame.bound |= pool_name.bit();
        frame.closed |= pool_name.bit();
        if shadows && let Some(outer) = self.entries.iter_mut().rfind(|entry| entry.pool_name == pool_name) {
            outer.hidden_by = Some(position as u8);
        }
        self.entries.push(Entry { name: pool_name.name(), role, pool_name, hidden_by: None });
        position
    }

    /// The names that a declaration here must avoid.
    pub fn taken(&mut self, may_shadow: bool) -> u128 {
        let frame = self.top();
        frame.closed | if may_shadow { 0 } else { frame.bound }
    }

    pub fn close(&mut self, name: PoolName) {
        self.top().closed |= name.bit();
    }

    /// Names are bound late, so a declaration after a procedure could change what its body means.
    pub fn forbid_shadowing(&mut self) {
        let frame = self.top();
        frame.closed |= frame.bound;
    }

    /// Keeps `name` unbound at this point, however the open frames go on.
    pub fn close_everywhere(&mut self, name: PoolName) {
        self.frames.iter_mut().for_each(|frame| frame.closed |= name.bit());
    }

    /// The top frame's entries.
    pub fn local_entries(&self) -> std::ops::Range<usize> {
        self.frames.last().map_or(0, |frame| frame.first_entry)..self.entries.len()
    }

    /// One bit for each of the first 64 entries. It takes no branch, since none could be predicted.
    #[inline]
    pub fn visible_where(&self, suits: impl Fn(Role) -> bool) -> u64 {
        let bits = self.entries.iter().map(|entry| u64::from(entry.hidden_by.is_none() & suits(entry.role)));
        bits.zip(0..u64::BITS).fold(0, |set, (bit, position)| set | bit << position)
    }

    /// What a name means at this point.
    pub fn role_of(&self, name: Name) -> Option<Role> {
        self.entries.iter().rfind(|entry| entry.name == name).map(|entry| entry.role)
    }

    pub fn is_visible(&self, position: usize) -> bool {
        self.entries.get(position).is_some_and(|entry| entry.hidden_by.is_none())
    }

    /// Records what is now known about an entry, until [`Scope::forget_since`].
    pub fn learn(&mut self, position: usize, role: Role) {
        let before = std::mem::replace(&mut self.entries[position].role, role);
        self.trail.push((position, before));
    }

    pub fn knowledge(&self) -> usize {
        self.trail.len()
    }

    pub fn forget_since(&mut self, knowledge: usize) {
        for (position, role) in self.trail.drain(knowledge..).rev() {
            self.entries[position].role = role;
        }
    }
}

impl std::ops::Index<usize> for Scope {
    type Output = Entry;

    fn index(&self, position: usize) -> &Entry {
        &self.entries[position]
    }
}

impl Role {
    /// The sort of the name as a value, if reading it is safe.
    pub fn readable(self) -> Option<Sort> {
        match self {
            Role::Const(sort)
            | Role::Var(sort, State::Defined)
            | Role::Counter(sort)
            | Role::LoopIndex(sort) => Some(sort),
            _ => None,
        }
    }

    /// The sort of the name as a variable that holds a value and may be written.
    pub fn assignable(self) -> Option<Sort> {
        if let Role::Var(sort, State::Defined) = self { Some(sort) } else { None }
    }

    /// Whether text that uses a name in the other role would suit this one too.
    pub fn resembles(self, other: Role) -> bool {
        match (self, other) {
            (Role::Var(sort, _), Role::Var(other, _)) => sort == other,
            (Role::Const(sort) | Role::LoopIndex(sort), Role::Const(other) | Role::LoopIndex(other)) => {
                sort == other
            }
            (Role::Array { element, length, .. }, Role::Array { element: other, length: same, .. }) => {
                (element, length) == (other, same)
            }
            _ => false,
        }
    }

    /// An array that is certainly written throughout.
    pub fn full_array(element: Sort, length: u8) -> Role {
        Role::Array { element, length, defined: (1 << length) - 1 }
    }
}
