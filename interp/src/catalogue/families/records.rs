//! Records, of named or anonymous types.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::role;
use crate::catalogue::operands::Operands;
use crate::catalogue::{Construct, Family, List, Position, Role, Sort};
use crate::form::{self, aggregate, var};
use crate::tree::{Decl, Operand, Type};

choices! {
    SameType "same-type" {
        ByFields "Two records have one type if they have the same fields.",
        ByDeclaration "Two records have one type only if it has one declaration.",
    }
    Undefined "undefined" {
        Copied "",
        Refused "All fields of q must be defined.",
        Unspecified "",
    }
}

fn fields() -> Role {
    let roles = vec![role("type", Sort::Type), role("f", Sort::Name)];
    role("fields", Sort::List(List { roles, fixed_lengths: &[], notation: "$type $f;", separator: " " }))
}

fn record(it: &mut Operands, setting: &mut Setting) -> Option<Type> {
    let fields = it.list(|field| field.ty().and_then(|ty| Some((field.name()?, ty))))?;
    setting.give_up_if(fields.is_empty() || fields.iter().any(|(_, ty)| !ty.lengths.is_empty()));
    Some(form::record(fields, setting.pick_of::<SameType>("copy") == SameType::ByDeclaration))
}

fn one(decl: Decl) -> Operand {
    Operand::Decls(vec![decl].into())
}

const FLAT: &str = "#[#(#type(int), \"f1\"), #(#type(bool), \"f2\"), #(#type(int), \"f3\")]";
const OTHER: &str = "#[#(#type(int), \"f3\"), #(#type(int), \"f4\")]";

fn field(path: &str) -> String {
    let mut names = path.split('.');
    let whole = names.next().unwrap_or_default().to_owned();
    names.fold(whole, |whole, name| format!("@field({whole}, \"{name}\")"))
}

/// Puts `@field(…)` in place of each path such as `r.f1`.
fn with_fields(text: &str) -> String {
    let is_in_path = |c: char| c.is_alphanumeric() || c == '.';
    let word = |piece: &str| {
        let (path, rest) = piece.split_at(piece.trim_end_matches(|c| !is_in_path(c)).len());
        if path.contains(".f") { field(path) + rest } else { piece.to_owned() }
    };
    text.split_inclusive(|c| !is_in_path(c)).map(word).collect()
}

/// Declares variables of one type: its name, its fields, and theirs.
type Style = fn(&str, &str, &[&str]) -> String;

const STYLES: [(&str, Style); 2] = [
    ("record_variable", |_, fields, names| {
        names.iter().map(|name| format!("declare @record_variable(\"{name}\", {fields}); ")).collect()
    }),
    ("instance", |ty, fields, names| {
        let variables: String =
            names.iter().map(|name| format!("declare @instance(\"{ty}\", \"{name}\"); ")).collect();
        format!("declare @record_type(\"{ty}\", {fields}); {variables}")
    }),
];

pub(super) fn family() -> Family {
    let mut family = Family::new("records", "Records, with named or anonymous types, and whole assignment.");
    let (name, ty) = (|| role("r", Sort::Name), || role("T", Sort::Name));
    let texts = ["$p.$f", "is the field f of the record p."];
    let roles = [role("p", Sort::Place), role("f", Sort::Name)];
    family.add(
        Construct::new("field", Position::Expr, roles, texts, |it, _| {
            Some(form::part(it.expr()?, Operand::Text(it.name()?)))
        })
        .auxiliary(),
    );
    let texts = ["struct $T { $fields };", "gives a record type the name T."];
    family.add(
        Construct::new("record_type", Position::Decl, [ty(), fields()], texts, |it, setting| {
            Some(one(form::type_name(it.name()?, record(it, setting)?)))
        })
        .auxiliary(),
    );
    let texts = ["struct { $fields } $r;", "declares a record r with these fields."];
    let anonymous =
        Construct::new("record_variable", Position::Decl, [name(), fields()], texts, |it, setting| {
            Some(one(aggregate(it.name()?, record(it, setting)?)))
        });
    let texts = ["struct $T $r;", "declares a record r of the type T."];
    let instance = Construct::new("instance", Position::Decl, [ty(), name()], texts, |it, _| {
        let ty = form::named(it.name()?);
        Some(one(aggregate(it.name()?, ty)))
    });
    for (construct, (_, style)) in [anonymous, instance].into_iter().zip(STYLES) {
        let program =
            format!("{} r.f1 = 5; r.f2 = true; r.f3 = 6; y = r.f1; z = r.f3;", style("T", FLAT, &["r"]));
        family.add(construct.borrowing(&["Var", "Array"])).trial(&[with_fields(&program)]);
    }
    add_copy(&mut family);
    let texts = ["struct { $fields }", "is a record type, for a field."];
    let inline = Construct::new("record", Position::Type, [fields()], texts, |it, setting| {
        record(it, setting).map(Operand::Type)
    });
    let texts = ["struct $T", "is the record type T, for a field."];
    let named = Construct::new("named", Position::Type, [ty()], texts, |it, _| {
        Some(Operand::Type(form::named(it.name()?)))
    });
    let inner = [
        (String::new(), format!("@record({FLAT})")),
        (format!("declare @record_type(\"T\", {FLAT});"), "@named(\"T\")".to_owned()),
    ];
    for (construct, (before, inner)) in [inline, named].into_iter().zip(inner) {
        family.add(construct);
        STYLES.iter().for_each(|(_, style)| add_nested(&mut family, &before, &inner, *style));
    }
    STYLES.iter().for_each(|(_, style)| add_flat(&mut family, *style));
    family
}

