//! The targets that read something other than a program.

use anyhow::Result;
use small21_interp::{Base, Dialect, Outcome, decode};
use small21_oracle::check::laws::{Laws, LawsError};
use small21_oracle::target::ocaml::read_output;

use crate::options::{Options, decode_saved};
use crate::{Failure, FuzzTarget, corpus};

/// The output of an OCaml file, and the outcome line of a command.
pub struct TargetOutput;

impl FuzzTarget for TargetOutput {
    const DICTIONARY: Option<&str> = Some("output.dict");

    fn open(_: Option<Dialect>) -> Result<Self> {
        Ok(TargetOutput)
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        let outcomes = corpus::cases()?.into_iter().filter_map(|case| Some(case.expect?.to_string().into()));
        Ok(outcomes.chain(corpus::files("corpus", "trace")?).collect())
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        for base in [Base::Small21, Base::Small20] {
            read_output(input, base);
        }
        match String::from_utf8_lossy(input).parse::<Outcome>() {
            Ok(outcome) if outcome.to_string().parse().as_ref() != Ok(&outcome) => {
                Err(format!("it is read as `{outcome}`, which does not read back").into())
            }
            _ => Ok(()),
        }
    }
}

pub struct OptionsFile;

impl FuzzTarget for OptionsFile {
    fn open(_: Option<Dialect>) -> Result<Self> {
        Ok(OptionsFile)
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        let files = [
            "# Loops\n--dialect small21+for\n--baseline \"../course.ml\"\n--laws=while.laws\n",
            "allow assign-mismatch=E19\r\nchanged or\r\n--skip-invariant frames",
        ];
        Ok(files.map(Vec::from).into())
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let parse =
            |text: &str| Options::parse(text).map(|options| [options.allow, options.changed].concat());
        let excuses = match parse(&decode_saved(input)) {
            Ok(excuses) => excuses,
            Err(error) if error.to_string().starts_with("line ") => return Ok(()),
            Err(error) => return Err(format!("`{error}` names no line").into()),
        };
        // Reports print excuses for the user to paste into this file.
        let lines: Vec<_> = excuses.iter().map(ToString::to_string).collect();
        let reads_back = parse(&lines.join("\n")).is_ok_and(|again| again == excuses);
        if reads_back { Ok(()) } else { Err(format!("{lines:?} does not read back").into()) }
    }
}

pub struct LawsFile;

impl FuzzTarget for LawsFile {
    const DICTIONARY: Option<&str> = Some("ocaml.dict");

    fn open(_: Option<Dialect>) -> Result<Self> {
        Ok(LawsFile)
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        corpus::files("examples/laws", "laws")
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        match Laws::parse("input", input) {
            Err(LawsError::Mistake { line, cause, .. }) if line > decode(input).lines().count() => {
                Err(format!("`{cause}` is placed on line {line}, which is past the end").into())
            }
            _ => Ok(()),
        }
    }
}
