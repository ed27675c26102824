//! Every way in which a file's types could hold one of the course's constructors.

use itertools::Itertools;
use small21_interp::Dialect;
use small21_interp::term::{Con, Sort};

use super::subject::{Mapping, Subject};
use super::template::{CourseParameters, Parameters, Template};
use crate::target::{Body, Constructor, Grammar, Shape};

/// How many lists, options, tuples and auxiliary types may lie between a constructor and an operand.
const DEEPEST: usize = 4;
/// Of the templates for one subject, and for each part of one.
const MOST_FORMS: usize = 200;

/// An operand that needs a place: its gap and its sort.
type Piece = (usize, Sort);

/// The likeliest first: those that keep the name, then the smallest, then those that keep the order.
pub(super) fn candidates(subject: &Subject, grammar: &Grammar, dialect: Dialect) -> Vec<Mapping> {
    let unknown = grammar.unknown(dialect).into_iter().filter(|(sort, _)| *sort == subject.con.sort());
    let heads = grammar.namesake(subject.con).into_iter().chain(unknown.map(|(_, head)| head));
    let search = Search { grammar, has_length: subject.con == Con::Arr };
    let pieces: Vec<_> = subject.operands.iter().copied().enumerate().collect();
    let templates = heads.unique_by(|head| &head.name).flat_map(|head| search.applied(head, &pieces, 0));
    let mut all: Vec<_> = templates.map(|template| Mapping { subject: subject.clone(), template }).collect();
    all.sort_by_cached_key(|mapping| {
        (!mapping.keeps_name(), size(&mapping.template), inversions(&mapping.template))
    });
    all.truncate(MOST_FORMS);
    all
}

fn size(template: &Template) -> usize {
    1 + template.parts().iter().map(size).sum::<usize>()
}

fn inversions(template: &Template) -> usize {
    fn gaps(template: &Template) -> Vec<usize> {
        match template {
            Template::Operand(gap) | Template::LastIndex(gap) => vec![*gap],
            Template::Parameters(parameters) => vec![parameters.operand],
            _ => template.parts().iter().flat_map(gaps).collect(),
        }
    }
    let gaps = gaps(template);
    gaps.iter().enumerate().map(|(at, gap)| gaps[..at].iter().filter(|earlier| *earlier > gap).count()).sum()
}

struct Search<'g> {
    grammar: &'g Grammar,
    /// The subject's number is the length of an array.
    has_length: bool,
}

