use anyhow::Result;
use small21_interp::catalogue::{self, Choice, Construct, FAMILIES, Family, Pick};
use small21_interp::{Case, Dialect};
use small21_oracle::check::{CHANGED_RULES, Feature};

use crate::report::output;
use crate::status::Status;

/// List the textbook features that are recognised, or explain one with a program
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 features switch")]
pub struct Args {
    /// A family, one of its constructs, or a changed rule
    name: Option<Feature>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        output::print(match self.name {
            None => list(),
            Some(Feature::ChangedRule(change)) => {
                format!(
                    "{change}: {}\nIt looks like a fault, so it needs --feature {change}.\n",
                    change.statement()
                )
            }
            Some(Feature::Published(extension)) => {
                format!(
                    "{extension}: a published extension, known by its constructors. Its dialect is small21+{extension}.\n"
                )
            }
            Some(feature) => FAMILIES.iter().filter_map(|family| explain(family, feature)).collect(),
        })?;
        Ok(Status::Success)
    }
}

fn list() -> String {
    let row = |name: &str, about: &str| format!("  {name:22}{about}\n");
    let families: String = FAMILIES.iter().map(|family| row(family.name, family.about)).collect();
    let rules: String = CHANGED_RULES.iter().map(|change| row(change.into(), change.statement())).collect();
    format!("Families, which need no option:\n{families}\nChanged rules, which need --feature:\n{rules}")
}

fn explain(family: &Family, feature: Feature) -> Option<String> {
    let constructs: Vec<_> = family.constructs.iter().filter(|it| feature.covers(it)).collect();
    let (choices, first) = (catalogue::choices_of(family), constructs.first()?);
    let described: String = constructs.iter().map(|construct| describe(construct, &choices)).collect();
    let mut programs =
        family.trials.iter().filter_map(|it| catalogue::complete(&it.programs[0], Dialect::SMALL21).ok());
    let program = programs.find(|it| it.unknown_names().contains(&first.name.into()))?;
    let indented = |text: String| textwrap::indent(&text, "    ");
    let (shown, typed) = (indented(catalogue::in_notation(&program)), indented(program.to_string()));
    let outcome = catalogue::outcome_of(&Case::new(program, Dialect::SMALL21))?.ok()?;
    Some(format!(
        "{}: {}\n\n{described}\nFor example:\n{shown}\nTo run it, write:\n{typed}\nIt gives {outcome}.\n",
        family.name, family.about
    ))
}

fn describe(construct: &Construct, choices: &[Pick]) -> String {
    let operands: Vec<_> = construct.roles.iter().map(|role| role.name).collect();
    let operands = if operands.is_empty() { String::new() } else { format!("({})", operands.join(", ")) };
    let mut text = format!(
        "@{}{operands} {}\n",
        construct.name,
        catalogue::fill(&construct.sentence, &|it| Some(it.into()))
    );
    for usual in choices.iter().filter(|pick| pick.construct == construct.name && pick.value == 0) {
        let Choice { name, values, sentences } = usual.choice;
        text += &format!("    {}.{name}={}\n", construct.name, values.join(" | "));
        for (value, sentence) in values.iter().zip(*sentences).filter(|(_, it)| !it.is_empty()) {
            text += &format!("        {value}: {sentence}\n");
        }
    }
    text
}
