//! The targets that read a program from raw text.

use anyhow::Result;
use small21_gen::FUEL;
use small21_interp::machine::Config;
use small21_interp::syntax::{self, SyntaxError};
use small21_interp::{Case, Dialect, decode, term};

use crate::generated::check_soundness;
use crate::{Failure, FuzzTarget, corpus};

/// Without a dialect, each input's header names its own.
pub struct Parse(Option<Dialect>);

impl FuzzTarget for Parse {
    const DICTIONARY: Option<&str> = Some("program.dict");

    fn open(dialect: Option<Dialect>) -> Result<Self> {
        Ok(Parse(dialect))
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        corpus::files("corpus", "s21")
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let text = decode(input);
        let case = match self.0.map_or_else(|| Case::parse(&text), |dialect| Case::parse_in(&text, dialect)) {
            Ok(case) => case,
            Err(error) => return check_refusal(&text, &error),
        };
        match Case::parse(&case.to_string()) {
            Ok(again) if (&again.program, &again.twin) == (&case.program, &case.twin) => check_run(&case),
            Ok(_) => Err("once printed, it parses to another tree".into()),
            Err(error) => Err(format!("once printed, it does not parse: {error}").into()),
        }
    }
}

/// Without a dialect, each input's header or constructors show its own.
pub struct OcamlValue(Option<Dialect>);

impl FuzzTarget for OcamlValue {
    const DICTIONARY: Option<&str> = Some("ocaml.dict");

    fn open(dialect: Option<Dialect>) -> Result<Self> {
        Ok(OcamlValue(dialect))
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        let seed =
            |(case, number): (Case, u32)| match (term::to_ocaml(&case.program, case.dialect), number % 2) {
                (value, 0) => value.into(),
                (value, _) => format!("let test = {value};;\nprogSem test;;\n").into(),
            };
        Ok(corpus::cases()?.into_iter().zip(0..).map(seed).collect())
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let text = decode(input);
        let case = match Case::parse_any(&text, self.0) {
            Ok(case) => case,
            Err(error) => return check_refusal(&text, &error),
        };
        let printed = term::to_ocaml(&case.program, case.dialect);
        match term::parse_value(&printed).and_then(|value| term::lift(&value, case.dialect)) {
            Ok(again) if term::to_ocaml(&again, case.dialect) == printed => check_run(&case),
            Ok(_) => Err("once printed, it reads as another value".into()),
            Err(error) => Err(format!("once printed, it cannot be read: {error}").into()),
        }
    }
}

fn check_refusal(text: &str, error: &SyntaxError) -> Result<(), Failure> {
    if text.get(error.span.start as usize..error.span.end as usize).is_none() {
        return Err(format!("the place of `{error}` is not a stretch of the text").into());
    }
    syntax::line_and_column(text, error.span);
    Ok(())
}

fn check_run(case: &Case) -> Result<(), Failure> {
    let config = Config { fuel: FUEL, ..Config::from(case) };
    Ok(check_soundness(&case.program, config)?)
}
