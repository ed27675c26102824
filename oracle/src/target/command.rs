//! An interpreter in any language, started once for each program.
//!
//! The command is the user's choice, so it keeps her working folder and environment, and may read her
//! files. It may write only in its scratch folder, and has no network.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use small21_interp::{Case, Dialect, Outcome, Program};

use super::{Answer, Backend, Crash, Inspection, RunLimits, Unusable};
use crate::process::{
    self, Captured, ChildRole, Confinement, Ending, Launch, Limits, Sandbox, scratch_folder,
};

/// Added to the limits, for a runtime that is slow to start.
const START_UP: Duration = Duration::from_millis(750);
/// How many times its CPU time a command may sleep.
const SLEEP_FACTOR: u32 = 3;
/// How often a program is started before the machine is given up.
const ATTEMPTS: usize = 8;
/// How the C library words the errors that confinement gives.
const REFUSALS: [&str; 3] = ["Permission denied", "Function not implemented", "Invalid cross-device link"];
const MEMORY_BYTES: u64 = 1 << 30;
const OUTPUT_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(super) struct Command {
    program: PathBuf,
    arguments: Vec<OsString>,
    dialect: Dialect,
}

impl Command {
    pub fn open(line: &str, dialect: Dialect) -> Result<Command, Unusable> {
        let refuse = |cause: &str| Unusable::Command(cause.to_owned());
        let words = shlex::split(line).ok_or_else(|| refuse("a quote is not closed"))?;
        let (name, arguments) = words.split_first().ok_or_else(|| refuse("nothing follows `cmd:`"))?;
        let program =
            which::which(name).map_err(|_| refuse(&format!("`{name}` is not an executable file")))?;
        Ok(Command { program, arguments: arguments.iter().map(OsString::from).collect(), dialect })
    }

    /// `None` if the user has waived it.
    pub fn confinement() -> Option<Confinement> {
        (!process::is_confinement_waived()).then(process::confinement)
    }

    /// What the command did with a program, or the answer that says why it did not get to.
    fn execute(&self, program: &Program, limits: RunLimits) -> Result<Captured, Answer> {
        let mut cause = String::new();
        for _ in 0..ATTEMPTS {
            cause = match self.capture(program, limits) {
                _ if process::is_interrupted() => return Err(Answer::Skipped),
                Ok(captured) if !captured.ending.is_from_outside() => return Ok(captured),
                Ok(captured) => format!("the command {} from outside", captured.ending),
                Err(error) => format!("cannot start the command: {error}"),
            };
        }
        Err(Answer::MachineFault(cause))
    }

    fn capture(&self, program: &Program, limits: RunLimits) -> io::Result<Captured> {
        let folder = scratch_folder()?;
        let file = folder.path().join("program.s21");
        std::fs::write(&file, Case::new(program.clone(), self.dialect).to_string())?;
        let seconds = (limits.cpu + START_UP).as_secs_f64().ceil() as u64;
        let limits = Limits {
            cpu_seconds: Some(seconds),
            memory_bytes: MEMORY_BYTES,
            stack_bytes: None,
            role: ChildRole::Command,
        };
        let arguments = self.arguments.iter().cloned().chain([file.into()]).collect();
        let sandbox = (!process::is_confinement_waived()).then(|| Sandbox {
            scratch: folder.path(),
            readable: vec!["/".into()],
            environment: std::env::vars_os().collect(),
        });
        let mut captured = Launch { program: &self.program, arguments, limits, sandbox }
            .capture(Duration::from_secs(seconds) * SLEEP_FACTOR, OUTPUT_BYTES)?;
        if outcome(&captured.output).is_none() {
            captured.ending = captured.ending.behind_wrapper();
        }
        Ok(captured)
    }
}

/// What precedes the last line, and that line.
fn split_last_line(output: &[u8]) -> (&[u8], &[u8]) {
    let output = output.trim_ascii_end();
    output.split_at(memchr::memrchr(b'\n', output).map_or(0, |newline| newline + 1))
}

fn outcome(output: &[u8]) -> Option<Outcome> {
    String::from_utf8_lossy(split_last_line(output).1).trim_start_matches('\u{feff}').parse().ok()
}

fn answer(captured: &Captured) -> Answer {
    let Ending::Exited(status) = captured.ending else { return captured.ending.into() };
    outcome(&captured.output).map_or_else(|| without_outcome(status, &captured.errors), Answer::from)
}

fn without_outcome(status: i32, errors: &str) -> Answer {
    let was_refused =
        REFUSALS.iter().any(|words| errors.contains(words)) && !process::is_confinement_waived();
    let advice = if was_refused { " (try --unconfined)" } else { "" };
    Answer::Crash(Crash::Misbehaved(format!("exited with status {status} without an outcome line{advice}")))
}

impl Backend for Command {
    fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        let mut answers = vec![Answer::Skipped; programs.len()];
        let mut deaths = 0;
        for (slot, program) in answers.iter_mut().zip(programs) {
            let execution = self.execute(program, limits);
            *slot = execution.as_ref().map_or_else(Answer::clone, answer);
            if !execution.is_ok_and(|captured| matches!(captured.ending, Ending::Exited(_))) {
                deaths += 1;
                if deaths >= limits.max_deaths {
                    break;
                }
            }
        }
        answers
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        let captured = match self.execute(program, RunLimits::CONFIRM) {
            Ok(captured) => captured,
            Err(answer) => return Inspection::of(answer),
        };
        let inspection = Inspection::of(answer(&captured));
        if inspection.answer.outcome().is_some() {
            return inspection.with_trace(split_last_line(&captured.output).0);
        }
        let exception = Some(captured.errors).filter(|errors| !errors.is_empty());
        Inspection { exception, ..inspection.with_trace(&captured.output) }
    }
}
