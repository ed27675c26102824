//! Functions that work when first called, and fail the next time.
//!
//! They show an interpreter that keeps something of a call: its result, its cells or a check that passed.

use small21_interp::Error::{MissingReturn, ReadBounds, UndefinedRead, WriteBounds};
use small21_interp::Needs;
use small21_interp::tree::{BinOp, Block, Decl, Expr, Formal, Mode, Stmt};

use crate::builder::{Builder, Defects, Planter, Site, Sort, Unit};
use crate::rules::proc_decl;

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Small21,
    planters: &[Planter::new(
        &[MissingReturn, UndefinedRead, ReadBounds, WriteBounds],
        Site::Expr(two_calls),
    )],
    ..Unit::EMPTY
};

/// `f(0) + f(1)`
fn two_calls(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let (turn, local) = (builder.helper_name(), builder.helper_name());
    let first_time = |stmt| Stmt::when(Expr::binary(BinOp::Less, Expr::name(turn), Expr::number(1)), stmt);
    let (value, give) = (builder.literal(Sort::INT), |result| Stmt::returning(Some(result)));
    let array = Decl::array(Sort::INT.written(), local, 1);
    let (only_element, element) =
        (Expr::element(local, Expr::number(0)), Expr::element(local, Expr::name(turn)));
    let (decls, stmts) = match defects.first {
        MissingReturn => (Vec::new(), vec![first_time(give(value))]),
        UndefinedRead => (
            vec![Decl::var(Sort::INT.written(), local, None)],
            vec![first_time(Stmt::assign(Expr::name(local), value)), give(Expr::name(local))],
        ),
        ReadBounds => (vec![array], vec![Stmt::assign(only_element, value), give(element)]),
        _ => (vec![array], vec![Stmt::assign(element, value), give(Expr::name(turn))]),
    };
    let formals = vec![Formal { mode: Mode::Value, ty: Sort::INT.written(), name: turn }];
    let body = Block::new(decls, stmts);
    let name = builder.hoist(|_, name| proc_decl(Some(Sort::INT), name, formals, body));
    let [first, second] = [0, 1].map(|turn| Expr::apply(name, vec![Expr::number(turn)]));
    Some(Expr::sum(first, second))
}
