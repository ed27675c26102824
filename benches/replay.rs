//! Shows that `small21 replay` grows in step with its input, and what it costs to refuse one past a limit.
//! A ratio near 10 is linear, and one near 100 is quadratic.

#[path = "../tests/it/oversized.rs"]
mod oversized;

use std::fs;
use std::io::read_to_string;
use std::path::Path;
use std::process::{Command, Stdio};

use small21_oracle::target::ocaml::Toolchain;
use tempfile::TempDir;
use wait4::Wait4;

const REPEATS: usize = 5;
/// Enough long cases for their cost to outweigh that of starting.
const LONG_CASES: usize = 20;

/// What grows, its smaller size, and at any size the number of cases and their body.
type Shape = (&'static str, usize, fn(usize) -> (usize, String));

const SHAPES: [Shape; 3] = [
    ("cases", 1000, |n| {
        (n, "int x = 0; int f(int n) { return n + 1; } l: x = f(x); if (x < 5) goto l;".to_owned())
    }),
    ("operator chain", 5000, chains),
    // The larger trace must stay below what is kept of a target's.
    ("statements", 2500, |n| (LONG_CASES, format!("int x = 0; {}", "x = x + 1; ".repeat(n)))),
];

/// Both sizes are past the thread's own stack, and the larger is past the reference's.
const LONGEST_CHAINS: Shape = ("operator chain", 20_000, chains);

fn chains(operators: usize) -> (usize, String) {
    (LONG_CASES, format!("int x = 0{};", " + 1".repeat(operators)))
}

/// Processor time, and the peak of resident memory. Both cover the target's process too.
#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    mebibytes: f64,
}

/// The least cost of a command, which must end in `status` and print just `wanted`.
fn measure(mut command: Command, status: i32, wanted: &str) -> Cost {
    let mut least = Cost { milliseconds: f64::MAX, mebibytes: f64::MAX };
    for _ in 0..REPEATS {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let printed = read_to_string(child.stdout.take().unwrap()).unwrap();
        let ended = child.wait4().unwrap();
        assert_eq!((ended.status.code(), printed.trim_end()), (Some(status), wanted), "{command:?}");
        let time = ended.rusage.utime + ended.rusage.stime;
        least.milliseconds = least.milliseconds.min(1000.0 * time.as_secs_f64());
        least.mebibytes = least.mebibytes.min(ended.rusage.maxrss as f64 / f64::from(1 << 20));
    }
    least
}

fn small21() -> Command {
    Command::new(env!("CARGO_BIN_EXE_small21"))
}

/// The program is not run in this process, since a child's peak of memory starts from its parent's.
fn write_cases(folder: &Path, count: usize, body: &str, with_traces: bool) {
    let program = format!("Program p {{ {body} }}");
    fs::write(folder.join("0.s21"), &program).unwrap();
    let ran = small21().args(["run", "--trace", "0.s21"]).current_dir(folder).output().unwrap();
    let printed = String::from_utf8(ran.stdout).unwrap();
    let (trace, outcome) = printed.trim_end().rsplit_once('\n').unwrap();
    for number in 0..count {
        fs::write(folder.join(format!("{number}.s21")), format!("// expect: {outcome}\n{program}")).unwrap();
        if with_traces {
            fs::write(folder.join(format!("{number}.trace")), trace).unwrap();
        }
    }
}

/// Every case must pass, with no trace left unchecked.
fn replay((count, body): (usize, String), with_traces: bool, target: Option<&str>) -> Cost {
    let folder = TempDir::new().unwrap();
    write_cases(folder.path(), count, &body, with_traces);
    let mut command = small21();
    command.arg("replay").arg(folder.path()).args(target.map(|target| format!("--against={target}")));
    measure(command, 0, &format!("{count} passed, 0 failed"))
}

fn print_growth(target: Option<&str>) {
    let start = replay((1, String::new()), false, target);
    let side = target.unwrap_or("Rust");
    println!("| {side} | one empty case | 1 | no | {:.0} | | {:.0} |", start.milliseconds, start.mebibytes);
    for (name, size, cases) in SHAPES.into_iter().chain(target.is_none().then_some(LONGEST_CHAINS)) {
        for (with_traces, traces) in [(false, "no"), (true, "yes")] {
            let [small, large] = [size, 10 * size].map(|size| replay(cases(size), with_traces, target));
            let ratio = (large.milliseconds - start.milliseconds) / (small.milliseconds - start.milliseconds);
            println!(
                "| {side} | {name} | {size} | {traces} | {:.0} → {:.0} | {ratio:.0} | {:.0} → {:.0} |",
                small.milliseconds, large.milliseconds, small.mebibytes, large.mebibytes
            );
        }
    }
}

fn print_refusals() {
    println!("| Too large | Time, ms | Memory, MiB |\n|---|---|---|");
    for (name, _, write) in oversized::INPUTS {
        let folder = TempDir::new().unwrap();
        write(folder.path());
        let cost = measure(oversized::capped_replay(folder.path()), 2, "0 passed, 1 failed");
        println!("| {name} | {:.0} | {:.0} |", cost.milliseconds, cost.mebibytes);
    }
}

fn main() {
    println!(
        "| On | Input | Size | Traces | Time, ms | Ratio | Memory, MiB |\n|---|---|---|---|---|---|---|"
    );
    print_growth(None);
    match Toolchain::find() {
        Ok(_) => print_growth(Some("reference")),
        Err(missing) => eprintln!("the reference is left out: {missing}"),
    }
    if cfg!(target_os = "linux") {
        println!();
        print_refusals();
    }
}
