//! Saved cases with textbook constructs.

use super::choice::Settings;
use super::families::family_of;
use super::prediction::{Prediction, choices_of, predictions};
use super::translation::constructs_in;
use crate::machine::Config;
use crate::{Case, Code, Outcome};

/// It lists values such as `while.goto=refused`. Any other choice has its most usual one.
pub const CHOICES_HEADER: &str = "choices";

pub fn settings_of(case: &Case) -> Result<Settings, String> {
    let headers = case.notes.iter().filter(|(key, _)| key.eq_ignore_ascii_case(CHOICES_HEADER));
    let text: String = headers.flat_map(|(_, value)| [value, " "]).collect();
    let text = crate::as_typed(&text).to_lowercase();
    let families = constructs_in(&case.program).into_iter().map(family_of);
    let known: Vec<_> =
        itertools::Itertools::unique_by(families, |it| it.name).flat_map(choices_of).collect();
    let pick = |word: &str| {
        known.iter().find(|pick| pick.to_string() == word).copied().ok_or_else(|| {
            format!("{word:?} is no choice of this program's constructs: `small21 features NAME` lists them")
        })
    };
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    words.map(pick).collect::<Result<_, _>>().map(Settings)
}

/// Nothing, if the program has no textbook construct. A feature may use cells as it likes, so the store that is
/// given has only those of the outermost variables and arrays that the core declares.
pub fn outcome_of(case: &Case) -> Option<Result<Outcome, String>> {
    constructs_in(&case.program).first()?;
    Some(settings_of(case).map(|settings| {
        match predictions(&case.program, Config::from(case), &settings).next() {
            Some((_, Prediction::Ends(variables))) => {
                Outcome::Ok(variables.into_iter().flat_map(|(_, cells)| cells).collect())
            }
            Some((_, Prediction::Fails)) => Outcome::Error(Code::new("?")),
            _ => Outcome::Unspecified,
        }
    }))
}
