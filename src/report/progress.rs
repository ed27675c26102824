//! A progress bar on standard error. It draws nothing unless that is a terminal.

use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::text;

/// Threads can share it. It clears its line when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// Counts `unit`, such as "programs", up to `total`, or without an end if there is none.
    pub fn new(unit: &'static str, total: Option<u64>) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), "{bar:24.cyan/dim} {human_pos}/{human_len} {prefix}"),
            None => (ProgressBar::no_length(), "{spinner:.cyan} {human_pos} {prefix}"),
        };
        let style = ProgressStyle::with_template(&format!("{template}, {{elapsed}}  {{wide_msg}}"))
            .expect("both templates are valid")
            .progress_chars("━╸─");
        let bar = bar.with_style(style).with_prefix(unit).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Progress(bar)
    }

    /// Prints above the bar, whether or not that is drawn.
    pub fn say(&self, text: &str) {
        self.0.suspend(|| _ = std::io::stderr().write_all(text.as_bytes()));
    }

    /// Shows how many are done, and a remark such as the number of findings.
    pub fn show(&self, done: u64, remark: &str) {
        self.0.set_position(done);
        self.0.set_message(text::line(remark));
    }
}
