//! Shows that time and memory grow in step with the input: each stage at one size and at ten times
//! that size. A ratio near 10 is linear, and one near 100 is quadratic.

use std::fmt::Write;
use std::hint::black_box;

use cpu_time::ThreadTime;
use peak_alloc::PeakAlloc;
use small21_interp::check::check;
use small21_interp::machine::{self, Config};
use small21_interp::{Base, Case, Dialect, limits, term};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const REPEATS: usize = 5;

/// A name, the smaller size, and the program's body at any size.
type Shape = (&'static str, usize, fn(usize) -> String);

const SHAPES: &[Shape] = &[
    ("operator chain", 15_000, |n| format!("int x = 0{};", " + 1".repeat(n))),
    ("statements", 3000, |n| format!("int x = 0; {}", "x = x + 1; ".repeat(n))),
    ("declarations", 3000, |n| each(n, |k| format!("int x{k} = {k};"))),
    ("labels", 3000, |n| each(n, |k| format!("l{k}: goto l{};", k + 1)) + &format!("l{n}: ;")),
    ("array literal", 5000, |n| format!("int[{n}] a; a = {{0{}}};", ", 1".repeat(n - 1))),
    ("formals", 3000, |n| {
        format!("void f({}int x) {{}} f({}0);", each(n, |k| format!("int x{k},")), "0,".repeat(n))
    }),
    ("chain of calls", 900, |n| {
        each(n, |k| format!("void f{k}() {{ f{}(); }}", k + 1)) + &format!("void f{n}() {{}} f0();")
    }),
    ("calls between declarations", 2000, |n| {
        let large = format!("int f() {{ if (false) [ {} ] return 0; }}", "x = 1;".repeat(n));
        format!("int x; {large} {}", each(n, |k| format!("int y{k} = f();")))
    }),
    ("nested blocks", 99, |n| {
        format!("int x; {}", format!("{}{}", "{ int x; x = 1;".repeat(n), "}".repeat(n)).repeat(20))
    }),
    ("nested brackets", 99, |n| {
        format!("int x; {}", format!("x = {}1{};", "1 + (".repeat(n), ")".repeat(n)).repeat(20))
    }),
    ("nested unknown constructors", 99, |n| format!("x = {}1{};", "@A(".repeat(n), ")".repeat(n)).repeat(20)),
];

const STAGES: [&str; 6] = ["parse", "check", "run", "print", "lower", "lift"];

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// The least processor time in seconds, and the peak of new heap memory in bytes.
fn measure<T>(stage: impl Fn() -> T) -> (f64, f64) {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    let times = (0..REPEATS).map(|_| {
        let start = ThreadTime::now();
        black_box(stage());
        start.elapsed().as_secs_f64()
    });
    (times.fold(f64::MAX, f64::min), (HEAP.peak_usage() - before).max(1) as f64)
}

fn measure_stages(body: &str) -> [(f64, f64); STAGES.len()] {
    let (source, dialect) = (format!("Program p {{ {body} }}"), Dialect::full(Base::Small21));
    let parse = || Case::parse_in(&source, dialect).expect("each shape is within the limits").program;
    let (program, config) = (parse(), Config { store_size: limits::STORE_CELLS, ..Config::new(dialect) });
    let value = term::to_ocaml(&program, dialect);
    [
        measure(parse),
        measure(|| check(&program, dialect)),
        measure(|| machine::run(&program, config)),
        measure(|| program.to_string()),
        measure(|| term::to_ocaml(&program, dialect)),
        measure(|| Case::parse_any(&value, Some(dialect)).expect("each value is within the limits")),
    ]
}

fn main() {
    println!("Time and memory at ten times the size, as multiples\n");
    println!("| Input | Size | {} | All, larger size |", STAGES.join(" | "));
    println!("|---|---|{}---|", "---|".repeat(STAGES.len()));
    for (name, size, body) in SHAPES {
        let (small, large) = (measure_stages(&body(*size)), measure_stages(&body(10 * size)));
        let mut row = format!("| {name} | {size} |");
        for (small, large) in small.iter().zip(large) {
            let _ = write!(row, " {:.0} / {:.0} |", large.0 / small.0, large.1 / small.1);
        }
        println!("{row} {:.0} ms |", 1000.0 * large.iter().map(|(time, _)| time).sum::<f64>());
    }
}
