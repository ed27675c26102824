//! One way to write a value of a file's constructor: its tags and options are fixed, and its operands are left open.
//!
//! `For of ide * exp * direction * exp option * stm` has four layouts, one of them `For (_, _, Up, Some _, _)`.

use small21_interp::Name;
use small21_interp::tree::{BaseType, DeclKind, ExprKind, Operand, Type, Unknown, Walk};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaf {
    Expr,
    Stmt,
    /// An OCaml list of statements.
    Stmts,
    /// A procedure's body.
    Body,
    Text,
    Int,
    Type,
    Decls,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Layout {
    Leaf(Leaf),
    Data(Name, Vec<Layout>),
    Tuple(Vec<Layout>),
    /// Any number of items, each in one of these layouts.
    Many(Vec<Layout>, Joint),
    /// In an item of a chain, the items after it.
    Rest,
    EmptyList,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Joint {
    List,
    /// `Cons (a, Cons (b, End))`. The operands of `end` count as those of what holds the chain.
    Chain {
        end: Box<Layout>,
        is_reversed: bool,
    },
    /// `Cons (a, Last b)`
    Ended {
        last: Name,
    },
    /// `Pair (a, Pair (b, c))`
    Tree {
        pair: Name,
        empty: Option<Name>,
    },
}

/// What fills a leaf, or a `Many`: for each item, the number of its layout and its own parts.
pub(super) enum Part {
    One(Operand),
    Items(Vec<(usize, Vec<Part>)>),
}

pub(super) fn data(name: impl Into<Name>, operands: Vec<Operand>) -> Operand {
    Operand::Data(Unknown { name: name.into(), operands })
}

impl Layout {
    pub fn constant(name: impl Into<Name>) -> Layout {
        Layout::Data(name.into(), Vec::new())
    }

    /// The leaves and the lists, in the order of their parts.
    pub fn slots(&self) -> Vec<&Layout> {
        match self {
            Layout::Data(_, parts) | Layout::Tuple(parts) => parts.iter().flat_map(Layout::slots).collect(),
            Layout::Many(_, Joint::Chain { end, .. }) => [vec![self], end.slots()].concat(),
            Layout::Leaf(_) | Layout::Many(..) => vec![self],
            Layout::Rest | Layout::EmptyList => Vec::new(),
        }
    }

    pub fn constructors(&self) -> Vec<Name> {
        let inside = |parts: &[Layout]| parts.iter().flat_map(Layout::constructors).collect::<Vec<_>>();
        match self {
            Layout::Data(name, parts) => [vec![*name], inside(parts)].concat(),
            Layout::Tuple(parts) | Layout::Many(parts, Joint::List) => inside(parts),
            Layout::Many(items, Joint::Chain { end, .. }) => [inside(items), end.constructors()].concat(),
            Layout::Many(items, Joint::Ended { last }) => [inside(items), vec![*last]].concat(),
            Layout::Many(items, Joint::Tree { pair, empty }) => {
                inside(items).into_iter().chain([*pair]).chain(*empty).collect()
            }
            Layout::Leaf(_) | Layout::Rest | Layout::EmptyList => Vec::new(),
        }
    }

    /// Nothing, if a list must have an item and has none.
    pub fn build(
        &self,
        parts: &mut dyn Iterator<Item = Part>,
        rest: &mut Option<Operand>,
    ) -> Option<Operand> {
        let mut all =
            |layouts: &[Layout]| layouts.iter().map(|it| it.build(parts, rest)).collect::<Option<Vec<_>>>();
        match self {
            Layout::Data(name, layouts) => Some(data(*name, all(layouts)?)),
            Layout::Tuple(layouts) => all(layouts).map(Operand::Tuple),
            Layout::Rest => rest.take(),
            Layout::EmptyList => Some(Operand::List(Vec::new())),
            Layout::Leaf(_) | Layout::Many(..) => match (parts.next()?, self) {
                (Part::Items(items), Layout::Many(layouts, joint)) => joint.join(layouts, items, parts),
                (Part::One(operand), _) => Some(operand),
                _ => None,
            },
        }
    }

    pub fn take_apart(
        &self,
        value: &Operand,
        parts: &mut Vec<Part>,
        rest: &mut Option<Operand>,
    ) -> Option<()> {
        let mut all = |layouts: &[Layout], values: &[Operand]| {
            (layouts.len() == values.len()).then_some(())?;
            layouts.iter().zip(values).try_for_each(|(layout, value)| layout.take_apart(value, parts, rest))
        };
        match (self, value) {
            (Layout::Data(name, layouts), _) => {
                all(layouts, &opened(value).filter(|it| it.name == *name)?.operands)?
            }
            (Layout::Tuple(layouts), Operand::Tuple(values)) => all(layouts, values)?,
            (Layout::Tuple(_), _) => return None,
            (Layout::Leaf(_), _) => parts.push(Part::One(value.clone())),
            (Layout::Many(layouts, joint), _) => joint.split(layouts, value, parts)?,
            (Layout::Rest, _) => *rest = Some(value.clone()),
            (Layout::EmptyList, _) => {}
        }
        Some(())
    }

    /// An item of a chain, as the last one.
    fn as_last(&self, last: Name) -> Layout {
        let Layout::Data(_, parts) = self else { return self.clone() };
        Layout::Data(last, parts.iter().filter(|part| **part != Layout::Rest).cloned().collect())
    }
}

impl Joint {
    fn join(
        &self,
        layouts: &[Layout],
        mut items: Vec<(usize, Vec<Part>)>,
        outer: &mut dyn Iterator<Item = Part>,
    ) -> Option<Operand> {
        let link = |mut rest, (number, parts): (usize, Vec<Part>)| {
            layouts[number].build(&mut parts.into_iter(), &mut rest)
        };
        let end = match self {
            Joint::List => {
                return items.into_iter().map(|it| link(None, it)).collect::<Option<_>>().map(Operand::List);
            }
            Joint::Tree { pair, empty } => {
                let items: Vec<_> = items.into_iter().map(|it| link(None, it)).collect::<Option<_>>()?;
                // The nesting must not matter, so it varies with the size of the items.
                let join = |left, right| data(*pair, vec![left, right]);
                let tree = match items.iter().map(|item| item.count(|_| true)).sum::<usize>() % 2 {
                    0 => items.into_iter().rev().reduce(|rest, item| join(item, rest)),
                    _ => items.into_iter().reduce(join),
                };
                return tree.or(empty.map(|empty| data(empty, Vec::new())));
            }
            Joint::Ended { last } => {
                let (number, parts) = items.pop()?;
                layouts[number].as_last(*last).build(&mut parts.into_iter(), &mut None)?
            }
            Joint::Chain { end, is_reversed } => {
                if *is_reversed {
                    items.reverse();
                }
                end.build(outer, &mut None)?
            }
        };
        items.into_iter().rev().try_fold(end, |rest, item| link(Some(rest), item))
    }

    fn split(&self, layouts: &[Layout], value: &Operand, outer: &mut Vec<Part>) -> Option<()> {
        let item = |layouts: &[Layout], value: &Operand| {
            layouts.iter().enumerate().find_map(|(number, layout)| {
                let (mut parts, mut rest) = (Vec::new(), None);
                layout.take_apart(value, &mut parts, &mut rest).map(|()| ((number, parts), rest))
            })
        };
        let (mut items, mut end_parts) = (Vec::new(), Vec::new());
        let mut waiting = match (self, value) {
            (Joint::List, Operand::List(values)) => values.iter().rev().cloned().collect(),
            (Joint::List, _) => return None,
            _ => vec![value.clone()],
        };
        while let Some(value) = waiting.pop() {
            match (item(layouts, &value), self) {
                (Some((item, rest)), _) => {
                    items.push(item);
                    waiting.extend(rest);
                }
                (None, Joint::List) => return None,
                (None, Joint::Chain { end, .. }) => end.take_apart(&value, &mut end_parts, &mut None)?,
                (None, Joint::Ended { last }) => {
                    items.push(
                        item(&layouts.iter().map(|it| it.as_last(*last)).collect::<Vec<_>>(), &value)?.0,
                    );
                }
                (None, Joint::Tree { pair, empty }) => {
                    let node = opened(&value).filter(|it| it.name == *pair || Some(it.name) == *empty)?;
                    waiting.extend(node.operands.into_iter().rev());
                }
            }
        }
        if let Joint::Chain { is_reversed: true, .. } = self {
            items.reverse();
        }
        outer.extend([Part::Items(items)].into_iter().chain(end_parts));
        Some(())
    }
}

/// The constructor at the top of a value, also where the tree has a node of its own for it.
pub(super) fn opened(value: &Operand) -> Option<Unknown> {
    let node = |name: &str, operands| Some(Unknown { name: name.into(), operands });
    match value {
        Operand::Data(unknown) => Some(unknown.clone()),
        Operand::Expr(expr) if let ExprKind::Unknown(unknown) = &expr.kind => Some((**unknown).clone()),
        Operand::Type(ty) if let [length, inner @ ..] = &ty.lengths[..] => node(
            "Arr",
            vec![Operand::Type(Type { lengths: inner.to_vec(), ..ty.clone() }), Operand::Int(*length)],
        ),
        Operand::Type(Type { base: BaseType::Unknown(unknown), .. }) => Some((**unknown).clone()),
        Operand::Decls(decls) => match &decls[..] {
            [] => node("ED", Vec::new()),
            [only] => match only.kind.clone() {
                DeclKind::Var { ty, name, init } => node(
                    "Var",
                    vec![
                        Operand::Type(ty),
                        Operand::Text(name),
                        init.map_or(data("EE", Vec::new()), Operand::Expr),
                    ],
                ),
                DeclKind::Array { element, length, name } => {
                    node("Array", vec![Operand::Type(element.array_of(length)), Operand::Text(name)])
                }
                DeclKind::Unknown(unknown) => Some(unknown),
                _ => None,
            },
            [first, others @ ..] => node(
                "SeqD",
                [vec![first.clone()], others.to_vec()].map(|it| Operand::Decls(it.into())).into(),
            ),
        },
        _ => None,
    }
}
