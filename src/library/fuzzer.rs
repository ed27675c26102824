use std::panic::resume_unwind;

use small21_interp::{Case, Dialect};
use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::target::{OpenOptions, Spec, Target};

use super::{Error, Report};

/// The settings of a campaign against an interpreter in this process.
#[derive(Clone, Debug)]
#[must_use]
pub struct Fuzzer {
    dialect: Dialect,
    seed: u64,
    count: u64,
}

impl Default for Fuzzer {
    fn default() -> Fuzzer {
        Fuzzer::new()
    }
}

impl Fuzzer {
    /// 20,000 programs in the dialect `small21`, from seed 0.
    pub fn new() -> Fuzzer {
        Fuzzer { dialect: Dialect::default(), seed: 0, count: 20_000 }
    }

    /// Sets the language, such as `small21+for+pointers` or `small20`.
    ///
    /// # Errors
    ///
    /// If there is no such dialect. The message lists those that there are.
    pub fn dialect(self, name: &str) -> Result<Fuzzer, Error> {
        let dialect = name.parse::<Dialect>().map_err(|error| Error(error.to_string()))?;
        Ok(Fuzzer { dialect, ..self })
    }

    /// Within one version of small21, the same seed gives the same programs.
    pub fn seed(self, seed: u64) -> Fuzzer {
        Fuzzer { seed, ..self }
    }

    /// Sets how many programs are tried. A pass needs at least 2,000 to be compared.
    pub fn count(self, count: u64) -> Fuzzer {
        Fuzzer { count, ..self }
    }

    /// Gives each program's text to `interpreter`, from several threads, and compares the outcome
    /// line that it returns with that of [`run`](crate::run).
    ///
    /// The text starts with comment lines, one of which is `// dialect: NAME`. A panic, or an answer
    /// that is no outcome line, is a finding. Every program ends, but nothing here can stop an
    /// interpreter that loops or overflows its stack: for that, use `small21 fuzz --against cmd:COMMAND`.
    pub fn run(&self, interpreter: impl Fn(&str) -> String + Send + Sync + 'static) -> Report {
        let spec = Spec::closure("interpreter", move |case: &Case| {
            let line = interpreter(&case.to_string());
            // Unlike `panic!`, this prints nothing.
            line.parse()
                .unwrap_or_else(|cause| resume_unwind(Box::new(format!("answered {line:?}, but {cause}"))))
        });
        let target = Target::open(&spec, &OpenOptions::in_dialect(Some(self.dialect)))
            .expect("a closure needs no preparing");
        let budget = Budget::count(self.count);
        let settings = Settings { seed: self.seed, budget, ..Settings::default() };
        Report::new(Campaign::new(Some(&target), &settings).run(None, |_| {}))
    }
}
