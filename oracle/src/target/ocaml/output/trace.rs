//! Every state of a trace, for showing where two traces part.

use small21_interp::Cell;

use super::state::State;

/// More than a reduced program has, unless it never ends.
const MOST_STATES: usize = 2000;

pub struct PrintedState {
    /// As it was printed, from its stack to its store.
    pub text: String,
    cells: Vec<Cell>,
    frames: Option<usize>,
}

impl PrintedState {
    /// Spacing and the spelling of bindings are the student's own affair.
    pub fn is_like(&self, other: &PrintedState) -> bool {
        self.cells == other.cells && self.frames.zip(other.frames).is_none_or(|(ours, theirs)| ours == theirs)
    }
}

/// The first states, in the order in which they were printed.
pub fn states_in(trace: &str) -> Vec<PrintedState> {
    let starts: Vec<_> = trace.match_indices("Stack").map(|(start, _)| start).take(MOST_STATES + 1).collect();
    let ends = starts.iter().copied().skip(1).chain([trace.len()]);
    let pieces = starts.iter().zip(ends).take(MOST_STATES).map(|(&start, end)| &trace[start..end]);
    let states = pieces.filter_map(|piece| {
        let state = State::last(piece.as_bytes())?;
        let text = piece.rfind(']').map_or(piece, |end| &piece[..=end]).to_owned();
        Some(PrintedState { text, frames: state.frames(), cells: state.cells })
    });
    states.collect()
}
