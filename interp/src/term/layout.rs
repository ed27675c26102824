//! Breaks a value over lines as it is written, looking no further ahead than one line's width.

use std::collections::VecDeque;

const WIDTH: usize = 100;
/// Deeper levels are not indented further, so that the text grows in step with the value.
const DEEPEST_INDENT: usize = 20;

/// A place where a line may break. Positions count in the unbroken text.
struct Gap {
    at: usize,
    depth: usize,
    /// The line breaks here if it already broke after this position, inside the operand before.
    since: usize,
    /// It also breaks if the text up to this position, the operand after, would not fit.
    until: usize,
}

#[derive(Default)]
pub(super) struct Layout {
    pub unbroken: String,
    undecided: VecDeque<Gap>,
    lines: String,
    /// Where the current line starts in the unbroken text, and its indentation.
    start: usize,
    indent: usize,
}

impl Layout {
    /// A gap between the operand that began at `since` and the next, which `end_operand` will end.
    pub fn separate(&mut self, depth: usize, since: usize) {
        self.add(depth, since, usize::MAX);
    }

    pub fn end_operand(&mut self, began: usize) {
        let mut waiting = self.undecided.iter_mut().rev().take_while(|gap| gap.at >= began);
        if let Some(gap) = waiting.find(|gap| gap.at == began && gap.until == usize::MAX) {
            gap.until = self.unbroken.len();
        }
    }

    /// A long list opens or closes more brackets in a row than a line can hold.
    pub fn last_resort(&mut self, depth: usize) {
        self.add(depth, self.unbroken.len(), self.unbroken.len());
    }

    fn add(&mut self, depth: usize, since: usize, until: usize) {
        let at = self.unbroken.len();
        while let Some(gap) = self.undecided.pop_front_if(|gap| gap.at + WIDTH < at) {
            self.decide(&gap);
        }
        self.undecided.push_back(Gap { at, depth, since, until });
    }

    fn decide(&mut self, gap: &Gap) {
        let indent = 2 * gap.depth.min(DEEPEST_INDENT);
        let column = |position: usize| (position - self.start).saturating_add(self.indent);
        if (column(gap.until) > WIDTH && column(gap.at) > indent) || self.start > gap.since {
            self.lines.push_str(self.unbroken[self.start..gap.at].trim_end());
            self.lines.push('\n');
            self.lines.extend(std::iter::repeat_n(' ', indent));
            (self.start, self.indent) = (gap.at, indent);
        }
    }

    pub fn finish(mut self) -> String {
        std::mem::take(&mut self.undecided).iter().for_each(|gap| self.decide(gap));
        self.lines + &self.unbroken[self.start..]
    }
}
