//! What a verdict is worth for the student's own feature.

use serde::{Deserialize, Serialize};
use small21_interp::term::Con;
use small21_interp::{Change, Dialect, Extension, Needs};

use super::extension::{Constructor, Standing};
use super::{TargetReport, Understood};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Feature {
    pub status: FeatureStatus,
    pub understood: Vec<Understood>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum FeatureStatus {
    /// Every addition was compared with a meaning.
    Verified,
    /// Some had only laws and invariants.
    Partly,
    /// Some never ran, or the file was not looked into.
    #[default]
    Unchecked,
    /// The file adds nothing.
    None,
}

/// What one of the course's constructors was bound to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Replacement {
    /// The file's constructor.
    pub constructor: String,
    /// Such as `IfT (e, s)`.
    pub course: String,
    /// Such as `If (e, s, ES)`.
    pub file: String,
}

impl TargetReport {
    pub(super) fn describe_feature(&self) -> Feature {
        let dialect: Dialect = self.dialect.parse().unwrap_or_default();
        let unknown = self.extension.constructors.iter().filter(|it| it.standing != Standing::Internal);
        let is_stub = |name: &String| unknown.clone().any(|it| it.is_stub && it.name == *name);
        let textbook = self.extension.textbook.iter().filter(|it| !it.constructors.iter().any(is_stub));
        let unknown = unknown.clone().filter(|it| !it.is_recognised || it.is_stub);
        let published = dialect.extensions().iter().map(|extension| published(extension, dialect));
        let understood: Vec<_> = self
            .replacements
            .iter()
            .map(replaced)
            .chain(published)
            .chain(dialect.changes().iter().map(changed))
            .chain(textbook.cloned())
            .chain(unknown.clone().map(unrecognised))
            .collect();
        let status = match unknown.count() {
            _ if understood.is_empty() => FeatureStatus::None,
            _ if self.compared == 0 || self.extension.idle().next().is_some() => FeatureStatus::Unchecked,
            _ if self.extension.constructors.iter().any(|it| it.is_stub) => FeatureStatus::Unchecked,
            1.. if self.extension.solution_runs.is_none_or(|runs| runs == 0) => FeatureStatus::Partly,
            _ => FeatureStatus::Verified,
        };
        Feature { status, understood }
    }
}

fn published(extension: Extension, dialect: Dialect) -> Understood {
    let is_own = |con: &Con| match con.needs() {
        Needs::Ext(needed) | Needs::Small21With(needed) => needed == extension,
        _ => false,
    };
    let meaning = match extension {
        Extension::Multidecl => "One declaration introduces several variables of one type.",
        Extension::Multiparam => "A procedure takes any number of parameters.",
        Extension::For => "A counted loop evaluates its bounds once, and stops before its end.",
        Extension::Pointers => "Pointers hold the addresses of cells, which `new` and `&` give.",
        Extension::Arrays => "Arrays are values, with literals and whole assignment.",
        Extension::Nat => "The type nat holds numbers from zero, and `cast` converts them.",
    };
    Understood {
        constructors: Con::of(dialect).filter(is_own).map(|con| con.name().to_owned()).collect(),
        family: Some(extension.to_string()),
        sentence: meaning.to_owned(),
    }
}

fn changed(change: Change) -> Understood {
    let is_of_the_loop = matches!(change, Change::ReturningFor | Change::UnshadowedIndex);
    Understood {
        constructors: Vec::from_iter(is_of_the_loop.then(|| Con::ForInit.name().to_owned())),
        family: Some(if is_of_the_loop { Extension::For.to_string() } else { change.to_string() }),
        sentence: change.statement().to_owned(),
    }
}

fn replaced(Replacement { constructor, course, file }: &Replacement) -> Understood {
    Understood {
        constructors: vec![constructor.clone()],
        family: Some("core".to_owned()),
        sentence: format!("The course's `{course}` is written `{file}`."),
    }
}

fn unrecognised(constructor: &Constructor) -> Understood {
    let name = &constructor.name;
    let sentence = match constructor.typings.iter().find(|typing| typing.runs > 0) {
        Some(typing) => format!("{name} is used as {}.", typing.typing),
        None if constructor.other_runs > 0 => format!("{name} is used only as the file's own tests use it."),
        None => format!("No use of {name} was found that ends ok."),
    };
    let sentence = match &constructor.equals {
        Some(equals) => format!("{sentence} It {equals}."),
        None => [&[sentence], &constructor.remarks[..]].concat().join(" "),
    };
    Understood { constructors: vec![name.clone()], family: None, sentence }
}
