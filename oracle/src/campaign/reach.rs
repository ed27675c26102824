//! Counts what the cases with unknown constructs reached, and says what they did not.

use std::collections::HashMap;

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::catalogue::{Construct, family_of};

use crate::binding::{ExtensionModel, Subject};
use crate::check::construct::LAWS;
use crate::check::{Excuse, Meaning, Property, invariant};
use crate::summary::Understood;
use crate::summary::extension::{Constructor, Extension, Law, Standing, Typing};
use crate::target::{Profile, UnknownConstructor, constructors_under};
use crate::triage::Triage;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Event {
    Tried(Subject),
    /// The subject was executed, and its program ended `ok`.
    Ran(Subject),
    Upheld(Property),
}

#[derive(Default)]
pub(super) struct Reach(HashMap<Event, u64>);

impl Reach {
    pub fn tried(&mut self, subject: Option<Subject>, upheld: &[Property]) {
        let events = subject.map(Event::Tried).into_iter().chain(upheld.iter().copied().map(Event::Upheld));
        events.for_each(|event| *self.0.entry(event).or_default() += 1);
    }

    pub fn ran(&mut self, subject: Subject) {
        *self.0.entry(Event::Ran(subject)).or_default() += 1;
    }

    pub fn add(&mut self, other: Reach) {
        other.0.into_iter().for_each(|(event, count)| *self.0.entry(event).or_default() += count);
    }

    fn count(&self, event: Event) -> u64 {
        self.0.get(&event).copied().unwrap_or_default()
    }

    /// The report's section.
    pub fn section(&self, triage: &Triage) -> Extension {
        let (Some(model), runner) = (triage.cases.model(), &triage.comparator.runner) else {
            return Extension::default();
        };
        let profile = runner.target.profile();
        let laws = model.laws.iter().enumerate().map(|(number, law)| Law {
            name: law.equation.name.to_string(),
            constructors: law.equation.constructors.iter().map(ToString::to_string).collect(),
            tried: self.count(Event::Tried(Subject::Law(number))),
            exercised: self.count(Event::Ran(Subject::Law(number))),
            broken: 0,
        });
        let upheld = |name| (name, self.count(Event::Upheld(Property::Invariant(name))));
        let invariants = invariant::names().into_iter().map(upheld).filter(|(_, count)| *count > 0);
        let solution =
            runner.solution.as_ref().filter(|it| profile.lacking_in(it.target.profile()).is_empty());
        Extension {
            constructors: profile.unknown.iter().map(|it| self.constructor(it, model, profile)).collect(),
            laws: laws.collect(),
            invariants: invariants.map(|(name, count)| (name.to_owned(), count)).collect(),
            solution_runs: solution.map(|_| self.count(Event::Upheld(Property::Solution))),
            meaning_runs: self.count(Event::Upheld(Property::Meaning)),
            textbook: textbook(&model.textbook.meaning, profile),
            unreached_lines: None,
            omitted: omitted(triage),
        }
    }

    fn constructor(
        &self,
        unknown: &UnknownConstructor,
        model: &ExtensionModel,
        profile: &Profile,
    ) -> Constructor {
        let (grammar, vocabulary) = (&profile.grammar, &model.usage.generator.vocabulary);
        let mut typings: Vec<Typing> = Vec::new();
        for (number, typing) in
            vocabulary.typings.iter().enumerate().filter(|(_, it)| it.construct.name == unknown.name)
        {
            let (typing, runs) =
                (vocabulary.describe(typing), self.count(Event::Ran(Subject::Typing(number))));
            match typings.iter_mut().find(|other| other.typing == typing) {
                Some(same) => same.runs += runs,
                None => typings.push(Typing { typing, runs }),
            }
        }
        let standing = match model.usage.constructs.iter().any(|construct| construct.name == unknown.name) {
            true => Standing::Tested,
            false if unknown.is_internal() => Standing::Internal,
            false => Standing::Unbuildable,
        };
        let (name, operands) =
            (unknown.name.to_string(), unknown.operands.iter().map(|it| grammar.describe(it)).join(" * "));
        let portrait = model.portraits.iter().find(|it| it.constructor == unknown.name);
        let stub = model.stubs.iter().find(|it| it.constructor == unknown.name);
        Constructor {
            remarks: portrait.map(|it| it.remarks.clone()).unwrap_or_default(),
            useful_percent: portrait.map(|it| it.useful_percent),
            equals: stub.map(|it| it.equals.to_string()),
            is_recognised: is_recognised(unknown, &model.textbook.meaning, profile),
            is_stub: stub.is_some_and(|it| !it.is_harmless),
            declaration: if operands.is_empty() { name.clone() } else { format!("{name} of {operands}") },
            name,
            sort: grammar.type_of(unknown.sort).map(|definition| definition.name.clone()).unwrap_or_default(),
            standing,
            typings,
            other_runs: self.count(Event::Ran(Subject::Constructor(unknown.name))),
        }
    }
}

