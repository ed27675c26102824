//! The meanings of the textbook's constructs, against values that were worked out from their descriptions.

use small21_interp::catalogue::{self, FAMILIES, Prediction, Settings};
use small21_interp::machine::Config;
use small21_interp::{Case, Dialect, Extension};

/// The value of `r`, which is declared last, or `error`.
fn result(choices: &str, decls: &str, commands: &str) -> String {
    let program = catalogue::complete(&format!("{decls} int r = 0; {commands}"), Dialect::SMALL21).unwrap();
    let case =
        Case { notes: vec![("choices".into(), choices.into())], ..Case::new(program, Dialect::SMALL21) };
    let settings = catalogue::settings_of(&case).unwrap();
    match catalogue::predictions(&case.program, Config::from(&case), &settings).next().unwrap().1 {
        Prediction::Ends(variables) => variables.last().unwrap().1[0].to_string(),
        Prediction::Fails => "error".to_owned(),
        Prediction::Open => "open".to_owned(),
    }
}

fn assert_results(decls: &str, commands: &str, expected: &[(&str, &str)]) {
    for (choices, value) in expected {
        assert_eq!(result(choices, decls, commands), *value, "{commands} with {choices:?}");
    }
}

#[test]
fn loops_count_as_their_choices_say() {
    let sum = |bounds| format!(r#"@for_up(#(), "i", {bounds}, r = r + i;);"#);
    assert_results("", &sum("1, 4, #()"), &[("", "10"), ("for_up.end=excluded", "6")]);
    assert_results("", &sum("4, 1, -2"), &[("", "6"), ("for_up.negative-step=refused", "error")]);
    let moving = r#"@for_up(#(), "i", 1, z, #(), [ z = 1; r = r + 1; ]);"#;
    assert_results("", moving, &[("", "3"), ("for_up.end-evaluated=each-turn", "1")]);
    let skipping = "@do_while(n < 3, [ n = n + 1; if (n == 3) @continue; r = r + n; ]);";
    assert_results("", skipping, &[("", "3"), ("do_while.continue=refused", "error")]);
    let returning = "int g() { @while(true, { return 5; }); return 7; }";
    assert_results(
        returning,
        "r = g();",
        &[("", "5"), ("while.return=refused", "error"), ("while.return=banned", "open")],
    );
    assert_results("void q() { @break; }", "@while(true, q(););", &[("", "error")]);
}

#[test]
fn a_switch_falls_through_only_by_choice() {
    let switch = "@switch(2, #[#(#[1], r = 1;), #(#[2], r = r + 2;), #(#[3], r = r + 4;)], r = r + 8;);";
    let expected =
        [("", "2"), ("switch.fall=through", "14"), ("switch.fall=through switch.into-default=stops", "6")];
    assert_results("", switch, &expected);
}

#[test]
fn quotients_are_rounded_in_three_ways() {
    let roundings = ["toward-zero", "down", "euclidean"];
    for (operands, quotients, remainders) in [
        ("-7, 2", ["-3", "-4", "-4"], ["-1", "1", "1"]),
        ("7, -2", ["-3", "-4", "-3"], ["1", "-1", "1"]),
        ("-7, -2", ["3", "3", "4"], ["-1", "-1", "1"]),
        ("-6, 2", ["-3", "-3", "-3"], ["0", "0", "0"]),
    ] {
        for (name, values) in [("divide", quotients), ("remainder", remainders)] {
            let got = roundings
                .map(|it| result(&format!("{name}.rounding={it}"), "", &format!("r = @{name}({operands});")));
            assert_eq!(got, values, "{name}({operands})");
        }
    }
}

#[test]
fn each_mode_passes_in_its_own_way() {
    // The argument is `a[s]`, which is 0 at the call and 2 once `s` has changed.
    for (mode, value) in
        [("constant", "0"), ("need", "2"), ("name", "2"), ("value_result", "0"), ("result", "error")]
    {
        let decls = format!("int g(@{mode} int e) {{ s = 1; return e; }}");
        assert_eq!(result("", &decls, "r = g(a[s]);"), value, "{mode}");
    }
    let twice =
        |mode| result("", &format!("int g(@{mode} int e) {{ return e + e; }}"), "y = g(f(0)); r = x;");
    assert_eq!([twice("need"), twice("name")], ["2", "3"]);
    let moved = "void q(@result int e) { e = 7; s = 1; }";
    assert_results(moved, "q(a[s]); r = a[1];", &[("", "2"), ("result.place-found=at-return", "7")]);
    let passing = "int o() { return y; } int g(@procedural(#[]) int e) { int y = 9; return e(); }";
    assert_results(passing, "r = g(o);", &[("", "2"), ("procedural.binding=shallow", "9")]);
}

#[test]
fn aggregates_statics_and_exceptions_keep_their_cells() {
    let matrix = r#"declare @matrix(#type(int), "m", #[#2, #3]);"#;
    let spilling = r#"@at("m", #[1, 0]) = 5; r = @at("m", #[0, 3]);"#;
    assert_results(matrix, spilling, &[("", "error"), ("at.checks=offset", "5")]);
    let counter = r#"int g() { declare @static(#type(int), "e", y); e = e + 1; return e; }"#;
    assert_results(
        counter,
        "y = 10; r = g() + g();",
        &[("", "23"), ("static.initialised=with-procedure", "7")],
    );
    let thrower = r#"int g() { z = 10; @throw("e1", 5); return 0; }"#;
    let caught =
        r#"@try(r = g();, #[#("e2", #(), #(), ;), #("e1", #(), "w", r = w + z;)], #(), r = r + 100;);"#;
    assert_results(thrower, caught, &[("", "115")]);
    assert_results(thrower, "r = g();", &[("", "error")]);
}

#[test]
fn every_trial_can_be_passed_and_every_probe_has_a_meaning() {
    let config = Config::new(Dialect::SMALL21.with(Extension::Multiparam).unwrap());
    let any = |text: &str, holds: fn(&Prediction) -> bool| {
        let program =
            catalogue::complete(text, config.dialect).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert!(
            catalogue::predictions(&program, config, &Settings::default()).any(|(_, it)| holds(&it)),
            "{text}"
        );
    };
    for family in FAMILIES.iter() {
        let trials = family.trials.iter().flat_map(|trial| &trial.programs);
        trials.for_each(|text| any(text, |it| matches!(it, Prediction::Ends(_))));
        family.probes.iter().for_each(|probe| any(&probe.program, |it| *it != Prediction::Open));
    }
}

#[test]
fn a_program_is_shown_as_a_textbook_would() {
    let text = "Program p { int x; @repeat_until(@at_most(x + 1, 3), x = 1;); @if_else(true, ;, #()); }";
    let program = Case::parse(text).unwrap().program;
    let shown = "Program p {\n  int x;\n  repeat x = 1; until (((x + 1) <= 3));\n  if (true) ;\n}\n";
    assert_eq!(catalogue::in_notation(&program), shown);
    assert_eq!(Case::parse(&program.to_string()).unwrap().program, program);
}

#[test]
fn a_misspelt_choice_is_named() {
    let case = Case::parse("// choices: while.return=never\nProgram p { @while(false, ;); }").unwrap();
    assert!(catalogue::outcome_of(&case).unwrap().unwrap_err().contains("while.return=never"));
}
