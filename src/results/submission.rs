//! Each target's own folder, which can be handed back without the rest.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use small21_oracle::campaign::RUST_ALONE;
use small21_oracle::summary::{Finding, Summary, TargetReport};

use super::owned::Update;
use super::stored::SUMMARY;
use crate::report::{html, json, students};

const LONGEST_NAME: usize = 48;

/// Adds every target's folder, and tells each finding where its case is, as seen from `root`.
pub fn add_all(update: &mut Update, root: &Path, summary: &mut Summary) -> Result<()> {
    let mut taken = HashSet::new();
    let targets: Vec<_> = summary.targets.iter().map(|report| report.target.clone()).collect();
    let labels = students::labels(&summary.targets);
    for (report, label) in summary.targets.iter_mut().zip(labels) {
        let is_by_path = report.student.is_none() || label == report.target && !report.handed_in.is_absent;
        let name = if is_by_path { folder_name(&report.target, &targets) } else { plain_name(&label) };
        let mut folder = name.clone();
        // Letter case does not tell folders apart on macOS.
        for number in 2.. {
            if update.may_enter(&folder) && taken.insert(folder.to_lowercase()) {
                break;
            }
            folder = format!("{name}-{number}");
        }
        add(update, root, &folder, report)?;
    }
    Ok(())
}

fn add(update: &mut Update, root: &Path, folder: &str, report: &mut TargetReport) -> Result<()> {
    for (noun, findings) in [("finding", &mut report.findings), ("note", &mut report.notes)] {
        for (finding, number) in findings.iter_mut().zip(1..) {
            finding.file = Some(update.add(&format!("{folder}/{noun}-{number}.s21"), case_text(finding))?);
        }
    }
    for fixed in &mut report.fixed {
        (fixed.file, fixed.replay, fixed.toplevel) = (None, None, None);
    }

    // The student has her file beside her, not where the instructor kept it.
    let mut own = report.clone();
    for finding in cases(&mut own) {
        finding.file = finding.file.as_deref().map(|file| file_name(file).to_owned());
    }
    set_replay(
        &mut own,
        Path::new(""),
        file_name(report.handed_in.judged.as_ref().unwrap_or(&report.target)),
    );
    let own = Summary::new(vec![own]);
    update.add(&format!("{folder}/{SUMMARY}"), json::render(&own)?)?;
    update.add(&format!("{folder}/{}", html::FILE_NAME), html::render(&own))?;

    let target = report.target.clone();
    set_replay(report, root, &target);
    Ok(())
}

/// A summary need not hold the whole case. The program alone still replays on a target.
pub fn case_text(finding: &Finding) -> &str {
    if finding.case.is_empty() { &finding.program } else { &finding.case }
}

fn cases(report: &mut TargetReport) -> impl Iterator<Item = &mut Finding> {
    report.findings.iter_mut().chain(&mut report.notes)
}

fn set_replay(report: &mut TargetReport, root: &Path, target: &str) {
    let codes = report.run.codes.clone();
    for finding in cases(report) {
        let Some(file) = &finding.file else { continue };
        let (file, against) = (not_an_option(&root.join(file).to_string_lossy()), not_an_option(target));
        let mut words = vec!["small21", "replay", &file];
        if target != RUST_ALONE {
            words.extend(["--against", &against]);
        }
        if target.starts_with("cmd:") && small21_oracle::process::is_confinement_waived() {
            words.push("--unconfined");
        }
        if codes == "definition" {
            words.extend(["--codes", &codes]);
        }
        finding.replay = shlex::try_join(words).ok();
        let quoted = shlex::try_quote(&against).ok().filter(|_| finding.ocaml.is_some());
        finding.toplevel = quoted.map(|file| format!("ocaml -init <(small21 extract {file})"));
    }
}

fn not_an_option(path: &str) -> String {
    format!("{}{path}", if path.starts_with('-') { "./" } else { "" })
}

/// The last part of a path. A command is not a path, and stays whole.
fn file_name(target: &str) -> &str {
    match target.rsplit_once('/') {
        Some((_, name)) if !target.starts_with("cmd:") => name,
        _ => target,
    }
}

/// `rossi` for `class/rossi.ml`, and as many of its folders as tell it from the others: `rossi-main`.
fn folder_name(target: &str, all: &[String]) -> String {
    if target.starts_with("cmd:") {
        return "command".to_owned();
    }
    let parts: Vec<_> = target.split('/').collect();
    let tail = |length: usize| parts[parts.len() - length..].join("/");
    let is_unique = |tail: &String| all.iter().filter(|other| Path::new(other).ends_with(tail)).count() <= 1;
    let tail = (1..parts.len()).map(tail).find(is_unique).unwrap_or_else(|| target.to_owned());
    let stem = tail.rsplit_once('.').filter(|(_, extension)| extension.eq_ignore_ascii_case("ml"));
    plain_name(stem.map_or(tail.as_str(), |(stem, _)| stem))
}

/// Letters, digits and dashes, which any system and any shell take as they are.
fn plain_name(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    if name.is_empty() { "target".to_owned() } else { name.chars().take(LONGEST_NAME).collect() }
}
