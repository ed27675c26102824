//! Runs the compiler, and the short-lived programs that it makes, in a sandbox.

use std::fs;
use std::path::Path;
use std::time::Duration;

use super::cache::{Artifact, Caching, cached};
use super::{COMPILER_LIMITS, Toolchain, until_not_killed};
use crate::process::{Captured, Ending, Launch, Limits};
use crate::target::{SourceLine, Unusable};

/// The name under which OCaml knows the student's text, whatever its files are really called.
pub const SUBMISSION: &str = "submission.ml";

/// How many times its CPU time a tool may sleep.
const SLEEP_FACTOR: u64 = 6;
const OUTPUT_BYTES: usize = 64 << 20;
/// A build that the machine spoilt is tried again after each of these, since another may soon free the disk.
const PAUSES: [Duration; 2] = [Duration::from_millis(100), Duration::from_millis(1000)];
/// What the compiler says when its helpers, its library or the disk fail it.
const MACHINE_FAULTS: [&str; 7] = [
    "Error during linking",
    "Assembler error",
    "I/O error",
    "Sys_error",
    "Cannot find file",
    "dynamically loaded library",
    "No space left on device",
];

/// A file's name and contents.
pub type File<'a> = (&'a str, &'a [u8]);

macro_rules! driver {
    ($name:literal) => {
        ($name, include_bytes!(concat!("../../../../ocaml/driver/", $name)).as_slice())
    };
}
pub(super) use driver;

impl Toolchain {
    /// Links a main module with the runtime that serves programs.
    pub(crate) fn server(&self, main: &[u8], caching: Caching) -> Result<Artifact, Unusable> {
        let runtime =
            [driver!("small21_stdlib.ml"), driver!("small21_wire.ml"), driver!("small21_runtime.ml")];
        self.link(&runtime, main, caching)
    }

    /// Links a main module with the encoder alone.
    pub(crate) fn exporter(&self, main: &[u8], caching: Caching) -> Result<Artifact, Unusable> {
        self.link(&[driver!("small21_wire.ml")], main, caching)
    }

    fn link(&self, runtime: &[File], main: &[u8], caching: Caching) -> Result<Artifact, Unusable> {
        // With an empty interface, `ref []` at top level compiles as it does in the toplevel.
        let main_files = [("small21_main.mli", b"".as_slice()), ("small21_main.ml", main)];
        self.build(&[("+unix", "unix"), ("+str", "str")], &[runtime, &main_files].concat(), caching)
    }

    pub(super) fn build(
        &self,
        libraries: &[(&str, &str)],
        files: &[File],
        caching: Caching,
    ) -> Result<Artifact, Unusable> {
        let suffix = if self.is_native { "cmxa" } else { "cma" };
        let archives: Vec<_> = libraries.iter().map(|(_, name)| format!("{name}.{suffix}")).collect();
        let mut arguments = vec!["-g", "-w", "-a", "-error-style", "short", "-o", "built"];
        arguments.extend(libraries.iter().flat_map(|(folder, _)| ["-I", folder]));
        arguments.extend(archives.iter().map(String::as_str).chain(files.iter().map(|(name, _)| *name)));
        let recipe = format!("{} {arguments:?}", self.identity());
        let inputs: Vec<_> = files.iter().map(|(_, text)| *text).chain([recipe.as_bytes()]).collect();
        let attempt = || {
            cached(caching, &inputs, |scratch| {
                log::debug!("running {}, since the cache has nothing for this text", self.compiler.display());
                files.iter().try_for_each(|(name, text)| fs::write(scratch.join(name), text))?;
                succeed(self.capture(&self.compiler, &arguments, scratch, COMPILER_LIMITS)?)?;
                Ok(scratch.join("built"))
            })
        };
        // Native code is not waited for: bytecode can take its place.
        for pause in PAUSES.into_iter().filter(|_| !self.is_native) {
            match attempt() {
                Err(Unusable::Machine(cause)) => log::debug!("building again, because {cause}"),
                built => return built,
            }
            std::thread::sleep(pause);
        }
        attempt()
    }

    pub(crate) fn capture(
        &self,
        program: &Path,
        arguments: &[&str],
        scratch: &Path,
        limits: Limits,
    ) -> Result<Captured, Unusable> {
        let sleep = Duration::from_secs(SLEEP_FACTOR * limits.cpu_seconds.unwrap_or(1));
        Ok(until_not_killed(|| {
            let (arguments, sandbox) =
                (arguments.iter().map(Into::into).collect(), self.sandbox(scratch, program, limits));
            Launch { program, arguments, limits, sandbox: Some(sandbox) }.capture(sleep, OUTPUT_BYTES)
        })?)
    }
}

/// The output of a tool that should have ended well. A line in the error is one of the whole text.
pub fn succeed(Captured { ending, output, errors }: Captured) -> Result<Vec<u8>, Unusable> {
    // Warnings may come before it.
    let error = errors
        .rfind("\nError")
        .and_then(|at| errors[..at].rfind("File \""))
        .map_or(&*errors, |at| &errors[at..]);
    // On a full disk, even the message is lost.
    let is_machines = errors.is_empty() || MACHINE_FAULTS.iter().any(|sign| errors.contains(sign));
    Err(match (ending, student_line(error)) {
        (Ending::Exited(0), _) => return Ok(output),
        (Ending::Interrupted, _) => Unusable::Interrupted,
        (Ending::Exited(_), _) if is_machines => {
            let said =
                if errors.is_empty() { "is the temporary folder full?".to_owned() } else { cause(&errors) };
            Unusable::Machine(format!("the OCaml compiler cannot work here: {said}"))
        }
        (Ending::Exited(_), Some(line)) => {
            Unusable::DoesNotCompile { line: SourceLine::in_main_file(line), message: cause(error) }
        }
        (Ending::Exited(_), None) => Unusable::Compiler(format!("failed: {}", cause(error))),
        _ => Unusable::Compiler(ending.to_string()),
    })
}

fn student_line(report: &str) -> Option<usize> {
    let (_, place) = report.split_once(&format!("File \"{SUBMISSION}\", line"))?;
    place.trim_start_matches(['s', ' ']).split(['-', ',', ':']).next()?.parse().ok()
}

/// A compiler's report, without the place at its head.
pub fn cause(report: &str) -> String {
    const LONGEST: usize = 2000;
    // What the assembler or the linker said comes before the compiler's own line.
    let message = report
        .split_once("Error: ")
        .filter(|_| report.starts_with(['F', 'E']))
        .map_or(report, |(_, rest)| rest)
        .trim();
    message[..message.floor_char_boundary(LONGEST)].to_owned()
}
