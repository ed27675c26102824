//! A campaign: numbered cases, run in rounds on all cores, and triaged in order.
//!
//! Case k is a function of the seed and k. The rounds and batches are fixed too, and all that adapts
//! (which failures get reduced) happens between rounds, so the result never depends on the number of jobs.

mod batch;
mod cases;
mod counts;
mod earlier;
mod probe;
mod rounds;
mod settings;
mod subject;

use std::time::Instant;

pub use cases::Cases;
pub use settings::{Budget, Settings};
use small21_interp::machine::{Config, Rule};
pub use subject::Subject;

use self::batch::Worker;
use self::counts::Counts;
use self::rounds::Rounds;
use crate::compare::{Excuse, Judge};
use crate::laws::LawsError;
use crate::learn::Study;
use crate::process;
use crate::summary::{RunInfo, TargetReport, Verdict};
use crate::target::INSTALL_ADVICE;
use crate::target::{Profile, Target};
use crate::triage::{Bench, Triage};

/// The name of the Rust side, where it is checked against nothing but the generator.
pub const RUST_ALONE: &str = "rust";

pub struct Campaign<'c> {
    /// Without one, only the Rust side's own checks run.
    target: Option<&'c Target>,
    baseline: Option<&'c Target>,
    settings: &'c Settings,
    cases: Cases,
    judge: Judge,
}

impl<'c> Campaign<'c> {
    pub fn new(target: Option<&'c Target>, baseline: Option<&'c Target>, settings: &'c Settings) -> Self {
        let config = match target.map(Target::profile) {
            Some(profile) => profile.config(),
            None => Config::new(settings.dialect.unwrap_or_default()),
        };
        let cases = Cases::new(config, settings);
        let judge =
            Judge { config: cases.config(), codes: settings.codes, excuses: settings.excuses.clone() };
        Campaign { target, baseline, settings, cases, judge }
    }

