//! `switch`.

use itertools::Itertools;

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{list_of, optional, role};
use crate::catalogue::exits::{Targets, enclosed};
use crate::catalogue::operands::{Operands, is_literal};
use crate::catalogue::{Construct, Family, List, Position, Sort};
use crate::form::{self, branch, equal, less, not, refuse, scope, var};
use crate::tree::{Expr, Stmt, Type};

choices! {
    Fall "fall" {
        Never "Only that case runs.",
        Through "The cases after it run too.",
    }
    IntoDefault "into-default" {
        Falls "",
        Stops "The default runs only if no label is equal.",
    }
    Unmatched "unmatched" {
        Nothing "",
        Refused "If nothing suits, it is an error.",
    }
    Labels "labels" {
        InOrder "Labels are evaluated in order, up to the one that is equal.",
        AllFirst "All labels are evaluated first.",
        Literals "A label is a literal.",
    }
    Duplicates "duplicates" {
        FirstWins "",
        Refused "Equal labels are refused.",
    }
    Selector "selector" {
        IntOrBool "",
        Int "It takes only integers.",
    }
    DefaultStands "default-stands" {
        Anywhere "",
        Unspecified "",
    }
}

const SELECTOR: &str = "%selector";
const CHOSEN: &str = "%chosen";

fn switch(it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let selector = it.expr()?;
    let mut cases = it.list(|case| Some((case.list(Operands::expr), case.stmt()?)))?;
    let default_apart = it.stmt().filter(|_| cases.iter().all(|(labels, _)| labels.is_some()));
    let is_apart = default_apart.is_some();
    cases.extend(default_apart.map(|body| (None, body)));
    let defaults = cases.iter().positions(|(labels, _)| labels.is_none()).collect_vec();
    let is_early = defaults.first().is_some_and(|position| position + 1 < cases.len());
    let is_unspecified = defaults.len() > 1 || (is_early && setting.is(DefaultStands::Unspecified));
    setting.give_up_if(is_unspecified);

    let numbered = cases
        .iter()
        .zip(0..)
        .flat_map(|((labels, _), number)| labels.iter().flatten().map(move |it| (it.clone(), number)));
    let mut labels = numbered.collect_vec();
    let are_literals = labels.iter().all(|(label, _)| is_literal(label));
    let has_duplicate = labels.iter().tuple_combinations().any(|((one, _), (other, _))| one == other);
    if (has_duplicate || (!are_literals && labels.len() > 1)) && setting.is(Duplicates::Refused) {
        setting.give_up_if(!are_literals);
        return Some(refuse());
    }
    let mut decls = vec![form::value(
        SELECTOR,
        if setting.is(Selector::Int) { form::typed(Type::INT, selector) } else { selector },
    )];
    match if are_literals { Labels::InOrder } else { setting.pick() } {
        Labels::InOrder => {}
        Labels::Literals => setting.give_up_if(true),
        Labels::AllFirst => {
            for (label, _) in &mut labels {
                let name = setting.temporary();
                decls.push(form::value(name, std::mem::replace(label, var(name))));
            }
        }
    }
    let otherwise = match defaults.first() {
        Some(&position) => Expr::number(position as i64),
        None if setting.is(Unmatched::Refused) => refuse(),
        None => Expr::number(cases.len() as i64),
    };
    let test = |rest, (label, number)| branch(equal(var(SELECTOR), label), Expr::number(number), rest);
    decls.push(form::value(CHOSEN, labels.into_iter().rev().fold(otherwise, test)));

    let (falls, end) = (setting.is(Fall::Through), setting.temporary());
    let bodies = cases.into_iter().zip(0..).map(|((labels, body), number)| {
        let is_fallen_into = falls && (labels.is_some() || !is_apart || setting.is(IntoDefault::Falls));
        let (number, chosen) = (Expr::number(number), var(CHOSEN));
        let runs = if is_fallen_into { not(less(number, chosen)) } else { equal(number, chosen) };
        Stmt::when(runs, enclosed(body, Targets { on_break: Some(end), on_continue: None }, setting))
    });
    Some(scope(decls, form::until_raised(end, Stmt::sequence(bodies.collect()))))
}

