//! A running child, and the register of them all that Ctrl-C goes through.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::process::{self, ChildStdout, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group, waitid};

use super::usage::{self, Stall, Stopwatch, TICK};
use super::{Ending, scratch};

/// How much of the end of standard error is kept.
const ERROR_BYTES: u64 = 8 << 10;

/// The groups whose leaders have not been reaped, so that no id here can have been reused.
static GROUPS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

fn groups() -> MutexGuard<'static, Vec<Pid>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn kill(leader: Pid) {
    let _ = kill_process_group(leader, Signal::KILL);
    let _ = kill_process(leader, Signal::KILL);
}

/// Kills every child and refuses to start more. Programs not yet answered are skipped.
///
/// It takes a lock, so call it from a thread, not from a raw signal handler.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::SeqCst);
    groups().iter().copied().for_each(kill);
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

pub(crate) enum Heard {
    Bytes(usize),
    Nothing,
    End,
}

/// The limits that the kernel cannot keep for a whole group of processes, so that we look for ourselves.
pub(super) struct Bounds {
    pub cpu: Option<Duration>,
    pub resident_bytes: Option<u64>,
    pub scratch: Option<PathBuf>,
}

pub(crate) struct Child {
    process: process::Child,
    output: ChildStdout,
    errors: File,
    bounds: Bounds,
    since_check: Stall,
    /// The bound for which it was killed.
    breach: Option<Ending>,
    reaped: bool,
}

impl Child {
    pub(super) fn spawn(command: &mut Command, bounds: Bounds) -> io::Result<Child> {
        if is_interrupted() {
            return Err(io::Error::new(ErrorKind::Interrupted, "interrupted"));
        }
        // In its scratch folder, so that it may open `/dev/stderr` again.
        let errors = bounds.scratch.as_ref().map_or_else(tempfile::tempfile, tempfile::tempfile_in)?;
        command.stdout(process::Stdio::piped()).stderr(errors.try_clone()?);
        let mut process = spawn_when_free(command)?;
        let output = process.stdout.take().expect("standard output is piped");
        let child = Child {
            process,
            output,
            errors,
            bounds,
            since_check: Stall::start(),
            breach: None,
            reaped: false,
        };
        groups().push(child.pid());
        if is_interrupted() {
            kill(child.pid());
        }
        Ok(child)
    }

    pub(super) fn pid(&self) -> Pid {
        Pid::from_child(&self.process)
    }

    /// Reads standard output, waiting one tick at most.
    pub fn listen(&mut self, buffer: &mut [u8]) -> Heard {
        self.enforce_bounds();
        let tick = Timespec { tv_sec: 0, tv_nsec: TICK.subsec_nanos().into() };
        if !matches!(poll(&mut [PollFd::new(&self.output, PollFlags::IN)], Some(&tick)), Ok(1..)) {
            // Something that it started may be holding the pipe open.
            if self.has_exited() {
                kill(self.pid());
            }
            return Heard::Nothing;
        }
        match self.output.read(buffer) {
            Ok(count @ 1..) => Heard::Bytes(count),
            Err(error) if error.kind() == ErrorKind::Interrupted => Heard::Nothing,
            _ => Heard::End,
        }
    }

    fn enforce_bounds(&mut self) {
        if self.breach.is_none() && !self.reaped && self.since_check.tick().is_some() {
            self.breach = self.find_breach().inspect(|_| kill(self.pid()));
        }
    }

    fn find_breach(&self) -> Option<Ending> {
        if self.bounds.resident_bytes.is_some_and(|most| usage::resident_bytes(self.pid()) > most) {
            return Some(Ending::TooMuchMemory);
        }
        self.has_filled_scratch().then_some(Ending::ScratchFull)
    }

    fn has_filled_scratch(&self) -> bool {
        self.bounds.scratch.as_ref().is_some_and(|folder| scratch::is_overfull(folder, self.pid()))
    }

    fn has_exited(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(self.pid()), peek), Ok(None))
    }

    /// Whether it waits for something other than a processor. Only Linux tells.
    pub fn is_asleep(&self) -> bool {
        cfg!(target_os = "linux") && !usage::is_busy(self.pid())
    }

    /// Measures the time that it uses from now on.
    pub fn stopwatch(&self) -> Stopwatch {
        Stopwatch::from_now(self.pid())
    }

    /// Lets it work or sleep for `grace` to end by itself, then kills its group.
    pub fn finish(&mut self, grace: Duration) -> Ending {
        let (cpu, mut stopwatch) = match self.bounds.cpu {
            Some(limit) => (limit, Stopwatch::from_birth(self.pid())),
            None => (grace, self.stopwatch()),
        };
        let mut pause = Duration::from_micros(50);
        while !self.has_exited() && !stopwatch.exceeds(cpu, grace) {
            self.enforce_bounds();
            std::thread::sleep(pause);
            pause = TICK.min(pause * 2);
        }
        // The kernel enforces its hard limit with the same signal that anyone else would kill with.
        let is_spent =
            self.bounds.cpu.is_some_and(|limit| usage::cpu_time(self.pid()).is_some_and(|used| used > limit));
        let in_time = self.has_exited() && !is_spent;
        // A last look, so that the answer does not depend on when the others fell.
        let breach = self.breach.or_else(|| self.has_filled_scratch().then_some(Ending::ScratchFull));
        match (self.reap(), breach) {
            _ if is_interrupted() => Ending::Interrupted,
            (_, Some(breach)) => breach,
            (Ok(status), None) if in_time => status.into(),
            _ => Ending::OutOfTime,
        }
    }

    fn reap(&mut self) -> io::Result<process::ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            kill(self.pid());
            groups().retain(|&leader| leader != self.pid());
        }
        self.process.wait()
    }

    /// The end of what it wrote to standard error.
    pub fn errors(&mut self) -> String {
        let length = self.errors.metadata().map_or(0, |metadata| metadata.len());
        let mut tail = Vec::new();
        if self.errors.seek(SeekFrom::Start(length.saturating_sub(ERROR_BYTES))).is_ok() {
            let _ = (&self.errors).take(ERROR_BYTES).read_to_end(&mut tail);
        }
        String::from_utf8_lossy(&tail).trim().to_owned()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let _ = self.reap();
    }
}

/// A program that was just written is busy while another thread's fork still holds it open.
fn spawn_when_free(command: &mut Command) -> io::Result<process::Child> {
    for _ in 0..100 {
        match command.spawn() {
            Err(error) if error.kind() == ErrorKind::ExecutableFileBusy => std::thread::sleep(TICK / 5),
            spawned => return spawned,
        }
    }
    command.spawn()
}
