//! What a student may decide either way, and what is still open of it.

use std::fmt;

use itertools::Itertools;

use crate::tree::Name;

#[derive(Debug)]
pub struct Choice {
    pub name: &'static str,
    /// The most usual comes first.
    pub values: &'static [&'static str],
    /// For each value, a sentence about the construct. It is empty if there is nothing to remark.
    pub sentences: &'static [&'static str],
}

/// An enum of a choice's values.
pub(super) trait Chosen: strum::VariantArray + Copy {
    const CHOICE: &'static Choice;
}

macro_rules! choices {
    ($($(#[$comment:meta])* $Enum:ident $name:literal { $($Value:ident $sentence:literal,)* })*) => {$(
        $(#[$comment])*
        #[derive(Clone, Copy, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
        #[strum(serialize_all = "kebab-case")]
        pub(in crate::catalogue) enum $Enum {
            $($Value,)*
        }

        impl $crate::catalogue::choice::Chosen for $Enum {
            const CHOICE: &'static $crate::catalogue::Choice = &$crate::catalogue::Choice {
                name: $name,
                values: <$Enum as strum::VariantNames>::VARIANTS,
                sentences: &[$($sentence),*],
            };
        }
    )*};
}
pub(super) use choices;

/// One value of one construct's choice. It displays as `while.goto=refused`.
#[derive(Clone, Copy, Debug)]
pub struct Pick {
    pub construct: &'static str,
    pub choice: &'static Choice,
    pub value: usize,
}

impl Pick {
    pub fn is_of_the_same_choice(&self, other: &Pick) -> bool {
        (self.construct, self.choice.name) == (other.construct, other.choice.name)
    }

    /// Whether it says only that the file does something that the catalogue does not describe.
    pub fn is_unspecified(&self) -> bool {
        self.choice.values[self.value] == "unspecified"
    }

    pub fn sentence(&self) -> &'static str {
        self.choice.sentences[self.value]
    }
}

impl PartialEq for Pick {
    fn eq(&self, other: &Pick) -> bool {
        self.is_of_the_same_choice(other) && self.value == other.value
    }
}

impl fmt::Display for Pick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}={}", self.construct, self.choice.name, self.choice.values[self.value])
    }
}

/// The values that are still open. A choice that is not listed has all of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(pub(super) Vec<Pick>);

impl Settings {
    fn admits(&self, pick: &Pick) -> bool {
        self.0.contains(pick) || !self.0.iter().any(|open| open.is_of_the_same_choice(pick))
    }

    /// The first open value from this one on.
    fn open_from(&self, pick: Pick) -> Option<Pick> {
        (pick.value..pick.choice.values.len()).map(|value| Pick { value, ..pick }).find(|it| self.admits(it))
    }

    /// Keeps the values that some of these settings have, and gives those that it has closed.
    pub fn narrow_to(&mut self, settings: &[Vec<Pick>]) -> Vec<Pick> {
        let mut closed = Vec::new();
        for pick in settings.first().into_iter().flatten() {
            let kept = settings.iter().map(|other| other.iter().find(|it| it.is_of_the_same_choice(pick)));
            // A setting that never came to the choice suits each of its values.
            let Some(kept) = kept.collect::<Option<Vec<_>>>() else { continue };
            let all = (0..pick.choice.values.len()).map(|value| Pick { value, ..*pick });
            let (kept, lost): (Vec<_>, Vec<_>) =
                all.filter(|it| self.admits(it)).partition(|it| kept.contains(&it));
            if !lost.is_empty() {
                self.0.retain(|open| !open.is_of_the_same_choice(pick));
                self.0.extend(kept);
                closed.extend(lost);
            }
        }
        closed
    }

    /// The same, with one more value open.
    pub fn reopening(&self, pick: Pick) -> Settings {
        Settings([&self.0[..], &[pick]].concat())
    }

    /// The choices that have one value left.
    pub fn settled(&self) -> impl Iterator<Item = &Pick> {
        self.0.iter().filter(|pick| self.0.iter().filter(|it| it.is_of_the_same_choice(pick)).count() == 1)
    }

    /// Only the choices of these constructs.
    pub fn of(&self, constructs: &[&str]) -> Settings {
        Settings(self.0.iter().filter(|pick| constructs.contains(&pick.construct)).copied().collect())
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.iter().format(" "))
    }
}

/// One setting, made up while a program is translated. So only the choices that matter to it are gone through.
pub(super) struct Setting<'s> {
    open: &'s Settings,
    pub picks: Vec<Pick>,
    /// The one that is being translated.
    pub construct: &'static str,
    temporaries: usize,
    pub is_unspecified: bool,
}

impl<'s> Setting<'s> {
    pub fn first(open: &'s Settings) -> Setting<'s> {
        Setting { open, picks: Vec::new(), construct: "", temporaries: 0, is_unspecified: false }
    }

    pub fn next(&self) -> Option<Setting<'s>> {
        let advanced = |pick: &Pick| self.open.open_from(Pick { value: pick.value + 1, ..*pick });
        let (position, last) =
            self.picks.iter().enumerate().rev().find_map(|(at, pick)| Some((at, advanced(pick)?)))?;
        Some(Setting { picks: [&self.picks[..position], &[last]].concat(), ..Setting::first(self.open) })
    }

    pub fn pick<C: Chosen>(&mut self) -> C {
        self.pick_of(self.construct)
    }

    pub fn pick_of<C: Chosen>(&mut self, construct: &'static str) -> C {
        let first = Pick { construct, choice: C::CHOICE, value: 0 };
        let made = self.picks.iter().find(|pick| pick.is_of_the_same_choice(&first)).copied();
        let pick = made.or(self.open.open_from(first)).unwrap_or(first);
        self.picks.extend(made.is_none().then_some(pick));
        C::VARIANTS[pick.value]
    }

    pub fn is<C: Chosen + PartialEq>(&mut self, value: C) -> bool {
        self.pick::<C>() == value
    }

    /// Under this setting the program has no one meaning, whatever parts of it run.
    pub fn give_up_if(&mut self, is_unspecified: bool) {
        self.is_unspecified |= is_unspecified;
    }

    /// A name that no other part of the translation has.
    pub fn temporary(&mut self) -> Name {
        self.temporaries += 1;
        Name::from(&format!("%{}", self.temporaries))
    }
}
