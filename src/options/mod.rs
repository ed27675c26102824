//! The options that belong to one submission. One set of `clap` definitions reads them from the
//! command line, from a student's options file and from the instructor's roster.
//!
//! The fuzz targets compile this folder too, so it uses nothing else of this crate.

mod file;
mod remarks;
mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use small21_interp::{Codes, Dialect};
use small21_oracle::campaign::{Campaign, Settings};
use small21_oracle::check::{Excuse, Feature, Terms};
use small21_oracle::target::{OpenOptions, OwnFolder, Spec, Target};

pub use self::file::OptionsFile;
pub use self::remarks::Remarks;
pub use self::text::decode_saved;

/// What is known about one submission beyond its text.
#[derive(clap::Args, Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// The language, such as small21+for [default: what a .ml file's types show, else small21]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// What was assigned, as `small21 features` lists it: a file that lacks it fails. A changed rule needs this
    #[arg(long, value_name = "NAME")]
    pub feature: Vec<Feature>,
    /// The course's untouched interpreter: a finding that it shows too fails no one
    #[arg(long, value_name = "FILE.ml")]
    pub baseline: Option<PathBuf>,
    /// Another OCaml file with the same feature, taken to be right
    #[arg(long, value_name = "FILE.ml")]
    pub solution: Option<PathBuf>,
    /// Equations that a new construct must obey
    #[arg(long, value_name = "FILE")]
    pub laws: Option<PathBuf>,
    /// Where the Rust side raises the error NAME, the target may give CODE
    #[arg(long, value_name = "NAME=CODE", value_parser = Excuse::allow)]
    pub allow: Vec<Excuse>,
    /// A rule (such as `or`) or error that the extension changes: programs that use it are checked only for crashes
    #[arg(long, value_name = "NAME", value_parser = Excuse::changed)]
    pub changed: Vec<Excuse>,
    /// An invariant or law that the extension breaks on purpose, as its finding names it, such as one-frame or effects-kept
    #[arg(long, value_name = "NAME", value_parser = Excuse::skip_invariant)]
    pub skip_invariant: Vec<Excuse>,
}

impl Options {
    /// These options, and those of `other` that they do not overrule.
    pub fn over(self, other: Options) -> Options {
        Options {
            dialect: self.dialect.or(other.dialect),
            feature: [self.feature, other.feature].concat(),
            baseline: self.baseline.or(other.baseline),
            solution: self.solution.or(other.solution),
            laws: self.laws.or(other.laws),
            allow: [self.allow, other.allow].concat(),
            changed: [self.changed, other.changed].concat(),
            skip_invariant: [self.skip_invariant, other.skip_invariant].concat(),
        }
    }

    /// The files that these options name.
    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.baseline, &mut self.solution, &mut self.laws].into_iter().flatten()
    }

    fn excuses(&self) -> Vec<Excuse> {
        // By its name alone: reports are handed back, and a student's copy is in another folder in each run.
        let name = self.baseline.as_deref().and_then(Path::file_name);
        let baseline = name.map(|name| Excuse::Baseline(name.to_string_lossy().as_ref().into()));
        [&self.allow, &self.changed, &self.skip_invariant]
            .into_iter()
            .flatten()
            .copied()
            .chain(baseline)
            .collect()
    }

    /// Splits a student's options into what only adds checks, and her claims: what excuses a difference.
    fn checks_and_claims(self) -> (Options, Options) {
        let Options { dialect, feature, baseline, solution, laws, allow, changed, skip_invariant } = self;
        (
            Options { dialect, feature, solution, laws, ..Options::default() },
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
    pub fn new(given: Options, mut own: Options, trusts_own: bool) -> Combined {
        own.baseline = own.baseline.filter(|_| given.baseline.is_none());
        let (accepted, claimed) =
            if trusts_own { (own, Options::default()) } else { own.checks_and_claims() };
        Combined { trusted: given.over(accepted), claimed }
    }

    /// Opens the baseline and the solution.
    pub fn terms(&self, codes: Codes) -> Result<Terms> {
        let open = |role: &str, path: &Path| {
            let opened = Target::open(&Spec::File(path.into()), &OpenOptions::default());
            opened.map(Arc::new).with_context(|| format!("cannot use the {role} {}", path.display()))
        };
        let baseline = self.trusted.baseline.as_deref().or(self.claimed.baseline.as_deref());
        let solution = self.trusted.solution.as_deref().map(|path| open("solution", path)).transpose()?;
        if let Some((name, profile)) = solution.as_ref().map(|solution| (solution.name(), solution.profile()))
        {
            let has_feature = !profile.unknown.is_empty()
                || !profile.reshaping.is_empty()
                || !profile.dialect.extensions().is_empty();
            ensure!(
                has_feature,
                "cannot use the solution {name}: it lacks the feature, and adds nothing to the language"
            );
        }
        Ok(Terms {
            codes,
            excuses: self.trusted.excuses(),
            claimed: self.claimed.excuses(),
            baseline: baseline.map(|path| open("baseline", path)).transpose()?,
            solution,
            features: self.trusted.feature.clone(),
        })
    }

    /// Opens a target, to be judged under these options.
    pub fn open(self, spec: &Spec, own_folder: OwnFolder, settings: &Settings) -> Result<Campaign> {
        let (terms, Options { dialect, laws, .. }) = (self.terms(settings.terms.codes)?, self.trusted);
        let target = Target::open(spec, &OpenOptions { dialect, own_folder })?;
        Ok(Campaign::new(Some(&target), &Settings { dialect, laws, terms, ..settings.clone() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_excuses_are_claims_and_only_until_they_are_trusted() {
        let parse = |text: &str| Options::parse(text).unwrap();
        let (given, checks) = ("--dialect small20\n--changed if\n", "--laws a.laws\n--feature lazy-or\n");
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
