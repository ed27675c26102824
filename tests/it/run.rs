use std::fs::File;
use std::process::Stdio;

use crate::test_dir::{Ran, TestDir, checkout, utf16};

const SUM: &str =
    "// dialect: small21+for\n// perché\nProgram p {\n\tint s = 0;\n\tFor i from 0 to 4 do s = s + i;\n}\n";

fn run(program: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    let dir = TestDir::new();
    dir.write("p.s21", program);
    dir.run(&[&["run", "p.s21"], options].concat())
}

#[test]
fn a_program_runs_however_it_was_saved() {
    let windows = format!("\u{feff}{}", SUM.replace('\n', "\r\n"));
    let latin1 = SUM.chars().map(|c| c as u8).collect();
    let encodings = [utf16(&windows, u16::to_le_bytes), utf16(&windows, u16::to_be_bytes), latin1];
    for saved in [SUM.into(), windows.into(), SUM.replace('\n', "\r").into()].into_iter().chain(encodings) {
        let ran = run(saved, &[]);
        assert_eq!((ran.ending(), ran.err.as_str()), ((0, "ok [L0<-6,L1<-4]"), ""));
    }
}

#[test]
fn fmt_refuses_to_lose_the_letters_of_a_latin1_comment() {
    let dir = TestDir::new();
    dir.write("p.s21", b"Program p { } // perch\xe9");
    let ran = dir.run(&["fmt", "p.s21"]);
    assert!(ran.status != 0 && ran.err.contains("save the file as UTF-8"), "{}", ran.err);
}

#[test]
fn a_dash_is_standard_input() {
    let dir = TestDir::new();
    dir.write("però sì/p.s21", SUM);
    let mut command = dir.command(&["run", "-"]);
    command.stdin(File::open(dir.path("però sì/p.s21")).unwrap());
    assert_eq!(Ran::from(command).out, dir.run(&["run", "però sì/p.s21"]).out);
}

#[test]
fn the_trace_comes_before_the_outcome() {
    let case = checkout("corpus/recorded/argument-mismatch-ref");
    let trace = std::fs::read_to_string(format!("{case}.trace")).unwrap();
    assert_eq!(TestDir::new().run(&["run", "--trace", &format!("{case}.s21")]).out, trace + "error E61.1\n");
}

#[test]
fn an_error_shows_its_place_name_code_and_meaning() {
    let program = "Program p {\n  int x;\n  x = true;\n}";
    let ran = run(program, &[]);
    assert_eq!(ran.ending(), (1, "error E39"));
    let wanted = "error: p.s21:3:3: assign-mismatch (E39): the assigned value has another type than the place\n 3 │   x = true;";
    assert!(ran.err.starts_with(wanted), "{}", ran.err);
    assert_eq!(run(program, &["--codes", "definition"]).ending(), (1, "error E19"));
}

#[test]
fn an_error_in_an_ocaml_value_has_a_place_too() {
    let ran = run("let p = Prog (\"p\", Block (ED,\n  UnL (Upd (Deref (N 1), N 2))));;\nprogSem p;;", &[]);
    assert_eq!(ran.ending(), (1, "error E101.1"));
    assert!(ran.err.starts_with("error: p.s21:2:13: write-not-pointer"), "{}", ran.err);
}

#[test]
fn no_verdict_says_why() {
    for (body, outcome, why) in
        [("l: goto l;", "limit", "units of work"), ("@While(true, ;);", "unspecified", "p.s21:1:13: no rule")]
    {
        let ran = run(format!("Program p {{ {body} }}"), &[]);
        assert_eq!(ran.ending(), (3, outcome));
        assert!(ran.err.contains(why), "{}", ran.err);
    }
}

#[test]
fn bad_input_names_its_cause_and_prints_no_outcome() {
    for (ran, cause) in [
        (run("Program p {\n  int x\n\n", &[]), "p.s21:2:8: expected `;`, found the end"),
        (run("", &[]), "p.s21:1:1: expected `Program`"),
        (run(SUM, &["--dialect", "small21"]), "use `--dialect small21+for`"),
        (run(SUM, &["--dialect", "c"]), "+multidecl +multiparam +for"),
        (run(vec![b' '; 5 << 20], &[]), "p.s21: it is larger than the limit of 4 MiB"),
        (TestDir::new().run(&["run", "missing.s21"]), "cannot read missing.s21"),
    ] {
        assert_eq!(ran.ending(), (2, ""));
        assert!(ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn a_diagnostic_is_short_and_holds_no_escape_sequence() {
    let padding = " ".repeat(1 << 20);
    let ran = run(format!("Program p {{{padding}/* \x1b]0;x\x07 \u{202e} */ x = 1;{padding}}}"), &[]);
    assert!(
        ran.err.len() < 1000 && ran.err.contains(r"/* \u{1b}]0;x\u{7} \u{202e} */ x = 1;"),
        "{}",
        ran.err
    );
    assert!(!ran.err.contains('\x1b'));
    assert!(ran.err.starts_with(&format!("error: p.s21:1:{}: unbound", padding.len() + 27)), "{}", ran.err);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let dir = TestDir::new();
    dir.write("p.s21", format!("Program p {{ int x; {} }}", "x = 1;".repeat(50_000)));
    for arguments in [["run", "p.s21", "--trace"], ["fmt", "p.s21", "--to=ocaml"]] {
        let mut child =
            dir.command(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
