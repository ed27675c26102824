//! The fault benchmark: `cargo bench -p small21-testbed --bench faults`.

use std::num::NonZero;
use std::time::Duration;

use anyhow::Result;
use clap::Parser;
use rayon::prelude::*;
use small21_interp::{Case, decode};
use small21_oracle::summary::Finding;
use small21_testbed::Patch;
use small21_testbed::power::{self, Fault, Location, PROGRAMS};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Args {
    /// Only the faults whose names hold one of these words
    words: Vec<String>,
    /// The faults that are kept out of sight while tuning, in place of the open ones
    #[arg(long)]
    held_out: bool,
    /// The slips in new and in reshaped constructs, in place of the open faults
    #[arg(long, conflicts_with = "held_out")]
    features: bool,
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// How many programs the campaigns get whose findings are counted
    #[arg(long, default_value_t = PROGRAMS)]
    campaign: u64,
    /// Only every N-th fault
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZero<usize>,
    /// Parts to leave out
    #[arg(long, value_enum, value_delimiter = ',')]
    skip: Vec<Part>,
    /// Look for fixes in the files with three faults, as `validate` does. It takes much longer
    #[arg(long)]
    fixes: bool,
    /// Print each finding
    #[arg(long)]
    verbose: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Baselines,
    Findings,
    Triples,
    Suspects,
}

struct Row {
    /// For each seed.
    generated: Vec<Option<u64>>,
    plain: Vec<Option<u64>>,
    corpus: Vec<Option<u64>>,
    findings: Vec<Finding>,
    reduction_times: Vec<Duration>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let mut patches = args.folders().iter().map(|it| Patch::list(it)).collect::<Result<Vec<_>>>()?.concat();
    patches.retain(|patch| args.words.is_empty() || args.words.iter().any(|word| patch.name.contains(word)));
    let faults =
        patches.into_par_iter().step_by(args.every.get()).map(Fault::open).collect::<Result<Vec<_>>>()?;
    let corpus = corpus()?;

    println!(
        "{:<52} {:<34} {:>6} {:>6} {:>8}  lines",
        "fault", "found after, by seed", "plain", "corpus", "findings"
    );
    let measured = |fault| {
        let row = measure(fault, &args, &corpus);
        print_row(fault, &row, args.verbose);
        row
    };
    let rows: Vec<_> = faults.par_iter().map(measured).collect();
    println!("\n{} faults, {} seeds, up to {PROGRAMS} programs each", rows.len(), args.seeds);
    print_power("generator", rows.iter().map(|row| &row.generated));
    if args.runs(Part::Baselines) {
        print_power("plain grammar", rows.iter().map(|row| &row.plain));
        print_power("corpus alone", rows.iter().map(|row| &row.corpus));
    }
    if args.runs(Part::Findings) {
        print_findings(&rows);
    }
    if args.runs(Part::Triples) {
        print_triples(&faults, &args);
    }
    if args.runs(Part::Suspects) {
        print_locations(&faults, &args);
    }
    Ok(())
}

impl Args {
    fn folders(&self) -> &'static [&'static str] {
        match (self.held_out, self.features) {
            (true, _) => &["faults/held-out"],
            (_, true) => &["extensions/faults", "reshapings/faults"],
            _ => &["faults/open"],
        }
    }

    fn runs(&self, part: Part) -> bool {
        !self.skip.contains(&part)
    }
}

fn corpus() -> Result<Vec<Case>> {
    let files = walkdir::WalkDir::new(small21_testbed::folder().join("../corpus")).sort_by_file_name();
    let paths = files.into_iter().flatten().map(walkdir::DirEntry::into_path);
    let cases = paths.filter(|path| path.extension().is_some_and(|extension| extension == "s21"));
    cases.map(|path| Ok(Case::parse(&decode(&std::fs::read(path)?))?)).collect()
}

fn measure(fault: &Fault, args: &Args, corpus: &[Case]) -> Row {
    let by_seed = |found: fn(&Fault, u64) -> _| (1..=args.seeds).map(|seed| found(fault, seed)).collect();
    let baselines = args.runs(Part::Baselines);
    let findings = if args.runs(Part::Findings) { fault.findings(1, args.campaign) } else { Vec::new() };
    Row {
        generated: by_seed(Fault::found_after),
        plain: if baselines { by_seed(Fault::found_by_plain_grammar) } else { Vec::new() },
        corpus: baselines.then(|| fault.found_in_corpus(corpus)).into_iter().collect(),
        reduction_times: findings.iter().filter_map(|finding| fault.time_to_reduce(finding, 1)).collect(),
        findings,
    }
}

