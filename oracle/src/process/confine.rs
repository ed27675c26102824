//! Keeps a child away from the user's files and the network, where the system can.

use std::fmt;

#[cfg(target_os = "linux")]
use super::linux as system;
pub(super) use system::Rules;
pub use system::confinement;

/// What this system can keep a student's code from doing.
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

    use super::Confinement;

    pub fn confinement() -> Confinement {
        Confinement::Unconfined
    }

    pub struct Rules;

    impl Rules {
        pub fn none() -> Rules {
            Rules
        }

        pub fn new(_scratch: &Path, _readable: &[PathBuf], _is_alone: bool) -> io::Result<Rules> {
            Ok(Rules)
        }

        pub fn enforce(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
}
