//! What the fuzz targets share: starting up, showing an input, and saving a failure as text.

mod corpus;
mod differential;
mod failure;
mod generated;
mod invocation;
mod readers;
mod text;

use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Context, Result};
use libfuzzer_sys::arbitrary::{self, Arbitrary, Unstructured};
use small21_interp::{Case, Dialect};

pub use self::differential::Differential;
use self::failure::Failure;
pub use self::generated::{IllTyped, Soundness, WellTyped};
use self::invocation::Invocation;
pub use self::readers::{LawsFile, OptionsFile, TargetOutput};
pub use self::text::{OcamlValue, Parse};

// Generating a program is mostly small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

thread_local! {
    /// libFuzzer passes no state to its callback.
    static TARGET: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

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
}

/// Ends the process with status 2 if the target cannot work: a fuzzer that checks nothing finds nothing.
pub fn start<T: FuzzTarget>() {
    // libfuzzer-sys aborts inside its hook, before a failure could be saved.
    drop(std::panic::take_hook());
    match prepared::<T>() {
        Ok(target) => TARGET.set(Some(Box::new(target))),
        Err(error) => {
            eprintln!("error: {}", failure::printable(&format!("{error:#}")));
            std::process::exit(2);
        }
    }
}

fn prepared<T: FuzzTarget>() -> Result<T> {
    let invocation = Invocation::current();
    invocation.restart_with_defaults(T::FLAGS, T::DICTIONARY)?;
    let dialect = std::env::var("SMALL21_DIALECT").ok().filter(|name| !name.is_empty());
    let mut target = T::open(dialect.map(|name| name.parse()).transpose().context("in SMALL21_DIALECT")?)?;
    if invocation.is_fuzzing() {
        invocation.add_seeds(&target.seeds()?)?;
        let regressions = target.regressions()?;
        for input in &regressions {
            if !passes(&mut target, input) {
                // libFuzzer has not started, so it writes no artifact.
                std::fs::write(invocation.artifact(input), input)?;
                drop(target);
                std::process::exit(1);
            }
        }
        if !regressions.is_empty() {
            eprintln!("replayed {} corpus cases", regressions.len());
        }
    }
    Ok(target)
}

/// Shows and saves a failure.
fn passes(target: &mut impl FuzzTarget, input: &[u8]) -> bool {
    let checked = catch_unwind(AssertUnwindSafe(|| target.check(input)));
    let Err(failure) = checked.unwrap_or_else(|_| Err("small21 panicked".into())) else { return true };
    // The generator itself may be what panicked.
    let case = catch_unwind(AssertUnwindSafe(|| target.case(input))).unwrap_or_default();
    failure.report(input, case, &Invocation::current().artifact(input));
    false
}

fn with_target<T: FuzzTarget, R>(action: impl FnOnce(&mut T) -> R) -> R {
    TARGET.with_borrow_mut(|target| {
        action(target.as_mut().and_then(|target| target.downcast_mut()).expect("`start` has opened it"))
    })
}

/// One input of the target `T`. Its `Debug` text is what `cargo fuzz fmt` shows.
pub struct Input<'a, T>(&'a [u8], PhantomData<T>);

impl<T: FuzzTarget> Input<'_, T> {
    pub fn check(self) {
        if !with_target(|target: &mut T| passes(target, self.0)) {
            // Dropping the target ends its processes and removes their scratch folders.
            drop(TARGET.take());
            std::process::abort();
        }
    }
}

impl<'a, T> Arbitrary<'a> for Input<'a, T> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Input(bytes.bytes(bytes.len())?, PhantomData))
    }
}

impl<T: FuzzTarget> fmt::Debug for Input<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let case = with_target(|target: &mut T| target.case(self.0));
        let text = case.map_or_else(|| small21_interp::decode(self.0), |case| case.to_string());
        f.write_str(&failure::printable(&text))
    }
}
