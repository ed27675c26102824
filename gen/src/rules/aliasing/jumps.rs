//! Jumps that cross one another. One counter, which only grows, keeps them from repeating for ever.

use small21_interp::tree::{BinOp, Command, Decl, Expr, Stmt, Type};

use crate::Choices;
use crate::builder::{Builder, Feature, Production, production};

pub(super) const PRODUCTIONS: &[Production<(), Vec<Command>>] = &[
    production(2, Feature::Jumps, |builder, ()| builder.repeats == 1, tour).for_aliasing(),
    production(1, Feature::Jumps, |builder, ()| builder.repeats == 1, while_loop).for_aliasing(),
];

/// A new variable or element, with the command that sets it to 0 and the statement that adds 1.
fn counter(builder: &mut Builder) -> (Expr, Command, Stmt) {
    let counter = match builder.one_in(3) {
        true => Expr::element(builder.hoist(|_, name| Decl::array(Type::INT, name, 1)), Expr::number(0)),
        false => Expr::name(builder.hoist(|_, name| Decl::var(Type::INT, name, None))),
    };
    let set = |value| Stmt::assign(counter.clone(), value);
    (counter.clone(), set(Expr::number(0)).into(), set(Expr::sum(counter.clone(), Expr::number(1))))
}

/// Three labelled commands, visited in a drawn order. Each jump is taken once, on its own turn.
fn tour(builder: &mut Builder, _: ()) -> Option<Vec<Command>> {
    let (counter, start, count) = counter(builder);
    let mut labels = [(); 3].map(|()| builder.helper_name());
    let mut stops = labels.map(|label| {
        builder.spend();
        let stmt = if builder.one_in(5) { Stmt::default() } else { builder.perhaps(Builder::change) };
        vec![Command { label: Some(label), stmt }]
    });
    if builder.one_in(2) {
        // This stop is reached through a command that only jumps to it.
        let (stop, relay) = (1 + builder.below(2), builder.helper_name());
        stops[stop].insert(0, Command { label: Some(relay), stmt: Stmt::goto(labels[stop]) });
        labels[stop] = relay;
    }
    let mut position = 0;
    for turn in 0..builder.between(2, 5) {
        let from = position + builder.below(stops.len() - position);
        position = builder.below(stops.len());
        let is_turn = Expr::binary(BinOp::Equal, counter.clone(), Expr::number(turn));
        stops[from].push(
            Stmt::when(is_turn, Stmt::sequence(vec![count.clone(), Stmt::goto(labels[position])])).into(),
        );
    }
    Some([start].into_iter().chain(stops.concat()).collect())
}

/// `l: if (n < 3) [ … n = n + 1; … goto l; ] m: s`, whose body may jump out to `m`.
fn while_loop(builder: &mut Builder, _: ()) -> Option<Vec<Command>> {
    let (counter, start, count) = counter(builder);
    let (again, exit, turns) = (builder.helper_name(), builder.helper_name(), builder.between(2, 3));
    builder.spend();
    let compared = |op, number| Expr::binary(op, counter.clone(), Expr::number(number));
    builder.labels_ahead.push(exit);
    let mut body: Vec<_> = builder.repeated(turns as usize, |builder| {
        builder.perhaps(|builder| (0..builder.below(3)).map(|_| builder.stmt()).collect())
    });
    builder.labels_ahead.pop();
    let leave = builder
        .one_in(3)
        .then(|| Stmt::when(compared(BinOp::Equal, builder.between(1, 2)), Stmt::goto(exit)));
    for stmt in [count].into_iter().chain(leave) {
        body.insert(builder.below(body.len() + 1), stmt);
    }
    body.push(Stmt::goto(again));
    let turn = Stmt::when(compared(BinOp::Less, turns), Stmt::sequence(body));
    Some(vec![
        start,
        Command { label: Some(again), stmt: turn },
        Command { label: Some(exit), stmt: builder.stmt() },
    ])
}
