//! Core programs whose outcome tells one meaning of a constructor from another.

use small21_gen::{Generator, ProgramKind, with_seeded_bytes};
use small21_interp::machine::{self, Config};
use small21_interp::{Codes, Dialect, Extension, Outcome, Program, syntax};

use crate::target::Answer;

/// Each ends `ok`, and its store depends on every constructor in it. Some need very few constructors, so that
/// one can be bound before the next. The others rule out a near meaning: a static variable, a loop, `<=`,
/// dynamic scope, a procedure that remembers its results or may not call itself.
const SIMPLE: &[&str] = &[
    "int x;",
    "bool t; int x;",
    "void p() { int x; } p(); p();",
    "int x = 3;",
    "bool t = true; bool f = false;",
    "int x = 3; int y = x; x = 5;",
    "int x = 3; bool t = true; x = 7; t = false;",
    "void p() { int x = 1; x = 2; } p(); p();",
    "const int k = 4; int x = k;",
    "const bool t = true; bool u = t;",
    "int x = 1; void p() { const int k = x; x = k + k; } p(); p();",
    "int[3] a;",
    "int[2] a; a[0] = 4; a[1] = 5;",
    "bool[1] a; bool t = false; a[0] = true; t = a[0];",
    "int[3] a; int i = 2; a[i] = 0; a[a[i]] = 6;",
    "int x = 1; if (true) x = 2;",
    "int x = 1; if (false) x = 2;",
    "bool t = true; int x = 1; if (t) if (true) x = 3;",
    "int x = 1; if (true) goto l; x = 2; l: ;",
    "int x = 1; goto l; x = 2; l: ;",
    "int x = 0; l: x = x + 1; if (x < 3) goto l;",
    "int x = 1; { x = 2; }",
    "int x = 1; { int x = 2; { int y = x; x = 3; } } { int z = x; }",
    "int f() { { return 1; } return 2; } int x = f();",
    "void p() { } int x = 1;",
    "int f(value int n) { } int x = 1;",
    "int x = 1; void p() { x = 2; } p();",
    "int x = 1; void p() { return; x = 2; } p();",
    "int x = 1; void p() { x = 2; { return; } x = 3; } p();",
    "int x = 1; void p(value int n) { n = 5; } p(x);",
    "int x = 1; int y = 0; void p(ref int n) { n = 5; y = x; } p(x);",
    "int x = 1; int y = 0; void p(value int n) { x = 5; y = n; } p(x);",
    "int f() { return 4; } int x = f();",
    "bool f(value bool t) { return t; } bool u = f(true);",
    "int x = 1; int f(ref int n) { n = 2; return 3; } int y = f(x);",
    "int x = 1; int f() { return x; } int g() { int x = 2; return f(); } int y = g();",
    "int x = 1; int f(value int n) { x = x + n; return x; } int y = f(2); int z = f(2);",
    "int f(value int n) { if (n > 0) return f(n - 1) + 2; return 0; } int x = f(2);",
    "int x = 7 + 3;",
    "int x = 2 + 9;",
    "int x = 7 - 3;",
    "int x = 2 - 9;",
    "bool t = 1 < 2; bool f = 2 < 1;",
    "bool t = 0 < 7; bool f = 9 < 3;",
    "bool f = 2 < 2; bool t = 2 < 3;",
    "bool t = 2 > 1; bool f = 1 > 2;",
    "bool t = 7 > 0; bool f = 3 > 9;",
    "bool f = 2 > 2; bool t = 3 > 2;",
    "bool t = 2 == 2; bool f = 1 == 2; bool g = 2 == 1;",
    "bool t = 0 == 0; bool f = 0 == 5; bool g = 5 == 0;",
    "bool t = false == false; bool f = true == false;",
    "bool t = true or false; bool f = false or false; bool u = true or true;",
    "bool t = false or true; bool f = false or false; bool u = true or true;",
    "int x = 1; bool f() { x = 2; return false; } bool t = true or f();",
    "bool t = false; bool f() { t = true; return false; } bool u = t or f();",
    "int x = 1; int f() { x = 9; return 5; } int y = x + f();",
    "int x = 1; int f() { x = 9; return 5; } bool t = x < f();",
    "int x = 1; int f() { x = 9; return 5; } bool t = x > f();",
    "int x = 5; int f() { x = 9; return 5; } bool t = x == f();",
];
const WITH_SEVERAL_PARAMETERS: &[&str] = &[
    "int x = 0; void p(value int a, ref int b) { b = a; } p(4, x);",
    "int f(value int a, value bool t, value int b) { return b; } int x = f(1, true, 3);",
];

