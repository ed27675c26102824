//! Finds out by trial which flag is the trace's, since its name cannot be trusted to say.

use std::sync::Arc;

use small21_interp::{Case, Cell, Dialect, Program};

use super::session::ProgramBudget;
use super::supervisor::{Executable, Fate, Supervisor};
use crate::target::ocaml::output::{Message, Reply, State};
use crate::target::ocaml::source::Switch;
use crate::target::{Reshaping, RunLimits, Unusable};

/// Programs of several steps. The later ones serve where a fault or a changed type stops the first.
const SMALL21_PROBES: [&str; 3] = ["int x = 1; x = 2; x = 3;", "int x; ; ; ;", "; ; ;"];
const SMALL20_PROBES: [&str; 2] = ["var int x = 1; x = 2; x = 3;", "var int x; 1; 2;"];
const MOST_SWITCHES: usize = 24;

/// The arguments that override the file's flags.
#[derive(Clone, Default)]
pub struct Tracing {
    pub quiet: Vec<String>,
    pub loud: Vec<String>,
    pub is_off: bool,
    pub can_be_on: bool,
}

/// What a program that returned printed, under one setting.
struct TraceSample {
    switches: Vec<String>,
    states: usize,
    store: Option<Vec<Cell>>,
}

pub fn program(body: &str, dialect: Dialect) -> Program {
    Case::parse_in(&format!("Program probe {{ {body} }}"), dialect).expect("probes are well formed").program
}

/// `None` if the program does not return.
fn trial(
    executable: &Arc<Executable>,
    reshaping: &Arc<Reshaping>,
    switches: Vec<String>,
    program: &Program,
) -> Result<Option<TraceSample>, Unusable> {
    let mut supervisor = Supervisor::new(Arc::clone(executable), reshaping, &switches);
    let printed =
        supervisor.trial(program, ProgramBudget::quiet(RunLimits::NORMAL.cpu), |fate| match fate {
            Fate::Replied(Reply { message: Message::Returned, printed, .. }) => {
                Some((State::count(printed), State::last(printed).map(|state| state.cells)))
            }
            _ => None,
        })?;
    Ok(printed.map(|(states, store)| TraceSample { switches, states, store }))
}

/// Turns each flag over in turn. The trace's is the one that changes how many states are printed,
/// and nothing else.
pub fn tracing(
    executable: &Arc<Executable>,
    reshaping: &Arc<Reshaping>,
    flags: &[&Switch],
) -> Result<Tracing, Unusable> {
    let dialect = reshaping.dialect();
    let probes = if dialect.is_small20() { &SMALL20_PROBES[..] } else { &SMALL21_PROBES };
    let mut flips: Vec<_> = flags.iter().map(|flag| format!("{}={}", flag.name, !flag.is_on())).collect();
    flips.sort_by_key(|flip| !flip.starts_with("trac"));
    let working = probes.iter().map(|body| program(body, dialect)).find_map(|program| {
        Some(
            trial(executable, reshaping, Vec::new(), &program)
                .transpose()?
                .map(|as_written| (program, as_written)),
        )
    });
    // A file in which nothing works is for the campaign to report, with a program to show.
    let Some((program, as_written)) = working.transpose()? else {
        let named = |value: &str| vec![format!("tracer={value}")];
        let is_off = dialect.is_small20() || flags.iter().any(|flag| flag.name == "tracer");
        return Ok(Tracing { quiet: named("false"), loud: named("true"), is_off, can_be_on: false });
    };
    let mut trials = vec![as_written];
    for flip in flips.into_iter().take(MOST_SWITCHES) {
        trials.extend(trial(executable, reshaping, vec![flip], &program)?);
    }
    trials.retain(|trial| trial.states > 0);
    let store = trials.first().ok_or(Unusable::NoFinalStore)?.store.clone();
    trials.retain(|trial| trial.store == store);
    let quiet = trials.iter().min_by_key(|trial| trial.states).unwrap_or(&trials[0]);
    let loud = trials.iter().find(|trial| trial.states > quiet.states).unwrap_or(quiet);
    log::debug!(
        "a probe prints {} states with {:?}, and {} with {:?}",
        quiet.states,
        quiet.switches,
        loud.states,
        loud.switches
    );
    Ok(Tracing {
        quiet: quiet.switches.clone(),
        loud: loud.switches.clone(),
        is_off: quiet.states == 1 || quiet.states < loud.states,
        can_be_on: loud.states > 1,
    })
}
