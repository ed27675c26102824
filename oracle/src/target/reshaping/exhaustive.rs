//! Whether some templates match every value of their types, as OCaml asks of the cases of a `match`.

use small21_interp::term::Con;

use super::template::Template;
use crate::target::{Body, Grammar, Shape};

/// Each row has a template for each shape. In doubt the answer is no.
pub(super) fn is_exhaustive(rows: &[Vec<&Template>], shapes: &[Shape], grammar: &Grammar) -> bool {
    let Some((shape, later)) = shapes.split_first().filter(|_| !rows.is_empty()) else {
        return !rows.is_empty();
    };
    let open = rows.iter().filter(|row| takes_any(row[0], shape, grammar));
    if is_exhaustive(&open.map(|row| row[1..].to_vec()).collect::<Vec<_>>(), later, grammar) {
        return true;
    }
    let has_case = |name: &str, operands: &[Shape]| {
        let is_case = |template: &Template| match template {
            Template::Con(own, _) => *own == name,
            _ => matches!(template, Template::Tuple(_)),
        };
        let rows = rows.iter().filter(|row| is_case(row[0]));
        let rows = rows.map(|row| row[0].parts().iter().chain(row[1..].iter().copied()).collect());
        is_exhaustive(&rows.collect::<Vec<_>>(), &[operands, later].concat(), grammar)
    };
    match shape {
        Shape::Bool => has_case("true", &[]) && has_case("false", &[]),
        Shape::Option(item) => has_case("None", &[]) && has_case("Some", std::slice::from_ref(item)),
        Shape::Tuple(parts) => has_case("", parts),
        Shape::Named(number) => match &grammar.types[*number].body {
            Body::Record(fields) => has_case("", &fields.operands),
            // Beside a list of parameters, `EFP` and `EAP` are leftovers and no feature.
            Body::Variant(constructors) => constructors.iter().all(|it| {
                [Con::Efp.name(), Con::Eap.name()].contains(&&*it.name)
                    || has_case(&it.name, &it.fields.operands)
            }),
        },
        _ => false,
    }
}

fn takes_any(template: &Template, shape: &Shape, grammar: &Grammar) -> bool {
    let Template::Parameters(parameters) = template else {
        return matches!(template, Template::Operand(_) | Template::LastIndex(_));
    };
    let (item, takes_several) = (&parameters.item, parameters.course.link.is_some());
    match (&parameters.end, shape) {
        (Some(end), _) => {
            let is_chain = item.parts().contains(&Template::Operand(parameters.course.rest()));
            (takes_several || !is_chain)
                && is_exhaustive(&[vec![item], vec![end]], std::slice::from_ref(shape), grammar)
        }
        (None, Shape::List(shape) | Shape::Array(shape)) => {
            takes_several && is_exhaustive(&[vec![item]], std::slice::from_ref(shape), grammar)
        }
        _ => false,
    }
}
