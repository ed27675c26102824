//! Opening and driving targets.

mod cache;
mod command;
#[cfg(target_os = "linux")]
mod confinement;
mod coverage;
mod edits;
mod errors;
mod files;
mod grammar;
mod inspection;
#[cfg(target_os = "linux")]
mod machine;
mod misbehaving;
mod modules;
mod output;
mod patches;
#[cfg(target_os = "linux")]
mod processes;
mod spelling;
mod toplevel;
mod used_files;

use std::ffi::OsStr;
use std::process::Command;

use small21_interp::{Case, Dialect, Program};
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target, Unusable};
use small21_testbed::{Patch, Style};

fn classroom() -> String {
    Style::Classroom.source(Dialect::SMALL21).unwrap()
}

fn try_open(text: impl Into<Vec<u8>>) -> Result<Target, Unusable> {
    Target::open(&Spec::source("test.ml", text), &OpenOptions::default())
}

fn open(text: impl Into<Vec<u8>>) -> Target {
    try_open(text).unwrap()
}

fn open_patch(name: &str) -> Target {
    Patch::load(name).unwrap().open().unwrap().unwrap()
}

fn program(body: &str) -> Program {
    program_in(Dialect::SMALL21, body)
}

fn program_in(dialect: Dialect, body: &str) -> Program {
    Case::parse_in(&format!("Program p {{ {body} }}"), dialect).unwrap().program
}

fn answers(target: &Target, bodies: &[&str], limits: RunLimits) -> Vec<String> {
    let programs: Vec<_> = bodies.iter().map(|body| program(body)).collect();
    target.engine().run(&Vec::from_iter(&programs), limits).iter().map(ToString::to_string).collect()
}

fn answer(target: &Target, body: &str) -> String {
    answers(target, &[body], RunLimits::CONFIRM).remove(0)
}

/// A tiny file with `declarations` after its types, and `action` as the body of its entry point.
/// The program's name is `name`.
fn toy(declarations: &str, action: &str) -> String {
    format!(
        "type stm = ES and cmd = UnL of stm | SeqC of cmd * cmd and dcl = ED\n\
         and block = Block of dcl * cmd and prog = Prog of string * block;;\n\
         {declarations};;\n\
         let progSem (Prog (name, _)) = {action};;\n"
    )
}

/// Set in a process that [`alone`] started.
const ALONE: &str = "SMALL21_TEST_ALONE";

fn is_alone() -> bool {
    std::env::var_os(ALONE).is_some()
}

/// The command that runs the current test again, in a process of its own.
fn alone() -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"]).env(ALONE, "1");
    command
}

fn assert_passes_alone(environment: &[(&str, &OsStr)]) {
    let output = alone().envs(environment.iter().copied()).output().unwrap();
    let report = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(report.contains("1 passed"), "{report}");
}
