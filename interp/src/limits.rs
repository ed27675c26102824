//! What the tool accepts and how far it runs a program.

/// The largest program file, in bytes.
pub const FILE_BYTES: usize = 4 << 20;
/// The most words, numbers and signs in one program.
pub const TOKENS: usize = 1_500_000;
/// How deep blocks, brackets and bodies may nest in a program's text.
pub const NESTING: usize = 1000;
/// The most operators in one chain such as `a + b + c`.
pub const OPERATOR_CHAIN: usize = 200_000;
/// The most statements in a program's text, and the most items in one list of an OCaml value.
pub const LIST_ITEMS: usize = 500_000;
/// The largest store that a case may ask for.
pub const STORE_CELLS: usize = 1_000_000;
/// The most frames on the machine's stack.
pub const FRAMES: usize = 10_000;
/// The most names that those frames bind when another is pushed.
pub const BINDINGS: usize = 1_000_000;
/// The most constructs that wait for one of their parts, in all frames together.
pub const UNFINISHED: usize = 250_000;
/// The default work limit of a run: one unit for each construct, cell copied or frame searched.
pub const FUEL: u64 = 20_000_000;
/// The most errors, and the most warnings, that the type checker reports for one program.
pub const DIAGNOSTICS: usize = 1000;
/// The longest trace, in bytes.
pub const TRACE_BYTES: usize = 64 << 20;

/// Runs one level of a recursive walk, on a new piece of native stack if this one is nearly used up.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 << 10, 2 << 20, level)
}
