//! Speed and memory, as ratios measured in one run: `cargo bench --bench speed -- [FILE.ml]`.

use std::borrow::Cow;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use small21_interp::machine;
use small21_interp::{Cell, Outcome, Program};
use small21_oracle::binding::Cases;
use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::check::TestCase;
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target};
use small21_testbed::{Patch, folder};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each turn measures every rate, and the median turn of each ratio counts, so that a busy moment spoils none.
const TURNS: usize = 5;
/// Makes the file answer with the microseconds of CPU time that its own `progSem` took.
const STOPWATCH: &str = r#";; let progSem program =
  let start = Stdlib.Sys.time () in
  (try progSem program with _ -> ());
  Printf.printf "\nStore: [L0<-%.0f]" ((Sys.time () -. start) *. 1e6)"#;
/// The bare rate is that of the file as OCaml compiles it, without the driver's faster `List`.
const PLAIN_LISTS: &str = "module List = Stdlib.List;;";
/// Few enough programs that the Rust machine finds them in the processor's cache, as OCaml does one that it has just decoded.
const CHUNK: usize = 64;
const FUZZER_SECONDS: u64 = 10;

#[derive(Parser)]
struct Args {
    /// The interpreter to measure with [default: examples/correct.ml]
    file: Option<PathBuf>,
    #[arg(long, default_value_t = 100_000)]
    programs: u64,
    /// Also measure the `differential` libFuzzer target, which needs cargo-fuzz
    #[arg(long)]
    libfuzzer: bool,
    /// Also measure peak memory, after a tenth of this many programs and after all (Linux)
    #[arg(long, value_name = "PROGRAMS")]
    memory: Option<u64>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn settings(count: u64, jobs: usize) -> Settings {
    Settings { seed: 1, jobs, budget: Budget::count(count), ..Settings::default() }
}

fn main() -> Result<()> {
    let args = Args::parse();
    // First, since a peak cannot be taken back.
    if let Some(programs) = args.memory {
        memory(programs)?;
    }
    let file = args.file.unwrap_or(folder().join("../examples/correct.ml"));
    let target = Target::open(&Spec::File(file.clone()), &OpenOptions::default())?;
    let quiet = String::from_utf8_lossy(&std::fs::read(&file)?).replace("tracer = true", "tracer = false");
    let timed = Spec::source("timed.ml", format!("{PLAIN_LISTS}\n{quiet}\n{STOPWATCH}"));
    let timed = Target::open(&timed, &OpenOptions::default())?;
    let cases = Campaign::new(Some(&target), &settings(args.programs, 1)).triage()?.cases;
    print_sizes(&cases, args.programs);
    if args.libfuzzer {
        cargo_fuzz("build").status()?;
    }
    let (campaign, edits) =
        (|jobs| campaign_seconds(&target, &settings(args.programs, jobs)), Edits::new(&file)?);
    let turn = |number| {
        let (bare, one_core, libfuzzer) = on_one_core(|| {
            let times = (bare_times(&timed, &cases, args.programs)?, campaign(1));
            Ok((times.0, times.1, args.libfuzzer.then(|| libfuzzer_rate(&file)).transpose()?))
        })?;
        let (compilation, validation) = (edits.compile()?, edits.validate(number + 1)?);
        Ok(Turn { bare, one_core, two_jobs: campaign(2), libfuzzer, compilation, validation })
    };
    let turns: Vec<Turn> = (0..TURNS).map(turn).collect::<Result<_>>()?;
    let print = |name: &str, decimals: usize, measure: &dyn Fn(&Turn) -> Option<f64>| {
        let mut values: Vec<_> = turns.iter().filter_map(measure).collect();
        values.sort_by(f64::total_cmp);
        if let [least, .., most] = values[..] {
            let median = values[values.len() / 2];
            println!("{name:<44} {median:>6.decimals$}  ({least:.decimals$} to {most:.decimals$})");
        }
    };
    print("bare, programs a second", 0, &|it| Some(it.bare.programs / it.bare.ocaml));
    print("campaign on one core, programs a second", 0, &|it| Some(it.bare.programs / it.one_core));
    print("campaign on one core / bare", 2, &|it| Some(it.bare.ocaml / it.one_core));
    print("two jobs / campaign on one core", 2, &|it| Some(it.one_core / it.two_jobs));
    print("Rust machine / bare, on the core's programs", 2, &|it| {
        Some(it.bare.ocaml_on_core / it.bare.machine)
    });
    print("libFuzzer / campaign, both on one core", 2, &|it| {
        Some(it.libfuzzer? * it.one_core / args.programs as f64)
    });
    print("a plain compilation, seconds", 2, &|it| Some(it.compilation));
    print("validate after an edit, in compilations", 1, &|it| Some(it.validation / it.compilation));
    Ok(())
}

/// Seconds, but for the rate of `libfuzzer`.
struct Turn {
    bare: Bare,
    one_core: f64,
    two_jobs: f64,
    libfuzzer: Option<f64>,
    compilation: f64,
    validation: f64,
}

/// Running alone: no generating, sending or comparing.
#[derive(Default)]
struct Bare {
    programs: f64,
    ocaml: f64,
    ocaml_on_core: f64,
    machine: f64,
}

/// A copy of the file that is saved again and again, with a cache of its own.
struct Edits {
    folder: tempfile::TempDir,
    text: Vec<u8>,
}

impl Edits {
    /// The first run is not measured, since it also builds what every file shares.
    fn new(file: &Path) -> Result<Edits> {
        let edits = Edits { folder: tempfile::tempdir()?, text: std::fs::read(file)? };
        edits.validate(0).map(|_| edits)
    }

