//! Groups failures, so that one fault is reduced once and shown once.

use std::collections::HashMap;

use small21_interp::tree::DeclKind;
use small21_interp::{Case, Name, Program};

use super::Study;
use super::batch::Failure;
use super::cases::Check;
use super::property::{Breach, Claim, Invariant, Property};
use crate::engine::{Engine, Printed};
use crate::summary::{Finding, Kind, Raise, TargetReport};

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
    /// The key of each crash found, with the constructors of its program.
    crashes: Vec<(String, Vec<Name>)>,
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
        keys.extend(relatives.into_iter().find(|key| report.finding_mut(key).is_some()));
        report.record(Finding {
            first_seen: number + 1,
            count: 1,
            keys,
            ..self.finding(claim, breach, engine)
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
            let exception = breach.actual.split('"').next().unwrap_or_default().trim_end();
            let line = engine.inspect(program).raised_at.map(|line| format!(", line {line}"));
            format!("new construct, {exception}{}", line.unwrap_or_default())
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
                self.groups.crashes.push((site.clone(), names.clone()));
                // A frame that is left behind upsets the next return.
                let has_procs = claim.program.decls.iter().any(|decl| matches!(decl.kind, DeclKind::Proc(_)));
                let causes =
                    [Invariant::CellTypes].into_iter().chain(has_procs.then_some(Invariant::OneFrame));
                (vec![site], causes.flat_map(of_each).collect())
            }
            Property::Invariant(invariant) => {
                let is_related = |others: &[Name]| {
                    invariant == Invariant::CellTypes && others.iter().any(|other| names.contains(other))
                };
                let crashes = self.groups.crashes.iter().filter(|(_, others)| is_related(others));
                (of_each(invariant), crashes.map(|(site, _)| site.clone()).collect())
            }
        }
    }

    fn finding(&self, claim: Claim, Breach { expected, actual }: Breach, engine: &mut Engine) -> Finding {
        let config = self.weaver.config;
        let invariant =
            if let Property::Invariant(invariant) = claim.property { Some(invariant) } else { None };
        let (function, raised) = match invariant {
            Some(Invariant::Printable) => ("printProg", printer_failure(&claim, engine)),
            _ => (self.target.entry_point().unwrap_or_default(), crash(&claim, invariant, engine)),
        };
        let phrases = claim
            .programs()
            .into_iter()
            .map(|program| format!("{function} ({});;", self.target.ocaml_value(program)));
        let ocaml = Some(phrases.collect::<Vec<_>>().join("\n"));
        let sentence = self.sentence(&claim, &actual);
        let rule = match &claim.property {
            Property::Invariant(invariant) => Some(invariant.statement().to_owned()),
            Property::Law(name) => self.laws.iter().find(|law| law.name == *name).map(|law| law.text.clone()),
        };
        let (property, twin) = (Some(claim.property.to_string()), claim.twin);
        let case = Case {
            property,
            twin,
            store_size: config.store_size,
            ..Case::new(claim.program, config.dialect)
        }
        .to_string();
        let is_crash = invariant == Some(Invariant::NoCrash);
        Finding {
            kind: if is_crash { Kind::Crash } else { Kind::Property },
            program: case.clone(),
            excuse: invariant.filter(|_| !is_crash).map(|invariant| format!("--skip-invariant {invariant}")),
            raised: raised.map(|raise| Raise {
                source: raise.line.and_then(|line| self.target.source_line(line)),
                ..raise
            }),
            expected,
            actual,
            sentence,
            rule,
            ocaml,
            case,
            ..Finding::default()
        }
    }

    fn sentence(&self, claim: &Claim, actual: &str) -> String {
        let names: Vec<_> = self.new_names(&claim.program).iter().map(Name::as_str).collect();
        let (names, how) = (names.join(" and "), actual.trim_start_matches("crash: "));
        let invariant = match &claim.property {
            Property::Invariant(invariant) => invariant,
            Property::Law(name) => {
                return format!(
                    "The law `{name}` is broken: its left side, in the first program, does not do what its right side does in the second."
                );
            }
        };
        match invariant {
            Invariant::NoCrash => format!("The interpreter crashes on a program with {names}: it {how}."),
            Invariant::Printable => format!("printProg cannot print a program with {names} that ends ok."),
            Invariant::OneFrame => format!("A program with {names} ends with {actual} on the stack."),
            Invariant::CellTypes => {
                format!("A program with {names} leaves a value of the wrong type: {actual}.")
            }
            Invariant::Renaming => {
                format!(
                    "A program with {names} ends differently once its names are changed, as in the second."
                )
            }
            Invariant::Nesting => format!(
                "A program with {names} depends on how its sequences are nested: the second nests all to the right."
            ),
            Invariant::UnusedConstant => {
                format!(
                    "A program with {names} depends on a constant that it never uses, which the second lacks."
                )
            }
        }
    }
}

fn crash(claim: &Claim, invariant: Option<Invariant>, engine: &mut Engine) -> Option<Raise> {
    let inspection = (invariant == Some(Invariant::NoCrash)).then(|| engine.inspect(&claim.program))?;
    Some(Raise { exception: inspection.exception?, line: inspection.raised_at, source: None })
}

fn printer_failure(claim: &Claim, engine: &mut Engine) -> Option<Raise> {
    let Printed::Failed { answer, raised_at } = engine.print(&claim.program) else { return None };
    let text = answer.to_string();
    let exception =
        text.trim_start_matches("crash: raised ").trim_start_matches("error ").split(" at line").next()?;
    Some(Raise { exception: exception.to_owned(), line: raised_at, source: None })
}
