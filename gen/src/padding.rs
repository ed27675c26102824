//! Brings a program to the edge of the store, with one large array that it never uses.

use arbitrary::Unstructured;
use small21_interp::machine::{self, Config};
use small21_interp::tree::{Decl, Span, Type};
use small21_interp::{Error, Program};

use crate::Choices;
use crate::rewrite::declare_first;

/// A larger store takes the course's files seconds to print.
const LARGEST_FILLED_STORE: usize = 5000;

/// Leaves exactly `spare` cells free at the moment when the program ends or fails.
pub fn leave_spare_cells(program: &mut Program, config: Config, spare: usize, bytes: &mut Unstructured<'_>) {
    let free = free_cells(program, config);
    if free > spare && config.store_size <= LARGEST_FILLED_STORE {
        declare_first(program, config.dialect, array(free - spare, bytes));
    }
}

/// Makes one of the program's allocations, most often the last, fail. The array is the marked node.
pub fn overflow(program: &mut Program, config: Config, bytes: &mut Unstructured<'_>) -> bool {
    let free = free_cells(program, config);
    if free == 0 || config.store_size > LARGEST_FILLED_STORE {
        return false;
    }
    let missing = if bytes.one_in(3) { 1 + bytes.below(config.store_size - free) } else { 1 };
    declare_first(program, config.dialect, Decl { span: Span::MARK, ..array(free + missing, bytes) });
    true
}

fn free_cells(program: &Program, config: Config) -> usize {
    let run = machine::run(program, config);
    if run.error() == Some(Error::StoreFull) { 0 } else { config.store_size - run.store.len() }
}

fn array(length: usize, bytes: &mut Unstructured<'_>) -> Decl {
    let element = if bytes.one_in(2) { Type::BOOL } else { Type::INT };
    Decl::array(element, "filler".into(), length as i64)
}
