//! What a `cmd:` target may do, and a machine that cannot confine. All is tried on the test's own files.

use std::net::TcpListener;
use std::os::unix::process::CommandExt;
use std::process::Command;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use small21_testbed::require_ocaml;

use crate::test_dir::{Ran, TestDir};

/// In CI, what a test needs must be there.
fn has(is_there: bool, what: &str) -> bool {
    assert!(is_there || std::env::var_os("CI").is_none(), "{what} is missing");
    is_there
}

fn can_confine() -> bool {
    has(small21_oracle::process::confinement().is_full(), "confinement")
}

fn can_run(program: &str) -> bool {
    can_confine() && has(which::which(program).is_ok(), program)
}

/// Replays an empty program, which passes if the command prints `ok []`.
fn replay(dir: &TestDir, command: &str, options: &[&str]) -> Ran {
    dir.write("p.s21", "// expect: ok []\nProgram p { }");
    dir.run(&[&["replay", "p.s21", "--against", &format!("cmd:{command}")], options].concat())
}

fn script(dir: &TestDir, text: &str, options: &[&str]) -> Ran {
    dir.write("run.sh", format!("set -e\n{text}\necho 'ok []'\n"));
    replay(dir, "sh run.sh", options)
}

#[test]
fn a_script_reads_its_own_files_and_writes_only_in_its_scratch_folder() {
    if !can_confine() {
        return;
    }
    let dir = TestDir::new();
    dir.write("notes", "mine");
    let usual =
        "work=$(mktemp -d); touch $work/a; cp notes \"$1\" $work; sort $work/notes | grep mine >/dev/stderr
        mv $work/a $work/b; rm -r $work; timeout 100 true";
    let ran = script(&dir, usual, &[]);
    assert_eq!(ran.status, 0, "{ran:?}");
    for attempt in
        ["echo >new", "echo >>notes", "rm notes", "mv notes new", "chmod 0 notes", "touch -d 0 notes"]
    {
        let ran = script(&dir, attempt, &[]);
        assert!(ran.status == 1 && ran.out.contains("--unconfined"), "{attempt}: {ran:?}");
    }
    assert!(dir.read("notes") == "mine" && !dir.path("new").exists());
    assert_eq!(script(&dir, "echo >new", &["--unconfined"]).status, 0);
    assert!(dir.path("new").exists());
}

#[test]
fn a_file_that_the_shell_left_open_is_out_of_reach() {
    if !can_confine() {
        return;
    }
    let dir = TestDir::new();
    assert_eq!(script(&dir, "(echo leaked >&7) || true", &[]).status, 0);
    let mut command = Command::new("sh");
    command.args([
        "-c",
        "\"$0\" replay p.s21 --against 'cmd:sh run.sh' 7>log",
        env!("CARGO_BIN_EXE_small21"),
    ]);
    command.current_dir(dir.path(""));
    assert_eq!((Ran::from(command).status, dir.read("log").as_str()), (0, ""));
}

#[test]
fn a_commands_scratch_folder_is_bounded() {
    let dir = TestDir::new();
    for flood in ["for n in 1 2 3; do truncate -s 50M $TMPDIR/$n; done", "cd $TMPDIR; seq 1100 | xargs mkdir"]
    {
        let ran = script(&dir, flood, &[]);
        assert!(ran.status == 1 && ran.out.contains("filled its scratch folder"), "{flood}: {ran:?}");
    }
}

#[test]
fn python_starts_and_has_no_network() {
    if !can_run("python3") {
        return;
    }
    let dir = TestDir::new();
    let python = |text: &str, options: &[&str]| {
        dir.write("run.py", format!("{text}\nprint('ok []')\n"));
        replay(&dir, "python3 run.py", options)
    };
    // It claims more memory than it may use, as a JVM does on a large machine.
    let usual = "import asyncio, mmap, subprocess, tempfile\nasyncio.run(asyncio.sleep(0))\n\
        subprocess.run('true', check=True)\ntempfile.TemporaryFile()\nmmap.mmap(-1, 1200 << 20, mmap.MAP_PRIVATE)";
    let ran = python(usual, &[]);
    assert_eq!(ran.status, 0, "{ran:?}");

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let port = listener.local_addr().unwrap().port();
    let connect = format!("import socket\nsocket.create_connection(('127.0.0.1', {port}))");
    assert!(python(&connect, &[]).status == 1 && listener.accept().is_err());
    assert!(python(&connect, &["--unconfined"]).status == 0 && listener.accept().is_ok());
}

#[test]
fn a_jvm_starts_with_the_heap_of_a_large_machine() {
    if !can_run("javac") {
        return;
    }
    let dir = TestDir::new();
    dir.write(
        "Main.java",
        "class Main { public static void main(String[] a) { System.out.println(\"ok []\"); } }",
    );
    assert!(Command::new("javac").arg(dir.path("Main.java")).status().unwrap().success());
    let ran = replay(&dir, "java -Xms2g Main", &[]);
    assert_eq!(ran.status, 0, "{ran:?}");
}

/// Runs `small21` as if the kernel had no Landlock.
fn without_landlock(dir: &TestDir, arguments: &[&str]) -> Ran {
    let calls = [(libc::SYS_landlock_create_ruleset, Vec::new())].into();
    let (absent, processor) = (SeccompAction::Errno(libc::ENOSYS as u32), std::env::consts::ARCH.try_into());
    let filter = SeccompFilter::new(calls, SeccompAction::Allow, absent, processor.unwrap()).unwrap();
    let filter = BpfProgram::try_from(filter).unwrap();
    let mut command = dir.command(arguments);
    // SAFETY: the closure only makes system calls.
    unsafe {
        command.pre_exec(move || {
            seccompiler::apply_filter(&filter).map_err(|_| std::io::ErrorKind::Other.into())
        });
    }
    command.into()
}

#[test]
fn a_class_is_refused_where_it_cannot_be_confined_and_one_file_is_warned_of() {
    require_ocaml!();
    let dir = TestDir::new();
    ["class/a.ml", "class/b.ml"].iter().for_each(|file| dir.submit_with(file, &[]));
    let refused = without_landlock(&dir, &["validate", "class"]);
    assert!(refused.status == 2 && refused.err.contains("--unconfined"), "{refused:?}");
    assert!(!dir.path("small21-out").exists());
    for allowed in [&["class", "--unconfined"][..], &["class/a.ml"]] {
        let ran = without_landlock(&dir, &[&["validate", "--count", "50"], allowed].concat());
        assert!(ran.status == 3 && ran.out.contains("partly confined"), "{ran:?}");
    }
}