fn shown(programs: Option<u64>) -> String {
    programs.map_or("never".to_owned(), |programs| programs.to_string())
}

/// A fault that was never found counts as later than any other.
fn median_run(runs: impl IntoIterator<Item = Option<u64>>) -> Option<u64> {
    median(runs.into_iter().map(|found| found.unwrap_or(u64::MAX))).filter(|&programs| programs != u64::MAX)
}

fn median<T: Ord>(values: impl IntoIterator<Item = T>) -> Option<T> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort();
    (!values.is_empty()).then(|| values.swap_remove(values.len() / 2))
}

fn print_row(fault: &Fault, row: &Row, verbose: bool) {
    let _one_row_at_a_time = std::io::stdout().lock();
    let joined = |words: Vec<String>| words.join(" ");
    let typical =
        |runs: &[Option<u64>]| if runs.is_empty() { String::new() } else { shown(median_run(runs.to_vec())) };
    println!(
        "{:<52} {:<34} {:>6} {:>6} {:>8}  {}",
        fault.patch.name.rsplit('/').next().unwrap_or_default(),
        joined(row.generated.iter().copied().map(shown).collect()),
        typical(&row.plain),
        typical(&row.corpus),
        row.findings.len(),
        joined(row.findings.iter().map(|finding| power::lines(finding).to_string()).collect()),
    );
    row.findings.iter().filter(|_| verbose).for_each(print_finding);
}

fn print_finding(finding: &Finding) {
    let program = finding.program.split_whitespace().collect::<Vec<_>>().join(" ");
    println!(
        "    {}x {program}\n        {} / {} {:?}",
        finding.count,
        finding.expected,
        finding.actual,
        finding.keys.iter().map(ToString::to_string).collect::<Vec<_>>()
    );
}

fn print_power<'r>(name: &str, faults: impl Iterator<Item = &'r Vec<Option<u64>>> + Clone) {
    let runs = || faults.clone().flatten().copied();
    println!(
        "{name}: {} of {} found with every seed; found after: median {}, latest {}",
        faults.clone().filter(|seeds| seeds.iter().all(Option::is_some)).count(),
        faults.clone().count(),
        shown(median_run(runs())),
        shown(runs().flatten().max()),
    );
}

fn print_findings(rows: &[Row]) {
    let lines = || rows.iter().flat_map(|row| &row.findings).map(power::lines);
    let times = || rows.iter().flat_map(|row| row.reduction_times.iter().copied());
    let single = rows.iter().filter(|row| row.findings.len() == 1).count();
    println!("exactly one finding: {single} of {} files", rows.len());
    println!("lines: median {}, most {}", median(lines()).unwrap_or(0), lines().max().unwrap_or(0));
    println!(
        "reduction: median {:.0?}, longest {:.0?}",
        median(times()).unwrap_or_default(),
        times().max().unwrap_or_default()
    );
}

fn print_locations(faults: &[Fault], args: &Args) {
    let located = faults.par_iter().filter_map(|fault| Some((fault, fault.location(1, args.campaign)?)));
    let located: Vec<_> = located.collect();
    for (fault, location) in located.iter().filter(|(_, location)| location.rank != Some(0)) {
        println!("not the first suspect: {} ({:?})", fault.patch.name, location.rank);
    }
    let count = |holds: fn(&Location) -> bool| located.iter().filter(|(_, location)| holds(location)).count();
    println!(
        "of {} faults found: in the first suspect {}, in any {}; with a fix {}; exactly one finding {}",
        located.len(),
        count(|it| it.rank == Some(0)),
        count(|it| it.rank.is_some()),
        count(|it| it.has_fix),
        count(|it| it.findings == 1),
    );
}

fn print_triples(faults: &[Fault], args: &Args) {
    let triples = power::triples(faults);
    let results: Vec<_> =
        triples.par_iter().map(|triple| triple.unreported(1, args.campaign, args.fixes)).collect();
    for (triple, (missed, findings)) in
        triples.iter().zip(&results).filter(|(_, (missed, _))| !missed.is_empty())
    {
        let names = |faults: &[&Fault]| {
            faults.iter().map(|fault| fault.patch.name.as_str()).collect::<Vec<_>>().join(", ")
        };
        println!("not reported: {} (in a file with {})", names(missed), names(&triple.faults));
        findings.iter().filter(|_| args.verbose).for_each(print_finding);
    }
    let complete = results.iter().filter(|(missed, _)| missed.is_empty()).count();
    let findings: usize = results.iter().map(|(_, findings)| findings.len()).sum();
    println!(
        "three faults in a file: all reported in {complete} of {} files, by {findings} findings",
        results.len()
    );
}
