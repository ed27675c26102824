//! The textbook constructs that a file has, and what is known of its choices.

use small21_interp::catalogue::{self, FAMILIES, Family, Settings};
use small21_interp::{Change, Dialect, Extension};

#[derive(Clone, Debug)]
pub struct Repertoire {
    pub constructs: Vec<&'static str>,
    pub settings: Settings,
    pub dialect: Dialect,
}

impl Repertoire {
    /// A whole family, with the most usual value of each choice.
    pub fn usual(family: &'static Family, dialect: Dialect) -> Repertoire {
        let mut settings = Settings::default();
        settings
            .narrow_to(&[catalogue::choices_of(family).into_iter().filter(|pick| pick.value == 0).collect()]);
        Repertoire { constructs: family.constructs.iter().map(|it| it.name).collect(), settings, dialect }
    }

    pub fn has(&self, construct: &str) -> bool {
        self.constructs.contains(&construct)
    }

    pub fn families(&self) -> Vec<&'static Family> {
        FAMILIES.iter().filter(|family| family.constructs.iter().any(|it| self.has(it.name))).collect()
    }

    /// Whether a condition holds. Nothing, if it names no construct, choice, extension or changed rule.
    pub fn tells(&self, condition: &str) -> Option<bool> {
        let word = condition.trim_start_matches('-');
        let holds = match word.parse::<Extension>() {
            Ok(extension) => self.dialect.has(extension),
            _ if let Ok(change) = word.parse::<Change>() => self.dialect.is_changed_by(change),
            _ if word.contains('=') => self.settings.settled().any(|pick| pick.to_string() == word),
            _ => self.has(catalogue::construct(word)?.name),
        };
        Some(holds == (word == condition))
    }
}
