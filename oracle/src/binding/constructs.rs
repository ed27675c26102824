//! From the file's types to the shapes that the generator fills.

use small21_gen::unknown::{Construct, OperandForm, Position, Slot, operands_given_to};
use small21_interp::term::{Con, Sort};
use small21_interp::tree::{COMMAND, Operand};
use small21_interp::{Extension, Name, Program};

use crate::target::{Body, Constructor, Shape};
use crate::target::{Profile, UnknownConstructor};

/// Records that hold each other this deep have no finite value.
const DEEPEST_SHAPE: usize = 32;

/// What to generate for a constructor. Nothing if no program can hold it.
pub(super) fn constructs(
    unknown: &UnknownConstructor,
    profile: &Profile,
    tests: &[Program],
) -> Vec<Construct> {
    let Some(construct) = Reader::read(unknown, profile, &operands_given_to(unknown.name, tests)) else {
        return Vec::new();
    };
    let mut holder = Construct::new(unknown.name, Position::Holder);
    holder.slot(Slot::Expr);
    // A declaration may name a type, but then another constructor refers to it.
    let has_values = construct.position == Position::Type;
    std::iter::once(construct).chain(has_values.then_some(holder)).collect()
}

struct Reader<'p> {
    profile: &'p Profile,
    construct: Construct,
    /// The types that have a choice, with its number.
    chosen: Vec<(usize, usize)>,
    depth: usize,
}

