//! Cuts a process's output into replies, each with what the interpreter printed before it.

use std::sync::LazyLock;

use memchr::memmem::Finder;
use small21_interp::{Base, Outcome};

use super::exception::Exception;
use super::state::State;
use crate::target::ocaml::source::Source;
use crate::target::{Answer, Crash, FrameEntry, Inspection};

const MARK: &[u8] = b"\0\xffS21";
const SUCCESS: &[u8] = b"SUCCESSFUL_TERMINATION";
/// The mark, a kind and a 32-bit length.
const HEADER: usize = MARK.len() + 5;
/// How much of each end of one program's output is kept: the start for the trace, the end for the store.
const KEPT: usize = Inspection::TRACE_BYTES + 1;

static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(MARK));

pub struct Reply<'a> {
    pub printed: &'a [u8],
    pub message: Message<'a>,
    /// A byte for each branch of an instrumented build, which is not 0 if the branch was taken.
    pub marks: &'a [u8],
}

pub enum Message<'a> {
    Returned,
    Raised(Exception<'a>),
    Unbuildable,
    /// A greeting or a test program, as the request called for.
    Data(&'a [u8]),
}

impl Reply<'_> {
    pub fn answer(&self, base: Base, source: &Source) -> Answer {
        match &self.message {
            Message::Returned => match State::last(self.printed) {
                Some(state) => Answer::Ended { frames: state.frames(), outcome: Outcome::Ok(state.cells) },
                None => Answer::Crash(Crash::Misbehaved("ended without printing its store".to_owned())),
            },
            Message::Raised(exception) => exception.answer(base, source),
            Message::Unbuildable => Answer::Unbuildable,
            Message::Data(_) => {
                Answer::Crash(Crash::Misbehaved("printed bytes that cannot be read".to_owned()))
            }
        }
    }

    pub fn exception(&self) -> Option<&Exception<'_>> {
        match &self.message {
            Message::Raised(exception) => Some(exception),
            _ => None,
        }
    }

    pub fn bindings(&self) -> Vec<FrameEntry> {
        let state = matches!(self.message, Message::Returned).then(|| State::last(self.printed));
        state.flatten().map(|state| state.bindings()).unwrap_or_default()
    }
}

/// Output that has been received but not yet handed out.
#[derive(Default)]
pub struct Inbox {
    bytes: Vec<u8>,
    /// Where the current program's output starts.
    start: usize,
    /// No mark starts between `start` and here.
    searched: usize,
    /// How much of the current program's output was dropped.
    dropped: usize,
    /// How many marks of branches start each payload.
    pub branches: usize,
}

impl Inbox {
    pub fn new(branches: usize) -> Inbox {
        Inbox { branches, ..Inbox::default() }
    }

    pub fn push(&mut self, received: &[u8]) {
        self.bytes.drain(..self.start);
        self.searched -= std::mem::take(&mut self.start);
        if self.searched > 4 * KEPT {
            self.dropped += self.bytes.drain(KEPT..self.searched - KEPT).len();
            self.searched = 2 * KEPT;
        }
        self.bytes.extend_from_slice(received);
    }

    pub fn next(&mut self) -> Option<Reply<'_>> {
        let Some(offset) = FINDER.find(&self.bytes[self.searched..]) else {
            self.searched = self.searched.max(self.bytes.len().saturating_sub(MARK.len()));
            return None;
        };
        self.searched += offset;
        let (&[.., kind, a, b, c, d], rest) = self.bytes[self.searched..].split_first_chunk::<HEADER>()?;
        let payload = rest.get(..u32::from_be_bytes([a, b, c, d]) as usize)?;
        let printed = &self.bytes[self.start..self.searched];
        self.searched += HEADER + payload.len();
        (self.start, self.dropped) = (self.searched, 0);
        let (marks, payload) = payload.split_at(self.branches.min(payload.len()));
        let message = match kind {
            b'K' => Message::Returned,
            b'E' => Message::Raised(Exception::parse(payload)),
            b'C' => after_catch(printed, payload),
            b'U' => Message::Unbuildable,
            _ => Message::Data(payload),
        };
        Some(Reply { printed, message, marks })
    }

    /// What has been printed since the last reply.
    pub fn unanswered(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    /// Its length, with what was dropped from the middle.
    pub fn unanswered_length(&self) -> usize {
        self.unanswered().len() + self.dropped
    }
}

/// The entry point returned, but it had caught an exception. The payload says how many bytes it
/// printed after that, and then describes the exception.
///
/// A file may catch and print errors so that its tests go on, and any file may use exceptions inside.
/// They differ in what follows: after an error, neither a state nor the word of success is printed.
fn after_catch<'a>(printed: &[u8], payload: &'a [u8]) -> Message<'a> {
    let Some((length, exception)) = payload.split_first_chunk() else { return Message::Returned };
    let (before, after) =
        printed.split_at(printed.len().saturating_sub(u32::from_le_bytes(*length) as usize));
    let went_on = memchr::memmem::rfind(after, SUCCESS).is_some()
        || State::last(printed).map(|state| state.start()) != State::last(before).map(|state| state.start());
    if went_on { Message::Returned } else { Message::Raised(Exception::parse(exception)) }
}

/// Reads any bytes as the output of an OCaml target, for fuzzing. What follows the last reply is
/// read as the output of one more program that returned.
pub fn read_output(output: &[u8], base: Base) -> Vec<(Answer, Vec<FrameEntry>)> {
    let read = |reply: Reply| (reply.answer(base, &Source::default()), reply.bindings());
    let (mut inbox, mut answers) = (Inbox::default(), Vec::new());
    // Small pieces, so that marks also fall across two reads.
    for piece in output.chunks(61) {
        inbox.push(piece);
        answers.extend(std::iter::from_fn(|| inbox.next().map(read)));
    }
    answers.push(read(Reply { printed: inbox.unanswered(), message: Message::Returned, marks: &[] }));
    answers
}
