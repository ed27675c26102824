//! The system calls that a confined child may make. Landlock decides which files they reach.
//!
//! Any other call fails with `ENOSYS`, as on an older kernel, so the C library falls back on one that
//! is listed. That shuts out sockets, the x32 numbers, and whatever later kernels add.

use std::collections::BTreeMap;

use libc::*;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

use super::ChildRole;

/// Stands in a filter for the id of the process, which is known only after the fork.
pub const OWN_ID: u32 = 0x5ca1_ab1e;

/// What the C library and OCaml's runtimes need: memory, clocks, signal handlers and open files.
/// `execve` is here because the filter is in force before the program starts.
#[rustfmt::skip]
const EVERYONE: &[c_long] = &[
    SYS_execve, SYS_exit, SYS_exit_group, SYS_restart_syscall, SYS_set_tid_address, SYS_set_robust_list, SYS_rseq,
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_futex, SYS_sched_yield,
    SYS_read, SYS_readv, SYS_pread64, SYS_write, SYS_writev, SYS_pwrite64, SYS_lseek, SYS_ftruncate, SYS_close,
    SYS_dup, SYS_dup3, SYS_pipe2, SYS_ppoll, SYS_pselect6, SYS_fsync, SYS_fdatasync, SYS_getsockopt,
    SYS_fstat, SYS_newfstatat, SYS_statx, SYS_faccessat, SYS_faccessat2, SYS_readlinkat, SYS_getdents64,
    SYS_getcwd, SYS_chdir, SYS_umask, SYS_unlinkat, RENAMEAT, SYS_renameat2,
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigpending, SYS_rt_sigsuspend, SYS_sigaltstack,
    SYS_clock_gettime, SYS_clock_getres, SYS_clock_nanosleep, SYS_nanosleep, SYS_gettimeofday, SYS_times,
    SYS_getrusage, SYS_getitimer, SYS_setitimer,
    SYS_getpid, SYS_getppid, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid, SYS_getrandom,
    SYS_uname, SYS_sysinfo, SYS_sched_getaffinity,
];

/// What shells, linkers and the runtimes of other languages need besides: processes, threads, folders.
/// `setsid` and `setpgid` are left out, since a process could outlive its group by them.
#[rustfmt::skip]
const WITH_CHILDREN: &[c_long] = &[
    SYS_execveat, SYS_wait4, SYS_waitid, SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigtimedwait, SYS_signalfd4,
    SYS_getpgid, SYS_getsid, SYS_getgroups, SYS_getresuid, SYS_getresgid, SYS_getpriority, SYS_capget,
    SYS_getcpu, SYS_get_mempolicy, SYS_membarrier, SYS_mincore, SYS_memfd_create,
    SYS_sched_getparam, SYS_sched_getscheduler, SYS_sched_get_priority_min, SYS_sched_get_priority_max,
    SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait, SYS_epoll_pwait2, SYS_eventfd2,
    SYS_timer_create, SYS_timer_settime, SYS_timer_gettime, SYS_timer_delete,
    SYS_timerfd_create, SYS_timerfd_settime, SYS_timerfd_gettime,
    SYS_preadv, SYS_pwritev, SYS_sendfile, SYS_splice, SYS_copy_file_range, SYS_fadvise64, SYS_flock,
    SYS_close_range, SYS_fchdir, SYS_statfs, SYS_fstatfs, SYS_getxattr, SYS_lgetxattr, SYS_fgetxattr,
    SYS_mkdirat, SYS_mknodat, SYS_symlinkat, SYS_linkat,
    // These reach only the two ends of a `socketpair`, since no other socket can be made.
    SYS_sendto, SYS_recvfrom, SYS_sendmsg, SYS_recvmsg, SYS_shutdown, SYS_getsockname, SYS_setsockopt,
];

/// A linker marks its output as a program. Landlock does not see this, so only compilers may do it.
const COMPILER: &[c_long] = &[SYS_fchmod, SYS_fchmodat];

