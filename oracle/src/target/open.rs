//! An interpreter that is ready to be driven.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use sha2::{Digest, Sha256};
use small21_interp::Program;
use small21_interp::term::Term;

use super::closure::Closure;
use super::command::Command;
use super::ocaml::{self, Driver, Edit, Instrumented, Loader, Submission};
use super::{Engine, OpenOptions, Profile, SourceLine, Spec, Unusable};
use crate::process;

/// How many characters of a line of the file are quoted.
const LONGEST_LINE: usize = 200;

#[derive(Clone)]
pub struct Target {
    name: String,
    profile: Profile,
    kind: Kind,
    instrumented: Arc<OnceLock<Result<Instrumented, String>>>,
}

#[derive(Clone)]
enum Kind {
    Ocaml(Arc<Submission>),
    Command(Command),
    Closure(Closure),
}

impl Target {
    /// Reads, compiles and probes the target, as far as its kind calls for.
    pub fn open(spec: &Spec, options: &OpenOptions) -> Result<Target, Unusable> {
        let opened = open_kind(spec, options);
        if process::is_interrupted() {
            return Err(Unusable::Interrupted);
        }
        opened.map(|(kind, profile)| Target::new(spec.to_string(), profile, kind))
    }

    /// The same file as bytecode, with the same profile. It is slower than native code, but it agrees
    /// with the toplevel on `==` of constants and on the order of evaluation, so its answer is the true one.
    /// `None` if the target is no OCaml file, or is bytecode already.
    pub fn as_toplevel(&self) -> Result<Option<Target>, Unusable> {
        let bytecode = self.submission().map(Submission::as_bytecode).transpose()?.flatten();
        let kind = bytecode.map(|submission| Kind::Ocaml(Arc::new(submission)));
        Ok(kind.map(|kind| Target::new(self.name.clone(), self.profile.clone(), kind)))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn is_ocaml(&self) -> bool {
        self.submission().is_some()
    }

    pub fn is_command(&self) -> bool {
        matches!(self.kind, Kind::Command(_))
    }

    /// Changes when the text of an OCaml file, or of one that it loads, does. Any other target is known by its name alone.
    pub fn digest(&self) -> String {
        let mut hash = Sha256::new();
        match self.submission() {
            Some(submission) => submission.texts().for_each(|text| hash.update(text)),
            None => hash.update(&self.name),
        }
        format!("{:x}", hash.finalize())
    }

    /// The name of the function that runs a program, in an OCaml file.
    pub fn entry_point(&self) -> Option<&'static str> {
        self.submission().map(Submission::entry_point)
    }

    /// The program as a value that the file's toplevel accepts.
    pub fn ocaml_value(&self, program: &Program) -> String {
        ocaml::value_for(&self.profile.grammar, program, self.profile.dialect)
    }

    /// The text of a line of an OCaml file, without its indentation.
    pub fn source_line(&self, line: SourceLine) -> Option<String> {
        Some(self.submission()?.line_text(line)?.trim().chars().take(LONGEST_LINE).collect())
    }

    pub fn engine(&self) -> Engine {
        Engine(match &self.kind {
            Kind::Ocaml(submission) => Box::new(Driver::new(Arc::clone(submission))),
            Kind::Command(command) => Box::new(command.clone()),
            Kind::Closure(closure) => Box::new(closure.clone()),
        })
    }

    /// The programs among the student's tests, each with its variable's name or its line.
    /// The tests themselves are not run. Tests that cannot be built give none: the error is never the file's.
    pub fn test_programs(&self) -> Result<Vec<(String, Term)>, Unusable> {
        match self.submission().map_or(Ok(Vec::new()), Submission::test_programs) {
            Err(cause) if !cause.is_machine_fault() => {
                log::debug!("no test program can be collected: {cause}");
                Ok(Vec::new())
            }
            collected => collected,
        }
    }

    /// An OCaml file's interpreter without its tests, as a text that the toplevel loads to its end.
    pub fn interpreter_text(&self) -> Option<Vec<u8>> {
        self.submission().map(|submission| submission.script(&self.name))
    }

    /// A build that tells which branches each program takes. The first call compiles it.
    /// The error is a sentence that tells the file's author why there is none.
    pub fn instrumented(&self) -> Result<Instrumented, String> {
        let build = || match &self.kind {
            Kind::Ocaml(submission) => Instrumented::build(submission)
                .map_err(|cause| format!("The file cannot be compiled with its branches marked: {cause}")),
            _ => Err("Only an OCaml file has lines to point at.".to_owned()),
        };
        self.instrumented.get_or_init(build).clone()
    }

    /// The lines of the main file, in order, at which the interpreter has a branch that none of the
    /// programs takes. `None` if the file cannot be instrumented.
    pub fn unreached_branches(&self, programs: &[&Program]) -> Option<Vec<usize>> {
        let unreached = self.instrumented().ok()?.unreached(programs)?.into_iter();
        let mut lines: Vec<_> =
            unreached.filter(|branch| branch.file.is_none()).map(|branch| branch.first_line).collect();
        lines.dedup();
        Some(lines)
    }

    /// Changes to single lines of the interpreter that might mend a slip in `lines`, the likeliest first.
    /// `file` is as in a [`Branch`](super::Branch). Nearly all keep the file well typed.
    pub fn small_edits(&self, file: Option<&str>, lines: RangeInclusive<usize>) -> Vec<Edit> {
        let edits =
            self.submission().map_or(Ok(Vec::new()), |submission| submission.small_edits(file, lines));
        edits.inspect_err(|cause| log::debug!("no edit can be proposed: {cause}")).unwrap_or_default()
    }

    /// A bytecode build of a copy with the edit made. It is refused if any phrase no longer compiles.
    /// Neither the file nor the cache is changed.
    pub fn edited(&self, edit: &Edit) -> Result<Target, Unusable> {
        let no_lines = || Unusable::Unreadable(std::io::Error::other("only an OCaml file can be edited"));
        let (submission, profile) = self.submission().ok_or_else(no_lines)?.edited(edit)?;
        Ok(Target::new(self.name.clone(), profile, Kind::Ocaml(Arc::new(submission))))
    }

    fn new(name: String, profile: Profile, kind: Kind) -> Target {
        Target { name, profile, kind, instrumented: Arc::default() }
    }

    fn submission(&self) -> Option<&Submission> {
        match &self.kind {
            Kind::Ocaml(submission) => Some(submission),
            _ => None,
        }
    }
}

fn open_kind(spec: &Spec, options: &OpenOptions) -> Result<(Kind, Profile), Unusable> {
    let dialect = options.dialect.unwrap_or_default();
    let ocaml = |text: &[u8], loader| {
        let (submission, profile) = Submission::open(text, loader, options.dialect)?;
        Ok((Kind::Ocaml(Arc::new(submission)), profile))
    };
    match spec {
        Spec::Reference => ocaml(ocaml::reference::source(dialect).as_bytes(), Loader::default()),
        Spec::File(path) => ocaml(&ocaml::read_file(path)?, Loader::for_file(path, &options.own_folder)),
        Spec::Source { text, .. } => ocaml(text, Loader::default()),
        Spec::Command(line) => {
            let profile = Profile { confinement: Command::confinement(), ..Profile::opaque(dialect) };
            Ok((Kind::Command(Command::open(line, dialect)?), profile))
        }
        Spec::Closure { interpreter, .. } => Ok((
            Kind::Closure(Closure { interpreter: interpreter.clone(), dialect }),
            Profile::opaque(dialect),
        )),
    }
}
