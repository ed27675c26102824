//! The limits, under a cap on memory that only Linux enforces.

use small21_interp::limits::TRACE_BYTES;

use crate::oversized::{INPUTS, capped_replay};
use crate::test_dir::{Ran, TestDir};

#[test]
fn input_past_a_limit_is_refused_by_that_limit() {
    for (name, limit, write) in INPUTS {
        let dir = TestDir::new();
        write(&dir.path(""));
        let ran = Ran::from(capped_replay(&dir.path("")));
        assert!(ran.status == 2 && ran.err.contains(limit), "{name}: {ran:?}");
    }
}

#[test]
fn a_trace_near_its_limit_is_replayed() {
    let dir = TestDir::new();
    let body = "int x = 0; l: x = x + 1; if (x < 780000) goto l;";
    dir.write("a.s21", format!("// expect: ok [L0<-780000]\nProgram p {{ {body} }}"));
    let printed = dir.run(&["run", "--trace", "a.s21"]).out;
    assert!(printed.len() > TRACE_BYTES / 10 * 8, "{}", printed.len());
    dir.write("a.trace", printed.strip_suffix("ok [L0<-780000]\n").unwrap());
    assert_eq!(Ran::from(capped_replay(&dir.path(""))).ending(), (0, "1 passed, 0 failed"));
}
