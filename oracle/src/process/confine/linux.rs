//! Confinement on Linux: Landlock for files, and a filter of system calls for what it leaves open.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
};
use rustix::process::{Pid, Signal, getpid, getppid, set_parent_process_death_signal};
use seccompiler::BpfProgram;

use super::{ChildRole, Confinement, system_calls};

/// What compilers, linkers and the C library read. Not all of `/usr` or `/etc`, where people also
/// keep their work and their secrets.
const SYSTEM: &str = "/bin /lib /lib32 /lib64 /usr/bin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec \
    /usr/local/bin /usr/local/lib /usr/local/libexec /etc/ld.so.cache /etc/ld.so.conf /etc/ld.so.conf.d \
    /nix/store /gnu/store /dev/urandom /dev/zero";

/// What this system can keep a child from doing.
pub fn confinement() -> Confinement {
    let strict = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let files = strict.handle_access(AccessFs::from_all(ABI::V1)).and_then(Ruleset::create).is_ok();
    match (files, filter(ChildRole::Interpreter).is_some()) {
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

/// `None` where the system takes no filter, which a short-lived thread finds out by trying one.
fn filter(role: ChildRole) -> Option<&'static BpfProgram> {
    static FILTERS: OnceLock<Option<Vec<(ChildRole, BpfProgram)>>> = OnceLock::new();
    let build = || {
        let roles = [ChildRole::Interpreter, ChildRole::Command, ChildRole::Compiler].into_iter();
        let filters: Vec<_> =
            roles.map(|role| Some((role, system_calls::filter(role)?))).collect::<Option<_>>()?;
        seccompiler::apply_filter(&filters[0].1).ok().map(|()| filters)
    };
    let filters = FILTERS.get_or_init(|| std::thread::spawn(build).join().ok().flatten());
    filters.iter().flatten().find(|(own, _)| *own == role).map(|(_, filter)| filter)
}

/// Made in the parent, and enforced in the child before it runs its program.
pub struct Rules {
    parent: Pid,
    files: Option<RulesetCreated>,
    calls: Option<BpfProgram>,
}

impl Rules {
    pub fn none() -> Rules {
        Rules { parent: getpid(), files: None, calls: None }
    }

    pub fn new(scratch: &Path, readable: &[PathBuf], role: ChildRole) -> io::Result<Rules> {
        let files = landlock(scratch, readable).map_err(io::Error::other)?;
        Ok(Rules { files: Some(files), calls: filter(role).cloned(), ..Rules::none() })
    }

    pub fn enforce(&mut self) -> io::Result<()> {
        let refused = || io::Error::from(io::ErrorKind::PermissionDenied);
        set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() != Some(self.parent) {
            return Err(refused());
        }
        if let Some(files) = self.files.take() {
            // Landlock does not govern files that are open already, such as the shell's `3>log`.
            // SAFETY: the call takes plain numbers, and closes nothing before `exec`.
            unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) };
            files.restrict_self().map_err(|_| refused())?;
        }
        let Some(filter) = &mut self.calls else { return Ok(()) };
        for instruction in filter.iter_mut().filter(|instruction| instruction.k == system_calls::OWN_ID) {
            instruction.k = std::process::id();
        }
        seccompiler::apply_filter(filter).map_err(|_| refused())
    }
}
