//! A conditional with two branches, as a statement and as an expression.

use crate::catalogue::construct::{optional, role};
use crate::catalogue::exits::inside;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::branch;

pub(super) fn family() -> Family {
    let mut family =
        Family::new("conditional", "A conditional with two branches, or a conditional expression.");
    family
        .add(Construct::new(
            "if_else",
            Position::Stmt,
            [role("e", Sort::Expr), role("s1", Sort::Stmt), optional("s2", Sort::Stmt)],
            ["if ($e) $s1<< else $s2>>", "runs s1 if e is true<<, and $s2 otherwise>>."],
            |it, setting| {
                let (test, then, otherwise) = (it.expr()?, it.stmt()?, it.stmt().unwrap_or_default());
                Some(branch(test, inside(then, setting), inside(otherwise, setting)))
            },
        ))
        .trial(&[
            "@if_else(z < 4, z = z + 5;, y = 6;);",
            "@if_else(z < 2, z = 5;, y = y + 6;);",
            "@if_else(z < 5, [ tick(); z = z + 1; ], ;);",
        ])
        .exits_from("", "", "@if_else(true, BODY, ;);")
        .cases(
            "stmt: @if_else($bool, $stmt, $stmt);
             stmt: @if_else($bool, $stmt, [ $stmt $stmt ]);
             stmt: @if_else($bool, $stmt, #());",
        );
    family
        .add(Construct::new(
            "choose",
            Position::Expr,
            [role("e", Sort::Expr), role("e1", Sort::Expr), role("e2", Sort::Expr)],
            ["($e ? $e1 : $e2)", "gives e1 if e is true, and e2 otherwise. Only that one is evaluated."],
            |it, _| Some(branch(it.expr()?, it.expr()?, it.expr()?)),
        ))
        .trial(&["x = @choose(z < 4, 5, 6); y = @choose(z < 2, 7, 8);"])
        .cases(
            "int: @choose($bool, $int, $int)
             bool: @choose($bool, $bool, $bool)
             index: @choose($bool, $index, $index)",
        );
    family
}
