//! The one generator, and the mix of programs that a campaign runs.

use arbitrary::Unstructured;
use small21_interp::machine::{self, Config, Coverage, Run};
use small21_interp::{Dialect, Error, Program};

use crate::builder::{Builder, Plan, Swarm, Tables};
use crate::rules::extremes;
use crate::{Choices, folds, mutate, padding, units};

/// A work limit that every well-typed program stays under, and that ends a mutant's endless loop soon.
pub const FUEL: u64 = 8000;

/// A planted spot may lie in code that does not run. Then the program is made again, this many times at most.
const PLANTING_ATTEMPTS: usize = 3;

/// Besides arrays: variables, formals, and about one from an extension. Padding makes any of them fail.
const ALLOCATING_CONSTRUCTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramKind {
    Well,
    /// With this error planted, or any that the dialect can reach.
    Ill(Option<Error>),
    /// With few names and repeated text. Small20 has neither scopes nor aliases, and gets well-typed programs.
    Aliasing,
    /// Well-typed, ill-typed, aliasing, odd and mutated programs.
    Mixed,
}

/// What the generator knows about a program without running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// It passes the type checker, and ends `ok` if the store is large enough.
    WellTyped,
    /// If the node with `Span::MARK` starts, the program ends in this error.
    Planted(Error),
    /// It has aliasing or oddities, or is mutated.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Generated {
    pub program: Program,
    pub promise: Promise,
}

pub(crate) struct Draft {
    pub generated: Generated,
    /// If the program was run to see that its planted error is reached.
    pub run: Option<(Run, Coverage)>,
}

impl Draft {
    fn new(program: Program, promise: Promise) -> Draft {
        Draft { generated: Generated { program, promise }, run: None }
    }
}

pub struct Generator {
    config: Config,
    tables: Tables,
    aliasing_tables: Tables,
    /// Each as often as there are constructs that can raise it.
    errors: Vec<Error>,
}

impl Generator {
    pub fn new(dialect: Dialect, store_size: usize) -> Generator {
        let config = Config { dialect, store_size, fuel: FUEL };
        let [tables, aliasing_tables] = [false, true].map(|aliasing| units::tables(dialect, aliasing, &[]));
        let checks = tables.planters.iter().flat_map(|planter| planter.checks).copied();
        let checks = checks.chain([Error::StoreFull; ALLOCATING_CONSTRUCTS]);
        Generator {
            config,
            errors: checks.filter(|error| error.is_reachable_in(dialect)).collect(),
            tables,
            aliasing_tables,
        }
    }

    /// How its programs are meant to be run.
    pub fn config(&self) -> Config {
        self.config
    }

    /// An error that the dialect cannot reach gives a well-typed program.
    pub fn generate(&self, kind: ProgramKind, bytes: &mut Unstructured<'_>) -> Generated {
        self.draft(kind, bytes).generated
    }

    /// The same program, and what the machine makes of it.
    pub fn generate_and_run(
        &self,
        kind: ProgramKind,
        bytes: &mut Unstructured<'_>,
    ) -> (Generated, (Run, Coverage)) {
        let Draft { generated, run } = self.draft(kind, bytes);
        let run = run.unwrap_or_else(|| machine::cover(&generated.program, self.config));
        (generated, run)
    }

    pub(crate) fn draft(&self, kind: ProgramKind, bytes: &mut Unstructured<'_>) -> Draft {
        let mut draft = match kind {
            ProgramKind::Well => self.well_typed(bytes),
            ProgramKind::Ill(error) => self.ill_typed(error, bytes),
            ProgramKind::Aliasing => self.aliasing(bytes),
            ProgramKind::Mixed => match bytes.below(20) {
                0..3 => self.aliasing(bytes),
                3..8 => self.well_typed(bytes),
                8..10 => Draft::new(self.build(Swarm::odd(bytes), None, bytes), Promise::Nothing),
                10..19 => self.ill_typed(None, bytes),
                _ => self.mutant(bytes),
            },
        };
        folds::vary(&mut draft.generated.program, self.config.dialect, bytes);
        draft
    }

    fn build(&self, swarm: Swarm, plan: Option<Plan>, bytes: &mut Unstructured<'_>) -> Program {
        Builder::run(bytes, &self.tables, self.config, swarm, |builder| {
            (builder.plan, builder.extent) = (plan, extremes::draw(builder));
            builder.program()
        })
    }

    fn well_typed(&self, bytes: &mut Unstructured<'_>) -> Draft {
        let mut program = self.build(Swarm::new(bytes), None, bytes);
        // A full store is slow to print in the course's files, so it must be rare.
        if bytes.one_in(200) {
            let spare = bytes.one_of(&[0, 0, 0, 1, 2]);
            padding::leave_spare_cells(&mut program, self.config, spare, bytes);
        }
        Draft::new(program, Promise::WellTyped)
    }

    fn ill_typed(&self, error: Option<Error>, bytes: &mut Unstructured<'_>) -> Draft {
        let error = error.unwrap_or_else(|| bytes.one_of(&self.errors));
        let promise = Promise::Planted(error);
        if error == Error::StoreFull && !bytes.one_in(4) {
            let mut program = self.build(Swarm::new(bytes), None, bytes);
            if padding::overflow(&mut program, self.config, bytes) {
                return Draft::new(program, promise);
            }
        }
        let mut attempts_left = PLANTING_ATTEMPTS;
        let (mut program, run) = loop {
            let Some(plan) = Plan::new(error, &self.tables.planters, bytes) else {
                return self.well_typed(bytes);
            };
            let program = self.build(Swarm::new(bytes), Some(plan), bytes);
            let (run, coverage) = machine::cover(&program, self.config);
            attempts_left -= 1;
            if attempts_left == 0 || coverage.reached_mark {
                break (program, (run, coverage));
            }
        };
        // A program that fails prints no store, so here the last cell is cheap to test.
        if error != Error::StoreFull && bytes.one_in(8) {
            padding::leave_spare_cells(&mut program, self.config, 0, bytes);
            return Draft::new(program, promise);
        }
        Draft { run: Some(run), ..Draft::new(program, promise) }
    }

    fn aliasing(&self, bytes: &mut Unstructured<'_>) -> Draft {
        if self.config.dialect.is_small20() {
            return self.well_typed(bytes);
        }
        let swarm = Swarm::aliasing(bytes);
        Draft::new(
            Builder::run(bytes, &self.aliasing_tables, self.config, swarm, Builder::program),
            Promise::Nothing,
        )
    }

    fn mutant(&self, bytes: &mut Unstructured<'_>) -> Draft {
        let mut program = self.build(Swarm::odd(bytes), None, bytes);
        for _ in 0..=bytes.below(3) {
            mutate::mutate(&mut program, self.config.dialect, bytes);
        }
        Draft::new(program, Promise::Nothing)
    }
}
