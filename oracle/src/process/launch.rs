//! Starts a child under limits, and in a sandbox if it is given one.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::child::Bounds;
use super::confine::{ChildRole, Rules};
use super::usage::Stopwatch;
use super::{Child, Ending, Heard};

const LARGEST_FILE: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// For its whole life, together with the processes that it starts.
    pub cpu_seconds: Option<u64>,
    pub memory_bytes: u64,
    pub stack_bytes: Option<u64>,
    pub role: ChildRole,
}

impl Limits {
    /// A JVM claims a share of the machine's memory as it starts, so a command is held to what it really uses.
    fn resident_bytes(self) -> Option<u64> {
        (self.role == ChildRole::Command).then_some(self.memory_bytes)
    }

    /// Runs between `fork` and `exec`, so it must not allocate.
    fn apply(self) {
        // Not the address space, which OCaml 5 reserves by the gigabyte without using it.
        if self.resident_bytes().is_none() {
            lower(Resource::Data, self.memory_bytes, 0);
        }
        lower(Resource::Fsize, LARGEST_FILE, 0);
        lower(Resource::Core, 0, 0);
        if let Some(bytes) = self.stack_bytes {
            lower(Resource::Stack, bytes, 0);
        }
        // The first signal says why the child died. The hard limit is for one that ignores it.
        if let Some(seconds) = self.cpu_seconds {
            lower(Resource::Cpu, seconds, 1);
        }
    }
}

fn lower(resource: Resource, limit: u64, margin: u64) {
    let ceiling = getrlimit(resource).maximum.unwrap_or(u64::MAX);
    let limits = Rlimit { current: Some(limit.min(ceiling)), maximum: Some((limit + margin).min(ceiling)) };
    let _ = setrlimit(resource, limits);
}

/// All that a child may touch, besides the system's own programs and libraries.
pub(crate) struct Sandbox<'a> {
    pub scratch: &'a Path,
    pub readable: Vec<PathBuf>,
    pub environment: Vec<(OsString, OsString)>,
}

pub(crate) struct Launch<'a> {
    pub program: &'a Path,
    pub arguments: Vec<OsString>,
    pub limits: Limits,
    pub sandbox: Option<Sandbox<'a>>,
}

pub(crate) struct Captured {
    pub ending: Ending,
    pub output: Vec<u8>,
    pub errors: String,
}

impl Launch<'_> {
    /// On Linux the child dies with the calling thread.
    pub fn spawn(self, input: Stdio) -> io::Result<Child> {
        let mut command = Command::new(self.program);
        command.args(self.arguments).stdin(input).process_group(0);
        let (limits, mut rules) = (self.limits, Rules::none());
        let bounds = Bounds {
            cpu: limits.cpu_seconds.map(Duration::from_secs),
            resident_bytes: limits.resident_bytes(),
            scratch: self.sandbox.as_ref().map(|sandbox| sandbox.scratch.to_owned()),
        };
        if let Some(Sandbox { scratch, readable, environment }) = self.sandbox {
            command.env_clear().envs(environment).env("TMPDIR", scratch);
            if limits.role != ChildRole::Command {
                command.current_dir(scratch).env("HOME", scratch).env("LC_ALL", "C");
            }
            rules = Rules::new(scratch, &readable, limits.role)?;
        }
        // SAFETY: the closure only makes system calls. It takes no lock and allocates nothing.
        unsafe {
            command.pre_exec(move || {
                limits.apply();
                rules.enforce()
            });
        }
        Child::spawn(&mut command, bounds)
    }

    /// Runs it to its end, with nothing on standard input. Besides its CPU time it may `sleep`.
    pub fn capture(self, sleep: Duration, output_bytes: usize) -> io::Result<Captured> {
        let cpu = self.limits.cpu_seconds.map_or(sleep, Duration::from_secs);
        let mut child = self.spawn(Stdio::null())?;
        let (mut output, mut buffer) = (Vec::new(), vec![0; 64 << 10]);
        let mut stopwatch = Stopwatch::from_birth(child.pid());
        let ending = loop {
            match child.listen(&mut buffer) {
                Heard::Bytes(count) => output.extend_from_slice(&buffer[..count]),
                Heard::Nothing => {}
                Heard::End => break child.finish(sleep),
            }
            if output.len() > output_bytes {
                break Ending::TooMuchOutput;
            }
            if stopwatch.exceeds(cpu, sleep) {
                break child.finish(Duration::ZERO);
            }
        };
        Ok(Captured { ending, output, errors: child.errors() })
    }
}
