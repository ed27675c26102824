//! The options that belong to one submission. One set of `clap` definitions reads them from the
//! command line, from a student's options file and from the instructor's roster.
//!
//! The fuzz targets compile this folder too, so it uses nothing else of this crate.

mod file;
mod remarks;
mod text;

use std::path::PathBuf;

use anyhow::Result;
use small21_interp::Dialect;
use small21_oracle::campaign::{Settings, Subject};
use small21_oracle::compare::Excuse;
use small21_oracle::learn::Invariant;
use small21_oracle::target::Spec;

pub use self::file::OptionsFile;
pub use self::remarks::Remarks;

/// What is known about one submission beyond its text.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// The language, such as small21+for [default: what a .ml file's types show, else small21]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// The course's untouched interpreter: a finding that it shows too fails no one
    #[arg(long, value_name = "FILE.ml")]
    pub baseline: Option<PathBuf>,
    /// Equations that a new construct must obey
    #[arg(long, value_name = "FILE")]
    pub laws: Option<PathBuf>,
    /// Where the Rust side raises the error NAME, the target may give CODE
    #[arg(long, value_name = "NAME=CODE", value_parser = Excuse::allow)]
    pub allow: Vec<Excuse>,
    /// A rule (such as `or`) or error that the extension changes: programs that use it are checked only for crashes
    #[arg(long, value_name = "NAME", value_parser = Excuse::changed)]
    pub changed: Vec<Excuse>,
    /// An invariant that the extension breaks on purpose: printable, one-frame, cell-types, renaming,
    /// nesting, unused-constant or no-crash
    #[arg(long, value_name = "NAME", value_parser = Invariant::named)]
    pub skip_invariant: Vec<Invariant>,
}

impl Options {
    /// These options, and those of `other` that they do not overrule.
    pub fn over(self, other: Options) -> Options {
        Options {
            dialect: self.dialect.or(other.dialect),
            baseline: self.baseline.or(other.baseline),
            laws: self.laws.or(other.laws),
            allow: [self.allow, other.allow].concat(),
            changed: [self.changed, other.changed].concat(),
            skip_invariant: [self.skip_invariant, other.skip_invariant].concat(),
        }
    }

    /// The files that these options name.
    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.baseline, &mut self.laws].into_iter().flatten()
    }

    /// Splits a student's options into what only adds checks, and her claims: what excuses a difference.
    fn checks_and_claims(self) -> (Options, Options) {
        let Options { dialect, baseline, laws, allow, changed, skip_invariant } = self;
        (
            Options { dialect, laws, ..Options::default() },
            Options { baseline, allow, changed, skip_invariant, ..Options::default() },
        )
    }
}

/// The options of one submission, kept apart by whose word they are.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Combined {
    /// From the command line or the roster, and what an options file cannot abuse.
    pub trusted: Options,
    /// The excuses of an options file that nobody has accepted.
    pub claimed: Options,
}

impl Combined {
    /// `given` overrules `own`, which is from the student's options file.
    pub fn new(given: Options, own: Options, trusts_own: bool) -> Combined {
        let (accepted, claimed) =
            if trusts_own { (own, Options::default()) } else { own.checks_and_claims() };
        Combined { trusted: given.over(accepted), claimed }
    }

    /// Opens a target, to be judged under these options.
    pub fn open(self, spec: &Spec, settings: &Settings) -> Result<Subject> {
        let Options { dialect, baseline, laws, allow, changed, skip_invariant } =
            self.trusted.over(self.claimed);
        let excuses = [allow, changed].concat();
        let settings =
            Settings { dialect, laws, excuses, skip_invariants: skip_invariant, ..settings.clone() };
        Subject::open(spec, baseline.as_deref(), settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_excuses_are_claims_and_only_until_they_are_trusted() {
        let parse = |text: &str| Options::parse(text).unwrap();
        let (given, checks) = ("--dialect small20\n--changed if\n", "--laws a.laws\n");
        let excuses = "--changed or\n--allow unbound=E1\n--baseline a.ml\n--skip-invariant nesting";
        let own = parse(&format!("--dialect small21\n{checks}{excuses}"));

        let doubted = Combined::new(parse(given), own.clone(), false);
        assert_eq!(
            doubted,
            Combined { trusted: parse(&format!("{given}{checks}")), claimed: parse(excuses) }
        );
        let trusted = parse(&format!("{given}{checks}{excuses}"));
        assert_eq!(Combined::new(parse(given), own, true), Combined { trusted, claimed: Options::default() });
    }
}