const FILL: &str = "r.f1 = 10; r.f2 = true; r.f3 = 11; o.f1 = 12; o.f2 = false; o.f3 = 13;";
const SUM: &str = "t = t + t + r.f1; t = t + t + r.f3; t = t + t + o.f1; t = t + t + o.f3; d = r.f2 == o.f2;";

fn add_copy(family: &mut Family) {
    let (roles, texts) =
        ([role("p", Sort::Place), role("q", Sort::Place)], ["$p = $q;", "copies the record q to p."]);
    let copy = Construct::new("copy", Position::Stmt, roles, texts, |it, setting| {
        let (target, source) = (it.expr()?, form::alias("%source", it.expr()?));
        let copy = form::copy(target, var("%source"));
        let if_undefined = match setting.pick() {
            Undefined::Copied => copy.clone(),
            Undefined::Refused => form::refuse(),
            Undefined::Unspecified => form::unspecified(),
        };
        Some(form::scope(vec![source], form::branch(form::is_defined(var("%source")), copy, if_undefined)))
    });
    family.add(copy.borrowing(&["Upd"]));
    for (_, style) in STYLES {
        let (alike, apart) =
            (style("T", FLAT, &["r", "o"]), style("T", FLAT, &["r"]) + &style("U", FLAT, &["o"]));
        family
            .trial(&[with_fields(&format!("{alike} {FILL} @copy(r, o); y = r.f1;"))])
            .probe(with_fields(&format!("{apart} {FILL} @copy(r, o); y = r.f1;")))
            .probe(with_fields(&format!("{alike} r.f3 = 4; o.f1 = 5; @copy(r, o); y = r.f1;")))
            .probe(with_fields(&format!("{alike} r.f3 = 4; o.f1 = 5; @copy(r, o); y = r.f3;")));
    }
}

fn add_flat(family: &mut Family, style: Style) {
    let (both, local, other) =
        (style("T", FLAT, &["r", "o"]), style("T", FLAT, &["r"]), style("T", OTHER, &["e"]));
    family.cases(with_fields(&format!(
        "program: int before = 4; {both} int behind = 5; ${{body +records}}
         setup records: {FILL}
         result records: {SUM}
         member records: r.f1
         member records: r.f3
         member records: o.f1
         member records: o.f3
         int records: $member
         place records: $member
         bool records: r.f2
         flag records: o.f2
         stmt records: $member = $int;
         stmt records: @copy(r, o);
         stmt records: @copy(o, r);
         stmt records: @copy(r, r);
         stmt records: {{ {local} int m = 6; r.f1 = $int; r.f2 = $bool; r.f3 = $small; z = r.f1 + r.f3 + o.f3 + m; }}
         stmt records: {{ {other} e.f3 = $int; e.f4 = $member; $stmt z = e.f3 - e.f4; }}
         stmt records: {{ int p1(int v) {{ {local} r.f3 = v; if (v > 0) y = p1(v - 1); return r.f3; }} z = p1($small); }}
         stmt records: {{ declare @instance(\"T\", \"e\"); e.f3 = $member; z = e.f3; }}
         stmt records: {{ void p1() {{ declare @instance(\"T\", \"e\"); e.f3 = $int; z = e.f3; }} {{ {other} p1(); }} }}
         stmt records wrong: {{ declare @instance(\"V\", \"e\"); }}
         stmt records wrong: y = r.f4;
         stmt records wrong: r.f4 = 1;
         stmt records wrong: r.f2 = 1;
         stmt records wrong: y = x.f1;
         stmt records wrong: {{ {local} y = r.f3; }}
         stmt records wrong: {{ int r = 1; {local} }}
         stmt records wrong: {{ {other} e.f3 = 1; e.f4 = 2; @copy(r, e); }}
         stmt records wrong: {{ {other} @copy(e, r); }}
         stmt records wrong: {{ {} @copy(e, r); }}
         stmt records wrong: {{ {} @copy(e, r); }}",
        style("U", &FLAT.replace("bool", "int"), &["e"]),
        style("U", "#[#(#type(int), \"f1\"), #(#type(bool), \"f2\")]", &["e"]),
    )));
}

fn add_nested(family: &mut Family, before: &str, inner: &str, style: Style) {
    let fields = format!(
        "#[#(#type(int), \"f5\"), #(#type({inner}), \"f6\"), #(#type(int), \"f7\"), #(#type({inner}), \"f8\")]"
    );
    let declared = format!("{before} {}", style("N", &fields, &["m", "e"]));
    let leaves = ["f5", "f6.f1", "f6.f3", "f7", "f8.f1", "f8.f3"];
    let paths = || ["m", "e"].into_iter().flat_map(|whole| leaves.map(|leaf| format!("{whole}.{leaf}")));
    let fill: String = paths().zip(10..).map(|(path, value)| format!("{path} = {value}; ")).collect();
    let fill = format!("{fill} m.f6.f2 = true; m.f8.f2 = true; e.f6.f2 = false; e.f8.f2 = false;");
    let sum: String = paths().map(|path| format!("t = t + t + {path}; ")).collect();
    let members: String = paths().map(|path| format!("member nested: {path}\n")).collect();
    family.trial(&[with_fields(&format!("{declared} m.f6.f1 = 5; y = m.f6.f1;"))]).cases(with_fields(
        &format!(
            "program: {declared} int behind = 5; ${{body +nested}}
         setup nested: {fill}
         result nested: {sum}
         {members}
         int nested: $member
         place nested: $member
         stmt nested: $member = $int;
         stmt nested copy.same-type=by-fields: @copy(m, e);
         stmt nested copy.same-type=by-fields: @copy(m.f8, e.f6);"
        ),
    ));
}
