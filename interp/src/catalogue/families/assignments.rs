//! Assignment as an expression, `++`, `+=`, swap and multiple assignment. Each finds a place once.

use itertools::Itertools;

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{list_of, role};
use crate::catalogue::operands::Operands;
use crate::catalogue::{Construct, Family, List, Position, Sort};
use crate::form::{self, alias, scope, value, var};
use crate::tree::{Decl, Expr, Operand, Stmt, Type};

choices! {
    Gives "gives" {
        New "It gives the new value.",
        Old "It gives the old value.",
    }
    Order "order" {
        ValueFirst "It evaluates e before it finds p.",
        PlaceFirst "It finds p before it evaluates e.",
    }
    Reads "reads" {
        Last "",
        BeforeValue "It reads p before it evaluates e.",
    }
    Finds "finds" {
        FromTheLeft "",
        FromTheRight "The places are found from the right.",
    }
    Undefined "undefined" {
        Refused "",
        Unspecified "",
    }
    Schedule "order" {
        ValuesThenPlaces "All values come first, then all places, then the writes.",
        PlacesThenValues "All places come first, then all values, then the writes.",
        ValuesThenAssignments "All values come first. Then each place is found and written.",
        PlaceThenValue "Each place is found and its value evaluated, and the writes come last.",
        ValueThenPlace "Each value is evaluated and its place found, and the writes come last.",
    }
    SamePlace "same-place" {
        LastWins "",
        FirstWins "Of two values for one place, the first stays.",
        Refused "A place may not stand twice.",
    }
}

const PLACE: &str = "%place";
const OTHER: &str = "%other";
const VALUE: &str = "%value";
const OLD: &str = "%old";

type Operation = fn(Expr, Expr) -> Expr;

/// A statement, or an expression that gives `result` after it.
fn effect(
    position: Position,
    decls: Vec<Decl>,
    write: Stmt,
    result: impl FnOnce() -> &'static str,
) -> Operand {
    match position {
        Position::Stmt => scope(decls, write).into(),
        _ => scope(decls, form::then(write, var(result()))).into(),
    }
}

fn assign(it: &mut Operands, setting: &mut Setting) -> Option<Operand> {
    let mut decls = vec![alias(PLACE, it.expr()?), value(VALUE, it.expr()?)];
    if setting.is(Order::ValueFirst) {
        decls.reverse();
    }
    let gives_old = setting.is(Gives::Old);
    decls.extend(gives_old.then(|| value(OLD, var(PLACE))));
    Some(effect(Position::Expr, decls, Stmt::assign(var(PLACE), var(VALUE)), || {
        if gives_old { OLD } else { PLACE }
    }))
}

fn update(
    position: Position,
    operation: Operation,
    it: &mut Operands,
    setting: &mut Setting,
) -> Option<Operand> {
    let (place, new, old) = (alias(PLACE, it.expr()?), value(VALUE, it.expr()?), value(OLD, var(PLACE)));
    let decls = match setting.pick() {
        Order::ValueFirst => vec![new, place, old],
        Order::PlaceFirst if setting.is(Reads::Last) => vec![place, new, old],
        Order::PlaceFirst => vec![place, old, new],
    };
    let write = Stmt::assign(var(PLACE), operation(var(OLD), var(VALUE)));
    Some(effect(position, decls, write, || if setting.is(Gives::Old) { OLD } else { PLACE }))
}

fn swap(it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let mut decls = vec![alias(PLACE, it.expr()?), alias(OTHER, it.expr()?)];
    if setting.is(Finds::FromTheRight) {
        decls.reverse();
    }
    let exchange = [(PLACE, VALUE), (OTHER, OLD)].map(|(place, new)| Stmt::assign(var(place), var(new)));
    let exchange =
        scope(vec![value(OLD, var(PLACE)), value(VALUE, var(OTHER))], Stmt::sequence(exchange.into()));
    // Whole arrays may be swapped too, and so may what they have left undefined.
    let is_plain = |name| {
        form::branch(
            form::has_type(var(name), Type::INT),
            Expr::boolean(true),
            form::has_type(var(name), Type::BOOL),
        )
    };
    let may_move = setting.is(Undefined::Unspecified);
    let is_known = |name| {
        if may_move {
            form::branch(is_plain(name), form::is_defined(var(name)), Expr::boolean(false))
        } else {
            is_plain(name)
        }
    };
    let are_known = form::branch(is_known(PLACE), is_known(OTHER), Expr::boolean(false));
    Some(scope(decls, form::branch(are_known, exchange, form::unspecified())))
}

