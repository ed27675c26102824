//! The rules and the code of the published `for` differ on two points, so a file may follow either.

use small21_interp::machine::{self, Config};
use small21_interp::{Change, Codes, Dialect, Extension, syntax};

use super::{Engine, RunLimits};

const PROBES: [(Change, &str); 2] = [
    (Change::ReturningFor, "Program p { int f() { For i from 0 to 2 do return 5; return 7; } int x = f(); }"),
    (Change::UnshadowedIndex, "Program p { For i from 0 to 1 do { int i = 5; } }"),
];
/// A file that refuses this too has no rule about the index, but a fault.
const CONTROL: &str = "Program p { For i from 0 to 1 do { int j = 5; } }";

/// The dialect, with each change that the file shows in its simplest use.
pub(super) fn with_its_choices(dialect: Dialect, engine: &mut Engine) -> Dialect {
    let mut agrees = |text, dialect| {
        syntax::parse(text, dialect).is_ok_and(|program| {
            let ours = machine::run(&program, Config::new(dialect)).into_outcome(dialect, Codes::Course);
            engine
                .run_one(&program, RunLimits::NORMAL)
                .outcome()
                .is_some_and(|theirs| ours.agrees_with(theirs))
        })
    };
    if !dialect.has(Extension::For) || !agrees(CONTROL, dialect) {
        return dialect;
    }
    PROBES.into_iter().fold(dialect, |dialect, (change, text)| {
        let changed = dialect.changed_by(change).filter(|changed| agrees(text, *changed));
        changed.inspect(|_| log::debug!("the file's loop has the change {change}")).unwrap_or(dialect)
    })
}
