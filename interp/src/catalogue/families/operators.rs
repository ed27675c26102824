//! Operators of arithmetic, logic and comparison. The left operand comes first, as in the core.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::role;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, branch, equal, less, not, product, scope, typed, var};
use crate::tree::{Expr, Type};

choices! {
    Rounding "rounding" {
        TowardZero "The quotient is rounded toward zero.",
        Down "The quotient is rounded down.",
        Euclidean "The remainder is never negative.",
    }
    ByZero "by-zero" {
        Refused "",
        Unspecified "A divisor of 0 is not refused.",
    }
    Laziness "right-operand" {
        Lazy "It skips e2 if e1 decides.",
        Strict "Both operands are always evaluated.",
    }
    Compares "compares" {
        IntsAndBools "",
        Ints "It takes only integers.",
    }
}

const LEFT: &str = "%left";
const RIGHT: &str = "%right";

/// Gives `result`, in which the two names stand for the operands' values.
fn strictly(ty: Type, left: Expr, right: Expr, result: Expr) -> Expr {
    scope(vec![form::value(LEFT, typed(ty.clone(), left)), form::value(RIGHT, typed(ty, right))], result)
}

fn rest_of(quotient: Expr) -> Expr {
    Expr::difference(var(LEFT), product(quotient, var(RIGHT)))
}

fn quotient(setting: &mut Setting) -> Expr {
    let (cut, zero) = (|| form::quotient(var(LEFT), var(RIGHT)), || Expr::number(0));
    let moved = |by| Expr::sum(cut(), Expr::number(by));
    let (is_short, is_long) = (less(rest_of(cut()), zero()), less(zero(), rest_of(cut())));
    let rounded = match setting.pick() {
        Rounding::TowardZero => cut(),
        Rounding::Down => branch(branch(less(var(RIGHT), zero()), is_long, is_short), moved(-1), cut()),
        Rounding::Euclidean => branch(is_short, branch(less(var(RIGHT), zero()), moved(1), moved(-1)), cut()),
    };
    let by_zero = if setting.is(ByZero::Refused) { form::refuse() } else { form::unspecified() };
    branch(equal(var(RIGHT), zero()), by_zero, rounded)
}

/// `decisive` is the value of the left operand that makes the right one needless.
fn connective(decisive: bool, left: Expr, right: Expr, setting: &mut Setting) -> Expr {
    let result = |left, right| branch(equal(left, Expr::boolean(decisive)), Expr::boolean(decisive), right);
    match setting.pick() {
        Laziness::Lazy => result(left, typed(Type::BOOL, right)),
        Laziness::Strict => strictly(Type::BOOL, left, right, result(var(LEFT), var(RIGHT))),
    }
}

type Meaning = fn(Expr, Expr, &mut Setting) -> Expr;

/// The name, the sign, the sorts of the operands and of the result, what it gives, and its meaning.
const BINARY: [(&str, &str, &str, &str, &str, Meaning); 9] = [
    ("multiply", "*", "int", "int", "the product of e1 and e2", |a, b, _| product(a, b)),
    ("divide", "/", "int", "int", "the quotient of e1 by e2", |a, b, it| {
        strictly(Type::INT, a, b, quotient(it))
    }),
    ("remainder", "%", "int", "int", "the remainder of e1 by e2", |a, b, it| {
        strictly(Type::INT, a, b, rest_of(quotient(it)))
    }),
    ("at_most", "<=", "int", "bool", "whether e1 is at most e2", |a, b, _| {
        strictly(Type::INT, a, b, not(less(var(RIGHT), var(LEFT))))
    }),
    ("at_least", ">=", "int", "bool", "whether e1 is at least e2", |a, b, _| not(less(a, b))),
    ("differs", "!=", "int", "bool", "whether e1 differs from e2", |a, b, it| {
        not(equal(if it.is(Compares::Ints) { typed(Type::INT, a) } else { a }, b))
    }),
    ("and", "and", "bool", "bool", "whether e1 and e2 are both true", |a, b, it| connective(false, a, b, it)),
    ("or_else", "||", "bool", "bool", "whether e1 or e2 is true", |a, b, it| connective(true, a, b, it)),
    ("xor", "xor", "bool", "bool", "whether just one of e1 and e2 is true", |a, b, _| {
        strictly(Type::BOOL, a, b, not(equal(var(LEFT), var(RIGHT))))
    }),
];

pub(super) fn family() -> Family {
    let mut family = Family::new("operators", "*, /, remainder, minus, not, and, xor, <=, >= and !=.");
    for (name, sign, operand, result, gives, meaning) in BINARY {
        let roles = [role("e1", Sort::Expr), role("e2", Sort::Expr)];
        let texts = [&*format!("($e1 {sign} $e2)"), &*format!("gives {gives}.")];
        let construct = Construct::new(name, Position::Expr, roles, texts, move |it, setting| {
            Some(meaning(it.expr()?, it.expr()?, setting))
        });
        let pairs = match operand {
            "int" => ["7, 2", "2, 7", "6, 3", "5, 5"],
            _ => ["true, true", "true, false", "false, true", "false, false"],
        };
        let table: String =
            pairs.iter().zip(1..).map(|(pair, n)| format!("{result} r{n} = @{name}({pair}); ")).collect();
        family.add(construct.in_order()).trial(&[table]);
        family.cases(format!("{result}: @{name}(${operand}, ${operand})"));
        match name {
            "divide" | "remainder" => {
                for pair in ["-7, 2", "7, -2", "7, 0"] {
                    family.probe(format!("x = @{name}({pair});"));
                }
                family.cases(format!("int: @{name}($signed, $signed)"))
            }
            "and" => family.probe("b = @and(false, h(true));"),
            "or_else" => family.probe("b = @or_else(true, h(true));"),
            "differs" => family
                .probe("b = @differs(true, false);")
                .cases("bool differs.compares=ints-and-bools: @differs($bool, $bool)"),
            "at_most" | "at_least" => family.cases(format!("bool: @{name}($extreme, $extreme)")),
            _ => &mut family,
        };
        let other = if operand == "int" { "bool" } else { "int" };
        family.cases(format!("{result} wrong: @{name}(${other}, ${other})"));
    }
    family
        .add(Construct::new(
            "negate",
            Position::Expr,
            [role("e", Sort::Expr)],
            ["-($e)", "gives minus e."],
            |it, _| Some(Expr::difference(Expr::number(0), typed(Type::INT, it.expr()?))),
        ))
        .trial(&["x = @negate(5); y = @negate(-2);"])
        .add(Construct::new(
            "not",
            Position::Expr,
            [role("e", Sort::Expr)],
            ["not($e)", "gives the opposite of e."],
            |it, _| Some(not(it.expr()?)),
        ))
        .trial(&["b = @not(true); d = @not(false);"])
        .cases(
            "int: @negate($int)
             bool: @not($bool)
             signed: $small
             signed: 0 - $small
             signed: 6 + $small
             signed: -6 - $small
             extreme: $signed
             extreme: 4611686018427387903
             extreme: -4611686018427387904",
        );
    family
}
