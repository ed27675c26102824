//! Which fault a reduced program shows, judged by its root.
//!
//! A wrong check is known by its error. A wrong step is known by the particular rules that its root
//! needs, and accounts for any larger root that uses them too.

use enumset::EnumSet;
use small21_gen::reduce::{Weight, reduce};
use small21_interp::check::check;
use small21_interp::machine::Rule;
use small21_interp::{Code, Error, Program};

use super::Reduced;
use super::ingredients::{Ingredients, Trait};
use crate::compare::{Judge, Symptom};
use crate::summary::{Cause, Footprint, Kind};

/// Whether a wrong state can lead to the error from afar, or the reducer uses it to see what is run.
pub(super) fn is_witness(error: Error) -> bool {
    matches!(error, Error::Unbound | Error::UndefinedRead | Error::StoreFull)
}

pub(super) struct Identity {
    pub keys: Vec<String>,
    pub footprint: Footprint,
    /// The most particular rule that the root needs.
    pub topic: Option<Rule>,
}

/// `witnesses` are those that the target gets right by themselves.
pub(super) fn identify(
    reduced: &Reduced,
    judge: &Judge,
    witnesses: EnumSet<Error>,
    crash_line: Option<crate::target::SourceLine>,
) -> Identity {
    let symptom = reduced.root_compared.symptom().unwrap_or(reduced.symptom);
    let written = Ingredients::of(&reduced.root, judge);
    let root = Root {
        program: &reduced.root,
        judge,
        witnesses,
        symptom,
        expected: reduced.root_compared.expected.error(),
        ingredients: written.generalised(),
    };
    let (needs, check) = (root.needs().names(), root.wrong_check());
    let context = check.map(|error| root.context(error).names()).unwrap_or_default();
    let cause = match root.expected {
        _ if check.is_some() => Cause::Check,
        // With one error both shown and at the root, it may be just the check for that witness.
        Some(error) if symptom.kind == Kind::Code || reduced.symptom.expected == Some(error) => {
            Cause::Unclear
        }
        _ => Cause::Step,
    };

    let rare = root.rare_traits();
    let mut keys = vec![match check {
        None => format!("step {}", needs.join(" ")),
        Some(error) if context.is_empty() && rare.is_empty() => format!("check {error}"),
        // Under the plain key, the keys below would tie that check to unrelated ones.
        Some(error) => format!("check {error} with {}", needs.join(" ")),
    }];
    keys.extend(root.may_be_order().then(|| format!("order {}", needs.join(" "))));
    keys.extend(crash_line.map(|line| format!("crash at {line}")));
    keys.extend(root.spurious_code().map(|code| format!("raises {code}")));
    // A root with several is one that the reducer got stuck on.
    keys.extend(rare.iter().filter(|_| rare.len() == 1).map(|rare| format!("needs {rare}")));
    keys.extend((!context.is_empty()).then(|| format!("context {}", context.join(" "))));

    let footprint = Footprint {
        needs,
        is_plain: root.needs().is_scaffolding(),
        uses: root.uses().names(),
        context,
        size: Weight::of(root.program).constructs,
        expects: root.expected.map(|error| error.to_string()),
        gives: root.given().map(|code| code.to_string()),
        cause,
    };
    Identity { keys, footprint, topic: written.rules.iter().next_back() }
}

struct Root<'r> {
    program: &'r Program,
    judge: &'r Judge,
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
        self.symptom.actual.filter(|_| self.symptom.kind != Kind::Crash).map(|actual| Code::new(&actual))
    }

    fn gives(&self, error: Error) -> bool {
        let codes = || error.codes(self.judge.config.dialect, self.judge.codes);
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
        let mut has_error = |candidate: &Program| self.judge.expect(candidate).error() == Some(error);
        let simplest = reduce(self.program.clone(), self.judge.config.dialect, &mut has_error);
        self.ingredients.without(Ingredients::of(&simplest, self.judge).generalised()).without_scaffolding()
    }

    /// The code of a check that refuses a correct program.
    fn spurious_code(&self) -> Option<Code> {
        self.given().filter(|_| self.expected.is_none() && !self.gives_witness())
    }

    /// Whether the target may only have met a second error first.
    fn may_be_order(&self) -> bool {
        let gives_second_error = || {
            let mut errors =
                check(self.program, self.judge.config.dialect).into_iter().flat_map(|found| found.error);
            errors.any(|error| Some(error) != self.expected && self.gives(error))
        };
        self.symptom.kind == Kind::Code && (self.gives_witness() || gives_second_error())
    }
}
