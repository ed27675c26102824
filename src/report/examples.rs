//! Phrases about a student's own test programs that the terminal and the page share.

use small21_oracle::summary::{Agreement, Example, Examples};

use super::{extension, text, wording};

const LONGEST_OUTCOME: usize = 60;

/// `4 programs: we agree with 3`
pub fn heading(examples: &Examples) -> String {
    let count = |wanted| examples.programs.iter().filter(|example| example.agreement == wanted).count();
    let parts = [
        (Agreement::Agrees, "we agree with"),
        (Agreement::Differs, "we disagree with"),
        (Agreement::Unknown, "we know no right outcome for"),
    ];
    let parts = parts.into_iter().filter(|(kind, _)| count(*kind) > 0);
    let parts: Vec<_> = parts.map(|(kind, words)| format!("{words} {}", count(kind))).collect();
    format!("{}: {}", wording::counted(examples.programs.len() as u64, "program"), parts.join(", "))
}

pub fn line(Example { name, line, file, outcome, agreement, remark }: &Example) -> String {
    let place = format!("line {line}{}", file.as_ref().map(|file| format!(" of {file}")).unwrap_or_default());
    let named = if *name == place { place } else { format!("{name}, {place}") };
    let verdict = match agreement {
        Agreement::Agrees => "we agree",
        Agreement::Differs => "we disagree",
        Agreement::Unknown => "we cannot tell",
    };
    let remark =
        remark.as_ref().map(|it| format!(": {}", text::clip(it, LONGEST_OUTCOME))).unwrap_or_default();
    format!("{named}: {} ({verdict}{remark})", text::clip(outcome, LONGEST_OUTCOME))
}

pub fn gaps(examples: &Examples) -> Option<String> {
    let lines = Some(&examples.unreached_lines).filter(|lines| !lines.is_empty())?;
    Some(format!("they never reach the feature's code at {}", extension::line_numbers(lines)))
}
