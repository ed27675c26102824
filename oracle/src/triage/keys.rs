//! Which fault a reduced program shows.
//!
//! A wrong check is known by its error. A wrong step is known by the particular rules that its root
//! needs, and accounts for any larger root that uses them too. A broken property is known by its unknown
//! constructors, and a crash by its line.

use enumset::EnumSet;
use small21_gen::reduce::{Weight, reduce};
use small21_interp::check::check;
use small21_interp::machine::Rule;
use small21_interp::tree::{DeclKind, Node, Walk};
use small21_interp::{Code, Error, Program};

use super::ingredients::{Ingredients, Trait};
use super::{Failure, Reduced, Triage};
use crate::check::invariant::{self, CELL_TYPES, NO_CRASH, ONE_FRAME};
use crate::check::{DifferenceKind, Excuse, Expectation, Property, RustSide, Symptom};
use crate::summary::{Cause, Footprint, Key, KeyKind, Raise, TargetReport};

/// Whether a wrong state can lead to the error from afar, or the reducer uses it to see what is run.
pub(super) fn is_witness(error: Error) -> bool {
    matches!(error, Error::Unbound | Error::UndefinedRead | Error::StoreFull)
}

/// These say what a construct should do, so any slip in it departs from them.
const MEANINGS: [Property; 2] = [Property::Meaning, Property::Solution];

/// The properties that one slip tends to break along with this one.
fn kin(property: Property) -> Vec<Property> {
    let invariants = match MEANINGS.contains(&property) {
        true => invariant::names().into_iter().map(Property::Invariant).collect(),
        false => invariant::kin(property),
    };
    invariants.into_iter().chain(MEANINGS).filter(|other| *other != property).collect()
}

#[derive(Default)]
pub(super) struct Identity {
    pub keys: Vec<Key>,
    pub footprint: Option<Footprint>,
    /// The most particular rule that the root needs.
    pub topic: Option<Rule>,
}

impl Triage {
    pub(super) fn identity(
        &mut self,
        reduced: &Reduced,
        raised: Option<&Raise>,
        report: &TargetReport,
    ) -> Identity {
        let symptom = reduced.shown.difference.symptom;
        let place = raised.and_then(Raise::place).filter(|_| symptom.kind == DifferenceKind::Crash);
        let crash = place.map(|place| Key::own(format_args!("crash at {place}")));
        let keys = match (symptom.excuse, reduced.root.expected()) {
            (Some(Excuse::Course(fault)), _) => vec![Key::own(format_args!("course {fault:?}"))],
            (_, Some(expected)) => return self.identity_by_root(reduced, expected, crash),
            (_, None) => self.keys_of_a_property(&reduced.shown, crash, report),
        };
        Identity { keys, ..Identity::default() }
    }

    /// A value of the wrong type shows both in a cell and as a crash of whatever takes it next, and a frame
    /// that is left behind upsets the next return. So a crash joins such a finding of the same constructor.
    fn keys_of_a_property(
        &mut self,
        failure: &Failure,
        crash: Option<Key>,
        report: &TargetReport,
    ) -> Vec<Key> {
        let (program, symptom) = (&failure.case.program, failure.difference.symptom);
        let names = self.comparator.runner.unknown_names_of(&failure.case);
        let of_each = |property| names.iter().map(move |name| Key::own(format_args!("{property} of {name}")));
        let how = || Key::own(format_args!("{} {}", symptom.property, symptom.actual.unwrap_or_default()));
        let (mut keys, relatives): (Vec<_>, Vec<_>) = match symptom.property {
            NO_CRASH => {
                let has_procs = program
                    .any_node(|node| matches!(node, Node::Decl(it) if matches!(it.kind, DeclKind::Proc(_))));
                let causes = MEANINGS.into_iter().chain([CELL_TYPES]).chain(has_procs.then_some(ONE_FRAME));
                let (site, causes): (_, Vec<_>) =
                    (crash.unwrap_or_else(how), causes.flat_map(of_each).collect());
                self.groups.crashes.push((site.clone(), causes.clone()));
                (vec![site], causes)
            }
            Property::Invariant(_) | Property::Meaning if names.is_empty() => (vec![how()], Vec::new()),
            Property::Invariant(_) | Property::Solution | Property::Meaning => {
                let own: Vec<_> = of_each(symptom.property).collect();
                let crashes =
                    self.groups.crashes.iter().filter(|(_, causes)| own.iter().any(|it| causes.contains(it)));
                let mut effects: Vec<_> = crashes.map(|(site, _)| site.clone()).collect();
                effects.extend(kin(symptom.property).into_iter().flat_map(of_each));
                (own, effects)
            }
            property => (vec![Key::own(property)], Vec::new()),
        };
        keys.extend(relatives.into_iter().filter(|key| report.has_key(key)));
        keys
    }

