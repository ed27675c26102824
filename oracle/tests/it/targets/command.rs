//! Targets that are not OCaml files.

use small21_interp::{Cell, Outcome};
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target, Unusable};

use super::{answer, answers, program};

fn open(spec: &str) -> Result<Target, Unusable> {
    Target::open(&spec.parse().unwrap(), &OpenOptions::in_dialect("small21+for".parse().ok()))
}

/// The program's file is `$0`.
fn shell(script: &str) -> Target {
    open(&format!("cmd:sh -c '{script}'")).unwrap()
}

#[test]
fn a_command_gets_a_case_and_its_last_line_is_the_outcome() {
    let target = shell("head -n 1 \"$0\"; echo error E4; echo noise >&2; exit 1");
    assert_eq!(answer(&target, ""), "error E4");
    assert_eq!(target.engine().inspect(&program("")).trace, "// dialect: small21+for\n");
}

#[test]
fn a_command_is_held_to_the_limits() {
    let brief = |script| answers(&shell(script), &["", ""], RunLimits::BRIEF.with_max_deaths(1));
    assert_eq!(brief("while :; do :; done"), ["timeout", "skipped"]);
    assert_eq!(brief("sleep 1000"), ["timeout", "skipped"]);
    assert_eq!(brief("yes"), ["crash: printed without end", "skipped"]);
    assert_eq!(brief("cat; exit 7")[1], "crash: exited with status 7 without an outcome line");
    assert_eq!(brief("sleep 1000 & echo ok []"), ["ok []"; 2]);
}

#[test]
fn the_limits_are_on_all_of_a_commands_processes_and_hold_if_it_ignores_them() {
    let brief = |script| answers(&shell(script), &[""], RunLimits::BRIEF).remove(0);
    assert_eq!(brief("trap \"\" XCPU; while :; do :; done"), "timeout");
    assert_eq!(brief("while :; do /bin/true; done"), "timeout");
    assert_eq!(brief("(while :; do :; done); exit $?"), "timeout");
    assert_eq!(brief("kill -SEGV $$"), "crash: overflowed its stack or misused memory");
}

/// Sends `signal` to the first `victims` processes that run the command, and gives the answer.
#[cfg(target_os = "linux")]
fn answer_under_fire(script: &str, signal: rustix::process::Signal, victims: usize) -> String {
    use std::sync::atomic::{AtomicBool, Ordering};

    // A link of our own to `sleep` tells our processes from all others.
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("sleep");
    std::os::unix::fs::symlink(which::which("sleep").unwrap(), &link).unwrap();
    let link = link.to_str().unwrap();
    let (target, done) = (shell(&script.replace("sleep", link)), AtomicBool::new(false));
    let ours = || {
        std::fs::read_dir("/proc").unwrap().flatten().find_map(|entry| {
            let is_ours = std::fs::read(entry.path().join("cmdline")).ok()?.starts_with(link.as_bytes());
            rustix::process::Pid::from_raw(entry.file_name().to_str()?.parse().ok().filter(|_| is_ours)?)
        })
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut killed = std::collections::HashSet::new();
            while killed.len() < victims && !done.load(Ordering::Relaxed) {
                killed.extend(ours().filter(|&id| rustix::process::kill_process(id, signal).is_ok()));
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
        });
        let answer = answer(&target, "");
        done.store(true, Ordering::Relaxed);
        answer
    })
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_that_is_killed_from_outside_is_tried_again_and_never_blamed() {
    use rustix::process::Signal;

    assert_eq!(answer_under_fire("sleep 2 && echo ok []", Signal::KILL, 2), "ok []");
    assert_eq!(
        answer_under_fire("exec sleep 1000", Signal::TERM, usize::MAX),
        "not run: the command was killed by signal 15 from outside"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_is_held_to_the_memory_that_it_uses() {
    // `tail` keeps its last line, which here never ends.
    let answers = answers(&shell("tail /dev/zero"), &[""], RunLimits::millis(60_000));
    assert_eq!(answers, ["crash: ran out of memory"]);
}

#[test]
fn a_command_that_cannot_start_is_unusable() {
    for (spec, cause) in [("cmd:", "nothing"), ("cmd:sh 'x", "quote"), ("cmd:no-such-interpreter", "no-such")]
    {
        assert!(open(spec).is_err_and(|reason| reason.to_string().contains(cause)), "{spec}");
    }
}

#[test]
fn a_closure_that_panics_has_crashed() {
    let spec = Spec::closure("mine", |case| match case.program.decls.len() {
        0 => panic!("no declarations"),
        count => Outcome::Ok(vec![Cell::Undef; count]),
    });
    let target = Target::open(&spec, &OpenOptions::default()).unwrap();
    let got = answers(&target, &["", "int x;"], RunLimits::NORMAL);
    assert_eq!(got, ["crash: panicked: no declarations", "ok [L0<-Undef]"]);
}
