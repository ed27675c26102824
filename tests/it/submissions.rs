//! Students' files for tests, and the reports on them.

use serde_json::Value;
use small21_testbed::Patch;

use crate::test_dir::TestDir;

/// Enough programs for a `pass`.
pub const ENOUGH: &str = "3000";

impl TestDir {
    /// Writes a patched file of the testbed.
    pub fn submit(&self, name: &str, patch: &str) {
        self.write(name, Patch::load(patch).unwrap().source().unwrap());
    }

    /// Writes `examples/correct.ml` with these patches, in order.
    pub fn submit_with(&self, name: &str, patches: &[&str]) {
        let correct = std::fs::read_to_string(crate::test_dir::checkout("examples/correct.ml")).unwrap();
        self.write(
            name,
            patches.iter().fold(correct, |text, patch| Patch::load(patch).unwrap().apply(&text).unwrap()),
        );
    }

    /// The exit status of a campaign, and its reports. It looks for no fixes, which cost a campaign each.
    pub fn reports(&self, arguments: &[&str]) -> (i32, Vec<Value>) {
        let more: &[&str] = if arguments[0] == "merge" { &["--json"] } else { &["--json", "--no-fixes"] };
        let ran = self.run(&[arguments, more].concat());
        let summary: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"));
        (ran.status, summary["targets"].as_array().unwrap().clone())
    }

    /// The report of `validate` on one file, with more options.
    pub fn validate(&self, file: &str, options: &[&str]) -> Value {
        self.reports(&[&["validate", file, "--count", ENOUGH], options].concat()).1.remove(0)
    }
}

pub fn findings(report: &Value) -> &[Value] {
    report["findings"].as_array().unwrap()
}

pub fn text<'v>(value: &'v Value, key: &str) -> &'v str {
    value[key].as_str().unwrap_or_else(|| panic!("no {key} in {value:#}"))
}
