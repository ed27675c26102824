//! `--help`, the manual page, completions and `doctor`.

use crate::test_dir::{Ran, TestDir};

/// Each command's words, with its `--help`.
fn helps(dir: &TestDir, command: &[&str]) -> Vec<(String, String)> {
    let help = dir.run(&[command, &["--help"]].concat()).out;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let below: Vec<_> = names.flat_map(|name| helps(dir, &[command, &[name]].concat())).collect();
    [vec![([&["small21"], command].concat().join(" "), help)], below].concat()
}

#[test]
fn every_command_has_an_example_whose_options_exist() {
    let helps = helps(&TestDir::new(), &[]);
    assert!(helps.iter().any(|(command, _)| command == "small21 corpus add"));
    for (command, help) in &helps {
        let (_, examples) =
            help.split_once("\nExample").unwrap_or_else(|| panic!("{command} has no example"));
        assert!(examples.contains(command), "{help}");
        for line in examples.lines().filter(|line| line.contains("small21 ")) {
            let (_, own_help) = helps.iter().rfind(|(command, _)| line.contains(command)).unwrap();
            let (options, _) = own_help.split_once("\nExample").unwrap();
            for option in line.split(' ').filter(|word| word.starts_with("--")) {
                assert!(options.contains(option), "{option} in `{line}`");
            }
        }
    }
}

#[test]
fn the_manual_page_has_a_section_for_every_command() {
    let dir = TestDir::new();
    let page = dir.run(&["man"]).out.replace('"', "");
    assert!(page.contains(".TH small21 1") && page.contains(r"\-\-baseline"), "{page}");
    for (command, _) in helps(&dir, &[]).iter().skip(1) {
        assert!(page.contains(&command.replace("small21", ".SH").to_uppercase()), "{command}");
    }
}

#[test]
fn completions_know_commands_and_options() {
    let dir = TestDir::new();
    for shell in ["bash", "zsh", "fish", "PowerShell"] {
        let ran = dir.run(&["completions", shell]);
        assert!(ran.status == 0 && ran.out.contains("validate") && ran.out.contains("baseline"), "{shell}");
    }
    let refused = dir.run(&["completions", "csh"]);
    assert!(refused.status == 2 && refused.err.contains("bash"), "{refused:?}");
}

#[test]
fn doctor_says_how_to_get_what_is_missing() {
    let dir = TestDir::new();
    dir.write("file", "");
    let mut command = dir.command(&["doctor"]);
    command.env("PATH", dir.path("nothing")).env("SMALL21_CACHE", dir.path("file/cache"));
    let ran = Ran::from(command);
    assert_eq!(ran.status, 2);
    for advice in ["apt install ocaml`", "cargo install cargo-fuzz --locked", "Set SMALL21_CACHE", "confined"]
    {
        assert!(ran.out.contains(advice), "{advice}: {ran:?}");
    }
}

#[test]
fn doctor_tries_the_ocaml_that_it_finds() {
    small21_testbed::require_ocaml!();
    let ran = TestDir::new().run(&["doctor"]);
    assert!(ran.status == 0 && ran.out.contains("builds and runs the reference"), "{ran:?}");
}

#[test]
fn the_debug_log_goes_to_standard_error_only_when_asked_for() {
    let dir = TestDir::new();
    dir.store("in", [crate::summaries::passing("a.ml")]);
    let merge = |options: &[&str], level: &str| {
        let mut command = dir.command(&[&["merge", "in", "--out", "out"], options].concat());
        command.env("SMALL21_LOG", level);
        Ran::from(command)
    };
    let quiet = merge(&[], "");
    assert_eq!(quiet.err, "");
    for logged in [merge(&["--debug"], ""), merge(&[], "debug")] {
        assert!(logged.err.contains("[DEBUG small21::results]") && logged.out == quiet.out, "{logged:?}");
    }
}
