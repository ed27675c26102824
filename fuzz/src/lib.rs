//! What the fuzz targets share: starting up, showing an input, and saving a failure as text.

mod corpus;
mod differential;
mod failure;
mod generated;
mod invocation;
// The command's own reader. Depending on its whole crate would instrument its reports and archives too.
#[path = "../../src/options/mod.rs"]
#[allow(dead_code)]
mod options;
mod readers;
mod running;
mod text;

use std::fmt;
use std::marker::PhantomData;

use anyhow::{Context, Result};
use libfuzzer_sys::Corpus;
use libfuzzer_sys::arbitrary::{self, Arbitrary, Unstructured};
use small21_interp::{Case, Dialect};

pub use self::differential::Differential;
use self::failure::Failure;
pub use self::generated::{IllTyped, Soundness, WellTyped};
use self::invocation::Invocation;
pub use self::readers::{LawsFile, OptionsFile, TargetOutput};
use self::running::Running;
pub use self::text::{OcamlValue, Parse};

// Generating a program is mostly small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pub trait FuzzTarget: Sized + 'static {
    /// libFuzzer's flags, as names and values, unless the user gives others.
    const FLAGS: &[(&str, &str)] = &[];
    /// A file in `fuzz/dictionaries/`.
    const DICTIONARY: Option<&str> = None;

    /// `dialect` is `SMALL21_DIALECT`.
    fn open(dialect: Option<Dialect>) -> Result<Self>;

    /// Inputs for libFuzzer to start from.
    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        Ok(Vec::new())
    }

    /// Inputs that are checked before fuzzing, and never mutated.
    fn regressions(&self) -> Result<Vec<Vec<u8>>> {
        Ok(Vec::new())
    }

    /// The program that an input stands for, unless the input is read as it is.
    fn case(&self, _input: &[u8]) -> Option<Case> {
        None
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure>;

    /// Takes an input for a later batch, in place of `check`, if batches are quicker.
    /// It says whether libFuzzer may keep the input to mutate.
    fn defer(&mut self, _input: &[u8]) -> Option<Corpus> {
        None
    }

    /// Runs the batch if it is full or the last, and gives the inputs that need a `check` of their own.
    fn suspects(&mut self, _is_last: bool) -> Vec<Vec<u8>> {
        Vec::new()
    }
}

/// Ends the process with status 2 if the target cannot work: a fuzzer that checks nothing finds nothing.
pub fn start<T: FuzzTarget>() {
    // libfuzzer-sys aborts inside its hook, before a failure could be saved.
    drop(std::panic::take_hook());
    if let Err(error) = prepare::<T>() {
        eprintln!("error: {}", failure::printable(&format!("{error:#}")));
        std::process::exit(2);
    }
}

fn prepare<T: FuzzTarget>() -> Result<()> {
    let invocation = Invocation::current();
    invocation.restart_with_defaults(T::FLAGS, T::DICTIONARY)?;
    if std::env::var_os("SMALL21_UNCONFINED").is_some_and(|value| value == "1") {
        small21_oracle::process::waive_confinement();
    }
    let dialect = std::env::var("SMALL21_DIALECT").ok().filter(|name| !name.is_empty());
    let target = T::open(dialect.map(|name| name.parse()).transpose().context("in SMALL21_DIALECT")?)?;
    let mut regressions = Vec::new();
    if invocation.is_fuzzing() {
        invocation.add_seeds(&target.seeds()?)?;
        regressions = target.regressions()?;
    }
    Running::install(target, invocation.is_fuzzing());
    Running::<T>::with(|running| running.check_others(&regressions));
    if !regressions.is_empty() {
        eprintln!("replayed {} corpus cases", regressions.len());
    }
    Ok(())
}

/// One input of the target `T`. Its `Debug` text is what `cargo fuzz fmt` shows.
pub struct Input<'a, T>(&'a [u8], PhantomData<T>);

impl<T: FuzzTarget> Input<'_, T> {
    pub fn check(self) -> Corpus {
        Running::<T>::with(|running| running.check_current(self.0))
    }
}

impl<'a, T> Arbitrary<'a> for Input<'a, T> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Input(bytes.bytes(bytes.len())?, PhantomData))
    }
}

impl<T: FuzzTarget> fmt::Debug for Input<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let case = Running::<T>::with(|running| running.target().case(self.0));
        let text = case.map_or_else(|| small21_interp::decode(self.0), |case| case.to_string());
        f.write_str(&failure::printable(&text))
    }
}