/// A call whose arguments have effects and take cells, and the same call with its parameters in reverse.
const ORDER_OF_ARGUMENTS: [&str; 2] = [
    "int n = 0; int g(value int k) { n = n + n + k; return n; }
     int f(value int a, value int b) { return a - b; } int r = f(g(1), g(5));",
    "int n = 0; int g(value int k) { n = n + n + k; return n; }
     int f(value int b, value int a) { return a - b; } int r = f(g(5), g(1));",
];

const GENERATED: u64 = 600;
/// A longer run, or a larger store, costs more than it tells.
const FUEL: u64 = 2000;
const MOST_CELLS: usize = 100;

pub(super) struct Sample {
    pub program: Program,
    pub expected: Outcome,
}

impl Sample {
    fn written(body: &str, dialect: Dialect) -> Sample {
        let program =
            syntax::parse(&format!("Program trial {{ {body} }}"), dialect).expect("it is well formed");
        let expected = machine::run(&program, Config::new(dialect)).into_outcome(dialect, Codes::Course);
        Sample { program, expected }
    }

    pub fn simple(dialect: Dialect) -> Vec<Sample> {
        let several = WITH_SEVERAL_PARAMETERS.iter().filter(|_| dialect.has(Extension::Multiparam));
        SIMPLE.iter().chain(several).map(|body| Sample::written(body, dialect)).collect()
    }

    pub fn order_of_arguments(dialect: Dialect) -> [Sample; 2] {
        ORDER_OF_ARGUMENTS.map(|body| Sample::written(body, dialect))
    }

    /// The seed is not the campaign's, so that a case that was saved under one seed means the same under any.
    pub fn generated(dialect: Dialect, store_size: usize) -> Vec<Sample> {
        let generator = Generator::new(dialect, store_size);
        let sample = |number| {
            let (made, _) =
                with_seeded_bytes(0, number, |bytes| generator.generate_and_run(ProgramKind::Mixed, bytes));
            let run = machine::run(&made.program, Config { fuel: FUEL, ..generator.config() });
            let expected =
                (run.store.len() <= MOST_CELLS).then(|| run.into_outcome(dialect, Codes::Course))?;
            let is_definite = matches!(expected, Outcome::Ok(_) | Outcome::Error(_));
            is_definite.then_some(Sample { program: made.program, expected })
        };
        (0..GENERATED).filter_map(sample).collect()
    }

    /// A new constructor may have codes of its own, so any error will do for another.
    pub fn is_met_by(&self, answer: &Answer) -> bool {
        match (&self.expected, answer.outcome()) {
            (Outcome::Error(_), Some(Outcome::Error(_))) => true,
            (expected, outcome) => outcome.is_some_and(|outcome| expected.agrees_with(outcome)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_sample_ends_ok() {
        let dialect = Dialect::SMALL21.with(Extension::Multiparam).unwrap();
        let samples = [Dialect::SMALL21, dialect].into_iter().flat_map(Sample::simple);
        for sample in samples.chain(Sample::order_of_arguments(dialect)) {
            assert!(matches!(sample.expected, Outcome::Ok(_)), "{}: {}", sample.program, sample.expected);
        }
    }
}
