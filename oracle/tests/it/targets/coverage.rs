//! The branches that single programs take.

use small21_gen::{Generator, ProgramKind, with_seeded_bytes};
use small21_interp::Dialect;
use small21_oracle::target::{BranchSet, Instrumented, OpenOptions, Printed, RunLimits, Spec, Target};
use small21_testbed::require_ocaml;

use super::{classroom, open, program, toy};

/// Each as `function first-last`.
fn named(instrumented: &Instrumented, taken: &BranchSet) -> Vec<String> {
    let branches = taken.ones().map(|number| &instrumented.branches()[number]);
    branches.map(|branch| format!("{} {}-{}", branch.function, branch.first_line, branch.last_line)).collect()
}

#[test]
fn each_program_has_its_own_branches_however_it_ends() {
    require_ocaml!();
    let functions = "exception Refused
        let rec count = function
          | UnL _ -> 1
          | SeqC (a, b) ->
              add a b
        and add a b : int =
          count a + count b
        let check n =
          if n = 3
          then raise Refused;
          if n = 4 then exit 1
          else while n = 5 do () done";
    let action = "(try check (count c) with\nNot_found -> ()); print_string \"Store: []\"";
    let file = toy(functions, action).replace("(name, _)", "(_, Block (_, c))");
    let instrumented = open(file + "let printProg (Prog _) = ()").instrumented().unwrap();
    let programs = ["", "; ; ;", "; ; ; ;", "; ; ; ; ;", ""].map(program);
    let runs = instrumented.run(&Vec::from_iter(&programs));
    let answers: Vec<_> = runs.iter().map(|(answer, _)| answer.to_string()).collect();
    assert_eq!(answers, ["ok []", "error Refused", "crash: called exit with status 1", "timeout", "ok []"]);

    let taken: Vec<_> = runs.iter().map(|(_, taken)| named(&instrumented, taken)).collect();
    let (check, entry) = ("check 10-14", "progSem 15-16");
    let several =
        |rest: &[&'static str]| [&["count 5-5", "count 6-7", "add 8-9", check], rest, &[entry]].concat();
    assert_eq!(taken[0], ["count 5-5", check, "check 11-11", "check 14-14", entry]);
    assert_eq!(taken[1], several(&["check 12-12"]));
    assert_eq!(taken[2], several(&["check 11-11", "check 13-13"]));
    assert_eq!(taken[3], several(&["check 11-11", "check 14-14"]));
    assert_eq!(taken[4], taken[0]);
    assert!(instrumented.branches().iter().any(|branch| branch.first_line == 16), "the handler's arm");

    let (printed, taken) = instrumented.print_all(&[&programs[0]]).remove(0);
    assert_eq!(printed, Printed::Text(String::new()));
    assert_eq!(named(&instrumented, &taken), ["printProg 17-17"]);
}

#[test]
fn marking_the_branches_changes_no_answer() {
    require_ocaml!();
    let generator = Generator::new(Dialect::SMALL21, 1000);
    let generate =
        |case| with_seeded_bytes(1, case, |bytes| generator.generate(ProgramKind::Mixed, bytes).program);
    let programs: Vec<_> = (0..200).map(generate).collect();
    let (target, programs) = (open(classroom()), Vec::from_iter(&programs));
    let (answers, taken): (Vec<_>, Vec<_>) =
        target.instrumented().unwrap().run(&programs).into_iter().unzip();
    assert_eq!(answers, target.engine().run(&programs, RunLimits::BRIEF));
    assert!(taken.iter().all(|taken| !taken.is_clear()));
}

#[test]
fn unreached_branches_are_given_by_line_and_survive_a_death() {
    require_ocaml!();
    let action = "match body with\n\
        | Block (_, UnL ES) -> print_string store\n\
        | Block (_, SeqC _) ->\n\
          if name = \"\" then\n\
            print_string \"never\"\n\
          else exit 1";
    let loaded = "let make () = \"Store: []\" let store = make ()";
    let target = open(toy(loaded, action).replace("(name, _)", "(name, body)"));
    let (one, two) = (program(""), program("; ;"));
    let unreached = |programs: &[_]| {
        let branches = target.instrumented().unwrap().unreached(Default::default(), programs)?;
        Some(branches.iter().map(|branch| branch.first_line).collect::<Vec<_>>())
    };
    assert_eq!(unreached(&[&one]), Some(vec![6]));
    assert_eq!(unreached(&[&two]), Some(vec![5, 8]));
    assert_eq!(unreached(&[&one, &two]), Some(vec![8]));
}

#[test]
fn a_command_says_why_it_has_no_branches() {
    let target = Target::open(&Spec::Command("true".to_owned()), &OpenOptions::default()).unwrap();
    assert!(target.instrumented().err().unwrap().contains("Only an OCaml file"));
}
