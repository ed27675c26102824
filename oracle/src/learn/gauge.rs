//! Reads a target's last states, as far as two known programs show that they can be trusted.

use small21_gen::unknown::exhaustion;
use small21_interp::machine::Config;
use small21_interp::tree::{Stmt, StmtKind};
use small21_interp::{Cell, Outcome, Program, syntax};

use super::PATIENCE;
use crate::target::{Answer, Crash, Engine, FrameEntry, RunLimits};

const KNOWN_21: &str = "Program p { int n = 7; bool t = true; bool f = false; int[2] a; a[1] = 3; }";
const KNOWN_20: &str =
    "Program p { var int n = 7; var bool t = true; var bool f = false; int array a[2]; a[1] = 3; }";

pub(crate) const ENDLESS: &str = "a new construct may loop for ever";
pub(crate) const CUT_SHORT: &str = "a loop was cut short, or filled the store";

/// One run of one program.
pub(crate) struct Seen {
    pub answer: Answer,
    bindings: Vec<FrameEntry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Ok,
    Error,
    Crash,
    /// It ran out of time, stack, memory or cells, as a loop may by right.
    Exhausted,
    NotRun(&'static str),
}

/// A variable, an array or a constant of the last state.
pub(crate) struct Variable<'s> {
    pub name: &'s str,
    /// Of an element, if it is an array.
    pub ty: String,
    pub cells: Vec<Cell>,
}

pub(crate) struct Gauge {
    store_full: Option<Answer>,
    /// How many frames a plain program leaves.
    pub frames: Option<usize>,
    pub shows_variables: bool,
    pub is_small20: bool,
}

impl Gauge {
    pub fn new(config: Config, engine: &mut Engine) -> Gauge {
        let is_small20 = config.dialect.is_small20();
        let known = syntax::parse(if is_small20 { KNOWN_20 } else { KNOWN_21 }, config.dialect);
        let known = known.expect("the program is in the core of its base");
        let (mut greedy, decl) = (known.clone(), exhaustion(config));
        match is_small20 {
            true => greedy.commands.push(Stmt::from(StmtKind::Declare(Box::new(decl))).into()),
            false => greedy.decls.push(decl),
        }
        let seen = Seen::all(engine, &[&known, &greedy], RunLimits::NORMAL);
        let variables = seen[0].variables();
        let shows = |name, ty, cells: &[Cell]| {
            variables
                .iter()
                .any(|variable| variable.name == name && variable.ty == ty && variable.cells == cells)
        };
        Gauge {
            store_full: matches!(seen[1].answer.outcome(), Some(Outcome::Error(_)))
                .then(|| seen[1].answer.clone()),
            frames: seen[0].frames(),
            is_small20,
            shows_variables: shows("n", "int", &[Cell::Int(7)])
                && shows("t", "bool", &[Cell::Bool(true)])
                && shows("f", "bool", &[Cell::Bool(false)])
                && shows("a", "int", &[Cell::Undef, Cell::Int(3)]),
        }
    }

    pub fn end(&self, answer: &Answer) -> End {
        match answer {
            Answer::Ended { outcome: Outcome::Ok(_), .. } => End::Ok,
            _ if self.is_store_full(answer) => End::Exhausted,
            Answer::Ended { outcome: Outcome::Error(_), .. } => End::Error,
            Answer::Ended { outcome: Outcome::Limit | Outcome::Unspecified, .. }
            | Answer::Timeout
            | Answer::Crash(Crash::Exhausted(_)) => End::Exhausted,
            Answer::Crash(_) => End::Crash,
            Answer::Unbuildable => End::NotRun("the file's types cannot hold it"),
            Answer::Skipped | Answer::MachineFault(_) => End::NotRun("not run"),
        }
    }

    pub fn ends_ok(&self, program: &Program, engine: &mut Engine) -> bool {
        self.end(&engine.run_one(program, PATIENCE)) == End::Ok
    }

    pub fn is_store_full(&self, answer: &Answer) -> bool {
        self.store_full.as_ref() == Some(answer)
    }

    /// Whether the store has a limit at all.
    pub fn fills_up(&self) -> bool {
        self.store_full.is_some()
    }

    /// Whether it cost a process or a stack to learn that the program does not end.
    pub fn is_costly(&self, answer: &Answer) -> bool {
        self.end(answer) == End::Exhausted && !self.is_store_full(answer)
    }
}

impl Seen {
    pub fn all(engine: &mut Engine, programs: &[&Program], patience: RunLimits) -> Vec<Seen> {
        let runs = engine.run_with_bindings(programs, patience).into_iter();
        runs.map(|(answer, bindings)| Seen { answer, bindings }).collect()
    }

    pub fn frames(&self) -> Option<usize> {
        if let Answer::Ended { frames, .. } = self.answer { frames } else { None }
    }

    pub fn store(&self) -> &[Cell] {
        if let Some(Outcome::Ok(cells)) = self.answer.outcome() { cells } else { &[] }
    }

    /// From the oldest.
    pub fn variables(&self) -> Vec<Variable<'_>> {
        self.bindings.iter().rev().filter_map(|binding| self.variable(binding)).collect()
    }

    /// A type prints as `int`, `Mint` or `:Mint[2]`.
    fn variable<'s>(&self, binding: &'s FrameEntry) -> Option<Variable<'s>> {
        let printed: String = binding.ty.split_whitespace().collect();
        let ty = printed.strip_prefix(':').unwrap_or(&printed);
        let ty = ty.strip_prefix('M').unwrap_or(ty);
        let (ty, length) = match ty.strip_suffix(']').and_then(|ty| ty.split_once('[')) {
            Some((element, length)) => (element, length.parse().ok()?),
            None => (ty, 1),
        };
        let cells = match (binding.location(), Cell::from(binding.value.as_str())) {
            (Some(first), _) => self.store().get(first..first.checked_add(length)?)?.to_vec(),
            (None, constant @ (Cell::Int(_) | Cell::Bool(_))) => vec![constant],
            _ => return None,
        };
        Some(Variable { name: &binding.name, ty: ty.to_owned(), cells })
    }
}
