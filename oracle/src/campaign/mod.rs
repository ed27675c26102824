//! A campaign: numbered cases, run in rounds on all cores, and triaged in order.
//!
//! Case k is a function of the seed and k. The rounds and batches are fixed too, and all that adapts
//! (which failures get reduced) happens between rounds, so the result never depends on the number of jobs.

mod aftermath;
mod assigned;
mod counts;
mod opening;
mod reach;
mod rounds;
mod settings;
mod worker;

use std::time::Instant;

use small21_interp::Case;

use self::rounds::Rounds;
pub use self::settings::{Aftermath, Budget, RUST_ALONE, Settings};
use crate::binding::{self, Binding, Unbound};
use crate::check::{Comparator, Judgement};
use crate::process;
use crate::summary::{Finding, TargetReport, Verdict};
use crate::target::{RunLimits, Target};
use crate::triage::Triage;

pub struct Campaign {
    pub target: Target,
    pub settings: Settings,
    /// There is no other interpreter, so only small21's own checks mean anything.
    is_rust_alone: bool,
}

/// A campaign between two rounds.
pub struct Run {
    pub report: TargetReport,
    triage: Triage,
    rounds: Rounds,
    seconds_before: f64,
    started: Instant,
}

impl Campaign {
    pub fn new(target: Option<&Target>, settings: &Settings) -> Campaign {
        let is_rust_alone = target.is_none();
        Campaign {
            target: target.map_or_else(|| settings.rust_alone(), |target| settings.terms.applied_to(target)),
            settings: settings.clone(),
            is_rust_alone,
        }
    }

    /// Changes with anything that the cases or their verdicts depend on.
    pub fn fingerprint(&self) -> String {
        self.settings.run_info(Some(&self.target)).fingerprint
    }

    /// Learns the target, and gives what confirms, reduces and explains its failures.
    pub fn triage(&self) -> Result<Triage, Unbound> {
        let Settings { terms, jobs, aftermath, .. } = &self.settings;
        std::thread::scope(|scope| {
            // Binding keeps one core busy, and the lines of a feature are always reported.
            if aftermath.locates && *jobs > 1 && !self.target.profile().unknown.is_empty() {
                scope.spawn(|| self.target.instrumented());
            }
            Binding::new(&self.target, terms, &self.settings.recipe())
                .map(|binding| Triage::new(binding, *jobs))
        })
    }

    /// `earlier` is the last report on this target: an unfinished run of the same campaign is resumed,
    /// and the findings of any other are tried first. `watch` sees the report after every round, and
    /// the finished one before fixes are looked for.
    pub fn run(&self, earlier: Option<TargetReport>, mut watch: impl FnMut(&TargetReport)) -> TargetReport {
        let mut run = match self.start(earlier) {
            Ok(run) => run,
            Err(cause) => return self.refusal(&cause),
        };
        while run.next_round() {
            watch(&run.report);
        }
        let (mut report, mut triage) = run.finish();
        if report.run.finished && self.target.is_ocaml() {
            self.follow_up(&mut report, &mut triage, watch);
        }
        report
    }

    pub fn start(&self, earlier: Option<TargetReport>) -> Result<Run, Unbound> {
        let (started, mut triage) = (Instant::now(), self.triage()?);
        let report = opening::report(self.blank_report(), earlier, &mut triage);
        Ok(Run {
            rounds: Rounds::new(&self.settings, &triage, started),
            seconds_before: report.run.seconds,
            report,
            triage,
            started,
        })
    }

    /// Each of the file's own findings that can be judged at once, with whether it still fails.
    pub fn replay<'f>(&self, findings: &'f [Finding]) -> Vec<(&'f Finding, bool)> {
        let target = self.target.as_toplevel().ok().flatten().unwrap_or_else(|| self.target.clone());
        let mut comparator = Comparator::new(&target, &self.settings.terms);
        if !target.profile().unknown.is_empty() && binding::recognise_for(&mut comparator).is_err() {
            return Vec::new();
        }
        let still_fails = |finding: &'f Finding| {
            let case = comparator.restore(&Case::parse(&finding.case).ok()?).ok()?.pop()?;
            match comparator.rule_on_one(&case, RunLimits::BRIEF).judgement {
                Judgement::Holds => Some((finding, false)),
                judgement => judgement.difference().map(|_| (finding, true)),
            }
        };
        findings.iter().filter(|finding| !finding.inherited).filter_map(still_fails).collect()
    }

    pub fn blank_report(&self) -> TargetReport {
        opening::blank_report(&self.target, &self.settings, self.is_rust_alone)
    }

    fn refusal(&self, cause: &Unbound) -> TargetReport {
        let (report, reason) = (self.blank_report(), cause.to_string());
        match cause {
            _ if process::is_interrupted() => TargetReport { reason: Some(reason), ..report },
            Unbound::Unusable(unusable) if unusable.is_machine_fault() => report.stopped_by_machine(reason),
            _ => TargetReport { verdict: Verdict::Unusable, reason: Some(reason), ..report },
        }
    }
}

impl Run {
    /// False once the budget is spent, or the run is interrupted.
    pub fn next_round(&mut self) -> bool {
        let avoided = self.triage.costly_patterns();
        let Some(round) = self.rounds.run(self.report.run.next_case, &avoided) else {
            return false;
        };
        let mut report = self.report.clone();
        round.counts.add_to(&mut report, &self.triage);
        for sighting in round.sightings.into_iter().take_while(|_| !process::is_interrupted()) {
            self.triage.sort_out(
                sighting,
                |cases| cases.case(sighting.number).case,
                self.rounds.is_late(),
                &mut report,
            );
        }
        // An interruption kills the children, so what they seemed to answer since the last round is dropped.
        if process::is_interrupted() {
            return false;
        }
        report.run.next_case = round.next_case;
        report.run.seconds = self.seconds_before + self.started.elapsed().as_secs_f64();
        report.run.checkpoint = self.triage.checkpoint();
        report.decide();
        self.report = report;
        true
    }

    fn finish(self) -> (TargetReport, Triage) {
        let Run { mut report, triage, rounds, .. } = self;
        report.run.finished = !process::is_interrupted() && rounds.has_spent_the_budget(report.run.next_case);
        if report.run.finished {
            report.run.checkpoint = None;
            report.findings.iter_mut().chain(&mut report.notes).for_each(|it| it.count = it.count.max(1));
            assigned::suggest_changed_rule(&triage.comparator, &mut report);
        }
        report.decide();
        (report, triage)
    }
}
