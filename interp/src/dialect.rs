//! A dialect is a base language and the extensions that are switched on.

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
}

impl Dialect {
    pub const SMALL21: Dialect = Dialect { base: Base::Small21, extensions: EnumSet::empty() };
    pub const SMALL20: Dialect = Dialect { base: Base::Small20, extensions: EnumSet::empty() };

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

    /// This dialect and one more extension, if the base can take it.
    pub fn with(self, extension: Extension) -> Option<Dialect> {
        let extensions = self.extensions | extension;
        self.base.extensions().contains(extension).then_some(Dialect { extensions, ..self })
    }

    /// A base with every extension that it can take.
    pub fn full(base: Base) -> Dialect {
        Dialect { base, extensions: base.extensions() }
    }

    /// Every valid dialect, each base's plain one first.
    pub fn every() -> impl Iterator<Item = Dialect> {
        [Base::Small21, Base::Small20].into_iter().flat_map(|base| {
            (0..=EnumSet::<Extension>::all().as_u32())
                .map(EnumSet::from_u32)
                .filter(move |extensions| extensions.is_subset(base.extensions()))
                .map(move |extensions| Dialect { base, extensions })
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
            return f.write_str("+all");
        }
        self.extensions.iter().try_for_each(|extension| write!(f, "+{extension}"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown dialect {text:?}: use small21 with any of {} (or +all), or small20 with any of {}",
    listed(Base::Small21),
    listed(Base::Small20)
)]
pub struct DialectError {
    text: String,
}

fn listed(base: Base) -> String {
    let names: Vec<_> = base.extensions().iter().map(|extension| format!("+{extension}")).collect();
    names.join(" ")
}

impl FromStr for Dialect {
    type Err = DialectError;

    fn from_str(text: &str) -> Result<Self, DialectError> {
        let lower = text.to_lowercase();
        let mut parts = lower.split('+').map(str::trim);
        let base = parts.next().and_then(|name| name.parse().ok());
        base.and_then(|base| {
            let plain = Dialect { base, extensions: EnumSet::empty() };
            parts.try_fold(plain, |dialect, name| match name {
                "all" => Some(Dialect::full(base)),
                _ => dialect.with(name.parse().ok()?),
            })
        })
        .ok_or_else(|| DialectError { text: text.to_owned() })
    }
}
