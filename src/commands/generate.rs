use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use small21_gen::{Generator, ProgramKind, Promise, with_seeded_bytes};
use small21_interp::machine::{self, Config, DEFAULT_STORE_SIZE};
use small21_interp::{Case, Codes, Dialect, Error};

use crate::report::output;
use crate::results::atomic;
use crate::status::Status;

/// Write generated programs as corpus cases
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  small21 gen --out cases --kind well --count 20\n  \
    small21 gen --out cases --dialect small21+for --error assign-index")]
pub struct Args {
    /// The folder for the cases; files that are there already stay as they are
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// [default: mixed, or ill with --error]
    #[arg(long, value_enum)]
    kind: Option<Typing>,
    /// Make every program end in this error, such as var-mismatch
    #[arg(long, value_name = "NAME", value_parser = error_name)]
    error: Option<Error>,
    /// How many programs to write
    #[arg(long, value_name = "N", default_value_t = 100)]
    count: usize,
    /// The same seed gives the same programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The language, such as small21+for
    #[arg(long, default_value_t)]
    dialect: Dialect,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Typing {
    /// Well-typed programs, which end `ok`
    Well,
    /// Programs with a planted error
    Ill,
    /// What a campaign runs: both, and programs that may be either
    Mixed,
}

fn error_name(text: &str) -> Result<Error, String> {
    text.parse().map_err(|_| {
        let names: Vec<_> = Error::all().map(|error| error.to_string()).collect();
        format!("the errors are {}", names.join(", "))
    })
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (kind, stem) = self.kind()?;
        let generator = Generator::new(self.dialect, DEFAULT_STORE_SIZE);
        std::fs::create_dir_all(&self.out).with_context(|| format!("cannot make {}", self.out.display()))?;
        let cases = (0..).filter_map(|number| Some((number, self.case(&generator, kind, number)?)));
        for (number, case) in cases.take(self.count) {
            self.save(&format!("{stem}-{number:06}"), &case.to_string())?;
        }
        output::print_line(&format!("wrote {} cases to {}", self.count, self.out.display()))?;
        Ok(Status::Success)
    }

    fn kind(&self) -> Result<(ProgramKind, &'static str)> {
        let Some(error) = self.error else {
            return Ok(match self.kind.unwrap_or(Typing::Mixed) {
                Typing::Well => (ProgramKind::Well, "well"),
                Typing::Ill => (ProgramKind::Ill(None), "ill"),
                Typing::Mixed => (ProgramKind::Mixed, "mixed"),
            });
        };
        ensure!(
            self.kind != Some(Typing::Well),
            "a well-typed program has no error: leave out --kind well or --error"
        );
        if !error.is_reachable_in(self.dialect) {
            let reaching = Dialect::every().filter(|&dialect| error.is_reachable_in(dialect));
            match reaching.min_by_key(|dialect| dialect.extensions().len()) {
                Some(other) => {
                    bail!("no program of {} can end in {error}: use `--dialect {other}`", self.dialect)
                }
                None => bail!("no program ends in {error}: only `small21 check` reports it"),
            }
        }
        Ok((ProgramKind::Ill(Some(error)), error.into()))
    }

    /// Nothing, if a named error was asked for and this program passes its spot by.
    fn case(&self, generator: &Generator, kind: ProgramKind, number: u64) -> Option<Case> {
        let generated = with_seeded_bytes(self.seed, number, |bytes| generator.generate(kind, bytes));
        let run = machine::run(&generated.program, Config::new(self.dialect));
        if self.error.is_some() && run.error() != self.error {
            return None;
        }
        let mut case = Case::new(generated.program, self.dialect);
        case.expect = Some(run.into_outcome(self.dialect, Codes::Course));
        if let Promise::Planted(error) = generated.promise {
            case.notes.push(("planted".to_owned(), error.to_string()));
        }
        Some(case)
    }

    /// Takes the first name that is free, or that already holds this very case.
    fn save(&self, stem: &str, text: &str) -> Result<()> {
        let names =
            std::iter::once(format!("{stem}.s21")).chain((2..).map(|copy| format!("{stem}-{copy}.s21")));
        for path in names.map(|name| self.out.join(name)) {
            if path.symlink_metadata().is_err() {
                return atomic::replace(&path, text.as_bytes());
            }
            if path.is_file() && std::fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
                break;
            }
        }
        Ok(())
    }
}
