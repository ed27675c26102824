//! Half of the programs use only a part of the language.
//!
//! All features together find one fault sooner, but leaving some out lets a rare fault show without a frequent one.

use arbitrary::Unstructured;
use enumset::{EnumSet, EnumSetType};
use small21_interp::{Dialect, Extension, Needs};

use crate::Choices;

#[derive(Debug, EnumSetType)]
pub(crate) enum Feature {
    /// Never left out.
    Basics,
    Constants,
    Arrays,
    Subtraction,
    Ordering,
    Equality,
    Or,
    BoundaryNumbers,
    UnusualNames,
    Conditionals,
    Blocks,
    Sequences,
    Shadowing,
    Procs,
    /// Functions made on the spot for their side effects.
    Effects,
    Recursion,
    Refs,
    EarlyReturns,
    Jumps,
    /// Things that run, but that a type checker may refuse.
    Oddities,
    Multidecl,
    Multiparam,
    Loops,
    Pointers,
    ArrayValues,
    Nats,
    Small20Operators,
    /// Few names and repeated text. No ordinary program has it.
    Aliasing,
}

impl Feature {
    pub fn needs(self) -> Needs {
        use Feature::*;
        match self {
            Basics | Constants | Arrays | Subtraction | Ordering | Equality | Or | BoundaryNumbers
            | UnusualNames => Needs::Nothing,
            Conditionals | Blocks | Sequences | Shadowing | Procs | Effects | Recursion | Refs
            | EarlyReturns | Jumps | Oddities | Aliasing => Needs::Small21,
            Multidecl => Needs::Ext(Extension::Multidecl),
            Multiparam => Needs::Ext(Extension::Multiparam),
            Loops => Needs::Ext(Extension::For),
            Pointers => Needs::Ext(Extension::Pointers),
            ArrayValues => Needs::Ext(Extension::Arrays),
            Nats => Needs::Ext(Extension::Nat),
            Small20Operators => Needs::Small20,
        }
    }

    pub fn of(dialect: Dialect) -> EnumSet<Feature> {
        EnumSet::all().iter().filter(|feature: &Feature| dialect.meets(feature.needs())).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Swarm {
    pub features: EnumSet<Feature>,
    /// About how many declarations and statements the program gets.
    pub size: usize,
}

impl Swarm {
    pub fn new(bytes: &mut Unstructured<'_>) -> Swarm {
        let density = bytes.below(4);
        let mut half = || u32::from_le_bytes([bytes.byte(), bytes.byte(), bytes.byte(), bytes.byte()]);
        let chosen = match density {
            0 => half(),
            1 => half() | half(),
            _ => u32::MAX,
        };
        let features =
            (EnumSet::from_u32_truncated(chosen) | Feature::Basics) - Feature::Oddities - Feature::Aliasing;
        Swarm { features, size: bytes.one_of(&[5, 9, 12, 15, 18, 21, 25, 34]) }
    }

    /// A few of the larger features, so that those few meet often.
    pub fn aliasing(bytes: &mut Unstructured<'_>) -> Swarm {
        use Feature::*;
        let mut features =
            Basics | Aliasing | Constants | Subtraction | Ordering | Equality | Conditionals | Sequences;
        let procs = Procs | Recursion | Refs | Multiparam;
        let groups = [
            Arrays.into(),
            Blocks.into(),
            procs,
            procs,
            Jumps.into(),
            Loops | Arrays,
            ArrayValues | Arrays,
            Pointers.into(),
            Nats.into(),
        ];
        groups.into_iter().filter(|_| bytes.one_in(2)).for_each(|group| features |= group);
        Swarm { features, size: bytes.one_of(&[4, 6, 8, 10]) }
    }

    pub fn odd(bytes: &mut Unstructured<'_>) -> Swarm {
        let swarm = Swarm::new(bytes);
        Swarm { features: swarm.features | Feature::Oddities | Feature::Shadowing, ..swarm }
    }
}
