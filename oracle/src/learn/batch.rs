//! Runs cases on a worker's engine. It changes nothing, so any thread may take any case.

use small21_gen::unknown::reachability_probe;
use small21_interp::Program;

use super::cases::{Case, Check, Subject};
use super::gauge::{End, Seen};
use super::property::{Breach, Claim, Invariant, Property, Ruling};
use super::{PATIENCE, Study};
use crate::target::{Engine, RunLimits};

/// What some cases showed.
#[derive(Default)]
pub(crate) struct Batch(pub(super) Vec<Ruled>);

impl Batch {
    pub fn add(&mut self, other: Batch) {
        self.0.extend(other.0);
    }
}

pub(super) struct Ruled {
    pub number: u64,
    pub subject: Subject,
    /// It ended `ok`, and its subject had really run.
    pub ran_subject: bool,
    /// The invariants that it could have broken, and did not.
    pub upheld: Vec<Invariant>,
    pub result: Result<Option<Failure>, &'static str>,
    /// It cost a timeout or an overflow.
    pub was_costly: bool,
}

pub(super) struct Failure {
    pub program: Program,
    pub check: Check,
    pub breach: Breach,
}

/// A case between its first run and the runs that depend on it.
struct Running {
    case: Case,
    claim: Claim,
}

impl Study<'_> {
    /// Runs cases that this study [claims](Study::claims).
    pub fn run(&self, numbers: &[u64], engine: &mut Engine) -> Batch {
        self.run_with(numbers, engine, PATIENCE)
    }

    pub(super) fn run_with(&self, numbers: &[u64], engine: &mut Engine, patience: RunLimits) -> Batch {
        let cases: Vec<_> = numbers.iter().map(|&number| self.prepared(self.case(number))).collect();
        let firsts =
            Seen::all(engine, &cases.iter().map(|each| &each.claim.program).collect::<Vec<_>>(), patience);
        let ends: Vec<_> = firsts.iter().map(|seen| self.gauge.end(&seen.answer)).collect();
        let with_ends = || cases.iter().zip(ends.iter().copied());

        let twins = with_ends()
            .map(|(each, end)| each.claim.twin.as_ref().filter(|_| matches!(end, End::Ok | End::Error)));
        let seconds = run_present(engine, &twins.collect::<Vec<_>>(), patience);
        // With a tripwire in its subject's place, a program shows whether the subject ran.
        let is_wired = |each: &Running, end| end == End::Ok && each.case.subject != Subject::Nothing;
        let wired: Vec<_> = with_ends()
            .map(|(each, end)| is_wired(each, end).then(|| reachability_probe(&each.claim.program)))
            .collect();
        let wired = run_present(engine, &wired.iter().map(Option::as_ref).collect::<Vec<_>>(), patience);

        let mut ruled = Vec::with_capacity(cases.len());
        for (at, each) in cases.into_iter().enumerate() {
            let (first, second) = (&firsts[at], seconds[at].as_ref());
            let has_tripped = |wired: &Seen| wired.answer.outcome().is_some() && wired.answer != first.answer;
            let second_is_ok = second.is_some_and(|second| self.gauge.end(&second.answer) == End::Ok);
            let is_law = matches!(each.case.subject, Subject::Law(_));
            let (subject, mut upheld) = (each.case.subject, Vec::new());
            ruled.push(Ruled {
                number: numbers[at],
                subject,
                ran_subject: wired[at].as_ref().is_some_and(has_tripped) && (second_is_ok || !is_law),
                was_costly: std::iter::once(first)
                    .chain(second)
                    .any(|seen| self.gauge.is_costly(&seen.answer)),
                result: self.rule(each, (first, second), &mut upheld, engine),
                upheld,
            });
        }
        Batch(ruled)
    }

    fn prepared(&self, case: Case) -> Running {
        let plain = || Claim {
            property: Property::Invariant(Invariant::NoCrash),
            program: case.program.clone(),
            twin: None,
        };
        Running { claim: self.claim(&case.check, &case.program).unwrap_or_else(plain), case }
    }

    fn rule(
        &self,
        Running { case, claim }: Running,
        (first, second): (&Seen, Option<&Seen>),
        upheld: &mut Vec<Invariant>,
        engine: &mut Engine,
    ) -> Result<Option<Failure>, &'static str> {
        let is_ok = self.gauge.end(&first.answer) == End::Ok;
        let runs = || claim.programs().into_iter().zip(std::iter::once(first).chain(second));
        for invariant in [Invariant::NoCrash, Invariant::OneFrame, Invariant::CellTypes] {
            for (program, seen) in runs() {
                match self.gauge.alone(invariant, program, seen, engine) {
                    Ruling::Undecided(why) => return Err(why),
                    Ruling::Broken(breach) if self.checks(invariant) => {
                        let (program, check) = (program.clone(), Check::Of(invariant));
                        return Ok(Some(Failure { program, check, breach }));
                    }
                    _ => {}
                }
            }
            if self.checks(invariant) && (is_ok || invariant == Invariant::NoCrash) {
                upheld.push(invariant);
            }
        }
        let ruling = match (&claim.property, second) {
            (_, Some(second)) => self.gauge.compare(&claim, first, second),
            (Property::Invariant(Invariant::Printable), _) if is_ok && self.checks(Invariant::Printable) => {
                self.gauge.printing(&claim.program, first, engine)
            }
            _ if case.check == Check::Of(Invariant::NoCrash) && self.checks(Invariant::NoCrash) => {
                upheld.retain(|invariant| *invariant != Invariant::NoCrash);
                self.gauge.tracing(&claim.program, engine)
            }
            _ => return Ok(None),
        };
        match (ruling, claim.property) {
            (Ruling::Broken(breach), _) => {
                return Ok(Some(Failure { program: case.program, check: case.check, breach }));
            }
            (Ruling::Undecided(why), _) => return Err(why),
            (Ruling::Holds, Property::Invariant(invariant)) => upheld.push(invariant),
            (Ruling::Holds, Property::Law(_)) => {}
        }
        Ok(None)
    }
}

fn run_present(engine: &mut Engine, programs: &[Option<&Program>], patience: RunLimits) -> Vec<Option<Seen>> {
    let mut seen =
        Seen::all(engine, &programs.iter().copied().flatten().collect::<Vec<_>>(), patience).into_iter();
    programs.iter().map(|program| program.and_then(|_| seen.next())).collect()
}
