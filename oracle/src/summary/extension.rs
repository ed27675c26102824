//! What was learned and reached of the constructors that no dialect knows.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Key, TargetReport, Understood};
use crate::check::Property;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Extension {
    pub constructors: Vec<Constructor>,
    pub laws: Vec<Law>,
    /// How many programs each invariant was decided on.
    pub invariants: BTreeMap<String, u64>,
    /// How many programs agreed with `--solution`, if one was given that has every constructor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solution_runs: Option<u64>,
    /// The textbook constructs that were recognised, and how many programs agreed with their meaning.
    pub textbook: Vec<Understood>,
    pub meaning_runs: u64,
    /// The student's own lines with a branch that a sample of the programs did not take, if that was measured.
    pub unreached_lines: Option<Vec<usize>>,
    /// Checks that were switched off, or that the file does not allow.
    pub omitted: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Constructor {
    pub name: String,
    /// As in the file: `While of exp * stm`.
    pub declaration: String,
    /// The type that it belongs to.
    pub sort: String,
    pub standing: Standing,
    pub typings: Vec<Typing>,
    /// Programs that ran it in some other way, as the file's own tests do, and ended `ok`.
    pub other_runs: u64,
    /// What its operands were seen to do, in plain sentences.
    pub remarks: Vec<String>,
    /// Of a sample of its generated uses, those that end `ok` and do something visible.
    pub useful_percent: Option<u64>,
    /// What of the core it could not be told from, in words that follow its name.
    pub equals: Option<String>,
    /// It `equals` something, and is more than a plain member of a larger feature.
    pub is_stub: bool,
    /// The catalogue gives a meaning to every way of writing it.
    pub is_recognised: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    #[default]
    Tested,
    /// Only the interpreter builds it.
    Internal,
    /// No program of ours can hold it.
    Unbuildable,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typing {
    pub typing: String,
    /// Programs that were made for this typing, really executed it, and ended `ok`.
    pub runs: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Law {
    pub name: String,
    /// The unknown constructors in it.
    pub constructors: Vec<String>,
    pub tried: u64,
    /// Programs that reached the equation and ended `ok` with both sides.
    pub exercised: u64,
    pub broken: u64,
}

impl TargetReport {
    /// Adds counts to the `extension` section, and restates the gaps that follow from it.
    pub fn add_extension(&mut self, other: &Extension) {
        let stale = [self.extension.not_checked(), other.not_checked()].concat();
        self.not_checked.retain(|gap| !stale.contains(gap));
        self.extension.add(other);
        self.not_checked.extend(self.extension.not_checked());
    }

    /// Only a confirmed failure breaks a law, so the count is its finding's.
    pub(super) fn count_broken_laws(&mut self) {
        for law in &mut self.extension.laws {
            let key = Key::own(Property::Law(law.name.as_str().into()));
            law.broken = self.findings.iter().filter(|it| it.keys.contains(&key)).map(|it| it.count).sum();
        }
    }
}

impl Constructor {
    pub fn runs(&self) -> u64 {
        self.other_runs + self.typings.iter().map(|typing| typing.runs).sum::<u64>()
    }
}

impl Law {
    pub fn is_inconclusive(&self) -> bool {
        self.exercised + self.broken == 0
    }
}

impl Extension {
    pub fn is_empty(&self) -> bool {
        self.constructors.is_empty() && self.laws.is_empty()
    }

    /// Adds the counts of another shard, or of an earlier part of the run. Both learned the same.
    fn add(&mut self, other: &Extension) {
        if self.is_empty() {
            return self.clone_from(other);
        }
        for (ours, theirs) in self.constructors.iter_mut().zip(&other.constructors) {
            ours.other_runs += theirs.other_runs;
            for typing in &theirs.typings {
                match ours.typings.iter_mut().find(|own| own.typing == typing.typing) {
                    Some(own) => own.runs += typing.runs,
                    None => ours.typings.push(typing.clone()),
                }
            }
        }
        for (ours, theirs) in self.laws.iter_mut().zip(&other.laws) {
            ours.tried += theirs.tried;
            ours.exercised += theirs.exercised;
        }
        for (name, count) in &other.invariants {
            *self.invariants.entry(name.clone()).or_default() += count;
        }
        self.meaning_runs += other.meaning_runs;
        self.solution_runs = self.solution_runs.zip(other.solution_runs).map(|(ours, theirs)| ours + theirs);
        match (&mut self.unreached_lines, &other.unreached_lines) {
            (Some(ours), Some(theirs)) => ours.retain(|line| theirs.contains(line)),
            (ours @ None, theirs) => ours.clone_from(theirs),
            _ => {}
        }
    }

    /// Why the verdict is `inconclusive` at best.
    pub fn doubts(&self) -> Vec<String> {
        let constructors =
            self.idle().map(|constructor| format!("{} never ran successfully", constructor.name));
        let laws = self.laws.iter().filter(|law| law.is_inconclusive());
        let stubs = self.constructors.iter().filter(|it| it.is_stub).filter_map(|stub| {
            Some(format!(
                "{} seems unfinished: in every program tried it {}",
                stub.name,
                stub.equals.as_ref()?
            ))
        });
        constructors
            .chain(stubs)
            .chain(laws.map(|law| format!("the law `{}` never ran to an `ok`", law.name)))
            .collect()
    }

    /// What a `pass` does not cover.
    fn not_checked(&self) -> Vec<String> {
        let has_law = |name: &String| {
            self.laws.iter().any(|law| !law.is_inconclusive() && law.constructors.contains(name))
        };
        let public =
            self.constructors.iter().filter(|constructor| constructor.standing != Standing::Internal);
        let meanings = public
            .filter(|each| !each.is_recognised && !has_law(&each.name) && self.solution_runs.is_none())
            .map(|each| format!("the meaning of {}", each.name));
        let idle = self.idle().map(|constructor| match constructor.standing {
            Standing::Unbuildable => format!("{}, since no program with it can be built", constructor.name),
            _ => format!(
                "{}, which never ran successfully: add a test program that uses it and ends ok with no input",
                constructor.name
            ),
        });
        let untyped = self
            .constructors
            .iter()
            .filter(|each| each.typings.is_empty() && each.other_runs > 0 && !each.is_recognised);
        let untyped = untyped.map(|each| {
            format!("{} beyond variants of the file's tests, since no typing was found", each.name)
        });
        let laws = self.laws.iter().filter(|law| law.is_inconclusive());
        let laws =
            laws.map(|law| format!("the law `{}`, which is inconclusive: it never ran to an `ok`", law.name));
        meanings.chain(untyped).chain(idle).chain(laws).chain(self.omitted.iter().cloned()).collect()
    }

    pub(super) fn idle(&self) -> impl Iterator<Item = &Constructor> {
        let is_textbook = |name: &String| self.textbook.iter().any(|it| it.constructors.contains(name));
        let is_in_law =
            |name: &String| self.laws.iter().any(|law| law.exercised > 0 && law.constructors.contains(name));
        let public =
            self.constructors.iter().filter(|constructor| constructor.standing != Standing::Internal);
        public.filter(move |constructor| {
            constructor.runs() == 0 && !is_in_law(&constructor.name) && !is_textbook(&constructor.name)
        })
    }
}
