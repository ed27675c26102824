//! Faults of the machine are repaired, or named as such. Each test has a process and a cache of its own.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use small21_oracle::process::confinement;
use small21_oracle::target::{Answer, RunLimits, Unusable};
use small21_testbed::require_ocaml;

use super::{answer, assert_passes_alone, is_alone, open, program, toy, try_open};

const EMPTY_STORE: &str = "print_string \"Store: []\"";

fn write_script(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, format!("#!/bin/sh\n{text}\n")).unwrap();
    fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn a_damaged_cache_is_repaired() {
    require_ocaml!();
    if is_alone() {
        let target = open(toy("", EMPTY_STORE));
        return assert_eq!(
            [answer(&target, ""), answer(&target.as_toplevel().unwrap().unwrap(), "")],
            ["ok []"; 2]
        );
    }
    let cache = tempfile::tempdir().unwrap();
    let damages: [fn(&Path); 3] = [
        |file| fs::set_permissions(file, Permissions::from_mode(0o644)).unwrap(),
        |file| fs::write(file, &fs::read(file).unwrap()[..100]).unwrap(),
        |file| {
            fs::remove_dir_all(file.parent().unwrap())
                .and_then(|()| fs::write(file.parent().unwrap(), "x"))
                .unwrap()
        },
    ];
    assert_passes_alone(&[("SMALL21_CACHE", cache.path().as_ref())]);
    for damage in damages {
        let entries =
            cache.path().read_dir().unwrap().flat_map(|entry| entry.unwrap().path().read_dir().unwrap());
        let files: Vec<_> = entries.map(|file| file.unwrap().path()).collect();
        assert_eq!(files.len(), 4);
        files.iter().for_each(|file| damage(file));
        assert_passes_alone(&[("SMALL21_CACHE", cache.path().as_ref())]);
    }
}

#[test]
fn a_temporary_folder_that_cannot_be_written_blames_no_file() {
    require_ocaml!();
    if !is_alone() {
        let parent = tempfile::tempdir().unwrap();
        fs::create_dir(parent.path().join("tmp")).unwrap();
        return assert_passes_alone(&[("TMPDIR", parent.path().join("tmp").as_ref())]);
    }
    let target = open(toy("", EMPTY_STORE));
    fs::remove_dir(std::env::temp_dir()).unwrap();
    assert!(matches!(target.engine().run_one(&program(""), RunLimits::NORMAL), Answer::MachineFault(_)));
    assert!(matches!(try_open(toy("", EMPTY_STORE)), Err(Unusable::Machine(_))));
}

/// Runs `work` while the children of this process are killed twenty times a second, up to `most` of them.
fn while_killing<T>(most: usize, work: impl FnOnce() -> T) -> T {
    let is_done = AtomicBool::new(false);
    let kill_children = || {
        let threads = fs::read_dir("/proc/self/task").unwrap().flatten();
        let lists: String =
            threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
        let children = lists.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?));
        children.filter(|&child| kill_process(child, Signal::KILL).is_ok()).count()
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut kills = 0;
            while kills < most && !is_done.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(50));
                kills += kill_children();
            }
        });
        let result = work();
        is_done.store(true, Ordering::Relaxed);
        result
    })
}

#[test]
fn a_child_that_is_killed_from_outside_is_never_a_crash() {
    require_ocaml!();
    if !is_alone() {
        return assert_passes_alone(&[]);
    }
    let action = format!(
        "let stop = Sys.time () +. (match c with UnL _ -> 0.0005 | SeqC (UnL _, UnL _) -> 60. | _ -> 0.) in
         while Sys.time () < stop do () done; {EMPTY_STORE}"
    );
    let source = toy("let tracer = false", &action).replace("(name, _)", "(_, Block (_, c))");
    let (target, short, long) = (open(source), program(""), program("; ;"));
    let limits = RunLimits::millis(100_000);
    let answers = while_killing(5, || target.engine().run(&[&short; 600], limits));
    assert_eq!(Vec::from_iter(answers.iter().map(ToString::to_string)), ["ok []"; 600]);

    // On a busy machine even a short program may never fit between two kills.
    let answers = while_killing(usize::MAX, || target.engine().run(&[&short, &long, &short], limits));
    let blames_nobody = |answer: &Answer| matches!(answer, Answer::Ended { .. } | Answer::MachineFault(_));
    assert!(
        matches!(answers[1], Answer::MachineFault(_)) && answers.iter().all(blames_nobody),
        "{answers:?}"
    );

    let unseen = toy(&format!("let id = {}", std::process::id()), &format!("ignore id; {EMPTY_STORE}"));
    let opened = while_killing(usize::MAX, || try_open(unseen));
    assert!(matches!(opened, Ok(_) | Err(Unusable::Machine(_))), "{:?}", opened.err());
}

#[test]
fn a_file_that_kills_itself_is_to_blame() {
    require_ocaml!();
    let signals = if confinement().is_full() { &["sigkill", "sigterm", "sigsegv"][..] } else { &["sigsegv"] };
    for signal in signals {
        let target = open(toy("", &format!("Unix.kill (Unix.getpid ()) Sys.{signal}; {EMPTY_STORE}")));
        assert!(answer(&target, "").starts_with("crash"), "{signal}");
    }
}

#[test]
fn a_linker_may_be_anywhere_and_bytecode_serves_if_it_is_broken() {
    require_ocaml!();
    if is_alone() {
        let target = open(toy("", EMPTY_STORE));
        assert_eq!(answer(&target, ""), "ok []");
        let is_native = target.as_toplevel().unwrap().is_some();
        return assert_eq!(is_native, std::env::var_os("LINKER_WORKS").is_some());
    }
    let path = std::env::var("PATH").unwrap();
    for works in [true, false] {
        let prefix = tempfile::tempdir().unwrap();
        let inner = prefix.path().join("libexec/tool");
        write_script(&inner, &if works { format!("PATH='{path}' exec \"$@\"") } else { "exit 1".to_owned() });
        let config = std::process::Command::new("ocamlopt").arg("-config").output().unwrap().stdout;
        let config = String::from_utf8(config).unwrap();
        let c_compiler = config.lines().find_map(|line| line.strip_prefix("c_compiler: ")).unwrap();
        for tool in ["as", "ld", "gcc", c_compiler] {
            write_script(
                &prefix.path().join("bin").join(tool.rsplit('/').next().unwrap()),
                &format!("exec {} {tool} \"$@\"", inner.display()),
            );
        }
        let (path, cache) = (format!("{}/bin:{path}", prefix.path().display()), prefix.path().join("cache"));
        let flag = if works { "LINKER_WORKS" } else { "LINKER_FAILS" };
        assert_passes_alone(&[
            ("PATH", path.as_ref()),
            ("SMALL21_CACHE", cache.as_ref()),
            (flag, "1".as_ref()),
        ]);
    }
}
