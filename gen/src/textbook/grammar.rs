//! Reads productions: `SORT CONDITIONS: TEXT`.
//!
//! In the text, `$int` is any production of that sort. `${stmt +loop -main}` is one too, with the flag `loop` set
//! and `main` cleared inside it. `$*setup` is one production from each family that has any. `$k` is a counter that
//! is this production's own.
//!
//! A condition is a flag, or something that the [`Repertoire`] knows. The flag `wrong` marks a planted error. A
//! production is dropped if it has a construct that the repertoire lacks. Sorts and flags that the core's
//! productions do not have are private to their family.

use small21_interp::catalogue::Family;

use super::repertoire::Repertoire;

const CORE: &str = include_str!("core.txt");
/// Every cycle of productions passes through one of these, and each has a production that ends it.
const NESTING: [&str; 3] = ["stmt", "int", "bool"];
/// These come to an end on their own, at the depth where nesting does.
const SHALLOW: [&str; 3] = ["place", "flag", "index"];

pub(super) type Flags = u128;

pub(super) enum Piece {
    Text(&'static str),
    Counter,
    One { sort: usize, set: Flags, cleared: Flags },
    OneOfEachFamily(usize),
}

pub(super) struct Production {
    /// An index into the list of families. The core's have none.
    pub family: Option<usize>,
    needs: Flags,
    forbids: Flags,
    pub is_wrong: bool,
    pub nests: bool,
    pub pieces: Vec<Piece>,
}

impl Production {
    pub fn suits(&self, flags: Flags) -> bool {
        self.needs & !flags == 0 && self.forbids & flags == 0
    }
}

pub(super) struct Nonterminal {
    name: (Option<usize>, &'static str),
    is_nesting: bool,
    pub productions: Vec<Production>,
}

impl Nonterminal {
    pub fn deepens(&self, production: &Production) -> bool {
        self.is_nesting || (production.nests && SHALLOW.contains(&self.name.1))
    }
}

#[derive(Default)]
pub(super) struct Grammar {
    pub sorts: Vec<Nonterminal>,
    flags: Vec<(Option<usize>, &'static str)>,
}

impl Grammar {
    pub fn new(families: &[&'static Family], repertoire: &Repertoire) -> Grammar {
        let mut grammar = Grammar::default();
        grammar.sort("program", None);
        let texts = families.iter().enumerate().map(|(number, family)| (Some(number), &*family.hard_cases));
        for (family, text) in [(None, CORE)].into_iter().chain(texts) {
            for (head, text) in text.lines().filter_map(|line| line.split_once(": ")) {
                grammar.add(family, head, text, repertoire);
            }
        }
        while grammar.mark_nesting() {}
        grammar
    }

    /// A sort that is not private.
    pub fn shared(&self, name: &str) -> usize {
        self.sorts.iter().position(|sort| sort.name == (None, name)).expect("the core has this sort")
    }

    fn sort(&mut self, name: &'static str, family: Option<usize>) -> usize {
        let is_it = |sort: &Nonterminal| sort.name == (None, name) || sort.name == (family, name);
        self.sorts.iter().position(is_it).unwrap_or_else(|| {
            let is_nesting = NESTING.contains(&name);
            self.sorts.push(Nonterminal { name: (family, name), is_nesting, productions: Vec::new() });
            self.sorts.len() - 1
        })
    }

    fn flag(&mut self, name: &'static str, family: Option<usize>) -> Flags {
        let position = self.flags.iter().position(|flag| *flag == (None, name) || *flag == (family, name));
        1 << position.unwrap_or_else(|| {
            self.flags.push((family, name));
            self.flags.len() - 1
        })
    }

    fn add(
        &mut self,
        family: Option<usize>,
        head: &'static str,
        text: &'static str,
        repertoire: &Repertoire,
    ) {
        let mut words = head.split_whitespace();
        let sort = self.sort(words.next().unwrap_or_default(), family);
        let mut production =
            Production { family, needs: 0, forbids: 0, is_wrong: false, nests: false, pieces: Vec::new() };
        let mut is_usable = text.split('@').skip(1).all(|rest| repertoire.has(split_word(rest).0));
        for word in words {
            match (repertoire.tells(word), word.strip_prefix('-')) {
                (Some(holds), _) => is_usable &= holds,
                _ if word == "wrong" => production.is_wrong = true,
                (None, Some(flag)) => production.forbids |= self.flag(flag, family),
                (None, None) => production.needs |= self.flag(word, family),
            }
        }
        let mut parts = text.split('$');
        production.pieces.extend(parts.next().map(Piece::Text));
        for part in parts {
            let (reference, rest) = self.reference(part, family);
            production.pieces.extend([reference, Piece::Text(rest)]);
        }
        self.sorts[sort].productions.extend(is_usable.then_some(production));
    }

    /// What follows a `$`, and the text after that.
    fn reference(&mut self, text: &'static str, family: Option<usize>) -> (Piece, &'static str) {
        if let Some((name, rest)) = text.strip_prefix('*').map(split_word) {
            return (Piece::OneOfEachFamily(self.sort(name, family)), rest);
        }
        let (inside, rest) =
            text.strip_prefix('{').and_then(|it| it.split_once('}')).unwrap_or(split_word(text));
        if inside == "k" {
            return (Piece::Counter, rest);
        }
        let mut words = inside.split_whitespace();
        let (sort, mut set, mut cleared) = (self.sort(words.next().unwrap_or_default(), family), 0, 0);
        for (sign, flag) in words.map(|word| word.split_at(1)) {
            *(if sign == "+" { &mut set } else { &mut cleared }) |= self.flag(flag, family);
        }
        (Piece::One { sort, set, cleared }, rest)
    }

    /// Marks more of the productions that lead to a nesting sort, and tells whether there were any.
    fn mark_nesting(&mut self) -> bool {
        let leads_on = |sort: &Nonterminal| {
            sort.is_nesting || (!SHALLOW.contains(&sort.name.1) && sort.productions.iter().any(|it| it.nests))
        };
        let (leading, mut has_marked): (Vec<_>, _) = (self.sorts.iter().map(leads_on).collect(), false);
        for production in self.sorts.iter_mut().flat_map(|sort| &mut sort.productions).filter(|it| !it.nests)
        {
            production.nests =
                production.pieces.iter().any(|it| matches!(it, Piece::One { sort, .. } if leading[*sort]));
            has_marked |= production.nests;
        }
        has_marked
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}
