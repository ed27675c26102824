//! Programs with textbook constructs, from the hard cases that each family lists and from `core.txt`.
//!
//! The Rust side can run them, so they need no model of the scope: one that has no use is simply made again.

mod grammar;
mod repertoire;

use arbitrary::Unstructured;
use small21_interp::Program;
use small21_interp::catalogue::{self, Family, Prediction};
use small21_interp::machine::Config;

use self::grammar::{Flags, Grammar, Piece, Production};
pub use self::repertoire::Repertoire;
use crate::{Choices, folds};

const ATTEMPTS: usize = 6;
/// A file may spend more cells than we do, and some in each turn of a loop. So a program may use only this share
/// of its store, and this much work.
const MODEST_SHARE: usize = 8;
const MODEST_FUEL: u64 = 4000;
/// No production that nests is taken at this depth, and ever fewer on the way there.
const DEEPEST: usize = 4;
/// The library has `k0` to `k5`.
const COUNTERS: usize = 6;

/// The limits within which a file with these settings must be able to run a program.
pub fn modest(config: Config) -> Config {
    Config { store_size: config.store_size / MODEST_SHARE, fuel: MODEST_FUEL, ..config }
}

pub struct TextbookGenerator {
    pub repertoire: Repertoire,
    families: Vec<&'static Family>,
    grammar: Grammar,
    config: Config,
}

impl TextbookGenerator {
    pub fn new(repertoire: Repertoire, config: Config) -> TextbookGenerator {
        let families = repertoire.families();
        TextbookGenerator {
            grammar: Grammar::new(&families, &repertoire),
            families,
            repertoire,
            config: modest(config),
        }
    }

    /// A program that uses this family, with what it does under the first open setting. `adapt` may change it to
    /// suit a file, or refuse it.
    pub fn generate(
        &self,
        family: &Family,
        adapt: impl Fn(&mut Program) -> bool,
        bytes: &mut Unstructured<'_>,
    ) -> Option<(Program, Prediction)> {
        let focus = self.families.iter().position(|it| it.name == family.name)?;
        let is_own = |rest: &str| family.constructs.iter().any(|it| rest.starts_with(it.name));
        let (mixes, may_plant) = (bytes.one_in(3), bytes.one_in(4));
        (0..ATTEMPTS).find_map(|_| {
            let (text, is_planted) = self.draft(Some(focus), mixes, may_plant, bytes);
            let mut program = text.split('@').skip(1).any(is_own).then(|| self.parse(&text))??;
            adapt(&mut program).then_some(())?;
            let (_, prediction) =
                catalogue::predictions(&program, self.config, &self.repertoire.settings).next()?;
            // A file may look for errors in code that does not run, so a planted one must be reached.
            (prediction == Prediction::Fails || (prediction != Prediction::Open && !is_planted))
                .then_some(())?;
            folds::vary(&mut program, self.config.dialect, bytes);
            Some((program, prediction))
        })
    }

    /// A program with no textbook construct, which has the hard cases of the dialect's changed rules.
    pub fn generate_plain(&self, bytes: &mut Unstructured<'_>) -> Option<Program> {
        self.parse(&self.draft(None, false, false, bytes).0)
    }

    /// Also tells whether it has a planted error.
    fn draft(
        &self,
        focus: Option<usize>,
        mixes: bool,
        may_plant: bool,
        bytes: &mut Unstructured<'_>,
    ) -> (String, bool) {
        let (text, counters, grammar) = (String::with_capacity(1024), 0, &self.grammar);
        let mut draft = Draft { grammar, focus, mixes, may_plant, is_planted: false, text, counters, bytes };
        draft.program();
        (draft.text, draft.is_planted)
    }

    fn parse(&self, text: &str) -> Option<Program> {
        let parsed = catalogue::complete(text, self.repertoire.dialect);
        debug_assert!(parsed.is_ok(), "a hard case does not parse: {text}");
        parsed.ok()
    }
}

struct Draft<'d, 'b> {
    grammar: &'d Grammar,
    focus: Option<usize>,
    /// Whether other families than the focus may take part.
    mixes: bool,
    may_plant: bool,
    is_planted: bool,
    text: String,
    counters: usize,
    bytes: &'d mut Unstructured<'b>,
}

#[derive(Clone, Copy, Default)]
struct Context {
    flags: Flags,
    depth: usize,
    /// It is written in a family's own production, where a wrong operand tests the family's own checks.
    is_operand: bool,
}

impl<'d> Draft<'d, '_> {
    fn program(&mut self) {
        let focus = self.focus;
        match self.pick(self.grammar.shared("program"), |it| it.family == focus) {
            Some(program) => self.write(program, Context::default()),
            None => self.expand(self.grammar.shared("body"), Context::default()),
        }
    }

    fn pick(&mut self, sort: usize, suits: impl Fn(&Production) -> bool) -> Option<&'d Production> {
        let suitable = || self.grammar.sorts[sort].productions.iter().filter(|it| suits(it));
        match suitable().count() {
            0 => None,
            count => suitable().nth(self.bytes.below(count)),
        }
    }

    fn takes_part(&self) -> impl Fn(&Production) -> bool + use<> {
        let (focus, mixes) = (self.focus, self.mixes);
        move |production| mixes || production.family.is_none() || production.family == focus
    }

    fn expand(&mut self, sort: usize, context: Context) {
        let takes_part = self.takes_part();
        let suits = |it: &Production| it.suits(context.flags) && takes_part(it);
        let plants = self.may_plant && !self.is_planted && self.bytes.one_in(4);
        let wrong = |it: &Production| it.is_wrong && suits(it) && (context.is_operand || it.family.is_some());
        let planted = if plants { self.pick(sort, wrong) } else { None };
        self.is_planted |= planted.is_some();

        let is_deep = self.bytes.below(DEEPEST) + context.depth >= DEEPEST;
        let prefers_family = !self.bytes.one_in(if context.depth == 0 { 4 } else { 2 });
        let right = |it: &Production| !it.is_wrong && suits(it);
        let shallow = |it: &Production| right(it) && !(is_deep && it.nests);
        let production = planted
            .or_else(|| self.pick(sort, |it| shallow(it) && it.family.is_some() == prefers_family))
            .or_else(|| self.pick(sort, shallow))
            .or_else(|| self.pick(sort, right));
        if let Some(production) = production {
            let depth = context.depth + usize::from(self.grammar.sorts[sort].deepens(production));
            self.write(production, Context { depth, ..context });
        }
    }

    fn write(&mut self, production: &'d Production, context: Context) {
        let (mut counter, context) = (None, Context { is_operand: production.family.is_some(), ..context });
        for piece in &production.pieces {
            match *piece {
                Piece::Text(text) => self.text.push_str(text),
                Piece::Counter => {
                    self.counters += usize::from(counter.is_none());
                    let number = *counter.get_or_insert(self.counters % COUNTERS);
                    self.text.extend(['k', char::from(b'0' + number as u8)]);
                }
                Piece::One { sort, set, cleared } => {
                    self.expand(sort, Context { flags: (context.flags | set) & !cleared, ..context });
                }
                Piece::OneOfEachFamily(sort) => self.write_one_of_each(sort, context),
            }
        }
    }

    fn write_one_of_each(&mut self, sort: usize, context: Context) {
        let (takes_part, mut last) = (self.takes_part(), None);
        for production in &self.grammar.sorts[sort].productions {
            if production.family != last && production.suits(context.flags) && takes_part(production) {
                last = production.family;
                self.write(production, context);
            }
        }
    }
}
