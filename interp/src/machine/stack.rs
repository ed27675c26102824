//! Frames and their bindings.
//!
//! Only the top frame ever gains a binding, so all bindings live in one vector, frame after frame.

use ustr::UstrMap;

use super::value::{Array, Region, Ty, Value};
use crate::tree::{Expr, Name, Proc};

/// A frame with more bindings than this gets an index, so that lookup never grows with the program.
const LONGEST_SCAN: usize = 32;
const BUCKETS: usize = 64;
/// As the frame that declared a procedure: whichever calls it.
pub(crate) const CALLER: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning<'p> {
    Constant(Value),
    Variable {
        loc: usize,
        ty: Ty,
    },
    Array(Array),
    /// `frame` is the one that declared it.
    Proc {
        proc: &'p Proc,
        frame: usize,
    },
    /// The position of its command.
    Label(usize),
    LoopIndex(usize),
    Region(Region),
    /// The number of its layout.
    Type(usize),
    /// Each use evaluates one of the two under `frame`.
    Thunk {
        value: &'p Expr,
        place: &'p Expr,
        frame: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Head<'p> {
    /// The outermost frame while its declarations run.
    Starting,
    Program(Name),
    Proc(&'p Proc),
    Block,
    Loop,
    /// A block written in a loop's body.
    LoopBlock,
    /// The frame of a general form.
    Scope,
}

pub(crate) struct Frame<'p> {
    pub head: Head<'p>,
    /// The frame that encloses this one in the text. The outermost has itself.
    pub enclosing: usize,
    pub result: Option<Value>,
    first_binding: usize,
    /// For each bucket of names, how many of the frame's bindings it takes to include the last one in it.
    /// A scan from there nearly always ends at once, which spares the processor a guess.
    reach: [u8; BUCKETS],
    index: Option<Box<UstrMap<usize>>>,
}

pub(crate) struct Stack<'p> {
    frames: Vec<Frame<'p>>,
    names: Vec<Name>,
    meanings: Vec<Meaning<'p>>,
}

impl<'p> Stack<'p> {
    pub fn new() -> Self {
        let mut stack = Stack {
            frames: Vec::with_capacity(8),
            names: Vec::with_capacity(24),
            meanings: Vec::with_capacity(24),
        };
        stack.push(Head::Starting, 0);
        stack
    }

    pub fn frames(&self) -> &[Frame<'p>] {
        &self.frames
    }

    pub fn binding_count(&self) -> usize {
        self.names.len()
    }

    pub fn top_position(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn top(&mut self) -> &mut Frame<'p> {
        self.frames.last_mut().expect("the outermost frame is never popped")
    }

    pub fn push(&mut self, head: Head<'p>, enclosing: usize) {
        self.frames.push(Frame {
            head,
            enclosing,
            result: None,
            first_binding: self.names.len(),
            reach: [0; BUCKETS],
            index: None,
        });
    }

    /// Gives the frame's result.
    pub fn pop(&mut self) -> Option<Value> {
        let frame = self.frames.pop()?;
        self.names.truncate(frame.first_binding);
        self.meanings.truncate(frame.first_binding);
        frame.result
    }

    #[inline]
    pub fn bind(&mut self, name: Name, meaning: Meaning<'p>) {
        self.names.push(name);
        self.meanings.push(meaning);
        match self.names.len() - self.top().first_binding {
            count @ ..=LONGEST_SCAN => self.top().reach[bucket(name)] = count as u8,
            _ => self.extend_index(),
        }
    }

    #[cold]
    fn extend_index(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        let index = frame.index.get_or_insert_default();
        let unindexed = frame.first_binding + index.len()..self.names.len();
        index.extend(unindexed.map(|position| (self.names[position], position)));
    }

    #[inline]
    pub fn top_binds(&self, name: Name) -> bool {
        self.find_in(self.top_position(), name).is_some()
    }

    /// Follows the enclosing links from the top. Also tells how many frames it passed.
    #[inline]
    pub fn lookup(&self, name: Name) -> Option<(Meaning<'p>, usize)> {
        let (mut frame, mut passed) = (self.top_position(), 0);
        loop {
            match self.find_in(frame, name) {
                Some(position) => return Some((self.meanings[position], passed)),
                None if frame == 0 => return None,
                None => (frame, passed) = (self.frames[frame].enclosing, passed + 1),
            }
        }
    }

    #[inline(always)]
    fn find_in(&self, frame: usize, name: Name) -> Option<usize> {
        let frame = &self.frames[frame];
        if let Some(index) = &frame.index {
            return find_indexed(index, name);
        }
        let candidates = frame.first_binding..frame.first_binding + usize::from(frame.reach[bucket(name)]);
        candidates.rev().find(|&position| self.names[position] == name)
    }

    /// A frame's bindings, the newest first.
    pub fn bindings(&self, frame: usize) -> impl Iterator<Item = (Name, Meaning<'p>)> {
        let end = self.frames.get(frame + 1).map_or(self.names.len(), |above| above.first_binding);
        let positions = self.frames[frame].first_binding..end;
        positions.rev().map(|position| (self.names[position], self.meanings[position]))
    }
}

#[inline]
fn bucket(name: Name) -> usize {
    name.precomputed_hash() as usize % BUCKETS
}

#[cold]
fn find_indexed(index: &UstrMap<usize>, name: Name) -> Option<usize> {
    index.get(&name).copied()
}
