//! Arrays of several dimensions.

use crate::catalogue::choice::choices;
use crate::catalogue::construct::{list_of, role};
use crate::catalogue::operands::Operands;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, part, var};
use crate::tree::{Operand, Type};

choices! {
    Checks "checks" {
        EachIndex "Each index is checked.",
        Offset "Only the offset is checked.",
        OffsetByColumns "Only the offset is checked, and columns are adjacent.",
    }
    Rank "rank" {
        Any "",
        Two "",
    }
}

/// How an element is written, for a matrix and its indices.
type Access = fn(&str, &[&str]) -> String;

const ACCESSES: [(&str, Access); 3] = [
    ("at", |name, indices| format!("@at(\"{name}\", #[{}])", indices.join(", "))),
    ("subscript", |name, indices| {
        indices.iter().fold(name.into(), |whole, it| format!("@subscript({whole}, {it})"))
    }),
    ("element", |name, indices| {
        indices[1..]
            .iter()
            .fold(format!("{name}[{}]", indices[0]), |whole, it| format!("@element({whole}, {it})"))
    }),
];

fn declaration(ty: &str, name: &str, lengths: &str) -> String {
    format!("declare @matrix(#type({ty}), \"{name}\", #[{lengths}]);")
}

pub(super) fn family() -> Family {
    let mut family = Family::new("matrices", "Arrays of several dimensions.");
    let roles = [
        role("type", Sort::Type),
        role("m", Sort::Name),
        role("lengths", list_of("n", Sort::Length, &[2, 3])),
    ];
    let texts = ["$type[$lengths] $m;", "declares an array with these dimensions."];
    let matrix = Construct::new("matrix", Position::Decl, roles, texts, |it, setting| {
        let (ty, name, lengths) = (it.ty()?, it.name()?, it.list(Operands::length)?);
        let is_unspecified = !ty.lengths.is_empty() || (lengths.len() != 2 && setting.is(Rank::Two));
        setting.give_up_if(is_unspecified);
        Some(Operand::Decls(vec![form::aggregate(name, Type { lengths, ..ty })].into()))
    });
    family.add(matrix.borrowing(&["Array", "Var"]).auxiliary());
    let roles = [role("m", Sort::Name), role("indices", list_of("e", Sort::Expr, &[2, 3]))];
    let at = Construct::new(
        "at",
        Position::Expr,
        roles,
        ["$m[$indices]", "is an element of m."],
        |it, setting| {
            let (whole, indices) = (var(it.name()?), it.list(Operands::expr)?);
            Some(match setting.pick() {
                Checks::EachIndex => {
                    indices.into_iter().fold(whole, |whole, index| part(whole, index.into()))
                }
                checks => form::by_offset(whole, indices, checks == Checks::OffsetByColumns),
            })
        },
    );
    let nested = |name| {
        let (roles, texts) = (
            [role("row", Sort::Expr), role("e", Sort::Expr)],
            ["$row[$e]", "is an element of row. Each index is checked."],
        );
        Construct::new(name, Position::Expr, roles, texts, |it, _| Some(part(it.expr()?, it.expr()?.into())))
    };
    for (construct, (name, access)) in [at, nested("subscript"), nested("element")].into_iter().zip(ACCESSES)
    {
        family.add(construct);
        add_programs(&mut family, name, access);
    }
    family
}

fn add_programs(family: &mut Family, name: &str, access: Access) {
    let m = |indices: &[&str]| access("m", indices);
    // Each element of a matrix of these lengths, with a number of its own.
    let cells = |lengths: &[usize]| {
        let indices = lengths.iter().map(|&length| ["0", "1", "2"][..length].iter().copied());
        itertools::Itertools::multi_cartesian_product(indices).map(|indices| m(&indices)).zip(10..)
    };
    let filled = |lengths: &[usize]| {
        cells(lengths).map(|(cell, value)| format!("{cell} = {value}; ")).collect::<String>()
    };
    let summed = |lengths: &[usize]| {
        cells(lengths).map(|(cell, _)| format!("t = t + t + {cell}; ")).collect::<String>()
    };
    let whole = |lengths: &[usize], written| {
        format!("{} {} {}", declaration("int", "m", written), filled(lengths), summed(lengths))
    };
    let square = format!("{} {}", declaration("int", "m", "#2, #2"), filled(&[2, 2]));
    let cube = whole(&[2, 3, 2], "#2, #3, #2");
    family
        .trial(&[format!("{square} y = {}; z = {};", m(&["0", "1"]), m(&["1", "0"]))])
        .trial(&[&cube])
        .probe(whole(&[2, 3], "#2, #3"))
        .probe(&cube)
        .probe(format!("{square} y = {};", m(&["0", "2"])))
        .probe(format!("{square} y = {};", m(&["2", "0"])));
    let (wide, tall, deep) = (m(&["$two", "$three"]), m(&["$three", "$two"]), m(&["$two", "$three", "$two"]));
    let shapes = [
        ("wide", "", &[2, 3][..], "#2, #3", wide),
        ("tall", "", &[3, 2], "#3, #2", tall),
        ("deep", "matrix.rank=any", &[2, 3, 2], "#2, #3, #2", deep),
    ];
    for (shape, condition, lengths, written, element) in shapes {
        let (declared, filled, summed) = (declaration("int", "m", written), filled(lengths), summed(lengths));
        family.cases(format!(
            "program {name} {condition}: int before = 4; {declared} int behind = 5; ${{body +{shape}}}
             setup {shape}: {filled}
             result {shape}: {summed}
             int {shape}: {element}
             place {shape}: {element}
             stmt {shape}: {element} = $int;
             stmt {shape}: {{ {declared} int o = 6; {filled} $stmt {summed} z = o; }}"
        ));
    }
    let (flags, first) = (declaration("bool", "o", "#2, #2"), access("o", &["1", "0"]));
    family.cases(format!(
        "two: s
         two: 0
         two: 1
         two: f(0)
         two: f(1)
         two wrong: 2
         two wrong: -1
         two wrong: true
         three: $two
         three: 2
         three: f(2)
         three: s + 1
         three wrong: 3
         three wrong: -1
         three wrong: false
         stmt wide: {{ {flags} {first} = $bool; d = {first}; }}
         stmt wide wrong: {{ {flags} {first} = 1; }}
         stmt wide wrong: {{ {flags} d = {first}; }}
         stmt wide wrong: {{ {flags} {flags} }}
         stmt wide wrong: {{ {} }}
         stmt wide wrong: {{ {} }}
         stmt wide wrong: {{ {} }}
         stmt wide wrong: {{ {} }}
         stmt wide wrong: y = {};
         stmt wide wrong: y = {};
         stmt deep wrong: y = {};",
        declaration("int", "o", "#2, #0"),
        declaration("int", "o", "#0, #2"),
        declaration("int", "o", "#-1, #-2"),
        declaration("void", "o", "#2, #2"),
        access("x", &["0", "0"]),
        m(&["0", "0", "0"]),
        m(&["0", "0"]),
    ));
}
