//! No process outlives the run.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

use small21_oracle::process::interrupt;
use small21_oracle::target::{Answer, Engine, RunLimits, Unusable};
use small21_testbed::require_ocaml;

use super::{alone, assert_passes_alone, is_alone, open, program, toy, try_open};

const FOR_EVER: RunLimits = RunLimits::millis(600_000);

/// It shows its process's id, and loops on a program of one statement.
fn revealing() -> String {
    let action = "(match body with Block (_, UnL _) -> while true do () done | _ -> ());
        Printf.printf \"Store: [L0<-%d]\" (Unix.getpid ())";
    toy("", action).replace("(name, _)", "(_, body)")
}

fn process_id(engine: &mut Engine) -> String {
    let answer = engine.run_one(&program("; ;"), RunLimits::CONFIRM).to_string();
    answer.strip_prefix("ok [L0<-").unwrap().trim_end_matches(']').to_owned()
}

fn is_alive(id: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|status| !status.contains(") Z "))
}

#[test]
fn one_process_serves_until_it_is_restarted_or_dropped() {
    require_ocaml!();
    let mut engine = open(revealing()).engine();
    let first = process_id(&mut engine);
    assert_eq!(process_id(&mut engine), first);
    engine.restart();
    let second = process_id(&mut engine);
    assert!(!is_alive(&first) && is_alive(&second));
    drop(engine);
    assert!(!is_alive(&second));
}

#[test]
fn an_engine_outlives_the_thread_that_first_used_it() {
    require_ocaml!();
    let mut engine = open(revealing()).engine();
    let first = std::thread::scope(|scope| scope.spawn(|| process_id(&mut engine)).join().unwrap());
    assert_ne!(process_id(&mut engine), first);
}

#[test]
fn an_interruption_kills_the_children_and_accuses_no_program() {
    require_ocaml!();
    if !is_alone() {
        return assert_passes_alone(&[]);
    }
    let mut engine = open(revealing()).engine();
    let child = process_id(&mut engine);
    std::thread::spawn(|| {
        std::thread::sleep(Duration::from_millis(100));
        interrupt();
    });
    assert_eq!(engine.run(&[&program(""), &program("; ;")], FOR_EVER), [Answer::Skipped, Answer::Skipped]);
    assert!(!is_alive(&child));
    assert!(matches!(try_open(revealing()), Err(Unusable::Interrupted)));
}

#[test]
fn a_child_dies_with_its_parent() {
    require_ocaml!();
    if is_alone() {
        let mut engine = open(revealing()).engine();
        eprintln!("{}", process_id(&mut engine));
        engine.run_one(&program(""), FOR_EVER);
        return;
    }
    let temporary = tempfile::tempdir().unwrap();
    let mut parent =
        alone().env("TMPDIR", temporary.path()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let child = BufReader::new(parent.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    // Long enough for the child to be in its loop, where it cannot notice a closed socket.
    std::thread::sleep(Duration::from_millis(200));
    assert!(is_alive(&child));
    parent.kill().unwrap();
    parent.wait().unwrap();
    let waits =
        (0..1000).take_while(|_| is_alive(&child)).map(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(waits.count() < 1000);
}