    fn seconds(&self, command: &mut Command) -> Result<f64> {
        let started = Instant::now();
        let status = command.current_dir(&self.folder).stdout(Stdio::null()).status()?;
        ensure!(status.success(), "{command:?} ended with {status}");
        Ok(started.elapsed().as_secs_f64())
    }

    fn compile(&self) -> Result<f64> {
        self.seconds(Command::new("ocamlopt").args(["-w", "-a", "mine.ml", "-o", "mine"]))
    }

    /// Each edit moves every line, so nothing that was built from the last one is of use.
    fn validate(&self, edit: usize) -> Result<f64> {
        std::fs::write(
            self.folder.path().join("mine.ml"),
            ["\n".repeat(edit).as_bytes(), &self.text].concat(),
        )?;
        let mut validate = Command::new(env!("CARGO_BIN_EXE_small21"));
        self.seconds(validate.args(["validate", "mine.ml"]).env("XDG_CACHE_HOME", self.folder.path()))
    }
}

/// Keeps this thread, and the processes that it starts, on one core. Otherwise one job would have two to use.
#[cfg(target_os = "linux")]
fn on_one_core<T>(measure: impl FnOnce() -> Result<T>) -> Result<T> {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let (all, mut one) = (sched_getaffinity(None)?, CpuSet::new());
    one.set(sched_getcpu());
    sched_setaffinity(None, &one)?;
    let measured = measure();
    sched_setaffinity(None, &all)?;
    measured
}

#[cfg(not(target_os = "linux"))]
fn on_one_core<T>(measure: impl FnOnce() -> Result<T>) -> Result<T> {
    measure()
}

/// What a campaign sends for these cases, twins too: first of the core, and then the rest.
fn sent(cases: &Cases, numbers: std::ops::Range<u64>) -> [Vec<Program>; 2] {
    let mut programs = [Vec::new(), Vec::new()];
    for TestCase { program, check, expected, .. } in numbers.map(|number| cases.case(number).case) {
        let all = check.programs(&program).unwrap_or(vec![Cow::Borrowed(&program)]);
        if expected.as_ref().is_none_or(|it| it.doubt().is_none()) {
            programs[usize::from(expected.is_none())].extend(all.into_iter().map(Cow::into_owned));
        }
    }
    programs
}

fn print_sizes(cases: &Cases, count: u64) {
    let [core, others] = sent(cases, 0..count.min(10_000));
    let mean = |programs: &[Program], measure: &dyn Fn(&Program) -> usize| {
        programs.iter().map(measure).sum::<usize>() as f64 / programs.len().max(1) as f64
    };
    let lines = |program: &Program| program.to_string().lines().count();
    let steps = mean(&core, &|program| machine::run(program, cases.config()).steps as usize);
    println!(
        "{count} cases. The core's programs have {:.1} lines and {steps:.1} steps on average",
        mean(&core, &lines)
    );
    let share = 100 * others.len() / (core.len() + others.len());
    println!("{share}% of the programs have a new construct, and {:.1} lines", mean(&others, &lines));
}

fn bare_times(timed: &Target, cases: &Cases, count: u64) -> Result<Bare> {
    let (mut engine, mut bare) = (timed.engine(), Bare::default());
    for first in (0..count).step_by(CHUNK) {
        let [core, others] = sent(cases, first..count.min(first + CHUNK as u64));
        let started = Instant::now();
        core.iter().for_each(|program| drop(black_box(machine::run(program, cases.config()))));
        bare.machine += started.elapsed().as_secs_f64();
        let answers = engine.run(&core.iter().chain(&others).collect::<Vec<_>>(), RunLimits::BRIEF);
        for (position, answer) in answers.iter().enumerate() {
            // One that never ends has no time of its own.
            let Some(Outcome::Ok(cells)) = answer.outcome() else { continue };
            let [Cell::Int(microseconds)] = cells[..] else { bail!("the timed file gave {answer}") };
            bare.programs += 1.0;
            bare.ocaml += microseconds as f64 / 1e6;
            bare.ocaml_on_core += if position < core.len() { microseconds as f64 / 1e6 } else { 0.0 };
        }
    }
    Ok(bare)
}

/// From the first case to the last. What comes before and after is in the time of `validate`.
fn campaign_seconds(target: &Target, settings: &Settings) -> f64 {
    let mut run = Campaign::new(Some(target), settings).start(None).expect("it was bound before");
    let started = Instant::now();
    while run.next_round() {}
    started.elapsed().as_secs_f64()
}

fn cargo_fuzz(action: &str) -> Command {
    let mut command = Command::new("cargo");
    command.args(["fuzz", action, "differential", "-s", "none"]).current_dir(folder().join(".."));
    command
}

fn libfuzzer_rate(file: &Path) -> Result<f64> {
    let inputs = tempfile::tempdir()?;
    let output = cargo_fuzz("run")
        .arg(inputs.path())
        .args(["--", "-print_final_stats=1", &format!("-max_total_time={FUZZER_SECONDS}")])
        .env("SMALL21_AGAINST", file)
        .output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    // It stops at the first whole second past its limit, so only its own rate is right.
    let rate =
        log.lines().find_map(|line| line.strip_prefix("stat::average_exec_per_sec:")?.trim().parse().ok());
    rate.with_context(|| format!("cargo fuzz gave no rate:\n{log}"))
}

/// On a file that is wrong about most programs.
fn memory(programs: u64) -> Result<()> {
    let target = Patch::load("faults/open/classroom-stray-first-cell")?.open()??;
    let (mut at_a_tenth, mut at_the_end) = (None, None);
    let report = Campaign::new(Some(&target), &settings(programs, 2)).run(None, |report| {
        at_the_end = peak_megabytes();
        if report.programs <= programs / 10 {
            at_a_tenth = at_the_end;
        }
    });
    let failed: u64 = report.findings.iter().map(|finding| finding.count).sum();
    let (early, late) = at_a_tenth.zip(at_the_end).context("this system shows no peak memory")?;
    println!("{programs} programs, of which {failed} failed");
    println!("peak memory: {early:.1} MB after a tenth, {late:.1} MB at the end ({:.2} times)", late / early);
    Ok(())
}

fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
    Some(kilobytes? / 1024.0)
}
