//! Speed and memory, as ratios measured in one run: `cargo bench -p small21-testbed --bench speed`.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Parser;
use small21_interp::Program;
use small21_interp::machine::{self, Stop};
use small21_oracle::campaign::{Budget, Campaign, Cases, Settings};
use small21_oracle::engine::{OpenOptions, Spec, Target};
use small21_testbed::{Patch, folder};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The rates are measured in turns, and the best turn of each counts, so that a busy moment spoils none.
const TURNS: usize = 3;
/// As many programs as a campaign holds at once, so that all sides find them in the cache.
const CHUNK: usize = 256;
const FUZZER_SECONDS: u64 = 20;

#[derive(Parser)]
struct Args {
    #[arg(long, default_value_t = 50_000)]
    programs: u64,
    /// Also measure the `differential` libFuzzer target, which needs cargo-fuzz
    #[arg(long)]
    libfuzzer: bool,
    /// Measure peak memory instead, after a tenth of this many programs and after all (Linux)
    #[arg(long, value_name = "PROGRAMS")]
    memory: Option<u64>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn settings(count: u64, jobs: usize) -> Settings {
    Settings {
        seed: 1,
        jobs,
        budget: Budget { count: Some(count), ..Budget::UNLIMITED },
        ..Settings::default()
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(programs) = args.memory {
        return memory(programs);
    }
    let file = folder().join("../examples/correct.ml");
    let target = Target::open(&Spec::File(file.clone()), &OpenOptions::default())?;
    let cases = Cases::new(target.profile().config(), &settings(args.programs, 1));
    let mut best = [0f64; 4];
    for _ in 0..TURNS {
        let [bare, rust] = bare_rates(&target, &cases, args.programs)?;
        let [one, two] = [1, 2].map(|jobs| campaign_rate(&target, &settings(args.programs, jobs)));
        best.iter_mut().zip([bare, rust, one, two]).for_each(|(best, rate)| *best = best.max(rate));
    }
    let [bare, rust, one, two] = best;
    print_sizes(&cases, args.programs);
    println!("examples/correct.ml, bare  {bare:>9.0} programs/s");
    println!("Rust machine               {rust:>9.0}  {:.2} of bare", rust / bare);
    println!("campaign, one job          {one:>9.0}  {:.2} of bare", one / bare);
    println!("campaign, two jobs         {two:>9.0}  {:.2} of one job", two / one);
    if args.libfuzzer {
        let rate = libfuzzer_rate(&file)?;
        println!("libFuzzer differential     {rate:>9.0}  {:.2} of one job", rate / one);
    }
    Ok(())
}

/// The programs that a campaign would send: those that end.
fn ending(cases: &Cases, numbers: std::ops::Range<u64>) -> Vec<Program> {
    let programs = numbers.map(|case| cases.program(case).program);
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
fn bare_rates(target: &Target, cases: &Cases, count: u64) -> Result<[f64; 2]> {
    let (mut total, mut seconds) = (0.0, [0.0; 2]);
    let stride = 16 * CHUNK as u64;
    for first in (0..count).step_by(stride as usize) {
        let mut programs = Vec::new();
        for start in (first..count.min(first + stride)).step_by(CHUNK) {
            let chunk = ending(cases, start..count.min(start + CHUNK as u64));
            let started = Instant::now();
            chunk.iter().for_each(|program| drop(black_box(machine::run(program, cases.config()))));
            seconds[1] += started.elapsed().as_secs_f64();
            programs.extend(chunk);
        }
        let rate = target.bare_rate(&programs.iter().collect::<Vec<_>>()).context("the file gave no rate")?;
        seconds[0] += programs.len() as f64 / rate;
        total += programs.len() as f64;
    }
    Ok(seconds.map(|seconds| total / seconds))
}

fn campaign_rate(target: &Target, settings: &Settings) -> f64 {
    let started = Instant::now();
    let report = Campaign::new(Some(target), None, settings).run(None, |_| {});
    report.compared as f64 / started.elapsed().as_secs_f64()
}

fn libfuzzer_rate(file: &std::path::Path) -> Result<f64> {
    let inputs = tempfile::tempdir()?;
    let output = Command::new("cargo")
        .args(["fuzz", "run", "differential", "-s", "none"])
        .arg(inputs.path())
        .args(["--", "-print_final_stats=1", &format!("-max_total_time={FUZZER_SECONDS}")])
        .env("SMALL21_AGAINST", file)
        .current_dir(folder().join(".."))
        .output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    let inputs = log
        .lines()
        .find_map(|line| line.strip_prefix("stat::number_of_executed_units:")?.trim().parse::<f64>().ok());
    Ok(inputs.with_context(|| format!("cargo fuzz gave no count:\n{log}"))? / FUZZER_SECONDS as f64)
}

/// On a file that is wrong about most programs.
fn memory(programs: u64) -> Result<()> {
    let target = Patch::load("faults/open/classroom-stray-first-cell")?.open()??;
    let mut at_a_tenth = None;
    let report = Campaign::new(Some(&target), None, &settings(programs, 2)).run(None, |report| {
        if report.programs >= programs / 10 {
            at_a_tenth.get_or_insert_with(peak_megabytes);
        }
    });
    let failed: u64 = report.findings.iter().map(|finding| finding.count).sum();
    let (early, late) = (at_a_tenth.flatten().context("no peak")?, peak_megabytes().context("no peak")?);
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