impl Search<'_> {
    fn applied(&self, constructor: &Constructor, pieces: &[Piece], depth: usize) -> Vec<Template> {
        let all = self.spread(&constructor.fields.operands, pieces, depth).into_iter();
        all.map(|parts| Template::Con(constructor.name.as_str().into(), parts)).collect()
    }

    /// Each way to share out the pieces among the shapes.
    fn spread(&self, shapes: &[Shape], pieces: &[Piece], depth: usize) -> Vec<Vec<Template>> {
        let Some((first, later)) = shapes.split_first() else {
            return if pieces.is_empty() { vec![Vec::new()] } else { Vec::new() };
        };
        let mut all = Vec::new();
        for own in pieces.iter().copied().powerset() {
            let heads = self.templates(first, &own, depth);
            if !heads.is_empty() {
                let others: Vec<_> = pieces.iter().copied().filter(|piece| !own.contains(piece)).collect();
                let pairs = heads.into_iter().cartesian_product(self.spread(later, &others, depth));
                all.extend(pairs.take(MOST_FORMS).map(|(head, tail)| [vec![head], tail].concat()));
            }
        }
        all
    }

    /// The values of a shape that hold each piece once.
    fn templates(&self, shape: &Shape, pieces: &[Piece], depth: usize) -> Vec<Template> {
        let mut all = match *pieces {
            [(gap, Sort::Num)] if self.has_length && *shape == Shape::Int => {
                return vec![Template::Operand(gap), Template::LastIndex(gap)];
            }
            [(gap, sort)] if self.is_as_published(shape, sort) => return vec![Template::Operand(gap)],
            _ if depth > DEEPEST => return Vec::new(),
            [(gap, sort)] if let Some(course) = CourseParameters::of(sort) => {
                self.parameters(shape, gap, course, depth + 1)
            }
            _ => Vec::new(),
        };
        all.extend(self.wrapped(shape, pieces, depth + 1));
        all.truncate(MOST_FORMS);
        all
    }

    fn is_as_published(&self, shape: &Shape, sort: Sort) -> bool {
        let is_whole = |course: CourseParameters| course.constructors().all(|con| self.grammar.has(con));
        (self.grammar.sort_of(shape) == Some(sort) || (shape, sort) == (&Shape::Bool, Sort::Bool))
            && CourseParameters::of(sort).is_none_or(is_whole)
    }

    /// With no pieces, these are the values that an added operand may need to keep the old meaning.
    fn wrapped(&self, shape: &Shape, pieces: &[Piece], depth: usize) -> Vec<Template> {
        let tuples = |shapes| self.spread(shapes, pieces, depth).into_iter().map(Template::Tuple).collect();
        match (shape, pieces) {
            (Shape::Int, []) => vec![Template::Int(0), Template::Int(1)],
            (Shape::String, []) => vec![Template::EmptyText, Template::FreshName],
            (Shape::Bool, []) => vec![Template::constant("false"), Template::constant("true")],
            (Shape::Option(_), []) => vec![Template::constant("None")],
            (Shape::List(_) | Shape::Array(_), []) => vec![Template::List(Vec::new())],
            (Shape::Option(item), _) => self.templates(item, pieces, depth).into_iter().map(some).collect(),
            (Shape::List(item) | Shape::Array(item), _) => {
                let mut lists: Vec<_> =
                    self.templates(item, pieces, depth).into_iter().map(|it| vec![it]).collect();
                if let [(left, sort), (right, other)] = *pieces
                    && sort == other
                    && self.is_as_published(item, sort)
                {
                    lists.push(vec![Template::Operand(left), Template::Operand(right)]);
                }
                lists.into_iter().map(Template::List).collect()
            }
            (Shape::Tuple(shapes), _) => tuples(shapes),
            (Shape::Named(number), _) => match &self.grammar.types[*number].body {
                Body::Record(fields) => tuples(&fields.operands),
                Body::Variant(constructors) => {
                    let usable = self.usable(constructors, self.grammar.sort_of(shape), pieces);
                    // A link of a chain of parameters is one more parameter, and no mere wrapper.
                    let holds_parameters =
                        self.grammar.sort_of(shape).and_then(CourseParameters::of).is_some();
                    let is_link = |it: &Constructor| holds_parameters && it.fields.operands.contains(shape);
                    usable
                        .into_iter()
                        .filter(|it| !is_link(it))
                        .flat_map(|it| self.applied(it, pieces, depth))
                        .collect()
                }
            },
            _ => Vec::new(),
        }
    }

    /// The constructors that only hold data. One that does something would change the meaning.
    fn usable<'c>(
        &self,
        all: &'c [Constructor],
        role: Option<Sort>,
        pieces: &[Piece],
    ) -> Vec<&'c Constructor> {
        let is_constant = |it: &Constructor| it.fields.operands.is_empty();
        let is_among = |it: &Constructor, cons: &[Con]| cons.iter().any(|con| con.name() == it.name);
        let suits = |it: &&Constructor| match (role, pieces) {
            (Some(Sort::Exp), []) => is_constant(it) || is_among(it, &[Con::N, Con::B]),
            (Some(Sort::Exp), _) => is_among(it, &[Con::N, Con::Val]),
            (Some(Sort::BlockP), _) => pieces.iter().any(|(_, sort)| *sort == Sort::Dcl),
            (Some(Sort::Stm | Sort::Dcl | Sort::Tye | Sort::Cmd | Sort::Block | Sort::Prog), _) => {
                is_constant(it)
            }
            (_, []) => is_constant(it) || !all.iter().any(is_constant),
            _ => true,
        };
        all.iter().filter(suits).sorted_by_key(|it| !is_among(it, &[Con::Es, Con::Ed, Con::Ee])).collect()
    }

    fn parameters(
        &self,
        shape: &Shape,
        operand: usize,
        course: CourseParameters,
        depth: usize,
    ) -> Vec<Template> {
        let pieces: Vec<_> = course.item.operands().iter().copied().enumerate().collect();
        let holds_several = course.link.is_some();
        let (items, ends) = match shape {
            Shape::List(item) | Shape::Array(item) => (self.templates(item, &pieces, depth), vec![None]),
            Shape::Option(_) if !holds_several => {
                (self.wrapped(shape, &pieces, depth), vec![Some(Template::constant("None"))])
            }
            Shape::Named(number) if !matches!(self.grammar.sort_of(shape), Some(Sort::Exp | Sort::Dcl)) => {
                let constructors = self.grammar.types[*number].constructors();
                let links = |link: &Constructor| {
                    let mut shapes = link.fields.operands.clone();
                    let rest = shapes.iter().rposition(|operand| operand == shape);
                    match rest {
                        Some(position) => drop(shapes.remove(position)),
                        None if holds_several => return Vec::new(),
                        None => {}
                    }
                    let linked = |mut parts: Vec<Template>| {
                        rest.into_iter().for_each(|at| parts.insert(at, Template::Operand(course.rest())));
                        Template::Con(link.name.as_str().into(), parts)
                    };
                    self.spread(&shapes, &pieces, depth).into_iter().map(linked).collect()
                };
                let ends = constructors.iter().filter(|it| it.fields.operands.is_empty());
                (
                    constructors.iter().flat_map(links).collect(),
                    ends.map(|end| Some(Template::constant(&end.name))).collect(),
                )
            }
            _ => return Vec::new(),
        };
        let pairs = items.into_iter().cartesian_product(ends);
        pairs
            .map(|(item, end)| Template::Parameters(Box::new(Parameters { operand, course, item, end })))
            .collect()
    }
}

fn some(item: Template) -> Template {
    Template::Con("Some".into(), vec![item])
}
