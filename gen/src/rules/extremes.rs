//! One part of a program made far deeper or longer than usual.
//!
//! Small programs find most faults sooner. These find a limit that an interpreter should not have: on the
//! height of its stack, the turns of a loop or the length of a list.

use small21_interp::tree::{BinOp, Command, Decl, Expr, Stmt};

use super::{commands, procs};
use crate::Choices;
use crate::builder::{
    Builder, Extent, Feature, Production, Routine, Signature, Sort, Wanted, always, production,
};

/// Each is just past a round number.
const EXTENTS: &[Extent] = &[5, 6, 7, 9, 9, 11, 11, 13, 17, 17, 21, 33, 33, 51, 65, 101];
/// More in one frame would use up the names that the generator has.
pub(crate) const MOST_NAMES: Extent = 51;
/// They take several times as long to run as other programs.
const RARITY: usize = 20;

pub(super) const PRODUCTIONS: &[Production<Extent, Vec<Command>>] = &[
    production(3, Feature::Recursion, always, |builder, depth| command(procs::deep_call(builder, depth))),
    production(3, Feature::Jumps, always, commands::counted_loop),
    production(2, Feature::Jumps, always, long_jump),
    production(4, Feature::Blocks, always, deep_nest),
    production(2, Feature::Blocks, always, |builder, count| command(large_block(builder, count))),
    production(2, Feature::Basics, always, |builder, count| command(operator_chain(builder, count))),
    production(2, Feature::Arrays, always, long_array),
];

pub(crate) fn draw(bytes: &mut impl Choices) -> Option<Extent> {
    bytes.one_in(RARITY).then(|| bytes.one_of(EXTENTS))
}

pub(crate) fn command(stmt: Stmt) -> Option<Vec<Command>> {
    Some(vec![stmt.into()])
}

impl Builder<'_, '_> {
    /// The program's extreme part, if it is to have one and this is its turn.
    pub fn extreme_part(&mut self) -> Option<Vec<Command>> {
        let extent = self.extent?;
        if self.size_left > 3 && !self.one_in(3) {
            return None;
        }
        self.extent = None;
        self.tables.extremes.emit(self, extent)
    }
}

/// A jump over many commands, some with labels of their own.
fn long_jump(builder: &mut Builder, count: Extent) -> Option<Vec<Command>> {
    let entry = builder.new_label();
    let jump = Stmt::goto(builder.scope[entry].name);
    let mut commands = vec![builder.conditional(|_| jump).into()];
    for _ in 0..count {
        let label = builder.one_in(2).then(|| builder.helper_name());
        commands.push(Command { label, stmt: builder.flat_update() });
    }
    commands.push(builder.labelled(entry));
    Some(commands)
}

/// Blocks, procedures or both, each within the one before.
fn deep_nest(builder: &mut Builder, depth: Extent) -> Option<Vec<Command>> {
    let procs_in_three = builder.one_of(&[0, 1, 3]);
    let outermost_is_proc = builder.one_in(2);
    command(nest(builder, depth, outermost_is_proc, procs_in_three))
}

fn nest(builder: &mut Builder, levels: Extent, is_proc: bool, procs_in_three: usize) -> Stmt {
    if !is_proc {
        return builder.in_block(|builder| nest_level(builder, levels, procs_in_three));
    }
    let signature = Signature { result: builder.one_in(2).then(|| builder.sort()), formals: Vec::new() };
    let name = builder.hoist(|builder, name| {
        builder.proc_with(name, &signature, |builder| {
            let mut stmts = nest_level(builder, levels, procs_in_three);
            stmts.push(builder.final_return(signature.result));
            (Vec::new(), stmts)
        })
    });
    builder.invocation(name, Vec::new(), signature.result)
}

/// The innermost level uses names from all the others, and may return through them.
fn nest_level(builder: &mut Builder, levels: Extent, procs_in_three: usize) -> Vec<Stmt> {
    if builder.one_in(3) {
        builder.add_plain_variable();
    }
    if levels > 1 {
        let is_proc = builder.below(3) < procs_in_three;
        let inner = nest(builder, levels - 1, is_proc, procs_in_three);
        return [inner].into_iter().chain(builder.one_in(3).then(|| builder.flat_update())).collect();
    }
    let mut stmts = vec![builder.stmt(), builder.stmt()];
    if let Routine::Proc { result } = builder.routine
        && builder.one_in(2)
    {
        stmts.push(builder.final_return(result));
    }
    stmts
}

/// A block with many declarations, or many statements.
fn large_block(builder: &mut Builder, count: Extent) -> Stmt {
    let (decls, stmts) = if builder.one_in(2) { (count, 3) } else { (1, count) };
    builder.in_block(|builder| {
        (0..decls.min(MOST_NAMES)).for_each(|_| builder.add_plain_variable());
        (1..=stmts)
            .map(|number| if number < stmts { builder.flat_update() } else { builder.stmt() })
            .collect()
    })
}

/// It leans to the left, to the right or to both sides.
fn operator_chain(builder: &mut Builder, count: Extent) -> Stmt {
    let (sort, operators) = match builder.below(3) {
        2 => (Sort::BOOL, [BinOp::Or, BinOp::Equal]),
        _ => (Sort::INT, [BinOp::Plus, BinOp::Minus]),
    };
    let leaning = builder.below(3);
    let first = builder.with_levels(1, |builder| builder.expr(sort));
    let chain = (0..count).fold(first, |chain, _| {
        let (operator, operand) = (builder.one_of(&operators), builder.leaf(sort));
        if builder.below(2) < leaning {
            Expr::binary(operator, operand, chain)
        } else {
            Expr::binary(operator, chain, operand)
        }
    });
    let place = builder.place(Wanted::to_write(sort));
    builder.assignment(place, chain)
}

/// Writes its last element and two others, and reads one back.
fn long_array(builder: &mut Builder, extent: Extent) -> Option<Vec<Command>> {
    let (element, length) = (builder.sort(), i64::from(extent) * builder.one_of(&[1, 1, 4]));
    let array = builder.hoist(|_, name| Decl::array(element.written(), name, length));
    let indices = [length - 1, builder.between(0, length - 1), builder.between(0, length - 1)];
    let at = |index| Expr::element(array, Expr::number(index));
    let mut commands = Vec::new();
    for index in indices {
        let value = builder.leaf(element);
        commands.push(builder.assignment(at(index), value).into());
    }
    let (place, value) = (builder.place(Wanted::to_write(element)), at(builder.one_of(&indices)));
    commands.push(builder.assignment(place, value).into());
    Some(commands)
}
