//! The state of one program's generation, and the tables of productions that work on it.

mod names;
mod plan;
mod scope;
mod signature;
mod sort;
mod swarm;
mod table;
mod unknown_state;

use arbitrary::Unstructured;
use enumset::EnumSet;
use small21_interp::machine::Config;
use small21_interp::tree::{Block, Decl, Expr, Stmt};
use small21_interp::{Dialect, Name};

pub(crate) use self::names::{PROGRAM_NAME, PoolName};
pub(crate) use self::plan::{Defects, Emit, Plan, Planter, Site};
pub(crate) use self::scope::{FrameKind, Role, Scope, State};
pub(crate) use self::signature::{Passing, ProcInfo, Signature};
pub(crate) use self::sort::{Sort, Wanted};
pub(crate) use self::swarm::{Feature, Swarm};
pub(crate) use self::table::{Production, Tables, Unit, always, production};
pub(crate) use self::unknown_state::UnknownState;
use crate::choices::{BYTES_PER_CASE, Choices};

/// How many levels, turns or items an extreme part has.
pub(crate) type Extent = u8;

/// About how many statements one program or one call may execute.
const MOST_WORK: usize = 120;

/// What a `return` here would leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Routine {
    Program,
    Proc {
        result: Option<Sort>,
    },
    /// `return` is an error in a loop's body.
    Loop,
}

/// How the outermost frame treats the program's own name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProgramName {
    Free,
    /// A procedure with this result has it, so that `return` can end the program.
    Proc(Option<Sort>),
    Unbound,
}

/// An expression that an aliasing program may use again.
pub(crate) struct RecentText {
    pub sort: Sort,
    pub is_place: bool,
    pub expr: Expr,
}

pub(crate) struct Builder<'t, 'd> {
    bytes: Unstructured<'d>,
    pub tables: &'t Tables,
    pub dialect: Dialect,
    pub store_size: usize,
    features: EnumSet<Feature>,
    pub scope: Scope,
    pub procs: Vec<ProcInfo>,
    pub routine: Routine,
    pub program_name: ProgramName,
    pub plan: Option<Plan>,
    /// The size of an extreme part that is still to come.
    pub extent: Option<Extent>,
    pub unknown: UnknownState<'t>,
    /// The entries of the counter and the callee of the one recursive call that the body may still make.
    pub recursion: Option<(usize, usize)>,
    pub recent: Vec<RecentText>,
    /// Labels that certainly come later.
    pub labels_ahead: Vec<Name>,
    /// The entry used last. Using it again is what makes side effects and their order matter.
    focus: usize,
    helpers: usize,
    /// How many productions have started and not finished.
    open_productions: usize,
    /// How many more declarations and statements to make.
    pub size_left: usize,
    /// How many more levels the current expression may have.
    pub levels_left: usize,
    /// How many statements the current body may have executed, and how often the current one runs.
    pub work: usize,
    pub repeats: usize,
}

impl Choices for Builder<'_, '_> {
    #[inline]
    fn byte(&mut self) -> u8 {
        self.bytes.byte()
    }
}

impl<'t, 'd> Builder<'t, 'd> {
    /// Runs `build` on a new builder. It reads a bounded number of bytes, so any input gives a program of bounded size.
    pub fn run<T>(
        bytes: &mut Unstructured<'d>,
        tables: &'t Tables,
        config: Config,
        swarm: Swarm,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let all = std::mem::replace(bytes, Unstructured::new(&[])).take_rest();
        let allowed = &all[..all.len().min(BYTES_PER_CASE)];
        let mut builder = Builder::new(Unstructured::new(allowed), tables, config, swarm);
        let built = build(&mut builder);
        *bytes = Unstructured::new(&all[allowed.len() - builder.bytes.len()..]);
        built
    }

