//! What `--feature` can name.

use std::fmt;
use std::str::FromStr;

use enumset::{EnumSet, enum_set};
use itertools::Itertools;
use small21_interp::catalogue::{Construct, FAMILIES, family_of};
use small21_interp::{Change, Extension};

/// From outside they look like faults, so they count only where they are declared.
pub const CHANGED_RULES: EnumSet<Change> =
    enum_set!(Change::LazyOr | Change::DynamicScope | Change::GotoOutOfBlocks | Change::FreedCells);

/// It displays as the option's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Feature {
    Family(&'static str),
    Construct(&'static str),
    ChangedRule(Change),
    Published(Extension),
}

impl Feature {
    pub fn all() -> impl Iterator<Item = Feature> {
        let families = FAMILIES.iter().map(|family| Feature::Family(family.name));
        let constructs =
            FAMILIES.iter().flat_map(|family| &family.constructs).map(|it| Feature::Construct(it.name));
        let published = EnumSet::<Extension>::all().into_iter().map(Feature::Published);
        families.chain(CHANGED_RULES.iter().map(Feature::ChangedRule)).chain(published).chain(constructs)
    }

    /// Whether it is this construct, or its family.
    pub fn covers(self, construct: &Construct) -> bool {
        self == Feature::Construct(construct.name) || self == Feature::Family(family_of(construct).name)
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Feature::Family(name) | Feature::Construct(name) => f.write_str(&name.replace('_', "-")),
            Feature::ChangedRule(change) => change.fmt(f),
            Feature::Published(extension) => extension.fmt(f),
        }
    }
}

impl FromStr for Feature {
    type Err = String;

    fn from_str(text: &str) -> Result<Feature, String> {
        let wanted = text.trim().to_lowercase().replace([' ', '_'], "-");
        Feature::all().find(|feature| feature.to_string() == wanted).ok_or_else(|| {
            let names = Feature::all().map(|feature| feature.to_string()).collect_vec();
            let names = names.iter().map(String::as_str).collect_vec();
            let nearest = similar::get_close_matches(wanted.as_str(), &names, 3, 0.0).join(", ");
            format!("{text:?} is no feature. The nearest are {nearest}, and `small21 features` lists all")
        })
    }
}
