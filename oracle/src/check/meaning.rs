//! A program with textbook constructs ends as the catalogue says, under some setting of the choices that the
//! file's simple programs have left open.
//!
//! The test case is in the textbook's constructs. It is put into the file's own only to be run.

use std::borrow::Cow;

use itertools::Itertools;
use small21_gen::textbook::modest;
use small21_interp::catalogue::{self, CHOICES_HEADER, Pick, Prediction, Settings};
use small21_interp::machine::Config;
use small21_interp::{Name, Program};

use super::{
    Check, Difference, DifferenceKind, End, Execution, Judgement, Property, Reason, Remark, Runner, Symptom,
    TestCase,
};
use crate::target::Spellings;

#[derive(Clone)]
pub struct Meaning {
    pub spellings: Spellings,
    pub settings: Settings,
    /// Each value of a choice that is closed, with the program that closed it.
    pub closed: Vec<(Pick, Program)>,
    pub config: Config,
}

/// How an execution bears on a prediction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bearing {
    Confirms,
    Refutes,
    Neither,
}

/// What the file gave, for the variables that the prediction has. Nothing, if its last state lacks one.
fn observed(prediction: &Prediction, execution: &Execution, end: End) -> Option<Prediction> {
    match (end, prediction) {
        (End::Error, _) => Some(Prediction::Fails),
        (End::Ok, Prediction::Ends(expected)) => {
            let variables = execution.variables();
            let cells = |name: Name| Some((name, variables.iter().find(|it| name == it.name)?.cells.clone()));
            expected.iter().map(|(name, _)| cells(*name)).collect::<Option<_>>().map(Prediction::Ends)
        }
        (End::Ok, _) => Some(Prediction::Ends(Vec::new())),
        _ => None,
    }
}

pub fn bearing(prediction: &Prediction, execution: &Execution, end: End) -> Bearing {
    match observed(prediction, execution, end) {
        _ if *prediction == Prediction::Open => Bearing::Neither,
        Some(observed) if observed == *prediction => Bearing::Confirms,
        None if !end.is_exhausted() => Bearing::Neither,
        _ => Bearing::Refutes,
    }
}

impl Meaning {
    pub fn predictions<'m>(&'m self, program: &'m Program) -> impl Iterator<Item = (Vec<Pick>, Prediction)> {
        catalogue::predictions(program, modest(self.config), &self.settings)
    }

    pub fn spell(&self, program: &Program) -> Option<Program> {
        self.spellings.spell(program, self.config.dialect)
    }

    /// What the file's constructors for this construct do, with its choices.
    pub fn sentence_on(&self, construct: &str) -> String {
        let spellings = self.spellings.0.iter().filter(|it| it.construct.name == construct);
        let choices = self.settings.settled().filter(|pick| pick.construct == construct).map(Pick::sentence);
        spellings
            .map(|it| it.sentence())
            .chain(choices.filter(|it| !it.is_empty()).map(str::to_owned))
            .join(" ")
    }

    /// A simple program that rules out a setting under which the file's answer would be right.
    fn contradiction(&self, program: &Program, difference: &Difference) -> Option<&Program> {
        let is_given = |prediction: Prediction| match prediction {
            Prediction::Fails => difference.answer.code().is_some(),
            _ => prediction.to_string() == difference.actual,
        };
        let explains = |pick: &Pick| {
            let reopened = self.settings.reopening(*pick);
            catalogue::predictions(program, modest(self.config), &reopened).any(|(_, it)| is_given(it))
        };
        self.closed.iter().find(|(pick, _)| explains(pick)).map(|(_, simple)| simple)
    }
}

impl Check for Meaning {
    fn property(&self) -> Property {
        Property::Meaning
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let (execution, end) = (&executions[0], runner.end(&executions[0]));
        let (mut refuted, mut is_open) = (None, false);
        match end {
            End::NotRun(reason) => return Judgement::Inconclusive(reason),
            End::Crash => return Judgement::Inconclusive(Reason::Crashed),
            _ if case
                .predicted
                .as_ref()
                .is_some_and(|it| bearing(it, execution, end) == Bearing::Confirms) =>
            {
                return Judgement::Holds;
            }
            _ => {}
        }
        for (_, prediction) in self.predictions(&case.program) {
            match bearing(&prediction, execution, end) {
                Bearing::Confirms => return Judgement::Holds,
                Bearing::Neither => is_open = true,
                Bearing::Refutes => _ = refuted.get_or_insert(prediction),
            }
        }
        let Some(expected) = refuted.filter(|_| !is_open) else {
            return Judgement::Inconclusive(Reason::Unspecified);
        };
        let (actual, kind) = match (observed(&expected, execution, end), &expected) {
            (Some(Prediction::Fails), _) => (execution.answer.to_string(), DifferenceKind::Status),
            (Some(observed), Prediction::Fails) => (observed.to_string(), DifferenceKind::Status),
            (Some(observed), _) => (observed.to_string(), DifferenceKind::Store),
            (None, _) => ("no end".to_owned(), DifferenceKind::Timeout),
        };
        let symptom = Symptom::new(Property::Meaning, kind).showing(&execution.answer);
        Judgement::fails(symptom, expected, actual, &execution.answer)
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        let pairs = difference.expected.split(", ").zip(difference.actual.split(", "));
        let first_difference = pairs
            .filter_map(|(expected, actual)| Some((expected.split_once(" = ")?, actual.split_once(" = ")?)))
            .find(|(one, other)| one != other);
        let what = match (difference.symptom.kind, first_difference) {
            (DifferenceKind::Store, Some(((name, expected), (_, actual)))) if !expected.starts_with('[') => {
                format!("ends with {name} = {actual}, but it should be {expected}")
            }
            (DifferenceKind::Store, _) => "leaves other values than it should".to_owned(),
            (DifferenceKind::Timeout, _) => "runs on or fills the store, but it should end".to_owned(),
            _ if difference.answer.code().is_some() => "fails, but it should end normally".to_owned(),
            _ => "ends normally, but it should fail".to_owned(),
        };
        format!("{subject} {what}.")
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        Some(vec![Cow::Owned(self.spell(program)?)])
    }

    fn can_judge(&self, program: &Program) -> bool {
        let has_meaning = self.predictions(program).next().is_some_and(|(_, it)| it != Prediction::Open);
        has_meaning && !catalogue::constructs_in(program).is_empty()
    }

    fn constructors(&self, program: &Program) -> Vec<Name> {
        self.spell(program).map(|spelled| spelled.unknown_names()).unwrap_or_default()
    }

    fn headers(&self, program: &Program, _: &Difference) -> Vec<(String, String)> {
        let picks = self.predictions(program).next().map(|(picks, _)| picks).unwrap_or_default();
        let unusual = picks.iter().filter(|pick| pick.value > 0).join(" ");
        (!unusual.is_empty()).then(|| (CHOICES_HEADER.to_owned(), unusual)).into_iter().collect()
    }

    fn remark(&self, program: &Program, difference: &Difference) -> Option<Remark> {
        let meant = catalogue::constructs_in(program).iter().map(|it| self.sentence_on(it.name)).join(" ");
        let simple = self.contradiction(program, difference);
        let conflict =
            simple.map(|_| " The second program shows what was meant, and the two cannot both be right.");
        let programs = std::iter::once(program).chain(simple).map(catalogue::in_notation).collect();
        Some(Remark { rule: meant + conflict.unwrap_or_default(), programs })
    }
}
