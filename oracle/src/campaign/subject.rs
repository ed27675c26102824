//! A target together with the options that belong to it.

use anyhow::{Context, Result};

use super::{Campaign, Settings};
use crate::options_file::Options;
use crate::target::{OpenOptions, Spec, Target};

pub struct Subject {
    pub target: Target,
    baseline: Option<Target>,
    settings: Settings,
    /// The options file that was read.
    options_file: Option<String>,
}

impl Subject {
    /// `given` overrules the options file beside the target, which is read only with `read_file`.
    pub fn open(spec: &Spec, given: &Options, read_file: bool, settings: &Settings) -> Result<Subject> {
        let path = if let Spec::File(path) = spec { Some(path).filter(|_| read_file) } else { None };
        let kept = path.map(|path| Options::beside(path)).transpose()?.flatten();
        let options_file =
            path.filter(|_| kept.is_some()).map(|path| Options::path_for(path).display().to_string());
        let Options { dialect, baseline, laws, excuses, skip_invariants } =
            given.clone().over(kept.unwrap_or_default());
        let target = Target::open(spec, &OpenOptions { dialect })?;
        let baseline = baseline.map(|path| {
            let opened = Target::open(&Spec::File(path.clone()), &OpenOptions::default());
            opened.with_context(|| format!("the baseline {}", path.display()))
        });
        let settings = Settings { laws, excuses, skip_invariants, ..settings.clone() };
        Ok(Subject { target, baseline: baseline.transpose()?, settings, options_file })
    }

    pub fn campaign(&self) -> Campaign<'_> {
        let mut campaign = Campaign::new(Some(&self.target), self.baseline.as_ref(), &self.settings);
        // A file from a student's hand can excuse faults, so its reader must know of it.
        campaign
            .warnings
            .extend(self.options_file.iter().map(|file| format!("options were read from {file}")));
        campaign
    }
}
