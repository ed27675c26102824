//! Why a target cannot be opened.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use small21_interp::Dialect;

use super::{SourceLine, Warning};

pub const INSTALL_ADVICE: &str = "Install OCaml 4.13 or later: `sudo apt install ocaml` on Debian, \
    Ubuntu and WSL, `brew install ocaml` on macOS, or through opam.";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoOcaml {
    #[error("OCaml was not found: neither `ocamlopt` nor `ocamlc` is on the PATH. {INSTALL_ADVICE}")]
    NotFound,
    #[error("OCaml {0} is too old. {INSTALL_ADVICE}")]
    TooOld(String),
    #[error("`{}` does not work: {cause}. {INSTALL_ADVICE}", compiler.display())]
    Broken { compiler: PathBuf, cause: String },
}

#[derive(Debug, thiserror::Error)]
pub enum Unusable {
    #[error(transparent)]
    NoOcaml(#[from] NoOcaml),
    #[error("cannot read the file: {0}")]
    Unreadable(io::Error),
    #[error("the file, with those that it loads, is larger than the limit of {0} MiB")]
    TooLarge(usize),
    #[error("{unfollowed}; without it, {cause}")]
    Incomplete { unfollowed: Warning, cause: Box<Unusable> },
    #[error("the interpreter does not compile: {line}: {message}")]
    DoesNotCompile { line: SourceLine, message: String },
    #[error("the file has no `progSem` (or, for Small20, `run`) that takes a `Prog (…)` value")]
    NoEntryPoint,
    #[error("the file's tree types are those of {found}, not of {asked}")]
    OtherBase { found: Dialect, asked: Dialect },
    #[error("the OCaml compiler {0}")]
    Compiler(String),
    #[error("at start-up, before any program, it {0}")]
    StartUp(String),
    #[error("it runs a program, but prints no final store such as `Store: [L0<-1]`")]
    NoFinalStore,
    #[error("cannot run the command: {0}")]
    Command(String),
    /// No fault of the file.
    #[error("this machine is at fault, not the file: {0}")]
    Machine(String),
    #[error("interrupted")]
    Interrupted,
}

impl Unusable {
    /// Whether the same file would open on a machine in good order.
    pub fn is_machine_fault(&self) -> bool {
        matches!(self, Unusable::NoOcaml(_) | Unusable::Machine(_))
    }
}

/// Reading the student's own files has an error of its own. All other input and output is ours.
impl From<io::Error> for Unusable {
    fn from(error: io::Error) -> Unusable {
        let temporary = std::env::temp_dir();
        match error.kind() {
            ErrorKind::Interrupted => Unusable::Interrupted,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Unusable::Machine(format!(
                "the temporary folder {} is full: make room in it, or set TMPDIR to another",
                temporary.display()
            )),
            ErrorKind::NotFound | ErrorKind::PermissionDenied | ErrorKind::NotADirectory => {
                Unusable::Machine(format!(
                    "cannot write or start a program, in {} or in the cache: {error}",
                    temporary.display()
                ))
            }
            _ => Unusable::Machine(error.to_string()),
        }
    }
}
