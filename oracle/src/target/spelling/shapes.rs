//! From a file's types to the layouts of its constructors.

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::catalogue::{Construct, Position};
use small21_interp::term::Sort;

use super::layout::{Joint, Layout, Leaf};
use crate::target::{Body, Constructor, Profile, Shape};

/// A constructor with more is no textbook construct, or only its first layouts are.
const MOST_LAYOUTS: usize = 64;
const DEEPEST_SHAPE: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Shapes<'p> {
    profile: &'p Profile,
    /// Whether a type among the operands may be written out, as in `Array (Mat (t, n, m), x)`.
    opens_types: bool,
    borrows: &'static [&'static str],
    depth: usize,
}

impl<'p> Shapes<'p> {
    pub fn new(profile: &'p Profile) -> Shapes<'p> {
        Shapes { profile, opens_types: false, borrows: &[], depth: 0 }
    }

    /// The layouts that stand where the construct does.
    pub fn for_construct(self, construct: &Construct) -> Vec<Layout> {
        let opens_types = matches!(construct.position, Position::Decl | Position::Formal);
        let shapes = Shapes { opens_types, borrows: construct.borrows, ..self };
        match construct.position {
            Position::Stmt => shapes.of_sort(Sort::Stm),
            Position::Expr => shapes.of_sort(Sort::Exp),
            Position::Decl => shapes.of_sort(Sort::Dcl),
            Position::Type => shapes.of_sort(Sort::Tye),
            Position::Formal => shapes.of_sort(Sort::Fpars),
            Position::Argument => {
                let held = self.of_sort(Sort::Exp).into_iter().map(|it| Layout::Data("AP".into(), vec![it]));
                shapes.of_sort(Sort::Apars).into_iter().chain(held).collect()
            }
        }
    }

    /// A type that the interpreter builds may be one that programs write too.
    fn is_own(&self, name: &str) -> bool {
        self.profile.unknown.iter().any(|it| it.name == name && (!it.is_internal() || it.sort == Sort::Tye))
    }

    fn of_sort(self, sort: Sort) -> Vec<Layout> {
        let constructors = self.profile.grammar.type_of(sort).into_iter().flat_map(|it| it.constructors());
        let usable =
            constructors.filter(|it| self.is_own(&it.name) || self.borrows.contains(&it.name.as_str()));
        let mut layouts = usable.flat_map(|it| self.of_constructor(it, None)).collect_vec();
        // The course's `Var` declares a variable of a new type, and that has no initialiser.
        for layout in layouts.iter_mut().filter(|_| !self.is_own("Var")) {
            if let Layout::Data(name, parts) = layout
                && *name == "Var"
            {
                parts
                    .iter_mut()
                    .filter(|it| **it == Layout::Leaf(Leaf::Expr))
                    .for_each(|it| *it = Layout::constant("EE"));
            }
        }
        layouts
    }

    /// An operand of the type `rest` is the rest of a chain.
    pub fn of_constructor(self, constructor: &Constructor, rest: Option<&Shape>) -> Vec<Layout> {
        let name = Name::from(&constructor.name);
        self.product(&constructor.fields.operands, rest)
            .into_iter()
            .map(|parts| Layout::Data(name, parts))
            .collect()
    }

    fn product(self, shapes: &[Shape], rest: Option<&Shape>) -> Vec<Vec<Layout>> {
        let each =
            shapes.iter().map(|shape| if Some(shape) == rest { vec![Layout::Rest] } else { self.of(shape) });
        each.multi_cartesian_product().take(MOST_LAYOUTS).collect()
    }

    fn closed(self) -> Shapes<'p> {
        Shapes { opens_types: false, ..self }
    }