    /// What one program is compared, reduced and explained on.
    pub fn bench(&self) -> Option<Bench<'c>> {
        self.target.map(|target| Bench::new(target, self.baseline, self.judge.clone()))
    }

    /// Changes with anything that the cases or their verdicts depend on.
    pub fn fingerprint(&self) -> String {
        self.run_info().fingerprint
    }

    fn run_info(&self) -> RunInfo {
        self.settings.run_info(self.judge.config.dialect, [self.target, self.baseline])
    }

    /// `earlier` is the last report on this target: an unfinished run of the same campaign is resumed,
    /// and the findings of any other are tried first. `watch` sees the report after every round.
    pub fn run(&self, earlier: Option<TargetReport>, mut watch: impl FnMut(&TargetReport)) -> TargetReport {
        let started = Instant::now();
        let mut report = self.blank_report();
        let mut triage = self.bench().map(Triage::new);
        if let Some(triage) = &mut triage
            && let Err(reason) = probe::see_success_and_failure(&mut triage.bench)
        {
            let verdict = if process::is_interrupted() { Verdict::Inconclusive } else { Verdict::Unusable };
            return TargetReport { verdict, reason: Some(reason), ..report };
        }
        let mut study = match self.study(triage.as_mut()) {
            Ok(study) => study,
            Err(mistake) => {
                return TargetReport {
                    verdict: Verdict::Unusable,
                    reason: Some(mistake.to_string()),
                    ..report
                };
            }
        };
        match (earlier, &mut triage) {
            (Some(earlier), _) if self.resumes(&earlier, &report) => report = earlier,
            (Some(earlier), Some(triage)) => earlier::retry(earlier, triage, &mut report),
            _ => {}
        }
        let seconds_before = report.run.seconds;
        let mut workers: Vec<_> = (0..self.settings.jobs.max(1)).map(|_| Worker::new(self)).collect();
        let mut rounds = Rounds::new(self, report.run.next_case, started);
        while !process::is_interrupted() {
            let avoided = triage.as_ref().map(Triage::costly_patterns).unwrap_or_default();
            let Some(round) = rounds.run_next(&mut workers, &avoided, study.as_ref(), &report) else { break };
            // Ctrl-C kills the children, so an interrupted round holds answers that are not the target's.
            if process::is_interrupted() {
                break;
            }
            let mut counts = round.counts;
            round.broken.into_iter().for_each(|finding| report.record(finding));
            if let Some(triage) = &mut triage {
                let program_of = |case| self.cases.program(case).program;
                counts.unconfirmed(triage.sort_out(
                    round.failures,
                    &program_of,
                    rounds.is_late(),
                    &mut report,
                ));
            }
            counts.add_to(&mut report);
            if let (Some(study), Some(triage)) = (&mut study, &mut triage) {
                study.absorb(round.studied, &mut triage.bench.engine, &mut report);
            }
            report.run.next_case = round.next_case;
            report.run.seconds = seconds_before + started.elapsed().as_secs_f64();
            report.decide();
            watch(&report);
        }
        if let Some(study) = &study {
            study.conclude(&mut report, |case| self.cases.program(case).program);
        }
        report.run.finished = !process::is_interrupted();
        for finding in report.findings.iter_mut().chain(&mut report.notes) {
            finding.count = finding.count.max(1);
        }
        report.decide();
        report
    }

    fn study(&self, triage: Option<&mut Triage>) -> Result<Option<Study<'c>>, LawsError> {
        let Some((target, triage)) = self.target.zip(triage) else { return Ok(None) };
        Study::begin(target, self.settings, self.cases.corpus_size(), &mut triage.bench.engine)
    }

    fn resumes(&self, earlier: &TargetReport, blank: &TargetReport) -> bool {
        let (before, now) = (&earlier.run, &blank.run);
        !before.finished
            && (&before.fingerprint, before.shard, before.count) == (&now.fingerprint, now.shard, now.count)
    }

    fn blank_report(&self) -> TargetReport {
        let dialect = self.judge.config.dialect;
        let mut report = TargetReport {
            target: self.target.map_or(RUST_ALONE, Target::name).to_owned(),
            dialect: dialect.to_string(),
            tally: Counts::blank_tally(dialect),
            run: self.run_info(),
            ..TargetReport::default()
        };
        let needed = Rule::constructs(dialect).iter().filter(|&rule| !self.is_changed(rule));
        report.run.needs_rules = needed.map(|rule| rule.to_string()).collect();
        let changed = self.settings.excuses.iter().filter(|excuse| !matches!(excuse, Excuse::Allow(..)));
        report
            .not_checked
            .extend(changed.map(|excuse| format!("anything but crashes, in programs under {excuse}")));
        match self.target {
            Some(target) => describe(target.profile(), &mut report),
            None => report
                .not_checked
                .push(format!("any OCaml interpreter: no OCaml was compared. {INSTALL_ADVICE}")),
        }
        report
    }

    /// A rule that never applies without a changed one cannot be asked for either.
    fn is_changed(&self, rule: Rule) -> bool {
        let changed = |rule| self.settings.excuses.contains(&Excuse::ChangedRule(rule));
        changed(rule) || rule.prerequisites().iter().any(changed)
    }
}

fn describe(profile: &Profile, report: &mut TargetReport) {
    let unknown = profile.unknown.iter().filter(|constructor| !constructor.is_internal());
    report.unknown_constructors = unknown.map(|constructor| constructor.name.to_string()).collect();
    report.warnings.extend(profile.warnings.iter().map(ToString::to_string));
    let unconfined = profile.confinement.filter(|confinement| !confinement.is_full());
    report.warnings.extend(unconfined.map(|confinement| format!("the interpreter was {confinement}")));
    for (constructors, what) in [(&profile.missing, "is missing"), (&profile.reshaped, "has another shape")] {
        for name in constructors.iter().map(|constructor| constructor.name()) {
            report
                .run
                .doubts
                .push(format!("the constructor {name} {what}, so programs with it went untested"));
            report.not_checked.push(format!("programs with {name}"));
        }
    }
}