pub(super) fn family() -> Family {
    let mut family = Family::new("switch", "A choice among cases, by the value of an expression.");
    let case = List {
        roles: vec![optional("labels", list_of("label", Sort::Number, &[1])), role("s", Sort::Stmt)],
        fixed_lengths: &[],
        notation: "case<< $labels>>: $s",
        separator: " ",
    };
    let roles = [role("e", Sort::Expr), role("cases", Sort::List(case)), optional("default", Sort::Stmt)];
    let texts = [
        "switch ($e) { $cases<< default: $default>> }",
        "evaluates e, and runs the first case with an equal label<<, or else $default>>.",
    ];
    // A file has its default among the cases or beside them, so it is given in both ways.
    let with_default = |selector: &str, cases: &str, default: &str| {
        format!("@switch({selector}, #[{cases}, #(#(), {default})], {default});")
    };
    let three = "#(#[1], y = y + 1;), #(#[2], z = z + 1;), #(#[3], t = t + 1;)";
    let broken = "@switch(1, #[#(#[1], [ y = y + 1; @break; y = 0; ]), #(#[2], z = 0;)], #());";
    family
        .add(Construct::new("switch", Position::Stmt, roles, texts, switch))
        .trial(&["3", "2"].map(|selector| format!("@switch({selector}, #[{three}], #());")))
        .trial_of("break", &[broken])
        .probe(broken)
        .probe(with_default("2", three, "w = 5;"))
        .probe(format!("@switch(3, #[{three}], w = 5;);"))
        .probe(with_default("4", three, "w = 5;"))
        .probe(format!("@switch(4, #[{three}], #());"))
        .probe(format!("@switch(2, #[#(#(), w = 5;), {three}], #());"))
        .probe("@switch(1, #[#(#[1], y = 5;), #(#[1], z = 5;)], #());")
        .probe("@switch(2, #[#(#[f(1)], y = 5;), #(#[f(2)], z = 5;), #(#[f(3)], w = 5;)], #());")
        .probe("@switch(b, #[#(#[false], y = 5;), #(#[true], z = 5;)], #());")
        .exits_from("", "", "@switch(1, #[#(#[1], BODY)], #());")
        .cases(format!(
            "stmt: {}
             stmt: {}
             stmt: @switch($selector, #[$cases], #());
             stmt switch.default-stands=anywhere: @switch($selector, #[#(#[4], $case), #(#(), $case), $cases], #());
             stmt switch.selector=int-or-bool: @switch($bool, #[#(#[true], $case), #(#[false], $case)], #());
             stmt switch.selector=int-or-bool wrong: @switch($small, #[#(#[true], $case)], #());
             stmt wrong: {}
             stmt wrong: {}
             selector: $int
             selector: f($small)
             selector: $small
             cases: #(#[1], $case)
             cases: #(#[0], $case), #(#[1], $case), #(#[2], $case)
             cases: #(#[3, 0], $case), #(#[1, -1], $case), #(#[2, 5], $case)
             cases switch.duplicates=first-wins: #(#[$small], $case), #(#[$small], $case), #(#[$small], $case)
             cases switch.duplicates=refused wrong: #(#[1], $case), #(#[2], $case), #(#[1], $case)
             cases switch.labels=in-order: #(#[$int], $case), #(#[$int], $case), #(#[f($small)], $case)
             cases switch.labels=all-first: #(#[$int], $case), #(#[$int], $case), #(#[f($small)], $case)
             case: ${{stmt +loop}}
             case: [ t = t + t + 1; ${{stmt +loop}} ]
             case switch.break=ends: [ ${{stmt +loop}} @break; ]",
            with_default("$selector", "$cases", "[ t = t + t + 2; y = 0; ]"),
            with_default("$selector", "$cases", "$case"),
            with_default("b", "#(#[1], ;)", "y = 0;"),
            with_default("2", "#(#[1], ;), #(#[u], ;)", "y = 0;"),
        ));
    family
}