    fn identity_by_root(
        &mut self,
        reduced: &Reduced,
        expected: &Expectation,
        crash: Option<Key>,
    ) -> Identity {
        let (program, symptom) = (&reduced.root.case.program, reduced.root.difference.symptom);
        let (witnesses, rust_side) = (self.stand_ins().witnesses, &*self.comparator.rust_side);
        let written = Ingredients::of(program, rust_side);
        let ingredients = written.generalised();
        let root = Root { program, rust_side, witnesses, symptom, expected: expected.error, ingredients };
        let (needs, check) = (root.needs().names(), root.wrong_check());
        let context = check.map(|error| root.context(error).names()).unwrap_or_default();
        let cause = match root.expected {
            _ if check.is_some() => Cause::Check,
            // With one error both shown and at the root, it may be just the check for that witness.
            Some(error)
                if symptom.kind == DifferenceKind::Code
                    || reduced.shown.difference.symptom.expected == Some(error) =>
            {
                Cause::Unclear
            }
            _ => Cause::Step,
        };

        let rare = root.rare_traits();
        let mut keys = vec![Key::own(match check {
            None => format!("step {}", needs.join(" ")),
            Some(error) if context.is_empty() && rare.is_empty() => format!("check {error}"),
            // Under the plain key, the keys below would tie that check to unrelated ones.
            Some(error) => format!("check {error} with {}", needs.join(" ")),
        })];
        keys.extend(
            root.may_be_order().then(|| Key::own(format_args!("order {}", root.ordered().join(" ")))),
        );
        keys.extend(crash);
        keys.extend(root.spurious_code().map(|code| Key::new(KeyKind::Raises, code)));
        // A root with several is one that the reducer got stuck on.
        keys.extend(rare.iter().filter(|_| rare.len() == 1).map(|rare| Key::new(KeyKind::Needs, rare)));
        keys.extend((!context.is_empty()).then(|| Key::new(KeyKind::Context, context.join(" "))));

        let footprint = Footprint {
            needs,
            is_plain: root.needs().is_scaffolding(),
            uses: root.uses().names(),
            context,
            size: Weight::of(program).constructs,
            expects: root.expected.map(|error| error.to_string()),
            gives: root.given().map(|code| code.to_string()),
            cause,
        };
        Identity { keys, footprint: Some(footprint), topic: written.rules.iter().next_back() }
    }
}

struct Root<'r> {
    program: &'r Program,
    rust_side: &'r RustSide,
    witnesses: EnumSet<Error>,
    symptom: Symptom,
    expected: Option<Error>,
    ingredients: Ingredients,
}

impl Root<'_> {
    /// What sets it apart from any small program.
    fn needs(&self) -> Ingredients {
        let mut needs = self.ingredients.without_scaffolding();
        if needs.traits.contains(Trait::Nesting) {
            return Ingredients { traits: Trait::Nesting.into(), ..Ingredients::default() };
        }
        // Where a construct stands, or how long it runs, is seldom the same in two programs of one fault.
        needs.traits -= Trait::Depth | Trait::Length;
        if needs.rules.is_empty() {
            needs.rules.extend(self.ingredients.rules.iter().next_back());
        }
        needs
    }

    /// What it needs, less a side effect, which is only one more way to see an order of evaluation.
    fn ordered(&self) -> Vec<String> {
        let mut needs = self.needs();
        needs.traits -= Trait::SideEffect;
        needs.names()
    }

    /// Its ingredients, and those that they can do the work of.
    fn uses(&self) -> Ingredients {
        let mut uses = self.ingredients;
        uses.traits.extend(uses.rules.contains(Rule::Call).then_some(Trait::SideEffect));
        uses.rules.extend(uses.rules.contains(Rule::New).then_some(Rule::Address));
        uses
    }

    /// A `goto` without a label says nothing more about its own checks.
    fn rare_traits(&self) -> EnumSet<Trait> {
        let mut traits = self.ingredients.traits & Trait::RARE;
        let jumps = self.ingredients.rules.contains(Rule::Goto) && self.wrong_check().is_none();
        traits.extend(jumps.then_some(Trait::Labels));
        traits
    }

    fn given(&self) -> Option<Code> {
        self.symptom
            .actual
            .filter(|_| self.symptom.kind != DifferenceKind::Crash)
            .map(|actual| Code::new(&actual))
    }

    fn gives(&self, error: Error) -> bool {
        let codes = || error.codes(self.rust_side.config.dialect, self.rust_side.codes);
        self.given().is_some_and(|code| codes().contains(&code))
    }

    fn gives_witness(&self) -> bool {
        self.witnesses.iter().any(|witness| self.gives(witness))
    }

    /// The error whose check the target gets wrong, unless the error only shows that something ran.
    fn wrong_check(&self) -> Option<Error> {
        let is_about_steps = self.ingredients.traits.contains(Trait::Nesting) || self.gives_witness();
        self.expected.filter(|&error| !is_about_steps && !self.witnesses.contains(error))
    }

    /// What it has beyond the simplest program with its error. The check is right without that.
    fn context(&self, error: Error) -> Ingredients {
        let mut has_error = |candidate: &Program| self.rust_side.expect(candidate).error == Some(error);
        let simplest = reduce(self.program.clone(), self.rust_side.config.dialect, &mut has_error);
        self.ingredients
            .without(Ingredients::of(&simplest, self.rust_side).generalised())
            .without_scaffolding()
    }

    /// The code of a check that refuses a correct program.
    fn spurious_code(&self) -> Option<Code> {
        self.given().filter(|_| self.expected.is_none() && !self.gives_witness())
    }

    /// Whether the target may only have met a second error first.
    fn may_be_order(&self) -> bool {
        let gives_second_error = || {
            let mut errors =
                check(self.program, self.rust_side.config.dialect).into_iter().flat_map(|found| found.error);
            errors.any(|error| Some(error) != self.expected && self.gives(error))
        };
        self.symptom.kind == DifferenceKind::Code && (self.gives_witness() || gives_second_error())
    }
}