    fn new(bytes: Unstructured<'d>, tables: &'t Tables, config: Config, swarm: Swarm) -> Self {
        Builder {
            bytes,
            tables,
            dialect: config.dialect,
            store_size: config.store_size,
            features: swarm.features & tables.features,
            scope: Scope::new(),
            procs: Vec::new(),
            routine: Routine::Program,
            program_name: ProgramName::Free,
            plan: None,
            extent: None,
            unknown: UnknownState::default(),
            recursion: None,
            recent: Vec::new(),
            labels_ahead: Vec::new(),
            focus: 0,
            helpers: 0,
            open_productions: 0,
            size_left: swarm.size,
            levels_left: 2,
            work: 0,
            repeats: 1,
        }
    }

    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(feature)
    }

    /// Counts one declaration or statement against the program's size and running time.
    pub fn spend(&mut self) {
        self.size_left = self.size_left.saturating_sub(1);
        self.work += self.repeats;
    }

    /// Whether there is time to execute `work` more statements at this point.
    pub fn affords(&self, work: usize) -> bool {
        self.work + self.repeats * work <= MOST_WORK.min(self.store_size / 4)
    }

    /// A visible entry whose role passes `suits`.
    pub fn pick(&mut self, suits: impl Fn(Role) -> bool) -> Option<usize> {
        let candidates = self.scope.visible_where(suits);
        let keeps_focus = candidates >> self.focus & 1 == 1;
        match candidates.count_ones() {
            0 => return None,
            1 => self.focus = candidates.trailing_zeros() as usize,
            _ if keeps_focus && self.one_in(3) => {}
            count => self.focus = nth_bit(candidates, self.below(count as usize)),
        }
        Some(self.focus)
    }

    pub fn pick_name(&mut self, suits: impl Fn(Role) -> bool) -> Option<Name> {
        self.pick(suits).map(|entry| self.scope[entry].name)
    }

    /// A visible array whose element sort passes `suits`, with that sort and its length.
    pub fn pick_array(&mut self, suits: impl Fn(Sort) -> bool) -> Option<(Name, Sort, u8)> {
        let entry = self.pick(|role| matches!(role, Role::Array { element, .. } if suits(element)))?;
        let Role::Array { element, length, .. } = self.scope[entry].role else { return None };
        Some((self.scope[entry].name, element, length))
    }

    /// A name that the top frame can declare.
    pub fn new_name(&mut self) -> PoolName {
        let taken = self.scope.taken(self.has(Feature::Shadowing));
        self.name_outside(taken)
    }

    /// A name to declare in this role. With aliasing it hides a name of a like role, if it can.
    pub fn name_for(&mut self, role: Role) -> PoolName {
        let hidden = self.has(Feature::Aliasing).then(|| self.name_to_hide(role)).flatten();
        hidden.unwrap_or_else(|| self.new_name())
    }

    /// An outer name of a like role, which the top frame can declare again.
    pub fn name_to_hide(&mut self, role: Role) -> Option<PoolName> {
        let taken = self.scope.taken(true);
        let name = (0..3).find_map(|_| {
            let outer = self.pick(|other| role.resembles(other))?;
            Some(self.scope[outer].pool_name).filter(|name| taken & name.bit() == 0)
        })?;
        self.focus = self.scope.local_entries().end.min(u64::BITS as usize - 1);
        Some(name)
    }

    /// A name that is unbound here whenever this point runs. Other scopes may well bind it.
    pub fn unbound_name(&mut self) -> Name {
        let taken = self.scope.taken(false);
        let name = self.name_outside(taken);
        self.scope.close_everywhere(name);
        name.name()
    }

    fn name_outside(&mut self, taken: u128) -> PoolName {
        let choices = if self.has(Feature::UnusualNames) && self.one_in(3) {
            names::PLAIN + names::UNUSUAL
        } else {
            names::PLAIN
        };
        let first = self.below(choices) as u32;
        let distance = taken.rotate_right(first).trailing_ones();
        PoolName(((first + distance) as usize % names::POOL_SIZE) as u8)
    }

    /// A name that the program uses nowhere else.
    pub fn helper_name(&mut self) -> Name {
        self.helpers += 1;
        names::helper(self.helpers - 1)
    }

    /// Declares something under a helper's name, in time for the point being generated.
    pub fn hoist(&mut self, make: impl FnOnce(&mut Self, Name) -> Decl) -> Name {
        let name = self.helper_name();
        let decl = make(self, name);
        self.scope.decls().push(decl);
        name
    }

    /// A block, in whose frame `fill` declares names and makes the statements.
    pub fn in_block(&mut self, fill: impl FnOnce(&mut Self) -> Vec<Stmt>) -> Stmt {
        self.scope.push(FrameKind::Block);
        let stmts = fill(self);
        Block::new(self.scope.pop(), stmts).into()
    }

    /// Generates code that may not run, so that what it writes is not relied on afterwards.
    pub fn perhaps<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let knowledge = self.scope.knowledge();
        let node = generate(self);
        self.scope.forget_since(knowledge);
        node
    }

    /// Generates code that runs up to `times` times.
    pub fn repeated<T>(&mut self, times: usize, generate: impl FnOnce(&mut Self) -> T) -> T {
        // A recursive call in a loop multiplies the work, but only so does a loop start again before it ends.
        let keeps_recursion = self.has(Feature::Aliasing);
        let (outer, recursion) = (self.repeats, self.recursion.take_if(|_| !keeps_recursion));
        self.repeats *= times.max(1);
        let node = generate(self);
        (self.repeats, self.recursion) = (outer, if keeps_recursion { self.recursion } else { recursion });
        node
    }
}

/// The position of a set bit, counting them from the lowest.
fn nth_bit(bits: u64, rank: usize) -> usize {
    (0..rank).fold(bits, |bits, _| bits & (bits - 1)).trailing_zeros() as usize
}
