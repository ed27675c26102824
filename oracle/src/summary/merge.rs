//! Joins the summaries of shards. Whatever keeps them from adding up to one run becomes a doubt,
//! so that it is named and the result cannot be a pass.

use std::collections::{BTreeMap, HashMap};

use super::{RunInfo, Shard, Summary, TargetReport, Verdict};

/// How many missing shards are named one by one.
const MISSING_NAMED: usize = 20;

/// One target's report, and the name of the summary that holds it.
#[derive(Clone, Copy)]
struct Part<'s> {
    origin: &'s str,
    report: &'s TargetReport,
}

/// Each summary comes with a name, such as its folder's, for the messages.
pub fn merge(summaries: &[(String, Summary)]) -> Summary {
    let mut positions = HashMap::new();
    let mut targets: Vec<Vec<Part<'_>>> = Vec::new();
    for (origin, summary) in summaries {
        for report in &summary.targets {
            let position = *positions.entry(&report.target).or_insert_with(|| {
                targets.push(Vec::new());
                targets.len() - 1
            });
            targets[position].push(Part { origin, report });
        }
    }
    Summary::new(targets.iter().map(|parts| merge_target(parts)).collect())
}

fn merge_target(parts: &[Part<'_>]) -> TargetReport {
    let (unusable, usable): (Vec<Part<'_>>, Vec<_>) = parts.iter().partition(|part| {
        part.report.verdict == Verdict::Unusable || (part.report.machine_fault && part.report.programs == 0)
    });
    if usable.is_empty() {
        let report = unusable[0].report.clone();
        return TargetReport { run: RunInfo { shard: Shard::default(), ..report.run }, ..report };
    }
    let mut doubts = Vec::new();
    for Part { origin, report } in unusable {
        doubts.push(format!(
            "it was {} in {origin}: {}",
            report.verdict,
            report.reason.as_deref().unwrap_or("no reason given")
        ));
    }
    let shards = one_of_each(&usable, &mut doubts);
    let mut merged = sum(&shards);
    merged.run.doubts.extend(doubts);
    merged.decide();
    merged
}

/// The shards of the run that most parts belong to, in order.
fn one_of_each<'s>(parts: &[Part<'s>], doubts: &mut Vec<String>) -> Vec<&'s TargetReport> {
    let fellows =
        |part: &&Part<'_>| parts.iter().filter(|other| mismatch(part.report, other.report).is_none()).count();
    let model = parts.iter().rev().max_by_key(fellows).unwrap_or(&parts[0]);
    let mut shards = BTreeMap::new();
    for part in parts {
        let (origin, run) = (part.origin, &part.report.run);
        if let Some(difference) = mismatch(part.report, model.report) {
            doubts.push(format!(
                "shard {} in {origin} does not match {}, and was left out: {difference}",
                run.shard, model.origin
            ));
        } else if let Some(first) = shards.insert(run.shard.index, *part) {
            doubts.push(format!(
                "shard {} is repeated, in {} and {origin}, and was counted once",
                run.shard, first.origin
            ));
            if first.report.programs >= part.report.programs {
                shards.insert(run.shard.index, first);
            }
        }
    }
    for Part { origin, report } in shards.values().filter(|part| !part.report.run.finished) {
        doubts.push(format!("shard {} in {origin} is unfinished", report.run.shard));
    }
    let of = model.report.run.shard.of;
    let mut missing =
        (0..of).filter(|index| !shards.contains_key(index)).map(|index| Shard { index, of }.to_string());
    let named: Vec<_> = missing.by_ref().take(MISSING_NAMED).collect();
    match named.as_slice() {
        [] => {}
        [shard] => doubts.push(format!("shard {shard} is missing")),
        _ => doubts.push(format!(
            "shards {}{} are missing",
            named.join(", "),
            missing.next().map_or("", |_| " and more")
        )),
    }
    shards.values().map(|part| part.report).collect()
}

/// Why a report is not a shard of the same run as `model`.
fn mismatch(report: &TargetReport, model: &TargetReport) -> Option<String> {
    let settings = |report: &TargetReport| {
        let run = &report.run;
        [
            ("version", run.version.clone()),
            ("seed", run.seed.to_string()),
            ("count", run.count.map_or("unlimited".to_owned(), |count| count.to_string())),
            ("number of shards", run.shard.of.to_string()),
            ("dialect", report.dialect.clone()),
        ]
    };
    let differing = settings(report).into_iter().zip(settings(model)).find(|(ours, theirs)| ours != theirs);
    differing.map(|((name, ours), (_, theirs))| format!("its {name} is {ours}, not {theirs}")).or_else(|| {
        (report.run.fingerprint != model.run.fingerprint)
            .then(|| "the target or the options differ".to_owned())
    })
}

fn sum(shards: &[&TargetReport]) -> TargetReport {
    let mut total = shards[0].clone();
    for shard in &shards[1..] {
        total.programs += shard.programs;
        total.compared += shard.compared;
        total.tally.add(&shard.tally);
        total.run.seconds += shard.run.seconds;
        total.run.next_case = total.run.next_case.min(shard.run.next_case);
        shard.findings.iter().chain(&shard.notes).for_each(|finding| total.record(finding.clone()));
        shard.claims.iter().for_each(|claim| total.add_claim(claim));
        add_new(&mut total.fixed, &shard.fixed);
        add_new(&mut total.not_checked, &shard.not_checked);
        total.add_extension(&shard.extension);
        add_new(&mut total.warnings, &shard.warnings);
        add_new(&mut total.run.doubts, &shard.run.doubts);
    }
    // A fault that any shard still finds is not fixed.
    total.fixed.retain(|fixed| !total.findings.iter().any(|found| found.shares_key_with(fixed)));
    // A merged run is never resumed. What its shards left undone is among its doubts.
    (total.run.shard, total.run.finished, total.run.checkpoint) = (Shard::default(), true, None);
    total
}

fn add_new<T: Clone + PartialEq>(list: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}
