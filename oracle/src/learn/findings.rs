//! Groups failures, so that one fault is reduced once and shown once.

use std::collections::HashMap;

use small21_interp::tree::DeclKind;
use small21_interp::{Name, Program};

use super::Study;
use super::batch::Failure;
use super::cases::Check;
use super::property::{Breach, Claim, Invariant, Property};
use super::shrink::declares;
use crate::summary::{Finding, TargetReport};
use crate::target::Engine;

/// How many failures that look alike are tried before the rest are given up as no findings.
const MOST_ATTEMPTS: usize = 40;
/// One that was reduced first counts for this many.
const COST_OF_REDUCING: usize = 14;

#[derive(Default)]
pub(super) struct Groups {
    /// What became of the failures that look alike before they are reduced.
    fates: HashMap<String, Fate>,
    /// Where each crash is raised, by its description.
    crash_sites: HashMap<String, String>,
    /// The key of each crash found, with the keys that its cause may have.
    crashes: Vec<(String, Vec<String>)>,
}

#[derive(Clone)]
enum Fate {
    /// The key of their finding.
    Found(String),
    Refused {
        why: &'static str,
        attempts: usize,
    },
}

fn key(property: impl std::fmt::Display, name: Name) -> String {
    format!("{property} of {name}")
}

impl Study<'_> {
    /// Adds a failure to its finding, or tells why it has none.
    pub(super) fn record(
        &mut self,
        (number, failure): (u64, &Failure),
        engine: &mut Engine,
        report: &mut TargetReport,
    ) -> Result<(), &'static str> {
        let look = self.look(failure, engine);
        let attempts = match self.groups.fates.get(&look).cloned() {
            Some(Fate::Found(key)) if let Some(finding) = report.finding_mut(&key) => {
                finding.count += 1;
                return Ok(());
            }
            Some(Fate::Refused { why, attempts: MOST_ATTEMPTS.. }) => return Err(why),
            Some(Fate::Refused { attempts, .. }) => attempts,
            _ => 0,
        };
        let (claim, breach) = self.shrunk(failure, engine).map_err(|refusal| {
            let attempts = attempts + if refusal.is_late { COST_OF_REDUCING } else { 1 };
            self.groups.fates.insert(look.clone(), Fate::Refused { why: refusal.why, attempts });
            refusal.why
        })?;
        let (mut keys, relatives) = self.keys(&claim, &breach, engine);
        self.groups.fates.insert(look, Fate::Found(keys[0].clone()));
        keys.extend(relatives.into_iter().filter(|key| report.finding_mut(key).is_some()));
        report.record(Finding {
            first_seen: number + 1,
            count: 1,
            keys,
            ..self.explain(claim, breach, engine)
        });
        Ok(())
    }

    /// What can be told of a failure without reducing it.
    fn look(&mut self, failure: &Failure, engine: &mut Engine) -> String {
        let mut names = self.new_names(&failure.program);
        names.sort();
        // With several constructors in it any may be at fault, and each also comes alone.
        let names = if names.len() > 2 { "several".to_owned() } else { format!("{names:?}") };
        match &failure.check {
            Check::Of(Invariant::NoCrash) => self.crash_site(&failure.program, &failure.breach, engine),
            Check::Of(invariant) => format!("{invariant} {names}"),
            Check::Renaming(_) => format!("{} {names}", Invariant::Renaming),
            Check::Law(number) => format!("law {number}"),
        }
    }

    fn crash_site(&mut self, program: &Program, breach: &Breach, engine: &mut Engine) -> String {
        let site = || {
            let line = engine.inspect(program).raised_at.map(|line| format!(", {line}"));
            format!("new construct, {}{}", breach.gist(), line.unwrap_or_default())
        };
        self.groups.crash_sites.entry(breach.actual.clone()).or_insert_with(site).clone()
    }

    /// The finding's own keys, and those of findings that have the same cause if they exist: a value of
    /// the wrong type shows both in a cell and as a crash of whatever takes it next.
    fn keys(&mut self, claim: &Claim, breach: &Breach, engine: &mut Engine) -> (Vec<String>, Vec<String>) {
        let names = self.new_names(&claim.program);
        let of_each = |invariant| names.iter().map(|&name| key(invariant, name)).collect::<Vec<_>>();
        match claim.property {
            Property::Law(_) => (vec![claim.property.to_string()], Vec::new()),
            Property::Invariant(Invariant::NoCrash) => {
                let site = self.crash_site(&claim.program, breach, engine);
                // A frame that is left behind upsets the next return.
                let has_procs = declares(&claim.program, |kind| matches!(kind, DeclKind::Proc(_)));
                let causes =
                    [Invariant::CellTypes].into_iter().chain(has_procs.then_some(Invariant::OneFrame));
                let causes: Vec<_> = causes.flat_map(of_each).collect();
                self.groups.crashes.push((site.clone(), causes.clone()));
                (vec![site], causes)
            }
            Property::Invariant(invariant) => {
                let own = of_each(invariant);
                let crashes = self
                    .groups
                    .crashes
                    .iter()
                    .filter(|(_, causes)| own.iter().any(|key| causes.contains(key)));
                let effects = crashes.map(|(site, _)| site.clone()).collect();
                (own, effects)
            }
        }
    }
}
