//! Finds out which of a file's constructors are textbook constructs, and which choices their author made.
//!
//! The shapes of the operands give candidates, and the simplest programs decide among them. Nothing here
//! depends on the seed.

use std::borrow::Cow;

use itertools::Itertools;
use small21_gen::textbook::Repertoire;
use small21_interp::catalogue::{
    self, Construct, FAMILIES, Family, Pick, Prediction, Settings, SimplestUses,
};
use small21_interp::{Name, Program};

use crate::check::{
    Bearing, Calibration, Comparator, End, Excuse, Execution, Feature, Meaning, Property, Runner, bearing,
};
use crate::target::{Spelling, Spellings};

/// For one trial. Those that keep the operands in their order come first.
const MOST_CANDIDATES: usize = 400;

pub struct Recognition {
    pub meaning: Meaning,
    /// The simple programs, which are the first cases of a campaign.
    pub probes: Vec<Program>,
}

/// What the user has said of the file.
pub struct Assignment {
    features: Vec<Feature>,
    /// False if the check of meaning was switched off. Nothing is recognised then.
    wants_meaning: bool,
}

impl Assignment {
    pub fn of(comparator: &Comparator) -> Assignment {
        let wants_meaning = !comparator.accepts(Excuse::SwitchedOff(Property::Meaning));
        Assignment { features: comparator.features.clone(), wants_meaning }
    }
}

/// `tests` are the student's.
pub fn recognise(runner: &mut Runner, assignment: &Assignment, tests: &[Program]) -> Recognition {
    let config = runner.calibration.config;
    let blank = Meaning {
        spellings: Spellings::default(),
        settings: Settings::default(),
        closed: Vec::new(),
        config,
    };
    let mut recogniser = Recogniser {
        runner,
        assigned: &assignment.features,
        found: Recognition { meaning: blank, probes: Vec::new() },
    };
    if assignment.wants_meaning
        && !config.dialect.is_small20()
        && recogniser.runner.calibration.shows_variables
    {
        for is_hinted in [true, false] {
            for trial in FAMILIES.iter().flat_map(|family| &family.trials) {
                while recogniser.try_out(trial, is_hinted) {}
            }
        }
        recogniser.settle_choices();
        recogniser.respect(tests);
    }
    recogniser.found
}

impl Recognition {
    pub fn repertoire(&self) -> Repertoire {
        repertoire(&self.meaning)
    }
}

fn repertoire(meaning: &Meaning) -> Repertoire {
    let constructs = meaning.spellings.0.iter().map(|it| it.construct.name).unique().collect();
    Repertoire { constructs, settings: meaning.settings.clone(), dialect: meaning.config.dialect }
}

struct Recogniser<'r> {
    runner: &'r mut Runner,
    assigned: &'r [Feature],
    found: Recognition,
}

/// What one program showed of one candidate.
struct Evidence {
    program: Program,
    ends_ok: bool,
    /// The settings that predict what the file did, nothing, and something else.
    confirmed: Vec<Vec<Pick>>,
    open: Vec<Vec<Pick>>,
    refuted: Vec<Vec<Pick>>,
}

impl Evidence {
    fn is_explained(&self) -> bool {
        self.refuted.is_empty() || !self.confirmed.is_empty() || !self.open.is_empty()
    }

    fn narrow(&self, meaning: &mut Meaning) {
        // If none explains it the file has slipped, and the program is to show that.
        let best = [&self.confirmed, &self.open].into_iter().find(|it| !it.is_empty());
        let closed = meaning.settings.narrow_to(best.unwrap_or(&self.refuted));
        meaning.closed.extend(closed.into_iter().map(|pick| (pick, self.program.clone())));
    }
}

