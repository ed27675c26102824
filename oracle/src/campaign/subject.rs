//! A target together with the options that belong to it.

use std::path::Path;

use anyhow::{Context, Result};

use super::{Campaign, Settings};
use crate::target::{OpenOptions, Spec, Target};

pub struct Subject {
    pub target: Target,
    baseline: Option<Target>,
    settings: Settings,
}

impl Subject {
    /// The settings' dialect, if there is one, overrules what the target's types show.
    pub fn open(spec: &Spec, baseline: Option<&Path>, settings: Settings) -> Result<Subject> {
        let target = Target::open(spec, &OpenOptions { dialect: settings.dialect })?;
        let baseline = baseline.map(|path| {
            let opened = Target::open(&Spec::File(path.into()), &OpenOptions::default());
            opened.with_context(|| format!("the baseline {}", path.display()))
        });
        Ok(Subject { target, baseline: baseline.transpose()?, settings })
    }

    pub fn campaign(&self) -> Campaign<'_> {
        Campaign::new(Some(&self.target), self.baseline.as_ref(), &self.settings)
    }
}
