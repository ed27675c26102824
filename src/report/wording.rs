//! Phrases that the terminal, the page and the JUnit file share.

use std::collections::BTreeMap;

use indicatif::HumanCount;
use small21_oracle::summary::{
    DifferenceKind, Divergence, Finding, Fix, Strength, Suspect, TargetReport, Verdict,
};

/// `1 program`, `20,000 programs`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// The findings that fail a target: all but the inherited ones.
pub fn own_findings(report: &TargetReport) -> impl Iterator<Item = &Finding> {
    report.findings.iter().filter(|finding| !finding.inherited)
}

/// How many findings are the target's own, and how many are inherited.
pub fn finding_counts(report: &TargetReport) -> (u64, u64) {
    let own = own_findings(report).count();
    (own as u64, (report.findings.len() - own) as u64)
}

/// `2`, or `2 (+1 inherited)`.
pub fn findings_cell(report: &TargetReport) -> String {
    match finding_counts(report) {
        (own, 0) => own.to_string(),
        (own, inherited) => format!("{own} (+{inherited} inherited)"),
    }
}

/// What a `pass` leaves open, for a class's table, where the bare word would promise too much.
pub fn left_open(report: &TargetReport) -> Option<String> {
    (report.verdict == Verdict::Pass && !report.not_checked.is_empty()).then(|| report.not_checked.join("; "))
}

pub fn kind_title(kind: DifferenceKind) -> &'static str {
    match kind {
        DifferenceKind::Store => "the stores differ",
        DifferenceKind::Status => "only one side fails",
        DifferenceKind::Code => "the error codes differ",
        DifferenceKind::Crash => "the interpreter crashes",
        DifferenceKind::Timeout => "the interpreter does not end",
        DifferenceKind::Property => "a property is broken",
    }
}

/// The finding's own sentence. A summary need not hold one.
pub fn sentence(finding: &Finding) -> &str {
    if finding.sentence.is_empty() { kind_title(finding.kind) } else { &finding.sentence }
}

/// The finding's one or two programs.
pub fn programs(finding: &Finding) -> &[String] {
    if finding.readable.is_empty() { std::slice::from_ref(&finding.program) } else { &finding.readable }
}

pub fn frequency(finding: &Finding) -> String {
    if finding.count == 0 {
        return "kept from an earlier run".to_owned();
    }
    format!("seen in {}, first in no. {}", counted(finding.count, "program"), HumanCount(finding.first_seen))
}

pub fn parting(divergence: &Divergence) -> String {
    let running = divergence
        .statement
        .as_ref()
        .map(|statement| format!(", in `{}`", statement.split_whitespace().collect::<Vec<_>>().join(" ")));
    format!(
        "The traces part at step {}{}",
        divergence.step + 1,
        running.unwrap_or_else(|| ", before any statement has changed the state".to_owned())
    )
}

/// `stmSem, lines 12 to 20 of store.ml`
pub fn stretch(Suspect { function, first_line, last_line, file, .. }: &Suspect) -> String {
    let lines = if first_line == last_line {
        format!("line {first_line}")
    } else {
        format!("lines {first_line} to {last_line}")
    };
    format!("`{function}`, {lines}{}", file.as_ref().map(|file| format!(" of {file}")).unwrap_or_default())
}

/// Without blank lines, and without the indentation that all share.
pub fn numbered_source(suspect: &Suspect) -> impl Iterator<Item = (usize, String)> {
    let source = textwrap::dedent(&suspect.source.join("\n").replace('\t', "    "));
    let numbered: Vec<_> = (suspect.first_line..).zip(source.lines().map(str::to_owned)).collect();
    numbered.into_iter().filter(|(_, line)| !line.is_empty())
}

pub fn fix(fix: &Fix) -> String {
    format!("This change to {} cures it, and a whole run on a copy showed no new fault:", fix.place())
}

pub fn strength(Strength { planted, caught, .. }: &Strength) -> String {
    format!(
        "the checks caught {caught} of {} planted in the student's code",
        counted(*planted as u64, "slip")
    )
}

pub const INHERITED: &str = "The course's own file does this too, so it does not count against this one.";

/// What a campaign ran, as labelled sentences. One that has nothing to say is left out.
pub fn facts(report: &TargetReport) -> Vec<(&'static str, String)> {
    let tally = &report.tally;
    let mut facts = Vec::new();
    if report.programs > 0 {
        let (compared, programs) = (HumanCount(report.compared), counted(report.programs, "program"));
        let (seconds, seed) = (report.run.seconds, report.run.seed);
        facts.push(("Compared", format!("{compared} of {programs} in {seconds:.1} s, with seed {seed}")));
    }
    let in_error: u64 = tally.errors.values().sum();
    if tally.ended_ok + in_error > 0 {
        facts.push((
            "Ended",
            format!("{} ok, {} in an error", HumanCount(tally.ended_ok), HumanCount(in_error)),
        ));
        facts.extend(reach(&tally.rules).map(|text| ("Rules", text)));
        facts.extend(reach(&tally.errors).map(|text| ("Errors", text)));
    }
    facts.extend(breakdown(&tally.inconclusive).map(|text| ("Inconclusive", text)));
    facts.extend(breakdown(&tally.excused).map(|text| ("Excused", text)));
    if report.run.shard.of > 1 {
        facts.push(("Shard", format!("{}; `small21 merge` joins the shards", report.run.shard)));
    }
    // Under any other verdict they are the reason.
    if report.verdict == Verdict::Fail {
        facts.extend(doubts(report).map(|doubt| ("Incomplete", doubt.to_owned())));
    }
    if !report.unknown_constructors.is_empty() {
        facts.push(("Added", report.unknown_constructors.join(", ")));
    }
    facts
}

/// Why a failing target may have more faults than were found.
pub fn doubts(report: &TargetReport) -> impl Iterator<Item = &str> {
    report
        .run
        .doubts
        .iter()
        .map(String::as_str)
        .chain((!report.run.finished).then_some("the run did not finish"))
}

/// The names that were counted at least once, and the others.
pub fn reached_and_missed(counts: &BTreeMap<String, u64>) -> (Vec<&str>, Vec<&str>) {
    counts.keys().map(String::as_str).partition(|name| counts[*name] > 0)
}

fn reach(counts: &BTreeMap<String, u64>) -> Option<String> {
    let (reached, missed) = reached_and_missed(counts);
    match (reached.len(), missed.len()) {
        (0, 0) => None,
        (0, all) => Some(format!("none of {all} reached")),
        (all, 0) => Some(format!("all {all} reached")),
        (some, _) => Some(format!("{some} of {} reached; not {}", counts.len(), missed.join(", "))),
    }
}

fn breakdown(counts: &BTreeMap<String, u64>) -> Option<String> {
    let occurring = counts.iter().filter(|(_, count)| **count > 0);
    let parts: Vec<_> = occurring.map(|(why, count)| format!("{} ({why})", HumanCount(*count))).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}