fn assign_all(places: Vec<Expr>, values: Vec<Expr>, setting: &mut Setting) -> Stmt {
    if places.len() != values.len() {
        return form::refuse();
    }
    setting.give_up_if(places.is_empty());
    let names = places.iter().map(|_| (setting.temporary(), setting.temporary())).collect_vec();
    let (schedule, same_place) = (setting.pick::<Schedule>(), setting.pick::<SamePlace>());
    let finds = names.iter().zip(places).map(|((name, _), place)| alias(*name, place));
    let values = names.iter().zip(values).map(|((_, name), new)| value(*name, new));
    let mut writes =
        names.iter().map(|(place, new)| form::run(Stmt::assign(var(*place), var(*new)))).collect_vec();
    if same_place == SamePlace::FirstWins {
        setting.give_up_if(schedule == Schedule::ValuesThenAssignments);
        writes.reverse();
    }
    let decls = match schedule {
        Schedule::ValuesThenPlaces => values.chain(finds).chain(writes).collect(),
        Schedule::PlacesThenValues => finds.chain(values).chain(writes).collect(),
        Schedule::ValuesThenAssignments => values.chain(finds.interleave(writes)).collect(),
        Schedule::PlaceThenValue => finds.interleave(values).chain(writes).collect(),
        Schedule::ValueThenPlace => values.interleave(finds).chain(writes).collect(),
    };
    let addresses = names
        .iter()
        .map(|(place, _)| form::address(var(*place)))
        .filter(|_| same_place == SamePlace::Refused);
    let checks = addresses
        .tuple_combinations()
        .map(|(one, other)| Stmt::when(form::equal(one, other), form::refuse()));
    scope(decls, Stmt::sequence(checks.collect()))
}

pub(super) fn family() -> Family {
    let mut family =
        Family::new("assignments", "Assignment as an expression, ++, +=, swap and multiple assignment.");
    let roles = [role("p", Sort::Place), role("e", Sort::Expr)];
    family
        .add(Construct::new(
            "assign",
            Position::Expr,
            roles,
            ["($p = $e)", "assigns e to p, as an expression."],
            assign,
        ))
        .trial(&["y = @assign(z, 7);"])
        .probe("y = @assign(a[s], f(7));")
        .cases(
            "int: @assign($place, $int)
             int: @assign(x, f($small))
             stmt assign.gives=new: { int o; y = @assign(o, $int); z = o; }
             bool: @assign($flag, $bool)",
        );
    add_steps(&mut family);
    add_updates(&mut family);
    let (roles, texts) = (
        [role("p", Sort::Place), role("q", Sort::Place)],
        ["swap($p, $q);", "exchanges the values of p and q."],
    );
    family
        .add(Construct::new("swap", Position::Stmt, roles, texts, swap).in_order())
        .trial(&["@swap(y, z);"])
        .probe("@swap(a[f(1)], a[s]);")
        .probe("@swap(y, u);")
        .cases(
            "stmt: @swap($place, $place);
             stmt: @swap(x, a[$index]);
             stmt: @swap(s, a[s]);
             stmt: @swap($flag, $flag);
             stmt wrong: @swap($place, $flag);
             stmt wrong: @swap($flag, $place);
             stmt wrong swap.undefined=refused: @swap(u, $place);",
        );
    add_multiple(&mut family);
    add_evaluation(&mut family);
    family
}

/// It is tried only with an assignment inside, since a statement that prints its operand would pass too.
fn add_evaluation(family: &mut Family) {
    let assigning = family.constructs.iter().filter(|it| it.position == Position::Expr);
    let uses = assigning
        .map(|it| format!("@evaluate(@{}({}));", it.name, ["z", "7"][..it.roles.len()].join(", ")))
        .collect_vec();
    let (roles, texts) = ([role("e", Sort::Expr)], ["$e;", "evaluates e for its side effects."]);
    family.add(Construct::new("evaluate", Position::Stmt, roles, texts, |it, _| {
        Some(scope(vec![value(VALUE, it.expr()?)], Stmt::default()))
    }));
    for usage in uses {
        family.trial(&[&usage]).cases(format!("stmt: {}", usage.replace("z", "$place").replace('7', "$int")));
    }
}

/// The name, the position, the notation, the step, and what an expression gives.
const STEPS: [(&str, Position, &str, i64, &str); 6] = [
    ("increment", Position::Stmt, "$p++;", 1, PLACE),
    ("decrement", Position::Stmt, "$p--;", -1, PLACE),
    ("post_increment", Position::Expr, "($p++)", 1, OLD),
    ("post_decrement", Position::Expr, "($p--)", -1, OLD),
    ("pre_increment", Position::Expr, "(++$p)", 1, PLACE),
    ("pre_decrement", Position::Expr, "(--$p)", -1, PLACE),
];

