//! A family of constructs, with the programs that recognise and test it.
//!
//! Each program is the text between a program's braces, and may use the names of [`super::library`].
//! A *condition* is a word that must hold, or one after `-` that must not: a construct that the file has,
//! a settled choice such as `switch.fall=through`, or an extension.

use super::choice::Setting;
use super::construct::Construct;
use crate::Program;

pub struct Family {
    pub name: &'static str,
    pub about: &'static str,
    pub constructs: Vec<Construct>,
    pub trials: Vec<SimplestUses>,
    pub probes: Vec<Probe>,
    /// Productions for the generator, one on each line: `SORT CONDITIONS: TEXT`.
    pub hard_cases: String,
    /// A part of the translation that needs the whole program. It comes first.
    pub(super) rearrange: Option<fn(&mut Program, &mut Setting)>,
}

/// The simplest uses. A file has the construct if all end well there, and as some setting says.
pub struct SimplestUses {
    pub construct: &'static str,
    pub programs: Vec<String>,
}

/// A program that settles a choice. If no setting explains it, the file has slipped.
pub struct Probe {
    pub construct: &'static str,
    pub conditions: String,
    pub program: String,
}

impl Family {
    pub(super) fn new(name: &'static str, about: &'static str) -> Family {
        let (constructs, trials, probes) = Default::default();
        Family { name, about, constructs, trials, probes, hard_cases: String::new(), rearrange: None }
    }

    /// The trials and probes that follow are about this one.
    pub(super) fn add(&mut self, construct: Construct) -> &mut Family {
        self.constructs.push(construct);
        self
    }

    fn latest(&self) -> &'static str {
        self.constructs.last().map_or("", |construct| construct.name)
    }

    pub(super) fn trial(&mut self, programs: &[impl AsRef<str>]) -> &mut Family {
        self.trial_of(self.latest(), programs)
    }

    pub(super) fn trial_of(&mut self, construct: &'static str, programs: &[impl AsRef<str>]) -> &mut Family {
        self.trials.push(SimplestUses {
            construct,
            programs: programs.iter().map(|it| it.as_ref().into()).collect(),
        });
        self
    }

    pub(super) fn probe(&mut self, program: impl Into<String>) -> &mut Family {
        self.probe_if("", program)
    }

    pub(super) fn probe_if(&mut self, conditions: &str, program: impl Into<String>) -> &mut Family {
        let (construct, conditions) = (self.latest(), conditions.to_owned());
        self.probes.push(Probe { construct, conditions, program: program.into() });
        self
    }

    pub(super) fn cases(&mut self, productions: impl AsRef<str>) -> &mut Family {
        self.hard_cases.extend([productions.as_ref(), "\n"]);
        self
    }
}
