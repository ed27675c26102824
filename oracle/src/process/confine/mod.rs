//! Keeps a child away from the user's files and the network, where the system can.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod system_calls;

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(target_os = "linux")]
use linux as system;
pub(super) use system::Rules;
pub use system::confinement;

static WAIVED: AtomicBool = AtomicBool::new(false);

/// The user's `--unconfined`: commands run unconfined, and a class may run where it cannot be confined.
pub fn waive_confinement() {
    WAIVED.store(true, Ordering::Relaxed);
}

pub fn is_confinement_waived() -> bool {
    WAIVED.load(Ordering::Relaxed)
}

/// What a child is, which decides what it may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChildRole {
    /// A student's code. It may not start or signal other processes, which would escape its limits.
    Interpreter,
    /// OCaml's tools, with the assembler and the linker that they start.
    Compiler,
    /// A `cmd:` target. It keeps the user's working folder and home, where its own files are.
    Command,
}

/// What this system can keep a child from doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confinement {
    FilesAndNetwork,
    FilesOnly,
    NetworkOnly,
    /// Only the limits on time, memory and output hold.
    Unconfined,
}

impl Confinement {
    pub fn is_full(self) -> bool {
        self == Confinement::FilesAndNetwork
    }
}

impl fmt::Display for Confinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Confinement::FilesAndNetwork => "confined: no access to your files or the network",
            Confinement::FilesOnly => "partly confined: no access to your files, but the network is open",
            Confinement::NetworkOnly => {
                "partly confined: no network, but your files are open (Landlock needs Linux 5.13)"
            }
            Confinement::Unconfined => "not confined: your files and the network are open",
        })
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::io;
    use std::path::{Path, PathBuf};

    use super::{ChildRole, Confinement};

    pub fn confinement() -> Confinement {
        Confinement::Unconfined
    }

    pub struct Rules;

    impl Rules {
        pub fn none() -> Rules {
            Rules
        }

        pub fn new(_scratch: &Path, _readable: &[PathBuf], _role: ChildRole) -> io::Result<Rules> {
            Ok(Rules)
        }

        pub fn enforce(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
}