fn textbook(meaning: &Meaning, profile: &Profile) -> Vec<Understood> {
    let understood = |construct: &Construct| {
        let spellings = meaning.spellings.0.iter().filter(|it| it.construct.name == construct.name);
        let names = spellings.flat_map(|it| it.constructors()).filter(|it| profile.is_unknown(*it)).unique();
        Understood {
            constructors: names.map(|name| name.to_string()).collect(),
            family: Some(family_of(construct).name.to_owned()),
            sentence: meaning.sentence_on(construct.name),
        }
    };
    meaning.spellings.0.iter().map(|it| it.construct).unique_by(|it| it.name).map(understood).collect()
}

/// With all of its tags and options. Those with which it stands for a constructor of the course need no more.
fn is_recognised(unknown: &UnknownConstructor, meaning: &Meaning, profile: &Profile) -> bool {
    let each = meaning.spellings.0.iter().map(|it| it.understood_constructors());
    let known = each.filter(|names| names.contains(&unknown.name)).flatten().collect_vec();
    let is_known = |name: &Name| known.contains(name) || profile.reshaping.uses(*name);
    !known.is_empty() && constructors_under(unknown.name, profile).iter().all(is_known)
}

/// The report's section, with every count at zero.
pub(super) fn nothing_reached(triage: &Triage) -> Extension {
    Reach::default().section(triage)
}

fn omitted(triage: &Triage) -> Vec<String> {
    let runner = &triage.comparator.runner;
    let invariants = invariant::all().into_iter().filter_map(|(check, _)| {
        let Property::Invariant(name) = check.property() else { return None };
        let is_off = triage.comparator.accepts(Excuse::SwitchedOff(check.property()));
        let why = check.obstacle(&runner.calibration).or(is_off.then_some("it was switched off"))?;
        Some(format!("the invariant {name}: {why}"))
    });
    // In a file whose tests are commented out, the feature itself may look internal.
    let unknown = &runner.target.profile().unknown;
    let has_tests = unknown.iter().any(|constructor| constructor.built_by_tests);
    let doubtful = unknown.iter().filter(|constructor| !has_tests && constructor.is_internal()).map(|it| {
        format!("{}, which seems internal: if it is not, add a test program that uses it", it.name)
    });
    let designs = triage.cases.model().into_iter().flat_map(|model| &model.usage.designs);
    let spared = designs.map(|design| {
        let spared = LAWS.iter().filter(|(law, _)| design.spares(*law, design.constructor));
        let why = if design.example.is_some() {
            "simple uses of it break one by design"
        } else {
            "its results vary"
        };
        let names = spared.map(|(law, _)| law.name()).unique().join(", ");
        format!("{names} in programs with {}: {why}", design.constructor)
    });
    let is_all_recognised = |model: &ExtensionModel| {
        unknown
            .iter()
            .all(|it| it.is_internal() || is_recognised(it, &model.textbook.meaning, runner.target.profile()))
    };
    let sparse = (triage.cases.is_sparse() && !triage.cases.model().is_some_and(is_all_recognised)).then(|| {
        "most uses of the new constructs: they often never end, so few were run. Look for a loop that misses its exit"
            .to_owned()
    });
    invariants.unique().chain(spared).chain(doubtful).chain(sparse).collect()
}