fn add_steps(family: &mut Family) {
    for (name, position, notation, step, result) in STEPS {
        let does = if step > 0 { "adds 1 to p" } else { "takes 1 from p" };
        let sentence = match position {
            Position::Stmt => format!("{does}."),
            _ => format!("{does}, and gives the {} value.", if result == OLD { "old" } else { "new" }),
        };
        family.add(Construct::new(
            name,
            position,
            [role("p", Sort::Place)],
            [notation, &sentence],
            move |it, _| {
                let write = Stmt::assign(var(PLACE), Expr::sum(var(OLD), Expr::number(step)));
                Some(effect(position, vec![alias(PLACE, it.expr()?), value(OLD, var(PLACE))], write, || {
                    result
                }))
            },
        ));
        let (sort, before, after) =
            if position == Position::Stmt { ("stmt", "", ";") } else { ("int", "y = ", "") };
        family.trial(&[format!("{before}@{name}(z);")]);
        family.cases(format!("{sort}: @{name}($place){after}\n{sort} wrong: @{name}(u){after}"));
    }
}

/// The names of the statement and the expression, the sign, what it does, and the operation.
const UPDATES: [([&str; 2], &str, &str, Operation); 3] = [
    (["add_to", "added_to"], "+", "adds e to p.", Expr::sum),
    (["take_from", "taken_from"], "-", "takes e from p.", Expr::difference),
    (["multiply_by", "multiplied_by"], "*", "multiplies p by e.", form::product),
];

fn add_updates(family: &mut Family) {
    for (names, sign, sentence, operation) in UPDATES {
        let ways = [(Position::Stmt, "stmt", "", ";"), (Position::Expr, "int", "y = ", "")];
        for (name, (position, sort, before, after)) in names.into_iter().zip(ways) {
            let notation = if position == Position::Stmt {
                format!("$p {sign}= $e;")
            } else {
                format!("($p {sign}= $e)")
            };
            let roles = [role("p", Sort::Place), role("e", Sort::Expr)];
            family
                .add(Construct::new(name, position, roles, [&notation, sentence], move |it, setting| {
                    update(position, operation, it, setting)
                }))
                .trial(&[format!("{before}@{name}(z, 7);")])
                .probe(format!("{before}@{name}(a[s], f(7));"))
                .probe(format!("{before}@{name}(x, f(7));"))
                .cases(format!(
                    "{sort}: @{name}($place, $int){after}
                     {sort}: @{name}(x, f($small)){after}
                     {sort} wrong: @{name}(u, 1){after}
                     {sort} wrong: @{name}(b, true){after}"
                ));
        }
    }
}

fn add_multiple(family: &mut Family) {
    const SENTENCE: &str = "assigns each value to its place, all at once.";
    let lists = [
        role("places", list_of("p", Sort::Place, &[2, 3])),
        role("values", list_of("e", Sort::Expr, &[2, 3])),
    ];
    let in_lists = Construct::new(
        "assign_all",
        Position::Stmt,
        lists,
        ["$places = $values;", SENTENCE],
        |it, setting| Some(assign_all(it.list(Operands::expr)?, it.list(Operands::expr)?, setting)),
    );
    let roles = vec![role("p", Sort::Place), role("e", Sort::Expr)];
    let pairs = [role(
        "pairs",
        Sort::List(List { roles, fixed_lengths: &[2], notation: "$p = $e", separator: " || " }),
    )];
    let in_pairs =
        Construct::new("assign_pairs", Position::Stmt, pairs, ["$pairs;", SENTENCE], |it, setting| {
            let (places, values) = it.list(|pair| pair.expr().zip(pair.expr()))?.into_iter().unzip();
            Some(assign_all(places, values, setting))
        });
    type Usage = fn(&[(&str, &str)]) -> String;
    let usages: [Usage; 2] = [
        |pairs| {
            format!(
                "@assign_all(#[{}], #[{}]);",
                pairs.iter().map(|it| it.0).join(", "),
                pairs.iter().map(|it| it.1).join(", ")
            )
        },
        |pairs| {
            format!(
                "@assign_pairs(#[{}]);",
                pairs.iter().map(|(place, new)| format!("#({place}, {new})")).join(", ")
            )
        },
    ];
    for (construct, usage) in [in_lists, in_pairs].into_iter().zip(usages) {
        family
            .add(construct)
            .trial(&[
                usage(&[("x", "5"), ("y", "6"), ("z", "7")]),
                usage(&[("x", "y"), ("y", "x"), ("z", "7")]),
            ])
            .probe(usage(&[("y", "5"), ("y", "6"), ("z", "7")]))
            .probe(usage(&[("a[f(1)]", "f(5)"), ("a[f(2)]", "f(9)"), ("z", "7")]))
            .probe(usage(&[("s", "1"), ("a[s]", "9"), ("z", "7")]));
        let int = ("$place", "$int");
        for pairs in [
            &[int, int][..],
            &[int, int, int],
            &[int, ("$flag", "$bool"), int],
            &[("s", "1 - s"), ("a[s]", "$int")],
            &[int],
        ] {
            family.cases(format!("stmt: {}", usage(pairs)));
        }
    }
    family.cases("stmt wrong: @assign_all(#[x, y], #[1]);\nstmt wrong: @assign_all(#[x], #[1, 2]);\nstmt wrong: @assign_all(#[x, y], #[1, 2, 3]);");
}