    fn of(self, shape: &Shape) -> Vec<Layout> {
        let (inner, grammar) = (Shapes { depth: self.depth + 1, ..self }, &self.profile.grammar);
        let leaf = |leaf| vec![Layout::Leaf(leaf)];
        let of_variable = || [Leaf::Type, Leaf::Text].map(Layout::Leaf).to_vec();
        match (shape, grammar.sort_of(shape)) {
            _ if self.depth > DEEPEST_SHAPE => Vec::new(),
            (Shape::Int, _) => leaf(Leaf::Int),
            (Shape::String, _) => leaf(Leaf::Text),
            (Shape::Bool, _) => ["true", "false"].map(Layout::constant).into(),
            (Shape::List(item) | Shape::Array(item), _) => match grammar.sort_of(item) {
                Some(Sort::Stm) => leaf(Leaf::Stmts),
                _ => vec![Layout::Many(inner.closed().of(item), Joint::List)],
            },
            (Shape::Option(item), _) => {
                let some = inner.of(item).into_iter().map(|it| Layout::Data("Some".into(), vec![it]));
                some.chain([Layout::constant("None")]).collect()
            }
            (Shape::Tuple(parts), _) => inner.product(parts, None).into_iter().map(Layout::Tuple).collect(),
            (_, Some(Sort::Exp)) => leaf(Leaf::Expr),
            (_, Some(Sort::Stm)) => leaf(Leaf::Stmt),
            (_, Some(Sort::BlockP)) => leaf(Leaf::Body),
            (_, Some(Sort::Cmd)) => vec![Layout::Data("UnL".into(), leaf(Leaf::Stmt))],
            (_, Some(Sort::Tye)) if self.opens_types => inner.closed().written_types(),
            (_, Some(Sort::Tye)) => leaf(Leaf::Type),
            (_, Some(Sort::Dcl)) => {
                let field =
                    Layout::Data("Var".into(), [of_variable(), vec![Layout::constant("EE")]].concat());
                let joint = Joint::Tree { pair: "SeqD".into(), empty: Some("ED".into()) };
                vec![Layout::Leaf(Leaf::Decls), Layout::Many(vec![field], joint)]
            }
            (_, Some(Sort::Ppf)) => [inner.of_sort(Sort::Ppf), vec![Layout::constant("Value")]].concat(),
            (_, Some(Sort::Fpars)) => {
                let formal =
                    Layout::Data("FP".into(), [vec![Layout::constant("Value")], of_variable()].concat());
                vec![formal, Layout::constant("EFP")]
            }
            (Shape::Named(number), None | Some(Sort::Bool)) => inner.auxiliary(shape, *number),
            _ => Vec::new(),
        }
    }

    fn written_types(self) -> Vec<Layout> {
        let array = |element| Layout::Data("Arr".into(), vec![element, Layout::Leaf(Leaf::Int)]);
        let plain = Layout::Leaf(Leaf::Type);
        let nested = [false, true].map(|is_reversed| {
            Layout::Many(
                vec![array(Layout::Rest)],
                Joint::Chain { end: Box::new(plain.clone()), is_reversed },
            )
        });
        [vec![plain.clone(), array(plain.clone())], nested.into(), self.of_sort(Sort::Tye)].concat()
    }

    /// A type of the student's own.
    fn auxiliary(self, own: &Shape, number: usize) -> Vec<Layout> {
        let definition = &self.profile.grammar.types[number];
        let constructors = match &definition.body {
            // It is the interpreter's own memo, which starts empty.
            Body::Record(fields) if definition.name == "Stdlib.ref" => {
                let empty = match fields.operands.first() {
                    Some(Shape::Option(_)) => Layout::constant("None"),
                    Some(Shape::Bool) => Layout::constant("false"),
                    Some(Shape::List(_)) => Layout::EmptyList,
                    _ => return Vec::new(),
                };
                return vec![Layout::Tuple(vec![empty])];
            }
            Body::Record(fields) => {
                return self.product(&fields.operands, None).into_iter().map(Layout::Tuple).collect();
            }
            Body::Variant(constructors) => constructors,
        };
        let with_links = |count| {
            constructors
                .iter()
                .filter(move |it| it.fields.operands.iter().filter(|it| *it == own).count() == count)
        };
        let ends = with_links(0).flat_map(|it| self.of_constructor(it, None)).collect_vec();
        if let Some(pair) = with_links(2).find(|it| it.fields.operands.len() == 2) {
            let (empty, items): (Vec<_>, Vec<_>) = ends.into_iter().partition(|it| it.slots().is_empty());
            let empty = empty.first().and_then(|it| it.constructors().first().copied());
            return vec![Layout::Many(items, Joint::Tree { pair: pair.name.as_str().into(), empty })];
        }
        let Some(link) = with_links(1).next() else { return ends };
        let items = with_links(1).flat_map(|it| self.closed().of_constructor(it, Some(own))).collect_vec();
        let is_last =
            |it: &&Constructor| link.fields.operands.iter().filter(|it| *it != own).eq(&it.fields.operands);
        let ended = with_links(0).filter(is_last).map(|it| Joint::Ended { last: it.name.as_str().into() });
        let is_reversed = link.fields.operands.first() == Some(own);
        let chains = ends.into_iter().map(|end| Joint::Chain { end: Box::new(end), is_reversed });
        ended.chain(chains).map(|joint| Layout::Many(items.clone(), joint)).collect()
    }
}