impl Recogniser<'_> {
    fn parse(&self, text: &str) -> Option<Program> {
        catalogue::complete(text, self.found.meaning.config.dialect).ok()
    }

    /// Runs a program as each candidate would write it. There is no evidence where one cannot, or the file crashes.
    fn ask(&mut self, program: &Program, candidates: &[Meaning]) -> Vec<Option<Evidence>> {
        let written = |candidate: &Meaning| {
            let mut adapted = program.clone();
            let spelled = candidate.spellings.adapt(&mut adapted).then(|| candidate.spell(&adapted))??;
            Some((adapted, spelled))
        };
        let written = candidates.iter().map(written).collect_vec();
        let spelled = written.iter().flatten().map(|(_, spelled)| Cow::Borrowed(spelled)).collect();
        let mut runs = Execution::all(spelled, &mut self.runner.engine, Calibration::LIMITS).into_iter();
        let evidence = |(written, candidate): (&Option<(Program, Program)>, &Meaning)| {
            let (program, run) = (written.as_ref()?.0.clone(), runs.next()?);
            let end = self.runner.end(&run);
            let mut evidence = Evidence {
                ends_ok: end == End::Ok,
                refuted: Vec::new(),
                confirmed: Vec::new(),
                open: Vec::new(),
                program,
            };
            for (picks, prediction) in
                candidate.predictions(&evidence.program).filter(|_| matches!(end, End::Ok | End::Error))
            {
                match bearing(&prediction, &run, end) {
                    Bearing::Confirms => evidence.confirmed.push(picks),
                    // Most settings that predict nothing stand for a refusal, whose time is not known.
                    _ if prediction == Prediction::Open => {
                        let fits = end == End::Error || picks.iter().any(Pick::is_unspecified);
                        evidence.open.extend(fits.then_some(picks));
                    }
                    Bearing::Refutes => evidence.refuted.push(picks),
                    Bearing::Neither => {}
                }
            }
            Some(evidence)
        };
        written.iter().zip(candidates).map(evidence).collect()
    }

    fn is_hinted(&self, spelling: &Spelling) -> bool {
        let is_hint = |name: &Name| {
            let name = name.to_lowercase().replace('_', "");
            let bare =
                ["by", "per", "fp"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
            spelling.construct.hints.contains(&bare)
        };
        self.assigned.contains(&Feature::Construct(spelling.construct.name))
            || spelling.constructors().iter().any(is_hint)
    }

    fn unclaimed(&self, construct: &'static Construct) -> Vec<Spelling> {
        let claimed =
            self.found.meaning.spellings.0.iter().filter(|it| it.construct.position == construct.position);
        let claimed = claimed.map(Spelling::constructors).collect_vec();
        let mut candidates = Spelling::candidates(construct, self.runner.target.profile());
        candidates.retain(|it| !claimed.contains(&it.constructors()));
        candidates
    }

    /// What is known so far, with one more spelling of the subject in place of any others, and of each
    /// auxiliary construct that the trial needs.
    fn candidates(&self, subject: &'static Construct, programs: &[Program], is_hinted: bool) -> Vec<Meaning> {
        let (known, profile) = (&self.found.meaning, self.runner.target.profile());
        let needed = programs.iter().flat_map(catalogue::constructs_in).unique_by(|it| it.name);
        let (old, new): (Vec<_>, Vec<_>) = needed
            .filter(|it| it.name != subject.name)
            .partition(|it| known.spellings.0.iter().any(|spelling| spelling.construct.name == it.name));
        if new.iter().any(|it| !it.is_auxiliary) {
            return Vec::new();
        }
        let mut own = self.unclaimed(subject);
        own.retain(|it| !is_hinted || self.is_hinted(it));
        let is_new = |it: &Spelling| it.constructors().into_iter().any(|name| profile.is_unknown(name));
        let has_company =
            old.iter().any(|it| catalogue::family_of(it).name == catalogue::family_of(subject).name);
        let combinations =
            [own].into_iter().chain(new.into_iter().map(|it| self.unclaimed(it))).multi_cartesian_product();
        let plausible = combinations.filter(|each| {
            each.iter().map(Spelling::constructors).all_unique() && (has_company || each.iter().any(is_new))
        });
        let others = known.spellings.0.iter().filter(|it| it.construct.name != subject.name);
        let meaning = |each: Vec<Spelling>| Meaning {
            spellings: Spellings(others.clone().cloned().chain(each).collect()),
            ..known.clone()
        };
        plausible.take(MOST_CANDIDATES).map(meaning).collect()
    }

    /// Tells whether it has found one more spelling.
    fn try_out(&mut self, trial: &SimplestUses, is_hinted: bool) -> bool {
        let Some(subject) = catalogue::construct(trial.construct) else { return false };
        let may_be_hinted = !subject.hints.is_empty();
        if (is_hinted && !may_be_hinted) || self.unclaimed(subject).is_empty() {
            return false;
        }
        let programs = trial.programs.iter().filter_map(|text| self.parse(text)).collect_vec();
        let telltale = subject.telltale.as_ref().filter(|_| !is_hinted).and_then(|text| self.parse(text));
        let mut candidates = self.candidates(subject, &programs, is_hinted);
        let tried = candidates.len();
        for (program, must_end_ok) in
            programs.iter().map(|it| (it, true)).chain(telltale.iter().map(|it| (it, false)))
        {
            let mut evidence = self.ask(program, &candidates).into_iter();
            candidates.retain_mut(|candidate| {
                let evidence = evidence
                    .next()
                    .flatten()
                    .filter(|it| !it.confirmed.is_empty() && (it.ends_ok || !must_end_ok));
                evidence.inspect(|it| it.narrow(candidate)).is_some()
            });
        }
        if tried > 0 {
            log::debug!("{} of {tried} readings pass the trial of {}", candidates.len(), subject.name);
        }
        let Some(mut best) = self.best(subject, candidates) else { return false };
        let earlier = self.found.meaning.spellings.0.iter().filter(|it| it.construct.name == subject.name);
        best.spellings.0.splice(0..0, earlier.cloned());
        self.found.meaning = best;
        true
    }

    /// The first of those that explain the most probes.
    fn best(&mut self, subject: &Construct, candidates: Vec<Meaning>) -> Option<Meaning> {
        let mut scores = vec![0; candidates.len()];
        let probes = catalogue::family_of(subject).probes.iter().filter(|it| it.construct == subject.name);
        for program in
            probes.filter(|_| candidates.len() > 1).filter_map(|it| self.parse(&it.program)).collect_vec()
        {
            for (score, evidence) in scores.iter_mut().zip(self.ask(&program, &candidates)) {
                *score += usize::from(evidence.is_some_and(|it| !it.confirmed.is_empty()));
            }
        }
        candidates.into_iter().zip(scores).rev().max_by_key(|(_, score)| *score).map(|(best, _)| best)
    }

    fn settle_choices(&mut self) {
        let constructs = self.found.meaning.spellings.0.iter().map(|it| it.construct);
        let telltales =
            constructs.filter_map(|it| it.telltale.as_ref()).unique().map(|text| ("", text)).collect_vec();
        let families: Vec<&Family> = self.found.repertoire().families();
        let probes =
            families.iter().flat_map(|family| &family.probes).map(|it| (&*it.conditions, &it.program));
        for (conditions, text) in telltales.into_iter().chain(probes) {
            let repertoire = self.found.repertoire();
            let applies = conditions.split_whitespace().all(|it| repertoire.tells(it) == Some(true));
            let Some(program) = applies.then(|| self.parse(text)).flatten() else { continue };
            let known = self.found.meaning.clone();
            if let Some(evidence) = self.ask(&program, &[known]).pop().flatten() {
                evidence.narrow(&mut self.found.meaning);
                self.found.probes.push(evidence.program);
            }
        }
        log::debug!("the choices are: {}", self.found.meaning.settings);
    }

    /// Such as a `Constant` that can be assigned. Her test that tries this was meant to fail, and shows no design.
    fn belies_its_name(&mut self, construct: &Construct) -> bool {
        let Some(telltale) = construct.telltale.as_ref().and_then(|text| self.parse(text)) else {
            return false;
        };
        let known = self.found.meaning.clone();
        self.ask(&telltale, &[known]).pop().flatten().is_some_and(|it| !it.is_explained())
    }

    /// She has seen what her own tests do. If no setting explains one, we have guessed wrong, and accuse no one.
    fn respect(&mut self, tests: &[Program]) {
        for test in tests {
            let known = self.found.meaning.clone();
            let program = known.spellings.read(test);
            let constructs = catalogue::constructs_in(&program);
            if constructs.is_empty() || known.spell(&program).is_none() {
                continue;
            }
            let ends = matches!(self.runner.end_of(test), End::Ok | End::Error);
            if !ends || self.ask(&program, &[known]).pop().flatten().is_none_or(|it| it.is_explained()) {
                continue;
            }
            if constructs.iter().any(|construct| self.belies_its_name(construct)) {
                continue;
            }
            let doubted = constructs.into_iter().map(catalogue::family_of).filter(|family| {
                !family.constructs.iter().any(|it| self.assigned.iter().any(|feature| feature.covers(it)))
            });
            for family in doubted.unique_by(|family| family.name) {
                log::debug!(
                    "{} is not recognised after all: no setting explains this test: {program}",
                    family.name
                );
                self.found
                    .meaning
                    .spellings
                    .0
                    .retain(|it| catalogue::family_of(it.construct).name != family.name);
            }
        }
        let Recognition { meaning, probes } = &mut self.found;
        probes.retain(|probe| meaning.spell(probe).is_some());
    }
}
