//! Confinement on Linux: Landlock for files, and a filter of system calls for what it leaves open.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
};
use libc::c_long;
use rustix::process::{Pid, Signal, getpid, getppid, set_parent_process_death_signal};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use super::Confinement;

/// What compilers, linkers and the C library read. Not all of `/usr` or `/etc`, where people also
/// keep their work and their secrets.
const SYSTEM: &str = "/bin /lib /lib32 /lib64 /usr/bin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec \
    /usr/local/bin /usr/local/lib /usr/local/libexec /etc/ld.so.cache /etc/ld.so.conf /etc/ld.so.conf.d \
    /nix/store /gnu/store /dev/urandom /dev/zero";

/// Landlock covers only TCP, so sockets are refused outright. So is leaving the process group.
const ALWAYS_REFUSED: &[c_long] =
    &[libc::SYS_socket, libc::SYS_io_uring_setup, libc::SYS_setsid, libc::SYS_setpgid];

/// Starting and signalling processes, and the changes to a file that Landlock does not see.
const REFUSED_ALONE: &[c_long] = &[
    libc::SYS_clone,
    libc::SYS_clone3,
    libc::SYS_kill,
    libc::SYS_truncate,
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    libc::SYS_fchown,
    libc::SYS_fchownat,
    libc::SYS_utimensat,
];
#[cfg(target_arch = "x86_64")]
const OLDER_FORMS: &[c_long] =
    &[libc::SYS_fork, libc::SYS_vfork, libc::SYS_chmod, libc::SYS_chown, libc::SYS_lchown];
#[cfg(not(target_arch = "x86_64"))]
const OLDER_FORMS: &[c_long] = &[];

/// What this system can keep a student's code from doing.
pub fn confinement() -> Confinement {
    let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let files = strict.handle_access(AccessFs::from_all(ABI::V1)).and_then(Ruleset::create).is_ok();
    match (files, filters().is_some()) {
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
        .add_rules(path_beneath_rules([scratch], all & !(AccessFs::MakeBlock | AccessFs::MakeChar)))?
        .add_rules(path_beneath_rules(["/dev/null"], all))
}

struct Filters {
    usual: BpfProgram,
    alone: BpfProgram,
}

fn refusing(calls: &[c_long]) -> Option<BpfProgram> {
    let filter = SeccompFilter::new(
        calls.iter().map(|&call| (call as _, Vec::new())).collect(),
        SeccompAction::Allow,
        SeccompAction::Errno(libc::EACCES as u32),
        std::env::consts::ARCH.try_into().ok()?,
    );
    filter.ok()?.try_into().ok()
}

/// `None` where the system takes no filter, which a short-lived thread finds out by trying one.
fn filters() -> Option<&'static Filters> {
    static FILTERS: OnceLock<Option<Filters>> = OnceLock::new();
    let build = || {
        let usual = refusing(ALWAYS_REFUSED)?;
        seccompiler::apply_filter(&usual).ok()?;
        Some(Filters { usual, alone: refusing(&[ALWAYS_REFUSED, REFUSED_ALONE, OLDER_FORMS].concat())? })
    };
    FILTERS.get_or_init(|| std::thread::spawn(build).join().ok().flatten()).as_ref()
}

/// Made in the parent, and enforced in the child before it runs its program.
pub struct Rules {
    parent: Pid,
    files: Option<RulesetCreated>,
    calls: Option<&'static BpfProgram>,
}

impl Rules {
    pub fn none() -> Rules {
        Rules { parent: getpid(), files: None, calls: None }
    }

    pub fn new(scratch: &Path, readable: &[PathBuf], is_alone: bool) -> io::Result<Rules> {
        let files = landlock(scratch, readable).map_err(io::Error::other)?;
        let calls = filters().map(|filters| if is_alone { &filters.alone } else { &filters.usual });
        Ok(Rules { files: Some(files), calls, ..Rules::none() })
    }

    pub fn enforce(&mut self) -> io::Result<()> {
        let refused = || io::Error::from(io::ErrorKind::PermissionDenied);
        set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() != Some(self.parent) {
            return Err(refused());
        }
        self.files.take().map(RulesetCreated::restrict_self).transpose().map_err(|_| refused())?;
        self.calls.map_or(Ok(()), |filter| seccompiler::apply_filter(filter).map_err(|_| refused()))
    }
}
