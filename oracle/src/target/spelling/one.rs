//! One way in which a file may write one textbook construct.

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::catalogue::{self, Construct, Role, Sort};
use small21_interp::tree::{Operand, Unknown};

use super::layout::{Joint, Layout};
use super::roles::{Filling, Source, assignments, operands_from};
use super::shapes::Shapes;
use crate::target::Profile;

#[derive(Clone)]
pub struct Spelling {
    pub construct: &'static Construct,
    layout: Layout,
    sources: Vec<Source>,
}

impl Spelling {
    /// All that the shapes of the file's constructors allow.
    pub fn candidates(construct: &'static Construct, profile: &Profile) -> Vec<Spelling> {
        let spellings = |layout: Layout| {
            let all = assignments(&construct.roles, &layout, construct.keeps_order).into_iter();
            all.map(move |sources| Spelling { construct, layout: layout.clone(), sources })
        };
        Shapes::new(profile).for_construct(construct).into_iter().flat_map(spellings).collect()
    }

    /// The file's and the course's, tags too, in the order of the text.
    pub fn constructors(&self) -> Vec<Name> {
        self.layout.constructors()
    }

    /// The same, without those of a list's items that it has no use for.
    pub fn understood_constructors(&self) -> Vec<Name> {
        let (slots, mut names) = (self.layout.slots(), self.constructors());
        for source in &self.sources {
            let Source::Items(slot, each) = source else { continue };
            let Layout::Many(items, _) = slots[*slot] else { continue };
            let unused = items.iter().zip(each).filter(|(_, sources)| sources.is_none());
            for name in unused.flat_map(|(item, _)| item.constructors()) {
                names.iter().position(|it| *it == name).map(|position| names.remove(position));
            }
        }
        names
    }

    pub(super) fn fill(&self, operands: &[Operand]) -> Option<Filling> {
        Filling::of(&self.construct.roles, &self.sources, operands)
    }

    pub(super) fn write(&self, filling: Filling) -> Option<Unknown> {
        let Operand::Data(value) = self.layout.build(&mut filling.into_parts().into_iter(), &mut None)?
        else {
            return None;
        };
        Some(value)
    }

    /// The operands that the file's value would hold.
    pub(super) fn kept(&self, filling: Filling) -> Option<Vec<Operand>> {
        operands_from(&self.construct.roles, &self.sources, &filling.into_parts())
    }

    pub(super) fn read(&self, value: &Operand) -> Option<Unknown> {
        let mut parts = Vec::new();
        self.layout.take_apart(value, &mut parts, &mut None)?;
        Some(Unknown {
            name: self.construct.name.into(),
            operands: operands_from(&self.construct.roles, &self.sources, &parts)?,
        })
    }

    /// Such as `Ripeti(s, e) runs s, then stops if e is true.`
    pub fn sentence(&self) -> String {
        let roles = &self.construct.roles;
        let is_held = |name: &str| {
            roles.iter().zip(&self.sources).any(|(role, it)| role.name == name && *it != Source::Absent)
        };
        let meaning =
            catalogue::fill(&self.construct.sentence, &|name| is_held(name).then(|| name.to_owned()));
        format!(
            "{} {meaning}",
            show(&self.layout, &mut words(roles, &self.sources, &self.layout).into_iter())
        )
    }
}

/// What to show in each slot.
fn words(roles: &[Role], sources: &[Source], layout: &Layout) -> Vec<String> {
    fn note(roles: &[Role], sources: &[Source], suffix: &str, slots: &[&Layout], words: &mut [String]) {
        for (role, source) in roles.iter().zip(sources) {
            match (source, &role.sort) {
                (Source::Leaf(slot, _), _) => words[*slot] = format!("{}{suffix}", role.name),
                (Source::Items(slot, each), Sort::List(list))
                    if let Layout::Many(items, _) = slots[*slot] =>
                {
                    let shown = items.iter().zip(each).filter_map(|(item, sources)| {
                        Some(show(item, &mut self::words(&list.roles, sources.as_ref()?, item).into_iter()))
                    });
                    words[*slot] = shown.format(" | ").to_string();
                }
                (Source::SideBySide(each), Sort::List(list)) => {
                    for (sources, number) in each.iter().zip(1..) {
                        let suffix = if each.len() > 1 { format!("{number}") } else { String::new() };
                        note(&list.roles, sources, &suffix, slots, words);
                    }
                }
                _ => {}
            }
        }
    }
    let slots = layout.slots();
    let mut words = vec![String::new(); slots.len()];
    note(roles, sources, "", &slots, &mut words);
    words
}

fn show(layout: &Layout, words: &mut dyn Iterator<Item = String>) -> String {
    let mut all = |parts: &[Layout]| parts.iter().map(|part| show(part, words)).join(", ");
    match layout {
        Layout::Data(name, parts) if parts.is_empty() => name.to_string(),
        Layout::Data(name, parts) => format!("{name}({})", all(parts)),
        Layout::Tuple(parts) => format!("({})", all(parts)),
        Layout::Leaf(_) => words.next().unwrap_or_default(),
        Layout::Many(_, Joint::Chain { end, .. }) => {
            format!("{} ending in {}", words.next().unwrap_or_default(), show(end, words))
        }
        Layout::Many(..) => format!("[{}; …]", words.next().unwrap_or_default()),
        Layout::Rest => "…".to_owned(),
        Layout::EmptyList => "[]".to_owned(),
    }
}

/// Every constructor that a value of this one can hold, apart from those of its statements, expressions and types.
pub fn constructors_under(name: Name, profile: &Profile) -> Vec<Name> {
    let types =
        profile.unknown.iter().filter(|it| it.name == name).filter_map(|it| profile.grammar.type_of(it.sort));
    let layouts = types
        .filter_map(|it| it.constructor(&name))
        .flat_map(|it| Shapes::new(profile).of_constructor(it, None));
    let is_of_the_course = |it: &Name| ["Var", "SeqD", "ED", "EE"].contains(&it.as_str());
    [name]
        .into_iter()
        .chain(layouts.flat_map(|it| it.constructors()).filter(|it| !is_of_the_course(it)))
        .unique()
        .collect()
}
