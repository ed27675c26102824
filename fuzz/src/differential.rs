//! The Rust side against another interpreter, judged as a campaign would judge it.

use anyhow::{Context, Result};
use libfuzzer_sys::Corpus;
use libfuzzer_sys::arbitrary::Unstructured;
use small21_gen::fuzz_input::{Decoded, Decoder, Recipe};
use small21_interp::{Case, Dialect, decode};
use small21_oracle::campaign::Settings;
use small21_oracle::check::{Calibration, Judgement, Property, Reason, TestCase};
use small21_oracle::summary::{Finding, TargetReport};
use small21_oracle::target::{OwnFolder, RunLimits, Spec};
use small21_oracle::triage::{Pattern, Sighting, Triage};

use crate::failure::printable;
use crate::options::{Combined, Options, OptionsFile};
use crate::{Failure, FuzzTarget, corpus, generated};

pub struct Differential {
    decoder: Decoder,
    /// It confirms and reduces a difference, and remembers the harmless ones, which may be many.
    triage: Triage,
    report: TargetReport,
    /// Inputs that have been decoded and run on the Rust side, which is all that libFuzzer's coverage needs.
    waiting: Vec<(Vec<u8>, TestCase)>,
}

/// Waking the target's process costs more than running a program, so this many are sent at once.
const BATCH: usize = 128;
/// In steps and cells. Such a program is compared but not kept, since its mutants would take most of the time.
const SLOW_PROGRAM: u64 = 150;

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
        let dialect = self.triage.comparator.rust_side.config.dialect;
        let usable = corpus::cases()?.into_iter().filter(|case| case.program.is_expressible_in(dialect));
        Ok(usable.map(|case| Case::new(case.program, dialect).to_string().into()).collect())
    }

    fn case(&self, input: &[u8]) -> Option<Case> {
        Some(Case { expect: None, ..self.triage.comparator.saved(&self.test_case(input)) })
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let case = self.test_case(input);
        let ruling = self.triage.comparator.rule_on_one(&case, limits_for(&case));
        let Judgement::Fails(difference) = ruling.judgement else { return Ok(()) };
        let failing = ruling.culprit.as_ref().unwrap_or(&case);
        let pattern =
            Pattern::new(difference.symptom, failing, self.triage.comparator.runner.target.profile());
        let Some(finding) = self.fault_behind(case, pattern) else { return Ok(()) };
        let (cause, side) = match difference.symptom.property {
            Property::RustSide => {
                (format!("{} differs from the Rust interpreter", self.report.target), "rust")
            }
            property => (format!("{} breaks the property `{property}`", self.report.target), "wanted"),
        };
        let failure = |cause: &str, expected: &str, actual: &str| {
            Failure::from(cause).with_outcome(side, expected).with_outcome("target", actual)
        };
        let whole = failure(&cause, &difference.expected, &difference.actual);
        let reduced = Case::parse(&finding.case).expect("a finding's case was printed by small21");
        Err(whole.with_reduced(reduced, failure(&finding.sentence, &finding.expected, &finding.actual)))
    }

    fn defer(&mut self, input: &[u8]) -> Option<Corpus> {
        // Any other target starts a process for each program.
        if !self.triage.comparator.runner.target.is_ocaml() {
            return None;
        }
        let case = self.test_case(input);
        let is_slow = case.expected.as_ref().is_some_and(|it| it.steps + it.cells as u64 > SLOW_PROGRAM);
        self.waiting.push((input.to_vec(), case));
        Some(if is_slow { Corpus::Reject } else { Corpus::Keep })
    }

    fn suspects(&mut self, is_last: bool) -> Vec<Vec<u8>> {
        if self.waiting.len() < BATCH && !is_last {
            return Vec::new();
        }
        let groups: (Vec<_>, Vec<_>) = self.waiting.drain(..).partition(|(_, case)| case.expected.is_some());
        let mut suspects = Vec::new();
        for group in <[_; 2]>::from(groups) {
            let (inputs, cases): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            let Some(limits) = cases.first().map(limits_for) else { continue };
            let rulings = self.triage.comparator.rule_on(&cases, limits.with_max_deaths(1));
            suspects.extend(inputs.into_iter().zip(rulings).filter_map(|(input, ruling)| {
                matches!(ruling.judgement, Judgement::Fails(_) | Judgement::Inconclusive(Reason::Skipped))
                    .then_some(input)
            }));
        }
        suspects
    }
}

fn limits_for(case: &TestCase) -> RunLimits {
    if case.expected.is_some() { RunLimits::NORMAL } else { Calibration::LIMITS }
}

impl Differential {
    fn against(spec: &Spec, dialect: Option<Dialect>) -> Result<Differential> {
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
        let campaign = options.open(spec, OwnFolder::Parent, &Settings::default())?;
        let (triage, mut report) = (campaign.triage()?, campaign.blank_report());
        file.inspect(|file| file.remarks.put_in(&mut report));
        eprintln!("{}", printable(&format!("comparing with {}, in {}", report.target, report.dialect)));
        for text in report.warnings.iter().chain(&report.run.doubts) {
            eprintln!("warning: {}", printable(text));
        }
        let config = triage.comparator.rust_side.config;
        let decoder = Decoder::new(Recipe::Mixed, Some(config.dialect), config.store_size);
        Ok(Differential { decoder, triage, report, waiting: Vec::new() })
    }

    /// A printed case stands for itself. Of other inputs, those with an odd last byte use the file's
    /// unknown constructs, if it has any.
    fn test_case(&self, input: &[u8]) -> TestCase {
        let Triage { comparator, cases, .. } = &self.triage;
        let unknown = match Decoder::is_printed(input).then(|| Case::parse(&decode(input))) {
            Some(Ok(saved)) if saved.property.is_some() || !saved.program.unknown_names().is_empty() => {
                comparator.restore(&saved).ok().and_then(|mut restored| restored.pop())
            }
            None if input.last().is_some_and(|byte| byte % 2 == 1) => {
                cases.draw_unknown(&mut Unstructured::new(input)).map(|drawn| drawn.case)
            }
            _ => None,
        };
        unknown.unwrap_or_else(|| {
            let Decoded { generated, run, .. } = self.decoder.decode(input);
            match run {
                Some(run) => comparator.rust_side.case_after(generated.program, run),
                None => comparator.rust_side.case(generated.program),
            }
        })
    }

    /// Nothing, if the difference is a note, is inherited, or does not show again in a new process.
    fn fault_behind(&mut self, case: TestCase, pattern: Pattern) -> Option<Finding> {
        let harmless = |report: &TargetReport| report.findings.len() + report.notes.len();
        let before = harmless(&self.report);
        self.triage.sort_out(Sighting { number: 0, pattern }, |_| case, false, &mut self.report);
        let fault = self.report.findings.iter().find(|finding| !finding.inherited).cloned();
        if fault.is_none() && harmless(&self.report) > before {
            eprintln!(
                "note: passed over a difference that is inherited or may be intended; `small21 fuzz` shows it"
            );
        }
        fault
    }
}
