//! Arrays with initialisers. As for a variable, the values come before the name is bound.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{list_of, optional, role};
use crate::catalogue::operands::Operands;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, var};
use crate::tree::{Decl, Expr, Name, Operand, Stmt, Type};

choices! {
    TooFew "too-few" {
        Refused "Too few values are refused.",
        Zero "The other elements are 0 or false.",
        Undefined "The other elements are undefined.",
        Last "The other elements get the last value.",
    }
    Evaluated "evaluated" {
        Once "It evaluates e once.",
        ForEach "It evaluates e for each element.",
    }
}

/// No program of ours has a longer one, and the translation has a statement for each element.
const LONGEST: i64 = 64;

/// `rest` gives the value of the elements that `values` does not reach, from the last that it does.
fn declare(
    ty: Type,
    name: Name,
    length: i64,
    values: Vec<Expr>,
    setting: &mut Setting,
    rest: impl Fn(Option<Name>) -> Option<Expr>,
) -> Operand {
    setting.give_up_if(length > LONGEST || !ty.lengths.is_empty());
    let names: Vec<_> = values.iter().map(|_| setting.temporary()).collect();
    let mut decls: Vec<_> = names.iter().zip(values).map(|(name, value)| form::value(*name, value)).collect();
    decls.push(Decl::array(ty, name, length));
    let elements =
        names.iter().map(|name| var(*name)).chain(std::iter::from_fn(|| rest(names.last().copied())));
    let write = |(index, value)| form::run(Stmt::assign(Expr::element(name, Expr::number(index)), value));
    decls.extend(
        (0..length.clamp(names.len() as i64, LONGEST.max(names.len() as i64))).zip(elements).map(write),
    );
    Operand::Decls(decls.into())
}

fn initialised(it: &mut Operands, setting: &mut Setting) -> Option<Operand> {
    let (ty, name, length, values) = (it.ty()?, it.name()?, it.length(), it.list(Operands::expr)?);
    setting.give_up_if(values.is_empty());
    let (length, zero) = (length.unwrap_or(values.len() as i64), form::zero(&ty));
    let too_few = (length > values.len() as i64).then(|| setting.pick());
    Some(declare(ty, name, length, values, setting, |last| match too_few? {
        TooFew::Refused => Some(form::refuse()),
        TooFew::Zero => Some(zero.clone()),
        TooFew::Undefined => None,
        TooFew::Last => last.map(var),
    }))
}

fn filled(it: &mut Operands, setting: &mut Setting) -> Option<Operand> {
    let (ty, name, length, value) = (it.ty()?, it.name()?, it.length()?, it.expr()?);
    let count = if setting.is(Evaluated::Once) { 1 } else { length.clamp(0, LONGEST) as usize };
    Some(declare(ty, name, length, vec![value; count], setting, |last| last.map(var)))
}

pub(super) fn family() -> Family {
    let mut family = Family::new("initialisers", "An array that is declared with its values.");
    let (ty, name) = (role("type", Sort::Type), role("v", Sort::Name));
    let roles = [
        ty.clone(),
        name.clone(),
        optional("length", Sort::Length),
        role("values", list_of("e", Sort::Expr, &[])),
    ];
    let texts = [
        "$type[<<$length>>] $v = {$values};",
        "declares an array with these values, evaluated from the left.",
    ];
    let with = |ty, name, length, values| {
        format!("declare @initialised(#type({ty}), \"{name}\", #{length}, #[{values}]);")
    };
    let sum = "t = t + t + o[0]; t = t + t + o[1]; t = t + t + o[2];";
    family
        .add(Construct::new("initialised", Position::Decl, roles, texts, initialised))
        .trial(&[format!("{} {sum}", with("int", "o", 3, "4, 5, 6"))])
        .probe(format!("{} y = o[0];", with("int", "o", 3, "4, 5")))
        .probe(format!("{} y = o[2];", with("int", "o", 3, "4, 5")))
        .cases(format!(
            "stmt: {{ {three} int behind = $int; {sum} o[s] = behind; $stmt {sum} }}
             stmt: {{ {three} {} {sum} }}
             stmt: {{ {} d = o[0]; b = o[1]; }}
             stmt: {{ {} z = o[0]; }}
             stmt: {{ {} y = a[0]; z = a[1]; }}
             stmt: {{ int p1(int v) {{ {} o[s] = o[s] + 1; return o[0] + o[1]; }} y = p1($int); z = p1($small); }}
             stmt -initialised.too-few=refused: {{ {} y = o[0]; z = o[1]; if ($bool) w = o[2]; }}
             stmt -initialised.too-few=refused: {{ {} d = o[0]; if ($bool) b = o[2]; }}
             stmt initialised.too-few=refused wrong: {{ {} }}
             stmt wrong: {{ {} y = o[0]; }}
             stmt wrong: {{ {three} y = o[3]; }}
             stmt wrong: {{ {three} {three} }}
             stmt wrong: {{ {} }}
             stmt wrong: {{ {} }}",
            with("int", "e", 2, "o[2], $int"),
            with("bool", "o", 2, "$bool, $bool"),
            with("int", "o", 1, "$int"),
            with("int", "a", 2, "a[1], a[0]"),
            with("int", "o", 2, "v, ${int +formal}"),
            with("int", "o", 3, "$int, $int"),
            with("bool", "o", 3, "$bool"),
            with("int", "o", 3, "$int"),
            with("int", "o", 2, "1, 2, 3"),
            with("int", "o", 3, "1, 2, true"),
            with("int", "o", 2, "true, false"),
            three = with("int", "o", 3, "$int, $int, $int"),
        ));
    let roles = [ty, name, role("length", Sort::Length), role("e", Sort::Expr)];
    let texts = ["$type[$length] $v = {$e, …};", "declares an array whose elements are all e."];
    let with = |value| format!("declare @filled(#type(int), \"o\", #3, {value});");
    family
        .add(Construct::new("filled", Position::Decl, roles, texts, filled))
        .trial(&[format!("{} o[1] = 6; {sum}", with("5"))])
        .probe(format!("{} {sum}", with("f(5)")))
        .cases(format!("stmt: {{ {} int behind = $int; {sum} o[s] = behind; $stmt {sum} }}", with("$int")));
    family
}
