//! Keeps a child away from the user's files and the network, where the system can.

use std::fmt;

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

#[cfg(target_os = "linux")]
mod system {
    use std::io;
    use std::path::{Path, PathBuf};
    use std::sync::OnceLock;

    use landlock::{
        ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreated,
        RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
    };
    use rustix::process::{Pid, Signal, getpid, getppid, set_parent_process_death_signal};
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

    use super::Confinement;

    /// What compilers, linkers and the C library read. Not all of `/usr` or `/etc`, where people
    /// also keep their work and their secrets.
    const SYSTEM: &str = "/bin /lib /lib32 /lib64 /usr/bin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec \
        /usr/local/bin /usr/local/lib /usr/local/libexec /etc/ld.so.cache /etc/ld.so.conf /etc/ld.so.conf.d \
        /nix/store /gnu/store /dev/urandom /dev/zero";

    pub fn confinement() -> Confinement {
        let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
        let files = strict.handle_access(AccessFs::from_all(ABI::V1)).and_then(Ruleset::create).is_ok();
        match (files, socket_filter().is_some()) {
            (true, true) => Confinement::FilesAndNetwork,
            (true, false) => Confinement::FilesOnly,
            (false, true) => Confinement::NetworkOnly,
            (false, false) => Confinement::Unconfined,
        }
    }

    fn landlock(scratch: &Path, readable: &[PathBuf]) -> Result<RulesetCreated, RulesetError> {
        let (read, all) = (AccessFs::from_read(ABI::V6), AccessFs::from_all(ABI::V6));
        Ruleset::default()
            .handle_access(all)?
            .handle_access(AccessNet::from_all(ABI::V6))?
            .scope(Scope::from_all(ABI::V6))?
            .create()?
            .add_rules(path_beneath_rules(SYSTEM.split_whitespace(), read))?
            .add_rules(path_beneath_rules(readable, read))?
            .add_rules(path_beneath_rules([scratch, Path::new("/dev/null")], all))
    }

    /// Landlock covers only TCP, so sockets are refused outright. So is leaving the process group.
    /// `None` where the system takes no filter, which a short-lived thread finds out.
    fn socket_filter() -> Option<&'static BpfProgram> {
        static FILTER: OnceLock<Option<BpfProgram>> = OnceLock::new();
        let build = || {
            let refused = [libc::SYS_socket, libc::SYS_io_uring_setup, libc::SYS_setsid, libc::SYS_setpgid];
            let filter = SeccompFilter::new(
                refused.into_iter().map(|call| (call as _, Vec::new())).collect(),
                SeccompAction::Allow,
                SeccompAction::Errno(libc::EACCES as u32),
                std::env::consts::ARCH.try_into().ok()?,
            );
            let program = BpfProgram::try_from(filter.ok()?).ok()?;
            seccompiler::apply_filter(&program).is_ok().then_some(program)
        };
        FILTER.get_or_init(|| std::thread::spawn(build).join().ok().flatten()).as_ref()
    }

    /// Made in the parent, and enforced in the child before it runs its program.
    pub struct Rules {
        parent: Pid,
        files: Option<RulesetCreated>,
        sockets: Option<&'static BpfProgram>,
    }

    impl Rules {
        pub fn none() -> Rules {
            Rules { parent: getpid(), files: None, sockets: None }
        }

        pub fn new(scratch: &Path, readable: &[PathBuf]) -> io::Result<Rules> {
            let files = landlock(scratch, readable).map_err(io::Error::other)?;
            Ok(Rules { files: Some(files), sockets: socket_filter(), ..Rules::none() })
        }

        pub fn enforce(&mut self) -> io::Result<()> {
            let refused = || io::Error::from(io::ErrorKind::PermissionDenied);
            set_parent_process_death_signal(Some(Signal::KILL))?;
            if getppid() != Some(self.parent) {
                return Err(refused());
            }
            self.files.take().map(RulesetCreated::restrict_self).transpose().map_err(|_| refused())?;
            self.sockets.map_or(Ok(()), |filter| seccompiler::apply_filter(filter).map_err(|_| refused()))
        }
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

        pub fn new(_scratch: &Path, _readable: &[PathBuf]) -> io::Result<Rules> {
            Ok(Rules)
        }

        pub fn enforce(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
}
