//! Turns a reduced claim into all that its reader needs.

use small21_interp::{Case, Name, Outcome, Program};

use super::Study;
use super::property::{Breach, Claim, Invariant, Property};
use crate::summary::{Finding, Kind, Raise};
use crate::target::{Answer, Crash, Engine, Printed};

impl Study<'_> {
    /// The finding has no count and no keys yet.
    pub(super) fn explain(&self, claim: Claim, breach: Breach, engine: &mut Engine) -> Finding {
        let (kind, excuse) = match claim.property {
            Property::Invariant(Invariant::NoCrash) => (Kind::Crash, None),
            Property::Invariant(invariant) => (Kind::Property, Some(format!("--skip-invariant {invariant}"))),
            Property::Law(_) => (Kind::Property, None),
        };
        let case = self.saved(&claim).to_string();
        Finding {
            kind,
            excuse,
            program: case.clone(),
            case,
            raised: self.raised(&claim, engine),
            sentence: self.sentence(&claim, &breach),
            rule: self.statement(&claim.property),
            ocaml: Some(self.phrases(&claim)),
            expected: breach.expected,
            actual: breach.actual,
            ..Finding::default()
        }
    }

    fn saved(&self, claim: &Claim) -> Case {
        let config = self.weaver.config;
        Case {
            property: Some(claim.property.to_string()),
            twin: claim.twin.clone(),
            store_size: config.store_size,
            ..Case::new(claim.program.clone(), config.dialect)
        }
    }

    fn raised(&self, claim: &Claim, engine: &mut Engine) -> Option<Raise> {
        let (exception, line) = match claim.property {
            Property::Invariant(Invariant::NoCrash) => {
                let inspection = engine.inspect(&claim.program);
                (inspection.exception?, inspection.raised_at)
            }
            Property::Invariant(Invariant::Printable) => {
                let Printed::Failed { answer, raised_at } = engine.print(&claim.program) else { return None };
                (exception_in(answer)?, raised_at)
            }
            _ => return None,
        };
        Some(Raise::new(exception, line, self.target))
    }

    fn statement(&self, property: &Property) -> Option<String> {
        match property {
            Property::Invariant(invariant) => Some(invariant.statement().to_owned()),
            Property::Law(name) => self.laws.iter().find(|law| law.name == *name).map(|law| law.text.clone()),
        }
    }

    /// What shows the failure in the toplevel.
    fn phrases(&self, claim: &Claim) -> String {
        let function = match claim.property {
            Property::Invariant(Invariant::Printable) => "printProg",
            _ => self.target.entry_point().unwrap_or_default(),
        };
        let phrase = |program: &Program| format!("{function} ({});;", self.target.ocaml_value(program));
        claim.programs().into_iter().map(phrase).collect::<Vec<_>>().join("\n")
    }

    fn sentence(&self, claim: &Claim, Breach { actual, crash, .. }: &Breach) -> String {
        let invariant = match &claim.property {
            Property::Invariant(invariant) => invariant,
            Property::Law(name) => {
                return format!(
                    "The law `{name}` is broken: its left side, in the first program, does not do what its \
                     right side does in the second."
                );
            }
        };
        let names = self.new_names(&claim.program).iter().map(Name::as_str).collect::<Vec<_>>().join(" and ");
        match invariant {
            Invariant::NoCrash => {
                let how = crash.as_ref().map_or_else(|| actual.clone(), Crash::to_string);
                format!("The interpreter crashes on a program with {names}: it {how}.")
            }
            Invariant::Printable => format!("printProg cannot print a program with {names} that ends ok."),
            Invariant::OneFrame => format!("A program with {names} ends with {actual} on the stack."),
            Invariant::CellTypes => {
                format!("A program with {names} leaves a value of the wrong type: {actual}.")
            }
            Invariant::Renaming => format!(
                "A program with {names} ends differently once its names are changed, as in the second."
            ),
            Invariant::Nesting => format!(
                "A program with {names} depends on how its sequences are nested: the second nests all to \
                 the right."
            ),
            Invariant::UnusedConstant => format!(
                "A program with {names} depends on a constant that it never uses, which the second lacks."
            ),
        }
    }
}

fn exception_in(answer: Answer) -> Option<String> {
    match answer {
        Answer::Crash(Crash::Raised { exception, message, .. }) if message.is_empty() => {
            Some(exception.to_string())
        }
        Answer::Crash(Crash::Raised { exception, message, .. }) => Some(format!("{exception} {message:?}")),
        Answer::Ended { outcome: Outcome::Error(code), .. } => Some(code.to_string()),
        _ => None,
    }
}
