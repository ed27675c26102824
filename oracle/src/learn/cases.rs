//! Case k: a program that uses the new constructs, and what to check of it.

use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::rewrite::{self, Renaming};
use small21_gen::unknown::{Construct, Fill, Manner, Pace, Typing, guard_loops, mark_bearers, retype, tweak};
use small21_gen::{Choices, folds, mutate, with_seeded_bytes};
use small21_interp::{Name, Program};

use super::Study;
use super::property::{Claim, Invariant, Property};

/// What the marked nodes of a program stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    /// An index into the vocabulary.
    Typing(usize),
    /// Any other use of this constructor.
    Constructor(Name),
    Law(usize),
    Nothing,
}

/// How a program gives rise to a claim. It stays the same while the program is reduced.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Check {
    Of(Invariant),
    Renaming(Renaming),
    Law(usize),
}

pub(super) struct Case {
    pub program: Program,
    pub subject: Subject,
    /// Beside the invariants that every run decides.
    pub check: Check,
}

impl Study<'_> {
    pub(super) fn case(&self, number: u64) -> Case {
        let own_test =
            self.ordinal(number).and_then(|ordinal| self.own_uses.get(usize::try_from(ordinal).ok()?));
        if let Some(&(test, name)) = own_test {
            let mut program = self.tests[test].clone();
            mark_bearers(&mut program, |names| names.contains(&name));
            return Case {
                program,
                subject: Subject::Constructor(name),
                check: Check::Of(Invariant::Printable),
            };
        }
        with_seeded_bytes(self.seed, number, |bytes| {
            if !self.laws.is_empty() && (self.constructs.is_empty() || bytes.below(5) < 2) {
                return self.law_case(bytes);
            }
            let (mut program, subject) = self.program(bytes);
            let check = self.check(&mut program, bytes);
            Case { program, subject, check }
        })
    }

    fn program(&self, bytes: &mut Unstructured<'_>) -> (Program, Subject) {
        let construct = &self.constructs[bytes.below(self.constructs.len())];
        let vocabulary = &self.weaver.vocabulary;
        let own = (0..vocabulary.typings.len())
            .filter(|&at| Arc::ptr_eq(&vocabulary.typings[at].construct, construct));
        let own: Vec<_> = own.collect();
        let typing = own.get(bytes.below(own.len())).copied();
        let (mut program, subject) = match (bytes.below(20), typing) {
            (kind @ 0..11, Some(typing)) => {
                let manner = if kind < 8 { Manner::Woven } else { Manner::Last };
                let mut program = self.woven(&vocabulary.typings[typing], manner, bytes);
                if self.fuses_all {
                    self.guard_loops(&mut program);
                }
                return (program, Subject::Typing(typing));
            }
            (11, Some(typing)) => (
                self.mutant(self.woven(&vocabulary.typings[typing], Manner::Woven, bytes), bytes),
                Subject::Nothing,
            ),
            // Without a typing, the tests are the only programs in which the construct works.
            (12 | 13, _) | (0..9, None) if !self.tests.is_empty() => {
                let test = self.tests[bytes.below(self.tests.len())].clone();
                (self.mutant(test, bytes), Subject::Nothing)
            }
            (14, _) if !vocabulary.settings.is_empty() => (self.weaver.spliced(bytes), Subject::Nothing),
            _ => self.deviant(construct, typing.map(|typing| &vocabulary.typings[typing]), bytes),
        };
        self.guard_loops(&mut program);
        (program, subject)
    }

    /// Half of all programs have no other new construct, so that a frequent failure hides no rare one.
    fn woven(&self, typing: &Typing, manner: Manner, bytes: &mut Unstructured<'_>) -> Program {
        let mixes = bytes.one_in(2);
        self.weaver.program(
            typing,
            manner,
            |other| mixes || other.construct.name == typing.construct.name,
            bytes,
        )
    }

    fn deviant(
        &self,
        construct: &Arc<Construct>,
        known: Option<&Typing>,
        bytes: &mut Unstructured<'_>,
    ) -> (Program, Subject) {
        let near = known.filter(|_| !bytes.one_in(4));
        let Some(mut typing) = self.weaver.vocabulary.deviant(construct, near, bytes) else {
            return (self.weaver.spliced(bytes), Subject::Nothing);
        };
        typing.pace = known.filter(|_| !bytes.one_in(8)).map_or(Pace::Any, |known| known.pace);
        let manner = if bytes.one_in(4) { Manner::Woven } else { Manner::Last };
        let subject = if known.is_some() { Subject::Nothing } else { Subject::Constructor(construct.name) };
        (self.woven(&typing, manner, bytes), subject)
    }

    fn mutant(&self, mut program: Program, bytes: &mut Unstructured<'_>) -> Program {
        for _ in 0..=bytes.below(2) {
            match bytes.below(6) {
                0 | 1 => tweak(&mut program, bytes),
                2 => retype(&mut program, bytes),
                _ => mutate::mutate(&mut program, self.weaver.config.dialect, bytes),
            }
        }
        program
    }

    fn typings_of(&self, name: Name) -> impl Iterator<Item = &Typing> {
        self.weaver.vocabulary.typings.iter().filter(move |typing| typing.construct.head == name)
    }

    pub(super) fn guard_loops(&self, program: &mut Program) {
        let always_ends = |name| {
            self.typings_of(name).next().is_some()
                && self.typings_of(name).all(|typing| typing.pace == Pace::Any)
        };
        if !self.weaver.vocabulary.lacks_conditional {
            guard_loops(program, self.weaver.config, |name| self.fuses_all || !always_ends(name));
        }
    }

    /// Whether a string given to this constructor may be something other than a name.
    fn takes_data(&self, name: Name) -> bool {
        let is_data = |fill: &Fill| matches!(fill, Fill::Fresh(None) | Fill::Word | Fill::Member(_));
        let has_statements =
            self.constructs.iter().any(|construct| construct.head == name && construct.has_statements());
        let mut typings = self.typings_of(name).peekable();
        !has_statements
            && (typings.peek().is_none() || typings.any(|typing| typing.fills.iter().any(is_data)))
    }

    fn check(&self, program: &mut Program, bytes: &mut Unstructured<'_>) -> Check {
        use Invariant::{CellTypes, Nesting, NoCrash, Printable, UnusedConstant};
        // It runs with the trace on, which is many times slower.
        if bytes.one_in(24) {
            return Check::Of(NoCrash);
        }
        let dialect = self.weaver.config.dialect;
        let invariant = bytes.one_of(&[
            Printable,
            Nesting,
            Nesting,
            Invariant::Renaming,
            Invariant::Renaming,
            UnusedConstant,
        ]);
        match invariant {
            Nesting => folds::refold(program, dialect, bytes),
            _ => folds::vary(program, dialect, bytes),
        }
        match invariant {
            _ if !self.checks(invariant) => Check::Of(CellTypes),
            Invariant::Renaming => {
                let names = (&self.spellings[..], &self.reserved[..]);
                Check::Renaming(Renaming::draw(program, names, |name| self.takes_data(name), bytes))
            }
            UnusedConstant => {
                rewrite::add_unused_constants(program, dialect, bytes);
                Check::Of(invariant)
            }
            _ => Check::Of(invariant),
        }
    }

    fn law_case(&self, bytes: &mut Unstructured<'_>) -> Case {
        let number = bytes.below(self.laws.len());
        let mut program = self.laws[number].carrier(&self.weaver, bytes);
        if self.fuses_all {
            self.guard_loops(&mut program);
        }
        Case { program, subject: Subject::Law(number), check: Check::Law(number) }
    }

    /// Nothing if the check no longer applies to the program.
    pub(super) fn claim(&self, check: &Check, program: &Program) -> Option<Claim> {
        let mut twin = None;
        let invariant = match check {
            Check::Law(number) => {
                let [left, right] = self.laws[*number].sides(program)?;
                return Some(Claim {
                    property: Property::Law(self.laws[*number].name.clone()),
                    program: left,
                    twin: Some(right),
                });
            }
            Check::Renaming(renaming) => {
                renaming.suits(program).then(|| renaming.apply(twin.insert(program.clone())))?;
                Invariant::Renaming
            }
            Check::Of(invariant) => *invariant,
        };
        match invariant {
            Invariant::Nesting => rewrite::fold_plainly(twin.insert(program.clone())),
            Invariant::UnusedConstant => twin = Some(rewrite::without_unused_constants(program)?),
            _ => {}
        }
        (twin.as_ref() != Some(program)).then(|| Claim {
            property: Property::Invariant(invariant),
            program: program.clone(),
            twin,
        })
    }
}
