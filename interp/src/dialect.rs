//! A dialect is a base language, the extensions that are switched on, and the rules that are changed.

use std::fmt;
use std::str::FromStr;

use enumset::{EnumSet, EnumSetType, enum_set};
use strum::{Display, EnumString};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Base {
    #[default]
    Small21,
    Small20,
}

#[derive(Debug, Hash, Display, EnumString, EnumSetType)]
#[strum(serialize_all = "lowercase")]
pub enum Extension {
    Multidecl,
    Multiparam,
    For,
    Pointers,
    Arrays,
    Nat,
}

/// A rule that differs from the course's, with no new constructor to show it.
#[derive(Debug, Hash, Display, EnumString, EnumSetType, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Change {
    LazyOr,
    DynamicScope,
    GotoOutOfBlocks,
    FreedCells,
    /// The two points on which the rules and the code of the published `for` differ.
    ReturningFor,
    UnshadowedIndex,
}

impl Change {
    pub fn statement(self) -> &'static str {
        match self {
            Change::LazyOr => "`or` does not evaluate its right operand if the left one is true.",
            Change::DynamicScope => {
                "A procedure sees the names of its caller, not those around its declaration."
            }
            Change::GotoOutOfBlocks => {
                "A `goto` may jump out of the main program's blocks, but not out of a procedure."
            }
            Change::FreedCells => "When a block or a procedure ends, its cells are free again.",
            Change::ReturningFor => "A `return` in the body of `For` ends the procedure.",
            Change::UnshadowedIndex => "The body of `For` may not declare the index again.",
        }
    }
}

impl Base {
    /// The extensions that this base can take.
    pub fn extensions(self) -> EnumSet<Extension> {
        match self {
            Base::Small21 => EnumSet::all(),
            Base::Small20 => enum_set!(Extension::Arrays | Extension::Nat),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    base: Base,
    extensions: EnumSet<Extension>,
    changes: EnumSet<Change>,
}

impl Dialect {
    pub const SMALL21: Dialect = Dialect::plain(Base::Small21);
    pub const SMALL20: Dialect = Dialect::plain(Base::Small20);

    const fn plain(base: Base) -> Dialect {
        Dialect { base, extensions: EnumSet::empty(), changes: EnumSet::empty() }
    }

    pub fn base(self) -> Base {
        self.base
    }

    pub fn is_small20(self) -> bool {
        self.base == Base::Small20
    }

    pub fn extensions(self) -> EnumSet<Extension> {
        self.extensions
    }

    #[inline]
    pub fn has(self, extension: Extension) -> bool {
        self.extensions.contains(extension)
    }

    pub fn changes(self) -> EnumSet<Change> {
        self.changes
    }

    #[inline]
    pub fn is_changed_by(self, change: Change) -> bool {
        self.changes.contains(change)
    }

    /// This dialect and one more extension, if it can take it.
    pub fn with(self, extension: Extension) -> Option<Dialect> {
        Dialect { extensions: self.extensions | extension, ..self }.if_valid()
    }

    /// This dialect with one more changed rule, if it can take it.
    pub fn changed_by(self, change: Change) -> Option<Dialect> {
        Dialect { changes: self.changes | change, ..self }.if_valid()
    }

    /// No rule says what a pointer to a freed cell does.
    fn if_valid(self) -> Option<Dialect> {
        let dangles = self.is_changed_by(Change::FreedCells) && self.has(Extension::Pointers);
        let suits_base = self.extensions.is_subset(self.base.extensions())
            && (self.changes.is_empty() || !self.is_small20());
        (suits_base && !dangles).then_some(self)
    }

    /// A base with every extension that it can take.
    pub fn full(base: Base) -> Dialect {
        Dialect { extensions: base.extensions(), ..Dialect::plain(base) }
    }

    /// Every valid dialect with no changed rule, each base's plain one first.
    pub fn every() -> impl Iterator<Item = Dialect> {
        [Base::Small21, Base::Small20].into_iter().flat_map(|base| {
            (0..=EnumSet::<Extension>::all().as_u32())
                .map(EnumSet::from_u32)
                .filter(move |extensions| extensions.is_subset(base.extensions()))
                .map(move |extensions| Dialect { extensions, ..Dialect::plain(base) })
        })
    }

    #[inline]
    pub fn meets(self, needs: Needs) -> bool {
        match needs {
            Needs::Nothing => true,
            Needs::Small21 => !self.is_small20(),
            Needs::Small20 => self.is_small20(),
            Needs::Ext(extension) => self.has(extension),
            Needs::Both(first, second) => self.has(first) && self.has(second),
            Needs::Small21With(extension) => !self.is_small20() && self.has(extension),
            Needs::Small21Without(extension) => !self.is_small20() && !self.has(extension),
        }
    }
}

/// The dialects in which a construct, rule or error exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Needs {
    Nothing,
    Small21,
    Small20,
    Ext(Extension),
    Both(Extension, Extension),
    Small21With(Extension),
    Small21Without(Extension),
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.base)?;
        if self.extensions == EnumSet::all() {
            f.write_str("+all")?;
        } else {
            self.extensions.iter().try_for_each(|extension| write!(f, "+{extension}"))?;
        }
        self.changes.iter().try_for_each(|change| write!(f, "+{change}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown dialect {text:?}: use small21 with any of {} (or +all), or small20 with any of {}. \
     small21 may also have {}, but not +freed-cells with +pointers",
    listed(Base::Small21.extensions()),
    listed(Base::Small20.extensions()),
    listed(EnumSet::<Change>::all())
)]
pub struct DialectError {
    text: String,
}

fn listed(parts: impl IntoIterator<Item: fmt::Display>) -> String {
    let names: Vec<_> = parts.into_iter().map(|part| format!("+{part}")).collect();
    names.join(" ")
}

impl FromStr for Dialect {
    type Err = DialectError;

    fn from_str(text: &str) -> Result<Self, DialectError> {
        let lower = text.to_lowercase();
        let mut parts = lower.split('+').map(str::trim);
        let base = parts.next().and_then(|name| name.parse().ok());
        base.and_then(|base| {
            parts.try_fold(Dialect::plain(base), |dialect, name| match name {
                "all" => base.extensions().iter().try_fold(dialect, Dialect::with),
                _ if let Ok(change) = name.parse() => dialect.changed_by(change),
                _ => dialect.with(name.parse().ok()?),
            })
        })
        .ok_or_else(|| DialectError { text: text.to_owned() })
    }
}
