//! An interpreter that is ready to be driven.

use std::sync::{Arc, OnceLock};

use sha2::{Digest, Sha256};
use small21_interp::{Change, Program};

use super::closure::Closure;
use super::command::Command;
use super::ocaml::{self, Driver, Edit, Instrumented, Loader, Submission, TestProgram};
use super::{Engine, OpenOptions, Profile, SourceLine, Spec, Unusable, published_for};
use crate::process;

/// How many characters of a line of the file are quoted.
const LONGEST_LINE: usize = 200;

#[derive(Clone)]
pub struct Target {
    name: String,
    profile: Profile,
    implementation: Implementation,
    instrumented: Arc<OnceLock<Result<Instrumented, String>>>,
}

#[derive(Clone)]
enum Implementation {
    Ocaml(Arc<Submission>),
    Command(Command),
    Closure(Closure),
}

impl Target {
    /// Reads, compiles and probes the target, as far as that applies to it.
    pub fn open(spec: &Spec, options: &OpenOptions) -> Result<Target, Unusable> {
        let opened = open_implementation(spec, options);
        if process::is_interrupted() {
            return Err(Unusable::Interrupted);
        }
        let mut target =
            opened.map(|(implementation, profile)| Target::new(spec.to_string(), profile, implementation))?;
        if target.is_ocaml() && !matches!(spec, Spec::Reference) {
            target.profile.dialect =
                published_for::with_its_choices(target.profile.dialect, &mut target.engine());
        }
        Ok(target)
    }

    /// The same target, held to a changed rule if its dialect can take it.
    pub fn changed_by(mut self, change: Change) -> Target {
        self.profile.dialect = self.profile.dialect.changed_by(change).unwrap_or(self.profile.dialect);
        self
    }

    /// The same file as bytecode, with the same profile. It is slower than native code, but it agrees
    /// with the toplevel on `==` of constants and on the order of evaluation, so its answer is the true one.
    /// `None` if the target is no OCaml file, or is bytecode already.
    pub fn as_toplevel(&self) -> Result<Option<Target>, Unusable> {
        let bytecode = self.submission().map(Submission::as_bytecode).transpose()?.flatten();
        let implementation = bytecode.map(|submission| Implementation::Ocaml(Arc::new(submission)));
        Ok(implementation
            .map(|implementation| Target::new(self.name.clone(), self.profile.clone(), implementation)))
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
        matches!(self.implementation, Implementation::Command(_))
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
        ocaml::value_for(&self.profile, program)
    }

    /// The text of a line of an OCaml file, without its indentation.
    pub fn source_line(&self, line: SourceLine) -> Option<String> {
        Some(self.whole_line(line)?.trim().to_owned())
    }

    /// The same, with it.
    pub fn whole_line(&self, line: SourceLine) -> Option<String> {
        Some(self.submission()?.line_text(line)?.trim_end().chars().take(LONGEST_LINE).collect())
    }

    pub fn engine(&self) -> Engine {
        Engine(match &self.implementation {
            Implementation::Ocaml(submission) => Box::new(Driver::new(Arc::clone(submission))),
            Implementation::Command(command) => Box::new(command.clone()),
            Implementation::Closure(closure) => Box::new(closure.clone()),
        })
    }

    /// The programs among the student's tests.
    /// The tests themselves are not run. Tests that cannot be built give none: the error is never the file's.
    pub fn test_programs(&self) -> Result<Vec<TestProgram>, Unusable> {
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
        let build = || match &self.implementation {
            Implementation::Ocaml(submission) => Instrumented::build(submission)
                .map_err(|cause| format!("The file cannot be compiled with its branches marked: {cause}")),
            _ => Err("Only an OCaml file has lines to point at.".to_owned()),
        };
        self.instrumented.get_or_init(build).clone()
    }

    /// Up to `most` changes that might mend a slip in these lines, in one build. Both lists start with the likeliest.
    pub fn variants(&self, lines: &[SourceLine], most: usize) -> Result<Variants, Unusable> {
        let built = ocaml::Variants::build(self.editable()?, lines, most);
        Ok(Variants {
            original: self.clone(),
            built: built.inspect_err(|cause| log::debug!("no edit can be tried: {cause}"))?,
        })
    }

    /// A build of a copy with the edit made. It is refused if any phrase no longer compiles.
    /// Neither the file nor the cache is changed.
    pub fn edited(&self, edit: &Edit) -> Result<Target, Unusable> {
        let (submission, profile) = self.editable()?.edited(edit)?;
        let profile = Profile { dialect: self.profile.dialect, ..profile };
        Ok(Target::new(self.name.clone(), profile, Implementation::Ocaml(Arc::new(submission))))
    }

    fn new(name: String, profile: Profile, implementation: Implementation) -> Target {
        Target { name, profile, implementation, instrumented: Arc::default() }
    }

    fn editable(&self) -> Result<&Submission, Unusable> {
        let no_lines = || Unusable::Unreadable(std::io::Error::other("only an OCaml file can be edited"));
        self.submission().ok_or_else(no_lines)
    }

    fn submission(&self) -> Option<&Submission> {
        match &self.implementation {
            Implementation::Ocaml(submission) => Some(submission),
            _ => None,
        }
    }
}

/// One build of a file that holds many edits.
pub struct Variants {
    original: Target,
    built: ocaml::Variants,
}

impl Variants {
    pub fn edits(&self) -> &[Edit] {
        &self.built.edits
    }

    /// The file with one of them made. It is bytecode, and costs no compilation.
    pub fn with_edit(&self, number: usize) -> Target {
        let implementation = Implementation::Ocaml(Arc::new(self.built.with_edit(number)));
        Target::new(self.original.name.clone(), self.original.profile.clone(), implementation)
    }
}

fn open_implementation(spec: &Spec, options: &OpenOptions) -> Result<(Implementation, Profile), Unusable> {
    let dialect = options.dialect.unwrap_or_default();
    let ocaml = |text: &[u8], loader| {
        let (submission, profile) = Submission::open(text, loader, options.dialect)?;
        Ok((Implementation::Ocaml(Arc::new(submission)), profile))
    };
    match spec {
        Spec::Reference => ocaml(ocaml::reference::source(dialect).as_bytes(), Loader::default()),
        Spec::File(path) => ocaml(&ocaml::read_file(path)?, Loader::for_file(path, &options.own_folder)),
        Spec::Source { text, .. } => ocaml(text, Loader::default()),
        Spec::Command(line) => {
            let profile = Profile { confinement: Command::confinement(), ..Profile::opaque(dialect) };
            Ok((Implementation::Command(Command::open(line, dialect)?), profile))
        }
        Spec::Closure { interpreter, .. } => Ok((
            Implementation::Closure(Closure { interpreter: interpreter.clone(), dialect }),
            Profile::opaque(dialect),
        )),
    }
}