/// The older forms of calls above, which newer processors never had.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const OLDER_FORMS: [&[c_long]; 3] = [
    &[
        SYS_arch_prctl, SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_getdents, SYS_creat, SYS_unlink, SYS_rename,
        SYS_dup2, SYS_pipe, SYS_poll, SYS_select, SYS_pause, SYS_alarm, SYS_time, SYS_getrlimit,
    ],
    &[
        SYS_fork, SYS_vfork, SYS_getpgrp, SYS_setrlimit, SYS_epoll_create, SYS_epoll_wait, SYS_eventfd,
        SYS_mkdir, SYS_rmdir, SYS_mknod, SYS_symlink, SYS_link,
    ],
    &[SYS_chmod],
];
#[cfg(not(target_arch = "x86_64"))]
const OLDER_FORMS: [&[c_long]; 3] = [&[]; 3];

#[cfg(target_arch = "x86_64")]
const RENAMEAT: c_long = SYS_renameat;
/// The kernel's generic number, which the `libc` crate does not name.
#[cfg(not(target_arch = "x86_64"))]
const RENAMEAT: c_long = 38;

const NEW_NAMESPACES: c_int =
    CLONE_NEWNS | CLONE_NEWCGROUP | CLONE_NEWUTS | CLONE_NEWIPC | CLONE_NEWUSER | CLONE_NEWPID | CLONE_NEWNET;
/// The bits of a socket's type that are not flags.
const SOCKET_TYPE: c_int = 0xf;

/// For each call, the rules of which one must hold. A call without rules is always allowed.
type Calls = BTreeMap<i64, Vec<SeccompRule>>;

/// `None` on a processor that the filter's compiler does not know.
pub fn filter(role: ChildRole) -> Option<BpfProgram> {
    let tiers = match role {
        ChildRole::Interpreter => 1,
        ChildRole::Command => 2,
        ChildRole::Compiler => 3,
    };
    let lists = [EVERYONE, WITH_CHILDREN, COMPILER].into_iter().zip(OLDER_FORMS).take(tiers);
    let mut calls: Calls =
        lists.flat_map(|(new, old)| new.iter().chain(old)).map(|&call| (call, vec![])).collect();
    calls.extend(for_everyone());
    calls.extend(if role == ChildRole::Interpreter { for_an_interpreter() } else { with_children() });
    let (refuse, processor) = (SeccompAction::Errno(ENOSYS as u32), std::env::consts::ARCH.try_into().ok()?);
    SeccompFilter::new(calls, refuse, SeccompAction::Allow, processor).ok()?.try_into().ok()
}

fn for_everyone() -> Calls {
    // Before Linux 6.2, Landlock lets a file that may only be read be emptied by opening it with `O_TRUNC`.
    let opening = |flags| {
        let writing = [O_WRONLY, O_RDWR].map(|mode| rule([bits(flags, O_ACCMODE, mode)]));
        writing.into_iter().chain([rule([bits(flags, O_TRUNC, 0)])]).collect()
    };
    let requests = [TCGETS, TIOCGWINSZ, FIONREAD, FIONBIO, FIOCLEX, FIONCLEX].map(|request| request as c_int);
    // Not `F_SETOWN`, by which a signal can be aimed at any process.
    let controls = [F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW];
    Calls::from([
        #[cfg(target_arch = "x86_64")]
        (SYS_open, opening(1)),
        (SYS_openat, opening(2)),
        (SYS_ioctl, one_of(1, &requests)),
        (SYS_fcntl, one_of(1, &controls)),
    ])
}

fn for_an_interpreter() -> Calls {
    Calls::from([
        // `abort`, and no other signal: any that looks as if it came from outside then really did.
        (SYS_tgkill, vec![rule([equals(0, OWN_ID as c_int), equals(2, SIGABRT)])]),
        // It may read its limits, but not set them.
        (SYS_prlimit64, vec![rule([equals(0, 0), is_null(2)])]),
    ])
}

