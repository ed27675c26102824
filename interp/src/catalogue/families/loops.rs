//! Loops with a test, and the `break` and `continue` of any loop.

use crate::catalogue::choice::choices;
use crate::catalogue::construct::role;
use crate::catalogue::exits::looping;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, branch};
use crate::tree::Stmt;

choices! {
    Stray "outside" {
        Refused "Anywhere else it is refused.",
        Unspecified "",
    }
}

/// The name, whether the test comes first, the value that ends the loop, the notation and the sentence.
const LOOPS: [(&str, bool, bool, [&str; 2]); 4] = [
    ("while", true, false, ["while ($e) $s", "tests e, and runs s again and again while it is true."]),
    ("until", true, true, ["until ($e) $s", "tests e, and runs s again and again until it is true."]),
    ("do_while", false, false, ["do $s while ($e);", "runs s, then goes on if e is true."]),
    ("repeat_until", false, true, ["repeat $s until ($e);", "runs s, then stops if e is true."]),
];

pub(super) fn family() -> Family {
    let mut family =
        Family::new("loop", "A loop with a test before or after its body, with break and continue.");
    for (name, tests_first, ends_on, texts) in LOOPS {
        let roles = [role("e", Sort::Expr), role("s", Sort::Stmt)];
        family.add(Construct::new(name, Position::Stmt, roles, texts, move |it, setting| {
            let test = it.expr()?;
            Some(looping(it.stmt()?, setting, |body, end| {
                let test = if ends_on { Stmt::when(test, end) } else { branch(test, Stmt::default(), end) };
                if tests_first { vec![test, body] } else { vec![body, test] }
            }))
        }));
        let before = |counter: &str, bound: &str| match ends_on {
            true => format!("{counter} + 1 > {bound}"),
            false => format!("{counter} < {bound}"),
        };
        let turns = |bound| format!("@{name}({}, {{ tick(); z = z + 1; }});", before("z", bound));
        family.trial(&[turns("6"), turns("0")]);
        family.exits_from_loop(&format!("@{name}({}, [ tick(); BODY ]);", before("n", "3")));
        let (test, body) = (before("$k", "$small"), "${stmt +loop +turn}");
        family.cases(format!(
            "stmt: [ $k = 0; @{name}({test}, [ $k = $k + 1; {body} ]); ]
             stmt: [ $k = 0; @{name}(h({test}), [ $k = $k + 1; {body} {body} ]); ]
             stmt: [ $k = 0; @{name}({}, {{ int z = $int; $k = $k + 1; {body} }}); ]
             stmt: @{name}({}, {body});
             stmt: @{name}($bool, {body});",
            before("$k", "$int"),
            before("f($small) + x", "7"),
        ));
    }
    let texts = ["loop $s", "runs s again and again."];
    family
        .add(Construct::new("forever", Position::Stmt, [role("s", Sort::Stmt)], texts, |it, setting| {
            Some(looping(it.stmt()?, setting, |body, _| vec![body]))
        }))
        .trial(&["@forever([ tick(); if (n > 3) @break; y = y + 1; ]);"])
        .exits_from_loop("@forever([ tick(); if (n > 3) @break; BODY ]);")
        .cases("stmt break: [ $k = 0; @forever([ $k = $k + 1; if ($k > $small) @break; ${stmt +loop +turn} ]); ]");
    for (name, texts) in [
        ("break", ["break;", "leaves the nearest construct that it can end."]),
        ("continue", ["continue;", "goes on to the next turn of the nearest loop."]),
    ] {
        family.add(
            Construct::new(name, Position::Stmt, [], texts, |_, setting| {
                Some::<Stmt>(if setting.is(Stray::Refused) { form::refuse() } else { form::unspecified() })
            })
            .auxiliary(),
        );
        family.probe(format!("@{name};"));
    }
    family
}
