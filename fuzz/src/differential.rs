//! The Rust side against another interpreter, judged as a campaign would judge it.

use anyhow::{Context, Result, bail};
use libfuzzer_sys::Corpus;
use small21_gen::fuzz_input::{Decoder, Recipe};
use small21_interp::{Case, Dialect, Program};
use small21_oracle::campaign::{Budget, Settings};
use small21_oracle::compare::{Comparison, Expectation};
use small21_oracle::summary::{Finding, TargetReport, Verdict};
use small21_oracle::target::{Answer, RunLimits, Spec};
use small21_oracle::triage::{self, Bench, Pattern, Triage};

use crate::failure::printable;
use crate::options::{Combined, Options, OptionsFile};
use crate::{Failure, FuzzTarget, corpus, generated};

pub struct Differential {
    decoder: Decoder,
    /// It confirms and reduces a difference, and remembers the harmless ones, which may be many.
    triage: Triage<'static>,
    report: TargetReport,
    waiting: Vec<Waiting>,
}

/// Waking the target's process costs more than running a program, so this many are sent at once.
const BATCH: usize = 128;
/// In steps and cells. Such a program is compared but not kept, since its mutants would take most of the time.
const SLOW_PROGRAM: u64 = 150;

/// An input that the Rust side has run, which is all that libFuzzer's coverage needs.
struct Waiting {
    input: Vec<u8>,
    program: Program,
    expected: Expectation,
}

impl FuzzTarget for Differential {
    const FLAGS: &[(&str, &str)] = generated::FLAGS;

    fn open(dialect: Option<Dialect>) -> Result<Self> {
        let named = std::env::var_os("SMALL21_AGAINST").filter(|name| !name.is_empty());
        let spec = named.map_or(Spec::Reference, |name| name.as_os_str().into());
        Differential::against(&spec, dialect).with_context(|| format!("cannot fuzz against {spec}"))
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        Ok(generated::random_seeds())
    }

    fn regressions(&self) -> Result<Vec<Vec<u8>>> {
        let dialect = self.triage.bench.judge.config.dialect;
        let usable = corpus::cases()?.into_iter().filter(|case| case.program.is_expressible_in(dialect));
        Ok(usable.map(|case| Case::new(case.program, dialect).to_string().into()).collect())
    }

    fn case(&self, input: &[u8]) -> Option<Case> {
        Some(self.decoder.decode(input).to_case())
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let program = self.decoder.decode(input).generated.program;
        let compared = self.triage.bench.compare(&program, RunLimits::NORMAL);
        let Some(symptom) = compared.symptom() else { return Ok(()) };
        let inherited = self.triage.bench.is_inherited(&program, &compared.answer) == Some(true);
        let pattern = Pattern::new(symptom, &compared.expected, inherited);
        let Some(finding) = self.fault_behind(&program, pattern) else { return Ok(()) };
        let failure = |cause: &str, rust: &str, target: &str| {
            Failure::from(cause).with_outcome("rust", rust).with_outcome("target", target)
        };
        let cause = format!("{} differs from the Rust interpreter", self.report.target);
        let whole = failure(&cause, &compared.expected.outcome.to_string(), &compared.answer.to_string());
        let reduced = Case::parse(&finding.case).expect("a finding's case was printed by small21");
        Err(whole.with_reduced(reduced, failure(&finding.sentence, &finding.expected, &finding.actual)))
    }

    fn defer(&mut self, input: &[u8]) -> Option<Corpus> {
        // Any other target starts a process for each program.
        if !self.triage.bench.target.is_ocaml() {
            return None;
        }
        let program = self.decoder.decode(input).generated.program;
        let expected = self.triage.bench.judge.expect(&program);
        let is_slow = expected.steps + expected.cells as u64 > SLOW_PROGRAM;
        if expected.doubt().is_none() {
            self.waiting.push(Waiting { input: input.to_vec(), program, expected });
        }
        Some(if is_slow { Corpus::Reject } else { Corpus::Keep })
    }

    fn suspects(&mut self, is_last: bool) -> Vec<Vec<u8>> {
        if self.waiting.len() < BATCH && !is_last {
            return Vec::new();
        }
        let Bench { engine, judge, .. } = &mut self.triage.bench;
        let programs: Vec<_> = self.waiting.iter().map(|waiting| &waiting.program).collect();
        let answers = engine.run(&programs, RunLimits::NORMAL.with_max_deaths(1));
        let is_suspect = |(waiting, answer): &(Waiting, Answer)| {
            *answer == Answer::Skipped
                || matches!(judge.compare(&waiting.expected, answer), Comparison::Differ(_))
        };
        self.waiting.drain(..).zip(answers).filter(is_suspect).map(|(waiting, _)| waiting.input).collect()
    }
}

impl Differential {
    fn against(spec: &Spec, dialect: Option<Dialect>) -> Result<Differential> {
        // A campaign of no cases still proves that the target can be seen to succeed and to fail.
        let budget = Budget { count: Some(0), ..Budget::UNLIMITED };
        let settings = Settings { budget, jobs: 1, ..Settings::default() };
        let file = match spec {
            Spec::File(path) => {
                let beside = path.with_extension(OptionsFile::EXTENSION);
                OptionsFile::read(&beside, path, path.parent().unwrap_or(path))?
            }
            _ => None,
        };
        let own = file.as_ref().map(|file| file.options.clone()).unwrap_or_default();
        // A fuzz target gives no verdict, so there is none that an excuse could buy.
        let options = Combined::new(Options { dialect, ..Options::default() }, own, true);
        let subject = options.open(spec, &settings)?;
        // It is needed until the process ends.
        let campaign = Box::leak(Box::new(subject)).campaign();
        let mut probed = campaign.run(None, |_| {});
        file.inspect(|file| file.remarks.put_in(&mut probed));
        if probed.verdict == Verdict::Unusable {
            bail!(probed.reason.unwrap_or_default());
        }
        eprintln!("{}", printable(&format!("comparing with {}, in {}", probed.target, probed.dialect)));
        probed
            .warnings
            .iter()
            .chain(&probed.run.doubts)
            .for_each(|text| eprintln!("warning: {}", printable(text)));
        let bench = campaign.bench().expect("a subject has a target");
        let config = bench.judge.config;
        Ok(Differential {
            decoder: Decoder::new(Recipe::Mixed, Some(config.dialect), config.store_size),
            triage: Triage::new(bench),
            report: TargetReport { target: probed.target, ..TargetReport::default() },
            waiting: Vec::new(),
        })
    }

    /// Nothing, if the difference is a note, is inherited, or does not show again in a new process.
    fn fault_behind(&mut self, program: &Program, pattern: Pattern) -> Option<Finding> {
        let harmless = |report: &TargetReport| report.findings.len() + report.notes.len();
        let before = harmless(&self.report);
        let failures = vec![triage::Failure { case: 0, pattern }];
        self.triage.sort_out(failures, &|_| program.clone(), false, &mut self.report);
        let fault = self.report.findings.iter().find(|finding| !finding.inherited).cloned();
        if fault.is_none() && harmless(&self.report) > before {
            eprintln!(
                "note: passed over a difference that is inherited or may be intended; `small21 fuzz` shows it"
            );
        }
        fault
    }
}