fn with_children() -> Calls {
    // One end of a pair for datagrams could send to any socket that has a name.
    let pair = |kind| rule([equals(0, AF_UNIX), bits(1, SOCKET_TYPE, kind)]);
    Calls::from([
        (SYS_clone, vec![rule([bits(0, NEW_NAMESPACES, 0)])]),
        (SYS_socketpair, vec![pair(SOCK_STREAM), pair(SOCK_SEQPACKET)]),
        (SYS_prlimit64, one_of(0, &[0])),
        (SYS_prctl, one_of(0, &[PR_SET_NAME, PR_GET_NAME, PR_CAPBSET_READ])),
        // As `touch` does: an open file gets the present time.
        (SYS_utimensat, vec![rule([is_null(1), is_null(2)])]),
    ])
}

fn rule(conditions: impl Into<Vec<SeccompCondition>>) -> SeccompRule {
    SeccompRule::new(conditions.into()).expect("a rule has a condition")
}

fn one_of(argument: u8, values: &[c_int]) -> Vec<SeccompRule> {
    values.iter().map(|&value| rule([equals(argument, value)])).collect()
}

fn equals(argument: u8, value: c_int) -> SeccompCondition {
    condition(argument, SeccompCmpArgLen::Dword, SeccompCmpOp::Eq, value)
}

fn bits(argument: u8, mask: c_int, value: c_int) -> SeccompCondition {
    condition(argument, SeccompCmpArgLen::Dword, SeccompCmpOp::MaskedEq(mask as u64), value)
}

fn is_null(argument: u8) -> SeccompCondition {
    condition(argument, SeccompCmpArgLen::Qword, SeccompCmpOp::Eq, 0)
}

fn condition(argument: u8, width: SeccompCmpArgLen, test: SeccompCmpOp, value: c_int) -> SeccompCondition {
    SeccompCondition::new(argument, width, test, value as u64).expect("a call has six arguments")
}

#[cfg(test)]
mod tests {
    use std::ffi::CString;
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    /// Whether the filter refuses a call. It holds for one short-lived thread, with no Landlock behind it.
    fn refuses(role: ChildRole, call: c_long, [a, b, c, d]: [c_long; 4]) -> bool {
        let attempt = move || {
            seccompiler::apply_filter(&filter(role).unwrap()).unwrap();
            // SAFETY: each pointer that the tests pass is to memory of theirs that is large enough.
            let result = unsafe { syscall(call, a, b, c, d) };
            result == -1 && std::io::Error::last_os_error().raw_os_error() == Some(ENOSYS)
        };
        std::thread::spawn(attempt).join().unwrap()
    }

    #[test]
    fn what_landlock_does_not_see_cannot_change_a_file() {
        const FCHMODAT2: c_long = 452;
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "mine").unwrap();
        let name = CString::new(file.path().as_os_str().as_bytes()).unwrap();
        let (here, path) = (AT_FDCWD.into(), name.as_ptr() as c_long);
        for role in [ChildRole::Interpreter, ChildRole::Command] {
            assert!(!refuses(role, SYS_openat, [here, path, O_RDONLY.into(), 0]));
            assert!(refuses(role, SYS_openat, [here, path, (O_RDONLY | O_TRUNC).into(), 0]));
            assert!(refuses(role, SYS_openat, [here, path, (O_ACCMODE | O_TRUNC).into(), 0]));
            assert!(refuses(role, SYS_truncate, [path, 0, 0, 0]));
            for call in [SYS_fchmodat, FCHMODAT2, SYS_utimensat] {
                assert!(refuses(role, call, [here, path, 0, 0]), "{call}");
            }
        }
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "mine");
    }

    #[test]
    fn the_only_sockets_are_pairs_that_can_reach_nothing_else() {
        let mut ends: [c_int; 2] = [0; 2];
        let ends = ends.as_mut_ptr() as c_long;
        let pair = |kind: c_int| [AF_UNIX.into(), (kind | SOCK_CLOEXEC).into(), 0, ends];
        for role in [ChildRole::Interpreter, ChildRole::Command, ChildRole::Compiler] {
            assert!(refuses(role, SYS_socket, pair(SOCK_STREAM)));
            assert!(refuses(role, SYS_socketpair, pair(SOCK_DGRAM)));
            assert_eq!(refuses(role, SYS_socketpair, pair(SOCK_STREAM)), role == ChildRole::Interpreter);
        }
    }
}
