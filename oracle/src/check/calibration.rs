//! How far a target's last states can be trusted, as two known programs show.

use small21_gen::unknown::{exhaustion, guard_loops};
use small21_interp::machine::Config;
use small21_interp::term::Con;
use small21_interp::tree::{Stmt, StmtKind};
use small21_interp::{Cell, Name, Outcome, Program, syntax};

use super::execution::Execution;
use super::judgement::Reason;
use crate::target::{Answer, Crash, Engine, Profile, RunLimits};

const KNOWN_21: &str = "Program p { int n = 7; bool t = true; bool f = false; int[2] a; a[1] = 3; }";
const KNOWN_20: &str =
    "Program p { var int n = 7; var bool t = true; var bool f = false; int array a[2]; a[1] = 3; }";

/// How a program with an unknown construct ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Ok,
    Error,
    Crash,
    /// It filled the store, as a loop guard makes it do.
    StoreFull,
    /// It ran out of time, stack or memory, as a loop may by right.
    Endless,
    NotRun(Reason),
}

#[derive(Clone, Debug)]
pub struct Calibration {
    pub config: Config,
    /// What the target says when its store is full. Nothing, if the store has no limit.
    pub store_full: Option<Answer>,
    /// How many frames a plain program leaves.
    pub frames: Option<usize>,
    pub shows_variables: bool,
    pub has_printer: bool,
    /// A loop guard is written with the course's `if`.
    pub has_conditional: bool,
}

impl End {
    /// Why a run that ended so says nothing about the interpreter.
    pub fn doubt(self) -> Option<Reason> {
        match self {
            End::StoreFull => Some(Reason::CutShort),
            End::Endless => Some(Reason::Endless),
            End::NotRun(reason) => Some(reason),
            End::Ok | End::Error | End::Crash => None,
        }
    }

    pub fn is_exhausted(self) -> bool {
        matches!(self, End::StoreFull | End::Endless)
    }
}

impl Calibration {
    /// Programs take microseconds or never end, so a longer wait for an unknown construct would tell nothing.
    pub const LIMITS: RunLimits = RunLimits::millis(10);

    /// Only an OCaml file is run: no other target has unknown constructs or shows its variables.
    pub fn new(config: Config, profile: &Profile, engine: &mut Engine) -> Calibration {
        let (has_printer, has_conditional) = (profile.has_printer, profile.takes(Con::IfT));
        let blank = Calibration {
            config,
            store_full: None,
            frames: None,
            shows_variables: false,
            has_printer,
            has_conditional,
        };
        if profile.grammar.types.is_empty() {
            return blank;
        }
        let is_small20 = config.dialect.is_small20();
        let known = syntax::parse(if is_small20 { KNOWN_20 } else { KNOWN_21 }, config.dialect);
        let known = known.expect("the program is in the core of its base");
        let (mut greedy, decl) = (known.clone(), exhaustion(config));
        match is_small20 {
            true => greedy.commands.push(Stmt::from(StmtKind::Declare(Box::new(decl))).into()),
            false => greedy.decls.push(decl),
        }
        let plain = Execution::of(&known, engine, RunLimits::NORMAL);
        let variables = plain.variables();
        let shows = |name, ty, cells: &[Cell]| {
            variables.iter().any(|each| each.name == name && each.ty == ty && each.cells == cells)
        };
        Calibration {
            store_full: Some(engine.run_one(&greedy, RunLimits::NORMAL)).filter(|full| full.code().is_some()),
            frames: plain.frames(),
            shows_variables: shows("n", "int", &[Cell::Int(7)])
                && shows("t", "bool", &[Cell::Bool(true)])
                && shows("f", "bool", &[Cell::Bool(false)])
                && shows("a", "int", &[Cell::Undef, Cell::Int(3)]),
            ..blank
        }
    }

    pub fn end(&self, answer: &Answer) -> End {
        match answer {
            _ if let Some(reason) = Reason::not_run(answer) => End::NotRun(reason),
            _ if self.store_full.as_ref() == Some(answer) => End::StoreFull,
            Answer::Ended { outcome: Outcome::Ok(_), .. } => End::Ok,
            Answer::Ended { outcome: Outcome::Error(_), .. } => End::Error,
            Answer::Crash(crash) if !matches!(crash, Crash::Exhausted(_)) => End::Crash,
            _ => End::Endless,
        }
    }

    /// Makes a program fill the store rather than loop in the constructors that `repeats` picks.
    pub fn guard_loops(&self, program: &mut Program, repeats: impl Fn(Name) -> bool) {
        if self.has_conditional {
            guard_loops(program, self.config, repeats);
        }
    }

    /// The obstacle of every check that reads variables.
    pub(super) fn hides_variables(&self) -> Option<&'static str> {
        (!self.shows_variables).then_some("the last state does not show variables as the course does")
    }
}
