//! Lays the published constructors over a file's types, to see what is the same and what is new.

use small21_interp::term::{Con, Sort};
use small21_interp::{Base, Dialect, Extension, Needs};

use super::{Constructor, Grammar, Shape, TypeDef};

/// Published constructors that no program holds.
const INTERNAL: [(Sort, &str, Needs); 7] = [
    (Sort::Tye, "Lab", Needs::Nothing),
    (Sort::Tye, "Mut", Needs::Nothing),
    (Sort::Tye, "Terr", Needs::Nothing),
    (Sort::Tye, "Abs", Needs::Nothing),
    (Sort::Tye, "Unit", Needs::Nothing),
    (Sort::Tye, "ForIndex", Needs::Ext(Extension::For)),
    (Sort::Stm, "For", Needs::Ext(Extension::For)),
];

fn plain(base: Base) -> Dialect {
    if base == Base::Small20 { Dialect::SMALL20 } else { Dialect::SMALL21 }
}

impl Grammar {
    /// Small20 programs hold a `Seq` where Small21's hold a `Block`.
    pub(crate) fn base(&self) -> Base {
        let has = |con: Con| self.types.iter().any(|definition| definition.constructor(con.name()).is_some());
        if has(Con::StmC) && has(Con::Seq) && !has(Con::UnL) { Base::Small20 } else { Base::Small21 }
    }

    /// Gives each role to the type that has most of its constructors, since names of types vary.
    pub(crate) fn with_sorts(mut self) -> Grammar {
        let base = self.base();
        let published: Vec<_> = Con::of(plain(base)).chain(Con::of(Dialect::full(base))).collect();
        for sort in published.iter().map(|con| con.sort()) {
            let score = |definition: &TypeDef| {
                let of_sort = published.iter().filter(|con| con.sort() == sort);
                // A type of tags, such as `Plus | Minus`, is not the type of expressions.
                let is_tag =
                    |con: Con, it: &Constructor| it.fields.operands.is_empty() && !con.operands().is_empty();
                of_sort
                    .filter(|&&con| definition.constructor(con.name()).is_some_and(|it| !is_tag(con, it)))
                    .count()
            };
            let scores = self.types.iter().map(score).enumerate().rev();
            if let (None, Some((number, 1..))) = (self.type_of(sort), scores.max_by_key(|&(_, score)| score))
            {
                self.sorts.push((sort, number));
            }
        }
        self
    }

    /// The base, with each extension whose constructors are all there.
    pub(crate) fn dialect(&self) -> Dialect {
        let is_complete = |&extension: &Extension| {
            Con::ALL.iter().filter(|con| con.needs() == Needs::Ext(extension)).all(|&con| self.has(con))
        };
        let extensions = self.base().extensions().into_iter().filter(is_complete).inspect(|extension| {
            log::debug!(
                "the extension {extension} is on: the file has all its constructors, with their operands"
            );
        });
        extensions.fold(plain(self.base()), |dialect, extension| dialect.with(extension).unwrap_or(dialect))
    }

    /// Whether the file has this constructor, with the published operands.
    pub fn has(&self, con: Con) -> bool {
        match self.namesake(con) {
            Some(Constructor { fields, .. }) => {
                fields.operands.len() == con.operands().len()
                    && fields
                        .operands
                        .iter()
                        .zip(con.operands())
                        .all(|(shape, &sort)| self.plays(shape, sort))
            }
            None => con.sort() == Sort::Bool && self.uses_builtin_bool(),
        }
    }

    pub(crate) fn uses_builtin_bool(&self) -> bool {
        self.namesake(Con::B).is_some_and(|literal| literal.fields.operands == [Shape::Bool])
    }

    pub(crate) fn namesake(&self, con: Con) -> Option<&Constructor> {
        self.type_of(con.sort())?.constructor(con.name())
    }

    fn plays(&self, shape: &Shape, sort: Sort) -> bool {
        match (shape, sort) {
            (Shape::List(item), Sort::List(sort)) => self.plays(item, *sort),
            (Shape::Named(number), _) => self.sorts.contains(&(sort, *number)),
            (Shape::Bool, Sort::Bool) | (Shape::Int, Sort::Num) | (Shape::String, Sort::Ide) => true,
            _ => false,
        }
    }

    /// The constructors of the tree types that mean nothing in `dialect`.
    pub(crate) fn unknown(&self, dialect: Dialect) -> Vec<(Sort, &Constructor)> {
        // Leftovers of a base, such as `EFP` beside `ESFP`, are not a new feature.
        let bases = [Dialect::SMALL21, plain(dialect.base())].into_iter().flat_map(Con::of);
        let present = Con::of(dialect).chain(bases).filter(|&con| self.has(con));
        let internal = INTERNAL.iter().filter(|(.., needs)| dialect.meets(*needs));
        let known: Vec<_> = (present.map(|con| (con.sort(), con.name())))
            .chain(internal.map(|&(sort, name, _)| (sort, name)))
            .collect();
        let mut unknown = Vec::new();
        for (number, definition) in self.types.iter().enumerate() {
            let Some(sort) = self.sort_of(&Shape::Named(number)) else { continue };
            let is_known = |constructor: &Constructor| {
                known
                    .iter()
                    .any(|&(sort, name)| name == constructor.name && self.sorts.contains(&(sort, number)))
            };
            let new = definition.constructors().iter().filter(|constructor| !is_known(constructor));
            unknown.extend(new.map(|constructor| (sort, constructor)));
        }
        unknown
    }
}
