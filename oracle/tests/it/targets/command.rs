//! Targets that are not OCaml files.

use small21_interp::{Cell, Outcome};
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target, Unusable};

use super::{answer, answers, program};

fn open(spec: &str) -> Result<Target, Unusable> {
    Target::open(&spec.parse().unwrap(), &OpenOptions { dialect: "small21+for".parse().ok() })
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
