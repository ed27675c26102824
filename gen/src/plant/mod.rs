//! Plants one error in a program that is otherwise well-typed.
//!
//! A planter makes one construct, and lists that construct's checks in their order. The planned
//! error's check fails, those before it pass, and those after it may fail too. So the prediction
//! holds, and an interpreter that checks in another order gives itself away.

mod calls;
mod decl;
mod expr;
mod parts;
mod second_call;
mod stmt;

use crate::builder::Unit;

pub(crate) const UNITS: [&Unit; 5] =
    [&decl::UNIT, &expr::UNIT, &stmt::UNIT, &calls::UNIT, &second_call::UNIT];
