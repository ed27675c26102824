//! One process of a compiled interpreter. The Rust half of `ocaml/driver/small21_runtime.ml`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::thread::{self, ThreadId};
use std::time::Duration;

use crate::process::{Child, ChildRole, Ending, Heard, Launch, Limits, Stall};
use crate::target::Unusable;
use crate::target::ocaml::output::{Inbox, Message, Reply};
use crate::target::ocaml::source::Source;
use crate::target::ocaml::toolchain::{KEEPS_BEING_KILLED, Toolchain};

/// The runtime sets its own timer for each program.
pub const RUN_LIMITS: Limits = Limits {
    cpu_seconds: None,
    memory_bytes: 512 << 20,
    stack_bytes: Some(8 << 20),
    role: ChildRole::Interpreter,
};
const START_UP: ProgramBudget = ProgramBudget::quiet(Duration::from_secs(2));
/// The least time that a process must be seen asleep before it is given up.
const SHORTEST_SLEEP: Duration = Duration::from_millis(200);
/// A program that escapes the runtime's timer may work or sleep for this long, and twenty times its budget.
const MARGIN: Duration = Duration::from_secs(10);
/// A process that reads nothing of a request for this long is given up.
const STARVATION: Duration = Duration::from_secs(120);
const STARVED: &str = "OCaml's process was given no processor for minutes";

/// The progress file holds the place of the running program, and then its marks.
const PLACE_BYTES: usize = 4;

#[derive(Clone, Copy)]
pub enum Request {
    Run = b'R' as isize,
    Inspect = b'I' as isize,
    Print = b'P' as isize,
}

/// What one program may use.
#[derive(Clone, Copy)]
pub struct ProgramBudget {
    pub cpu: Duration,
    pub output_bytes: usize,
}

impl ProgramBudget {
    /// For a program that prints one state.
    pub const fn quiet(cpu: Duration) -> ProgramBudget {
        ProgramBudget { cpu, output_bytes: 32 << 20 }
    }
}

/// Why a request was not answered to its end. The session is of no more use.
pub enum Stop {
    /// Replies to programs before the culprit may be lost. The culprit is a place in the request.
    Died { ending: Ending, culprit: usize },
    /// The last reply was to a program that used up the stack or the memory. That is as slow as a
    /// death, and leaves the process unfit to judge the next.
    Exhausted,
    /// Something else killed or starved the process. No program is to blame.
    Machine(&'static str),
}

pub struct Session {
    child: Child,
    requests: UnixStream,
    /// Kept open, since the interpreter could put something else under its name.
    progress: File,
    /// The process dies with the thread that started it, so only that thread may rely on it.
    owner: ThreadId,
    request: Vec<u8>,
    buffer: Vec<u8>,
    pub inbox: Inbox,
    /// The values of the file's integer constants.
    pub constants: Vec<i64>,
}

impl Session {
    /// Starts a process in `scratch`, and waits until it has loaded the file.
    pub fn start(
        toolchain: &Toolchain,
        program: &Path,
        switches: &[String],
        branches: usize,
        scratch: &Path,
    ) -> Result<Session, Unusable> {
        // Written out in full: on a full disk, a hole in a mapped file would kill the process.
        let mut progress = File::create_new(scratch.join("progress"))?;
        progress.write_all(&vec![0; PLACE_BYTES + branches])?;
        // A socket, unlike a pipe, can be written without the risk of a signal.
        let (requests, theirs) = UnixStream::pair()?;
        requests.set_write_timeout(Some(STARVATION))?;
        let arguments = switches.iter().map(Into::into).collect();
        let launch = Launch {
            program,
            arguments,
            limits: RUN_LIMITS,
            sandbox: Some(toolchain.sandbox(scratch, program, RUN_LIMITS)),
        };
        let mut session = Session {
            child: launch.spawn(OwnedFd::from(theirs).into())?,
            requests,
            progress,
            owner: thread::current().id(),
            request: Vec::new(),
            buffer: vec![0; 64 << 10],
            inbox: Inbox::new(branches),
            constants: Vec::new(),
        };
        let mut greeting = Err("printed bytes that cannot be read".to_owned());
        let greeted = session.listen(1, START_UP, |reply| match reply.message {
            Message::Data(text) => greeting = Ok(String::from_utf8_lossy(text).into_owned()),
            Message::Raised(exception) => {
                greeting = Err(exception.crash(&Source::default()).without_line().to_string())
            }
            _ => {}
        });
        match greeted {
            Err(Stop::Machine(cause)) => return Err(Unusable::Machine(cause.to_owned())),
            Err(Stop::Died { ending: Ending::Interrupted, .. }) => return Err(Unusable::Interrupted),
            // The runtime sets the place to -1 before it loads anything of the student's.
            Err(Stop::Died { ending, .. }) if session.running().is_some() => {
                let errors = session.child.errors();
                return Err(Unusable::Machine(format!(
                    "OCaml's runtime does not start: it {ending}. {errors}"
                )));
            }
            Err(Stop::Died { ending, .. }) => return Err(Unusable::StartUp(ending.to_string())),
            Ok(()) | Err(Stop::Exhausted) => {}
        }
        let greeting = greeting.map_err(Unusable::StartUp)?;
        session.constants = greeting.split(' ').filter_map(|number| number.parse().ok()).collect();
        Ok(session)
    }

