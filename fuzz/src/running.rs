//! An open target, and how its failures reach the user.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libfuzzer_sys::Corpus;

use crate::FuzzTarget;
use crate::invocation::Invocation;

thread_local! {
    /// libFuzzer passes no state to its callback.
    static RUNNING: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

pub struct Running<T: FuzzTarget> {
    /// Taken on a failure: dropping it ends its processes and removes their scratch folders.
    target: Option<T>,
    /// Only then is there a next input to wait for.
    is_fuzzing: bool,
}

impl<T: FuzzTarget> Running<T> {
    pub fn install(target: T, is_fuzzing: bool) {
        RUNNING.set(Some(Box::new(Running { target: Some(target), is_fuzzing })));
    }

    pub fn with<R>(action: impl FnOnce(&mut Running<T>) -> R) -> R {
        RUNNING.with_borrow_mut(|running| {
            action(running.as_mut().and_then(|running| running.downcast_mut()).expect("`start` installed it"))
        })
    }

    pub fn target(&mut self) -> &mut T {
        self.target.as_mut().expect("a failure ends the process")
    }

    /// The input that libFuzzer is running, and saves if the process aborts.
    pub fn check_current(&mut self, input: &[u8]) -> Corpus {
        // After a panic, `passes` meets it again and reports it.
        if self.is_fuzzing
            && let Ok(Some(keep)) = catch_unwind(AssertUnwindSafe(|| self.target().defer(input)))
        {
            let suspects = self.target().suspects(false);
            self.check_others(&suspects);
            return keep;
        }
        if !self.passes(input) {
            self.target = None;
            std::process::abort();
        }
        Corpus::Keep
    }

    /// Inputs that libFuzzer is not running, so the artifact is ours to write.
    pub fn check_others(&mut self, inputs: &[Vec<u8>]) {
        let Some(failing) = inputs.iter().find(|input| !self.passes(input)) else { return };
        let invocation = Invocation::current();
        let artifact = invocation.artifact(failing);
        match std::fs::write(&artifact, failing) {
            Ok(()) => eprintln!("Test unit written to {}", artifact.display()),
            Err(error) => eprintln!("cannot save the input as {}: {error}", artifact.display()),
        }
        self.target = None;
        // SAFETY: it only ends the process. `exit` would let libFuzzer blame the input that it is running.
        unsafe { libc::_exit(invocation.failure_status()) }
    }

    /// Shows and saves a failure.
    fn passes(&mut self, input: &[u8]) -> bool {
        let target = self.target();
        let checked = catch_unwind(AssertUnwindSafe(|| target.check(input)));
        let Err(failure) = checked.unwrap_or_else(|_| Err("small21 panicked".into())) else { return true };
        // The generator itself may be what panicked.
        let case = catch_unwind(AssertUnwindSafe(|| target.case(input))).unwrap_or_default();
        failure.report(input, case, &Invocation::current().artifact(input));
        false
    }
}

/// libFuzzer ends a run by calling `exit`, which drops the main thread's values.
impl<T: FuzzTarget> Drop for Running<T> {
    fn drop(&mut self) {
        let suspects = self.target().suspects(true);
        self.check_others(&suspects);
    }
}
