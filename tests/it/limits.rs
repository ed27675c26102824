//! The limits, under a cap on memory that only Linux enforces.

use small21_interp::limits::TRACE_BYTES;

use crate::desk::{Desk, Ran};
use crate::oversized::{INPUTS, capped_replay};

#[test]
fn input_past_a_limit_is_refused_by_that_limit() {
    for (name, limit, write) in INPUTS {
        let desk = Desk::new();
        write(&desk.path(""));
        let ran = Ran::from(capped_replay(&desk.path("")));
        assert!(ran.status == 2 && ran.err.contains(limit), "{name}: {ran:?}");
    }
}

#[test]
fn a_trace_near_its_limit_is_replayed() {
    let desk = Desk::new();
    let body = "int x = 0; l: x = x + 1; if (x < 780000) goto l;";
    desk.write("a.s21", format!("// expect: ok [L0<-780000]\nProgram p {{ {body} }}"));
    let printed = desk.run(&["run", "--trace", "a.s21"]).out;
    assert!(printed.len() > TRACE_BYTES / 10 * 8, "{}", printed.len());
    desk.write("a.trace", printed.strip_suffix("ok [L0<-780000]\n").unwrap());
    assert_eq!(Ran::from(capped_replay(&desk.path(""))).ending(), (0, "1 passed, 0 failed"));
}