impl Reader<'_> {
    fn read(unknown: &UnknownConstructor, profile: &Profile, sample: &[Operand]) -> Option<Construct> {
        let construct = Construct::new(unknown.name, Position::Stmt);
        let mut reader = Reader { profile, construct, chosen: Vec::new(), depth: 0 };
        let operand = |(position, shape): (usize, &Shape)| match sample.get(position) {
            Some(given) if is_private_state(shape, profile) => Some(OperandForm::Fixed(given.clone())),
            _ => reader.form(shape),
        };
        let mut operands = unknown.operands.iter().enumerate().map(operand).collect::<Option<Vec<_>>>()?;
        let (mut head, mut sort) = (unknown.name, unknown.sort);
        if sort == Sort::Cmd && !profile.dialect.is_small20() {
            reader.construct.position = Position::Command;
            (head, operands) = (COMMAND.into(), vec![OperandForm::Data(head, operands)]);
        } else {
            // Where the tree has no node for it, it goes inside the published constructors that lead to one.
            while position(sort).is_none() {
                let host = Con::of(profile.dialect)
                    .find(|con| con.sort() != sort && con.operands().contains(&sort))?;
                let shapes = &profile.grammar.type_of(host.sort())?.constructor(host.name())?.fields.operands;
                let mut inner = Some(OperandForm::Data(head, operands));
                let mut form = |shape| {
                    inner
                        .take_if(|_| profile.grammar.sort_of(shape) == Some(sort))
                        .or_else(|| reader.form(shape))
                };
                operands = shapes.iter().map(&mut form).collect::<Option<_>>()?;
                (head, sort) = (host.name().into(), host.sort());
            }
            reader.construct.position = position(sort)?;
        }
        if reader.construct.position == Position::Mode {
            reader.construct.slot(Slot::Expr);
        }
        Some(Construct { head, operands, ..reader.construct })
    }

    fn forms(&mut self, shapes: &[Shape]) -> Option<Vec<OperandForm>> {
        self.depth += 1;
        let forms =
            (self.depth < DEEPEST_SHAPE).then(|| shapes.iter().map(|shape| self.form(shape)).collect());
        self.depth -= 1;
        forms?
    }

    fn form(&mut self, shape: &Shape) -> Option<OperandForm> {
        let constant = |name: &str| OperandForm::Data(name.into(), Vec::new());
        Some(match shape {
            Shape::Int => OperandForm::Int,
            Shape::Float => OperandForm::Float,
            Shape::Char => OperandForm::Char,
            Shape::String => self.construct.slot(Slot::Text),
            Shape::Bool => self.choice(vec![constant("true"), constant("false")]),
            Shape::List(item) | Shape::Array(item) => OperandForm::List(Box::new(self.form(item)?)),
            Shape::Option(item) => {
                let some = self.form(item).map(|item| OperandForm::Data("Some".into(), vec![item]));
                self.choice([constant("None")].into_iter().chain(some).collect())
            }
            Shape::Tuple(parts) => OperandForm::Tuple(self.forms(parts)?),
            Shape::Named(number) => {
                match self.profile.grammar.sort_of(shape).and_then(|sort| self.slot(sort)) {
                    Some(slot) => self.construct.slot(slot),
                    None => self.auxiliary(*number)?,
                }
            }
            Shape::Opaque => return None,
        })
    }

    fn slot(&self, sort: Sort) -> Option<Slot> {
        let has_lists = self.profile.dialect.has(Extension::Multiparam);
        Some(match (sort, has_lists) {
            (Sort::Exp, _) => Slot::Expr,
            (Sort::Stm | Sort::Item, _) => Slot::Stmt,
            (Sort::Dcl, _) => Slot::Decls,
            (Sort::Tye, _) => Slot::Type,
            (Sort::BlockP, _) => Slot::Body,
            (Sort::Fpars, false) | (Sort::SeqFpars, true) => Slot::Formals,
            (Sort::Apars, false) | (Sort::SeqApars, true) => Slot::Args,
            _ => return None,
        })
    }

    fn choice(&mut self, alternatives: Vec<OperandForm>) -> OperandForm {
        self.construct.choices.push(alternatives);
        OperandForm::Choice(self.construct.choices.len() - 1)
    }

    fn auxiliary(&mut self, number: usize) -> Option<OperandForm> {
        if let Some(&(_, choice)) = self.chosen.iter().find(|(other, _)| *other == number) {
            return Some(OperandForm::Choice(choice));
        }
        let (profile, own) = (self.profile, Shape::Named(number));
        let constructors = match &profile.grammar.types[number].body {
            Body::Record(fields) => return self.forms(&fields.operands).map(OperandForm::Tuple),
            Body::Variant(constructors) => constructors,
        };
        let is_truth = profile.grammar.sort_of(&own) == Some(Sort::Bool);
        if !is_truth && constructors.iter().all(|constructor| constructor.fields.operands.is_empty()) {
            let tags: Vec<Name> =
                constructors.iter().map(|constructor| constructor.name.as_str().into()).collect();
            return (!tags.is_empty()).then(|| self.construct.slot(Slot::Tag(tags)));
        }
        let (form, choice) = (self.choice(Vec::new()), self.construct.choices.len() - 1);
        self.chosen.push((number, choice));
        let is_ordinary = |constructor: &&Constructor| {
            constructor.name != Con::LabC.name() && !profile.is_unknown(constructor.name.as_str().into())
        };
        // Other new constructors are tried on their own, unless the type has nothing else.
        let mut ordered: Vec<_> = constructors.iter().filter(is_ordinary).collect();
        if ordered.is_empty() {
            ordered.extend(constructors);
        }
        ordered.sort_by_key(|constructor| constructor.fields.operands.contains(&own));
        for constructor in ordered {
            let operands = self.forms(&constructor.fields.operands);
            self.construct.choices[choice].extend(
                operands.map(|operands| OperandForm::Data(constructor.name.as_str().into(), operands)),
            );
        }
        if self.construct.choices[choice].is_empty() {
            // Another operand may already refer to it. This is no value of the type.
            self.construct.choices[choice].push(OperandForm::Tuple(Vec::new()));
        }
        Some(form)
    }
}

/// A `ref` is the interpreter's own memo, so a program may not invent what it holds.
fn is_private_state(shape: &Shape, profile: &Profile) -> bool {
    matches!(shape, Shape::Named(number) if profile.grammar.types[*number].name == "Stdlib.ref")
}

fn position(sort: Sort) -> Option<Position> {
    match sort {
        Sort::Exp => Some(Position::Expr),
        Sort::Stm | Sort::Item => Some(Position::Stmt),
        Sort::Dcl => Some(Position::Decl),
        Sort::Tye => Some(Position::Type),
        Sort::Ppf => Some(Position::Mode),
        _ => None,
    }
}
