use anyhow::{Result, bail};
use small21_interp::errors::{crash_meaning, unreached_meanings};
use small21_interp::machine::{Rule, Rules};
use small21_interp::{Base, Code, Codes, Dialect, Error};

use crate::corpus;
use crate::report::{output, text};
use crate::status::Status;

/// Say what an error means, with a small program that raises it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  small21 explain E39\n  small21 explain var-mismatch")]
pub struct Args {
    /// A code, an exception, or the name of an error or a rule, in any letter case
    #[arg(value_name = "CODE|NAME")]
    subject: String,
    /// Give only what a code means in this language [default: in all]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// Give only what a code means among these codes: course or definition [default: both]
    #[arg(long)]
    codes: Option<Codes>,
}

/// One column of the table of codes.
type Column = (&'static str, Base, Codes);

const COLUMNS: [Column; 3] = [
    ("course", Base::Small21, Codes::Course),
    ("definition", Base::Small21, Codes::Definition),
    ("small20", Base::Small20, Codes::Course),
];

impl Args {
    pub fn run(self) -> Result<Status> {
        // A code is often pasted with the colon that follows it in an exception.
        let subject =
            self.subject.trim_matches(|c: char| !c.is_alphanumeric() && c != '?').replace(['_', ' '], "-");
        let mut entries = self.entries(&subject);
        if entries.is_empty() && subject.starts_with(|c: char| c.is_ascii_digit()) {
            entries = self.entries(&format!("E{subject}"));
        }
        if entries.is_empty() {
            bail!("{}", self.advice(&subject));
        }
        let count = if entries.len() > 1 {
            format!("{} has {} meanings.\n\n", text::line(&self.subject), entries.len())
        } else {
            String::new()
        };
        output::print(count + &entries.join("\n"))?;
        Ok(Status::Success)
    }

    fn entries(&self, subject: &str) -> Vec<String> {
        let named = subject.parse().ok();
        let errors = Error::all().filter(|&error| Some(error) == named || self.has_code(error, subject));
        let unreached =
            unreached_meanings(subject).filter(|(base, _)| self.admits(*base)).map(|(base, meaning)| {
                let code = subject.to_uppercase();
                format!(
                    "{code} in {base}: {meaning}.\n  No program ends in this code on a correct interpreter.\n"
                )
            });
        let crash = crash_meaning(subject).map(|(name, meaning)| {
            format!(
                "{name}: {meaning}.\n  This is a crash of the interpreter: no program should end in it.\n"
            )
        });
        let rule =
            subject.parse().ok().map(|rule: Rule| format!("The rule `{rule}`: {}\n", rule.statement()));
        errors.map(describe).chain(unreached).chain(crash).chain(rule).collect()
    }

    fn admits(&self, base: Base) -> bool {
        self.dialect.is_none_or(|dialect| dialect.base() == base)
    }

    fn has_code(&self, error: Error, subject: &str) -> bool {
        let wanted = |&(_, base, codes): &Column| match self.codes {
            _ if !self.admits(base) => false,
            Some(only) if base == Base::Small21 => codes == only,
            Some(_) => self.dialect.is_some(),
            None => true,
        };
        let mut codes = COLUMNS.into_iter().filter(wanted).flat_map(|column| codes_in(error, column));
        self.dialect.is_none_or(|dialect| exists_in(error, dialect))
            && codes.any(|code| code.as_str().eq_ignore_ascii_case(subject))
    }

    fn advice(&self, subject: &str) -> String {
        let unfiltered = Args { subject: String::new(), dialect: None, codes: None };
        if !unfiltered.entries(subject).is_empty() {
            return format!("{subject} means nothing under this `--dialect` and `--codes`: try without them");
        }
        let names: Vec<&str> =
            Error::all().map(Into::into).chain(Rules::all().iter().map(Into::into)).collect();
        let close = similar::get_close_matches(subject.to_lowercase().as_str(), &names, 3, 0.6).join(", ");
        let hint = match close.as_str() {
            "" => "give a code such as E39, or a name such as var-mismatch".to_owned(),
            _ => format!("did you mean {close}?"),
        };
        format!("{:?} is not a code, an error or a rule that the course published: {hint}", self.subject)
    }
}

/// No run reaches `duplicate-label`, but it exists.
fn exists_in(error: Error, dialect: Dialect) -> bool {
    dialect.meets(error.needs())
}

fn codes_in(error: Error, (_, base, codes): Column) -> Vec<Code> {
    let dialect = Dialect::full(base);
    let codes = error.codes(dialect, codes).into_iter();
    codes.filter(|code| exists_in(error, dialect) && code.as_str() != "-").collect()
}

fn describe(error: Error) -> String {
    let mut text = format!("{error}: {}.\n", error.meaning());
    for column in COLUMNS {
        let codes = codes_in(error, column);
        let codes: Vec<_> = codes
            .iter()
            .map(|code| if code.is_published() { code.as_str() } else { "? (not published)" })
            .collect();
        if !codes.is_empty() {
            text += &format!("  {:<11} {}\n", format!("{}:", column.0), codes.join(", "));
        }
    }
    text += if error.is_static() {
        "  `small21 check` finds it without a run.\n"
    } else {
        "  Only a run finds it.\n"
    };
    if let Some(mut case) = corpus::example_of(error) {
        case.notes.clear();
        text.push('\n');
        text.extend(case.to_string().lines().map(|line| format!("    {line}\n")));
    }
    text
}
