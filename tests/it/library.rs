use small21::{Fuzzer, Verdict, run};

fn correct(program: &str) -> String {
    run(program).unwrap()
}

#[test]
fn a_correct_interpreter_passes_in_each_base() {
    for dialect in ["small21+all", "small20+arrays+nat"] {
        let report = Fuzzer::new().dialect(dialect).unwrap().count(4000).run(correct);
        assert_eq!(report.verdict(), Verdict::Pass, "{report}");
        assert!(report.compared() > 3800 && report.findings().is_empty(), "{report}");
    }
}

#[test]
fn a_finding_is_small_and_shows_its_fault_again() {
    let faulty = |program: &str| correct(&program.replace(" > ", " < "));
    let report = Fuzzer::new().count(2000).run(faulty);
    assert_eq!(report.verdict(), Verdict::Fail);
    let finding = &report.findings()[0];
    assert!(finding.program().lines().count() <= 5, "{finding}");
    assert_eq!(correct(finding.program()), finding.expected());
    assert_eq!(faulty(finding.program()), finding.actual());
}

#[test]
fn an_answer_that_is_no_outcome_line_is_quoted() {
    let mumbling =
        |program: &str| if program.contains("goto") { "what?".to_owned() } else { correct(program) };
    let report = Fuzzer::new().count(500).run(mumbling);
    assert!(report.findings()[0].actual().contains("\"what?\""), "{report}");
}

#[test]
fn there_is_no_empty_pass() {
    assert_eq!(Fuzzer::new().count(10).run(correct).verdict(), Verdict::Inconclusive);
    assert_eq!(Fuzzer::new().run(|_| "limit".to_owned()).verdict(), Verdict::Unusable);
}

#[test]
fn refusals_name_their_cause() {
    assert!(run("Program p {\n  int = 1;\n}").unwrap_err().to_string().starts_with("line 2, column 7: "));
    assert!(Fuzzer::new().dialect("small22").unwrap_err().to_string().contains("+pointers"));
}
