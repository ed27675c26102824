//! Runs the compiler, and the short-lived programs that it makes, in a sandbox.

use std::fs;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::cache::{Artifact, cached};
use super::{COMPILER_LIMITS, Toolchain};
use crate::process::{Captured, Ending, Launch, Limits};
use crate::target::{SourceLine, Unusable};

/// The name under which OCaml knows the student's file, whatever it is really called.
pub const SUBMISSION: &str = "submission.ml";

const WALL: Duration = Duration::from_secs(180);
const OUTPUT_BYTES: usize = 64 << 20;

/// A file's name and contents.
type File<'a> = (&'a str, &'a [u8]);

macro_rules! driver {
    ($name:literal) => {
        ($name, include_bytes!(concat!("../../../../ocaml/driver/", $name)).as_slice())
    };
}

impl Toolchain {
    /// The program that outlines a file.
    pub(crate) fn reader(&self) -> Result<Artifact, Unusable> {
        // Threads that open a class together would otherwise all build it.
        static BUILDING: Mutex<()> = Mutex::new(());
        let _turn = BUILDING.lock().unwrap_or_else(PoisonError::into_inner);
        let (_, compat) =
            if self.is_at_least((4, 14)) { driver!("compat_4_14.ml") } else { driver!("compat_4_13.ml") };
        let files = [
            ("compat.ml", compat),
            driver!("json.ml"),
            driver!("phrases.ml"),
            driver!("facts.ml"),
            driver!("shapes.ml"),
            driver!("reader.ml"),
        ];
        self.build(["+compiler-libs", "ocamlcommon"], &files)
    }

    /// Links a main module with the runtime that serves programs.
    pub(crate) fn server(&self, main: &[u8]) -> Result<Artifact, Unusable> {
        let runtime = [driver!("small21_wire.ml"), driver!("small21_runtime.ml")];
        self.build(["+unix", "unix"], &[&runtime[..], &main_files(main)].concat())
    }

    /// Links a main module with the encoder alone.
    pub(crate) fn exporter(&self, main: &[u8]) -> Result<Artifact, Unusable> {
        self.build(["+unix", "unix"], &[&[driver!("small21_wire.ml")], &main_files(main)[..]].concat())
    }

    fn build(&self, [folder, library]: [&str; 2], files: &[File]) -> Result<Artifact, Unusable> {
        let archive = format!("{library}.{}", if self.is_native { "cmxa" } else { "cma" });
        let mut arguments =
            vec!["-g", "-w", "-a", "-error-style", "short", "-I", folder, &archive, "-o", "built"];
        arguments.extend(files.iter().map(|(name, _)| *name));
        let recipe = format!("{} {arguments:?}", self.identity());
        let inputs: Vec<_> = files.iter().map(|(_, text)| *text).chain([recipe.as_bytes()]).collect();
        cached(&inputs, |scratch| {
            files.iter().try_for_each(|(name, text)| fs::write(scratch.join(name), text))?;
            succeed(self.capture(&self.compiler, &arguments, scratch, COMPILER_LIMITS)?)?;
            Ok(scratch.join("built"))
        })
    }

    pub(crate) fn capture(
        &self,
        program: &Path,
        arguments: &[&str],
        scratch: &Path,
        limits: Limits,
    ) -> Result<Captured, Unusable> {
        let arguments = arguments.iter().map(Into::into).collect();
        let launch =
            Launch { program, arguments, limits, sandbox: Some(self.sandbox(scratch, program, limits)) };
        let wall = limits.cpu_seconds.map_or(WALL, |seconds| Duration::from_secs(6 * seconds));
        Ok(launch.capture(wall, OUTPUT_BYTES)?)
    }
}

/// With an empty interface, `ref []` at top level compiles as it does in the toplevel.
fn main_files(main: &[u8]) -> [File<'_>; 2] {
    [("small21_main.mli", b""), ("small21_main.ml", main)]
}

/// The output of a tool that should have ended well.
pub fn succeed(captured: Captured) -> Result<Vec<u8>, Unusable> {
    match (captured.ending, student_line(&captured.errors)) {
        (Ending::Exited(0), _) => Ok(captured.output),
        (Ending::Exited(_), Some(line)) => Err(Unusable::DoesNotCompile {
            line: SourceLine::in_main_file(line),
            message: cause(&captured.errors),
        }),
        (Ending::Exited(_), None) => Err(Unusable::Compiler(format!("failed: {}", captured.errors))),
        (ending, _) => Err(Unusable::Compiler(ending.to_string())),
    }
}

fn student_line(report: &str) -> Option<usize> {
    let (_, place) = report.split_once(&format!("File \"{SUBMISSION}\", line"))?;
    place.trim_start_matches(['s', ' ']).split(['-', ',', ':']).next()?.parse().ok()
}

/// A compiler's report, without the place at its head and our name for the file.
pub fn cause(report: &str) -> String {
    const LONGEST: usize = 2000;
    let message = report.split_once("Error: ").map_or(report, |(_, message)| message).trim();
    message[..message.floor_char_boundary(LONGEST)].replace(&format!("File \"{SUBMISSION}\", line"), "Line")
}
