//! Phrases about new constructors and laws that the terminal and the page share.

use indicatif::HumanCount;
use small21_oracle::summary::extension::{Constructor, Extension, Law, Standing};

use super::wording::counted;

const MOST_LINES: usize = 30;

pub fn heading(constructor: &Constructor) -> String {
    let remark = match constructor.standing {
        Standing::Internal => ": internal, since only the interpreter builds it",
        Standing::Unbuildable => ": no program with it can be built",
        Standing::Tested if constructor.typings.is_empty() && !constructor.is_recognised => {
            ": no typing was accepted"
        }
        Standing::Tested => "",
    };
    format!("{} (in {}){remark}", constructor.declaration, constructor.sort)
}

/// Each way in which it was used, with the programs that executed it and ended `ok`.
pub fn runs(constructor: &Constructor) -> impl Iterator<Item = (&str, u64)> {
    let others = (constructor.other_runs > 0)
        .then_some(("other uses, such as the file's tests", constructor.other_runs));
    constructor.typings.iter().map(|typing| (typing.typing.as_str(), typing.runs)).chain(others)
}

pub fn law(law: &Law) -> String {
    let counts = format!("exercised by {} of {}", HumanCount(law.exercised), counted(law.tried, "program"));
    match law.broken {
        0 if law.is_inconclusive() => format!("inconclusive, {counts}"),
        0 => format!("held, {counts}"),
        broken => format!("broken by {}, {counts}", HumanCount(broken)),
    }
}

/// Labelled sentences. One that has nothing to say is left out.
pub fn facts(extension: &Extension) -> Vec<(&'static str, String)> {
    let counts = extension.invariants.iter().map(|(name, count)| format!("{name} {}", HumanCount(*count)));
    let counts = counts.collect::<Vec<_>>().join(", ");
    let invariants =
        (!counts.is_empty()).then(|| ("Invariants", format!("programs that kept each: {counts}")));
    let branches = extension.unreached_lines.as_deref().map(|lines| ("Your code", unreached(lines)));
    let share = |it: &Constructor| Some(format!("{} {}%", it.name, it.useful_percent?));
    let shares = extension.constructors.iter().filter_map(share).collect::<Vec<_>>().join(", ");
    let uses =
        (!shares.is_empty()).then(|| ("Uses", format!("ended ok and did something visible: {shares}")));
    let agreed = counted(extension.meaning_runs, "program");
    let meaning = (!extension.textbook.is_empty())
        .then(|| ("Meaning", format!("{agreed} did what the catalogue says")));
    meaning.into_iter().chain(uses).chain(invariants).chain(branches).collect()
}

fn unreached(lines: &[usize]) -> String {
    if lines.is_empty() {
        return "every branch was reached".to_owned();
    }
    format!("not reached at {}", line_numbers(lines))
}

/// `lines 12, 40`
pub fn line_numbers(lines: &[usize]) -> String {
    let shown: Vec<_> = lines.iter().take(MOST_LINES).map(ToString::to_string).collect();
    let more = lines.len().checked_sub(MOST_LINES + 1).map(|more| format!(" and {} more", more + 1));
    format!(
        "line{} {}{}",
        if lines.len() == 1 { "" } else { "s" },
        shown.join(", "),
        more.unwrap_or_default()
    )
}
