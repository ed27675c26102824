//! Checks a law's trees against the file's types, so that a mistake is shown where it stands.

use small21_interp::limits::deeper;
use small21_interp::syntax::SyntaxError;
use small21_interp::term::{HoleSort, Sort, Term, TermKind};

use crate::target::{Body, Grammar, Shape};

/// The sorts that a law can be about.
const SORTS: [Sort; 4] = [Sort::Exp, Sort::Stm, Sort::Item, Sort::Dcl];

/// The sort of both sides, if they are well-formed.
pub(super) fn sort_of_sides([left, right]: &[Term; 2], grammar: &Grammar) -> Result<Sort, SyntaxError> {
    let mut roles = grammar.sorts.iter().filter(|(sort, _)| SORTS.contains(sort));
    let role = roles.find(|&&(sort, number)| match &left.kind {
        TermKind::Con(name, _) => grammar.types[number].constructor(name).is_some(),
        TermKind::Hole(_, hole) => fills(*hole, sort),
        _ => false,
    });
    let Some(&(sort, number)) = role else {
        let cause = absence(left, grammar);
        let cause = cause
            .unwrap_or_else(|| "each side must be an expression, a statement or a declaration".to_owned());
        return Err(SyntaxError::new(left.span, cause));
    };
    [left, right].into_iter().try_for_each(|side| check(side, &Shape::Named(number), grammar)).map(|()| sort)
}

fn fills(hole: HoleSort, sort: Sort) -> bool {
    match hole {
        HoleSort::Int | HoleSort::Bool | HoleSort::Place => sort == Sort::Exp,
        HoleSort::Stm => matches!(sort, Sort::Stm | Sort::Item),
        HoleSort::Dcl => sort == Sort::Dcl,
        HoleSort::Name => sort == Sort::Ide,
    }
}

fn absence(term: &Term, grammar: &Grammar) -> Option<String> {
    let TermKind::Con(name, _) = &term.kind else { return None };
    let is_absent = grammar.types.iter().all(|definition| definition.constructor(name).is_none());
    is_absent.then(|| format!("the file has no constructor `{name:.40}`"))
}

fn check(term: &Term, shape: &Shape, grammar: &Grammar) -> Result<(), SyntaxError> {
    let wanted = grammar.describe(shape);
    let definition = if let Shape::Named(number) = shape { Some(&grammar.types[*number]) } else { None };
    let operands = match (&term.kind, shape, definition.map(|definition| &definition.body)) {
        (TermKind::Hole(_, hole), ..) if grammar.sort_of(shape).is_some_and(|sort| fills(*hole, sort)) => {
            Some(Vec::new())
        }
        (TermKind::Hole(name, _), Shape::Int, _) => {
            let cause = format!("`{name:.40}` stands for code, but this operand is a plain number");
            return Err(SyntaxError::new(term.span, cause));
        }
        (TermKind::Hole(name, hole), ..) => {
            let cause =
                format!("`{name:.40}` is a hole of sort `{hole}`, but this operand has the type `{wanted}`");
            return Err(SyntaxError::new(term.span, cause));
        }
        (TermKind::Int(_), Shape::Int, _)
        | (TermKind::String(_), Shape::String, _)
        | (TermKind::Float(_), Shape::Float, _)
        | (TermKind::Char(_), Shape::Char, _) => Some(Vec::new()),
        (TermKind::List(items), Shape::List(item) | Shape::Array(item), _) => {
            Some(vec![(**item).clone(); items.len()])
        }
        (TermKind::Tuple(_), Shape::Tuple(parts), _) => Some(parts.clone()),
        (TermKind::Tuple(_), _, Some(Body::Record(fields))) => Some(fields.operands.clone()),
        (TermKind::Con(name, _), Shape::Bool, _) => {
            ["true", "false"].contains(&&*name.to_lowercase()).then(Vec::new)
        }
        (TermKind::Con(name, _), Shape::Option(_), _) if name == "None" => Some(Vec::new()),
        (TermKind::Con(name, _), Shape::Option(item), _) if name == "Some" => match &**item {
            Shape::Tuple(parts) if parts.len() > 1 => Some(parts.clone()),
            item => Some(vec![item.clone()]),
        },
        (TermKind::Con(name, _), ..) => definition
            .and_then(|definition| definition.constructor(name))
            .map(|found| found.fields.operands.clone()),
        _ => None,
    };
    let cause = match operands {
        Some(shapes) if shapes.len() == term.parts().len() => {
            return deeper(|| {
                term.parts().iter().zip(&shapes).try_for_each(|(part, shape)| check(part, shape, grammar))
            });
        }
        Some(shapes) => {
            let subject =
                if let TermKind::Con(name, _) = &term.kind { format!("`{name}`") } else { "this".to_owned() };
            let plural = if shapes.len() == 1 { "" } else { "s" };
            format!("{subject} takes {} operand{plural}, not {}", shapes.len(), term.parts().len())
        }
        None => absence(term, grammar).unwrap_or_else(|| format!("expected a value of the type `{wanted}`")),
    };
    Err(SyntaxError::new(term.span, cause))
}
