//! Which target to open.

use std::convert::Infallible;
use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use small21_interp::{Case, Dialect, Outcome};

/// An interpreter in this process. A panic counts as a crash.
pub type Interpreter = Arc<dyn Fn(&Case) -> Outcome + Send + Sync>;

#[derive(Clone)]
pub enum Spec {
    /// The bundled OCaml interpreter.
    Reference,
    File(PathBuf),
    /// Words as a shell would split them. A program file's path is added as the last.
    Command(String),
    /// The contents of an OCaml file.
    Source {
        name: String,
        text: Vec<u8>,
    },
    Closure {
        name: String,
        interpreter: Interpreter,
    },
}

#[derive(Clone, Debug, Default)]
pub struct OpenOptions {
    /// Overrides what the target's types show: constructors outside it become unknown.
    pub dialect: Option<Dialect>,
    pub own_folder: OwnFolder,
}

/// The folder that belongs to a file's author. `#use` reads nothing outside it.
#[derive(Clone, Debug, Default)]
pub enum OwnFolder {
    /// The one that the file lies in.
    #[default]
    Parent,
    At(PathBuf),
    /// The file lies among those of other students.
    None,
}

impl OpenOptions {
    pub fn in_dialect(dialect: Option<Dialect>) -> OpenOptions {
        OpenOptions { dialect, ..OpenOptions::default() }
    }
}

impl Spec {
    pub fn source(name: impl Into<String>, text: impl Into<Vec<u8>>) -> Spec {
        Spec::Source { name: name.into(), text: text.into() }
    }

    pub fn closure(name: impl Into<String>, run: impl Fn(&Case) -> Outcome + Send + Sync + 'static) -> Spec {
        Spec::Closure { name: name.into(), interpreter: Arc::new(run) }
    }
}

impl From<&OsStr> for Spec {
    fn from(text: &OsStr) -> Spec {
        match text.to_str().and_then(|text| text.strip_prefix("cmd:")) {
            Some(command) => Spec::Command(command.to_owned()),
            None if text == "reference" => Spec::Reference,
            None => Spec::File(text.into()),
        }
    }
}

impl FromStr for Spec {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Spec, Infallible> {
        Ok(OsStr::new(text).into())
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Spec::Reference => f.write_str("reference"),
            Spec::File(path) => path.display().fmt(f),
            Spec::Command(command) => write!(f, "cmd:{command}"),
            Spec::Source { name, .. } | Spec::Closure { name, .. } => f.write_str(name),
        }
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spec({self})")
    }
}