    pub fn is_ours(&self) -> bool {
        self.owner == thread::current().id()
    }

    /// Sends encoded programs, and hands over `replies` replies in order.
    pub fn ask(
        &mut self,
        request: Request,
        programs: &[u8],
        replies: usize,
        budget: ProgramBudget,
        receive: impl FnMut(Reply),
    ) -> Result<(), Stop> {
        let millis = budget.cpu.as_millis().min(1 << 30) as u32;
        let length = programs.len() as u32;
        self.request.clear();
        for part in [&[request as u8][..], &millis.to_be_bytes(), &length.to_be_bytes(), programs] {
            self.request.extend_from_slice(part);
        }
        // If the process is gone, listening finds out how it ended.
        if self.requests.write_all(&self.request).is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
            return Err(Stop::Machine(STARVED));
        }
        self.listen(replies, budget, receive)
    }

    fn listen(
        &mut self,
        replies: usize,
        budget: ProgramBudget,
        mut receive: impl FnMut(Reply),
    ) -> Result<(), Stop> {
        let (mut received, mut running) = (0, None);
        let (mut stall, mut asleep) = (Stall::start(), Duration::ZERO);
        let mut stopwatch = self.child.stopwatch();
        let ending = loop {
            while let Some(reply) = self.inbox.next() {
                let is_exhausted = reply.exception().is_some_and(|exception| exception.is_exhaustion());
                receive(reply);
                received += 1;
                if is_exhausted {
                    return Err(Stop::Exhausted);
                }
                if received == replies {
                    return Ok(());
                }
            }
            if self.inbox.unanswered_length() > budget.output_bytes {
                return Err(Stop::Died { ending: Ending::TooMuchOutput, culprit: received });
            }
            let heard = self.child.listen(&mut self.buffer);
            match heard {
                Heard::Bytes(count) => self.inbox.push(&self.buffer[..count]),
                Heard::Nothing => {}
                Heard::End => break self.child.finish(MARGIN),
            }
            let Some(gap) = stall.tick() else { continue };
            let before = std::mem::replace(&mut running, self.running());
            if running != before {
                (stopwatch, asleep) = (self.child.stopwatch(), Duration::ZERO);
            } else if matches!(heard, Heard::Nothing) && self.child.is_asleep() {
                asleep += gap;
            }
            let most = budget.cpu * 20 + MARGIN;
            if asleep >= budget.cpu.max(SHORTEST_SLEEP) || stopwatch.exceeds(most, most) {
                break self.child.finish(Duration::ZERO);
            }
        };
        if ending.is_from_outside() {
            return Err(Stop::Machine(KEEPS_BEING_KILLED));
        }
        Err(Stop::Died { ending, culprit: self.running().unwrap_or(0).clamp(received, replies - 1) })
    }

    /// The marks of the program that was running at the death, or before any program those of loading the file.
    pub fn marks(&self) -> Vec<u8> {
        self.progress().get(PLACE_BYTES..).unwrap_or_default().to_vec()
    }

    /// The place in the request of the program that is running, or that was at the death.
    fn running(&self) -> Option<usize> {
        usize::try_from(i32::from_ne_bytes(*self.progress().first_chunk()?)).ok()
    }

    fn progress(&self) -> Vec<u8> {
        let mut bytes = vec![0; PLACE_BYTES + self.inbox.branches];
        self.progress.read_exact_at(&mut bytes, 0).map_or(Vec::new(), |()| bytes)
    }
}
