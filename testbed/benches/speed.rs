//! Speed and memory, as ratios measured in one run: `cargo bench -p small21-testbed --bench speed`.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::Parser;
use small21_interp::machine::{self, Stop};
use small21_interp::{Cell, Outcome, Program};
use small21_oracle::binding::Cases;
use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target};
use small21_testbed::{Patch, folder};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each turn measures every rate, and the median turn of each ratio counts, so that a busy moment spoils none.
const TURNS: usize = 7;
/// Makes the file answer with the microseconds of CPU time that its own `progSem` took.
const STOPWATCH: &str = r#";; let progSem program =
  let start = Sys.time () in
  (try progSem program with _ -> ());
  printf "\nStore: [L0<-%.0f]" ((Sys.time () -. start) *. 1e6)"#;
/// Few enough programs that the Rust machine finds them in the processor's cache, as OCaml does one that it has just decoded.
const CHUNK: usize = 64;
const FUZZER_SECONDS: u64 = 10;

#[derive(Parser)]
struct Args {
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
    let file = folder().join("../examples/correct.ml");
    let target = Target::open(&Spec::File(file.clone()), &OpenOptions::default())?;
    let quiet = std::fs::read_to_string(&file)?.replace("tracer = true", "tracer = false");
    let timed = Target::open(&Spec::source("timed.ml", quiet + STOPWATCH), &OpenOptions::default())?;
    let cases = Campaign::new(Some(&target), &settings(args.programs, 1)).triage()?.cases;
    print_sizes(&cases, args.programs);
    if args.libfuzzer {
        cargo_fuzz("build").status()?;
    }
    let campaign = |jobs| campaign_rate(&target, &settings(args.programs, jobs));
    let turn = |_| {
        let ([bare, machine], one_core, libfuzzer) = on_one_core(|| {
            let rates = (bare_rates(&timed, &cases, args.programs)?, campaign(1));
            Ok((rates.0, rates.1, args.libfuzzer.then(|| libfuzzer_rate(&file)).transpose()?))
        })?;
        Ok(Rates { bare, machine, one_core, libfuzzer, one_job: campaign(1), two_jobs: campaign(2) })
    };
    let turns: Vec<Rates> = (0..TURNS).map(turn).collect::<Result<_>>()?;
    let print = |name: &str, decimals: usize, measure: fn(&Rates) -> Option<f64>| {
        let mut values: Vec<_> = turns.iter().filter_map(measure).collect();
        values.sort_by(f64::total_cmp);
        if let [least, .., most] = values[..] {
            let median = values[values.len() / 2];
            println!("{name:<44} {median:>6.decimals$}  ({least:.decimals$} to {most:.decimals$})");
        }
    };
    print("examples/correct.ml bare, programs a second", 0, |rates| Some(rates.bare));
    print("Rust machine / bare", 2, |rates| Some(rates.machine / rates.bare));
    print("campaign on one core / bare", 2, |rates| Some(rates.one_core / rates.bare));
    print("one job, on any cores / bare", 2, |rates| Some(rates.one_job / rates.bare));
    print("two jobs / campaign on one core", 2, |rates| Some(rates.two_jobs / rates.one_core));
    print("two jobs / one job", 2, |rates| Some(rates.two_jobs / rates.one_job));
    print("libFuzzer / campaign, both on one core", 2, |rates| Some(rates.libfuzzer? / rates.one_core));
    Ok(())
}

/// Programs a second, in one turn.
struct Rates {
    bare: f64,
    machine: f64,
    one_core: f64,
    one_job: f64,
    two_jobs: f64,
    libfuzzer: Option<f64>,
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

/// The programs that a campaign would send: those that end.
fn ending(cases: &Cases, numbers: std::ops::Range<u64>) -> Vec<Program> {
    let programs = numbers.map(|case| cases.case(case).case.program);
    programs
        .filter(|program| matches!(machine::run(program, cases.config()).stop, None | Some(Stop::Fault(_))))
        .collect()
}

fn print_sizes(cases: &Cases, count: u64) {
    let programs = ending(cases, 0..count.min(10_000));
    let mean =
        |measure: &dyn Fn(&Program) -> f64| programs.iter().map(measure).sum::<f64>() / programs.len() as f64;
    let lines = mean(&|program| program.to_string().lines().count() as f64);
    let steps = mean(&|program| machine::run(program, cases.config()).steps as f64);
    println!("{count} programs of {lines:.1} lines and {steps:.1} steps on average");
}

/// Running alone, in OCaml and in Rust: no generating, sending or comparing.
fn bare_rates(timed: &Target, cases: &Cases, count: u64) -> Result<[f64; 2]> {
    let mut engine = timed.engine();
    let (mut total, mut seconds) = (0.0, [0.0; 2]);
    let stride = 64 * CHUNK as u64;
    for first in (0..count).step_by(stride as usize) {
        let mut programs = Vec::new();
        for start in (first..count.min(first + stride)).step_by(CHUNK) {
            let chunk = ending(cases, start..count.min(start + CHUNK as u64));
            let started = Instant::now();
            chunk.iter().for_each(|program| drop(black_box(machine::run(program, cases.config()))));
            seconds[1] += started.elapsed().as_secs_f64();
            programs.extend(chunk);
        }
        for answer in engine.run(&programs.iter().collect::<Vec<_>>(), RunLimits::CONFIRM) {
            let Some(Outcome::Ok(cells)) = answer.outcome() else { bail!("the timed file gave {answer}") };
            let [Cell::Int(microseconds)] = cells[..] else { bail!("the timed file gave {answer}") };
            seconds[0] += microseconds as f64 / 1e6;
        }
        total += programs.len() as f64;
    }
    Ok(seconds.map(|seconds| total / seconds))
}

fn campaign_rate(target: &Target, settings: &Settings) -> f64 {
    let started = Instant::now();
    let report = Campaign::new(Some(target), settings).run(None, |_| {});
    report.compared as f64 / started.elapsed().as_secs_f64()
}

fn cargo_fuzz(action: &str) -> Command {
    let mut command = Command::new("cargo");
    command.args(["fuzz", action, "differential", "-s", "none"]).current_dir(folder().join(".."));
    command
}

fn libfuzzer_rate(file: &std::path::Path) -> Result<f64> {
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
