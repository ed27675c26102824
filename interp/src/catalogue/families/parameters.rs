//! Parameters by constant, result, value-result, name and need.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::role;
use crate::catalogue::passing::checked;
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, aggregate, alias, branch, copy, is_defined, refuse, run, typed, unless, var};
use crate::tree::{BaseType, Block, Decl, Expr, Name, Operand, Stmt, Type};

choices! {
    ConstantArrays "arrays" {
        Refused "It takes no array.",
        Shared "An array is shared with the caller.",
        Copied "An array is copied.",
    }
    Elements "elements" {
        ReadOnly "Its elements cannot be written.",
        Writable "Its elements can be written.",
    }
    OtherLength "other-length" {
        Refused "",
        Unspecified "",
    }
    UndefinedElements "undefined-elements" {
        Copied "",
        Refused "",
    }
    CopiedArrays "arrays" {
        Refused "",
        Copied "It takes arrays too.",
    }
    PlaceFound "place-found" {
        AtCall "The place is found at the call.",
        AtReturn "The place is found at the return.",
    }
    Starts "starts" {
        Undefined "",
        Zero "The formal starts as 0 or false.",
    }
    UndefinedArgument "undefined-argument" {
        Refused "",
        Copied "",
    }
    UndefinedResult "undefined-result" {
        Refused "A formal that was never written is an error.",
        Skipped "A formal that was never written leaves the place alone.",
        Copied "A formal that was never written makes the place undefined.",
    }
    Assigned "assigned" {
        Argument "An assignment to it writes the argument's place.",
        Refused "It cannot be assigned.",
    }
    AssignedNeed "assigned" {
        Refused "It cannot be assigned.",
        Local "It can be assigned, as a local variable.",
        Forced "It can be assigned, as a local variable, and that evaluates the argument too.",
        Unspecified "",
    }
}

struct Passing {
    ty: Type,
    name: Name,
    argument: Expr,
}

impl Passing {
    fn is_array(&self) -> bool {
        !self.ty.lengths.is_empty()
    }

    /// Finds the argument's place, and gives its new name.
    fn find(&self, decls: &mut Vec<Decl>, setting: &mut Setting) -> Expr {
        let place = setting.temporary();
        decls.extend(checked(alias(place, self.argument.clone()), var(place), self.ty.clone()));
        var(place)
    }

    /// The same for an array that may have any length. The statement gives up if it has another than the formal.
    fn find_any_length(&self, decls: &mut Vec<Decl>, setting: &mut Setting) -> (Expr, Stmt) {
        let (place, element) = (setting.temporary(), Type { lengths: Vec::new(), ..self.ty.clone() });
        decls.extend(checked(
            alias(place, self.argument.clone()),
            Expr::element(place, Expr::number(0)),
            element,
        ));
        (var(place), unless(form::has_type(var(place), self.ty.clone()), form::unspecified()))
    }
}

fn constant(passing: Passing, setting: &mut Setting) -> Block {
    if !passing.is_array() {
        return Block::new(
            vec![Decl::constant(passing.ty, passing.name, Some(passing.argument))],
            Vec::new(),
        );
    }
    let (arrays, mut decls) = (setting.pick::<ConstantArrays>(), Vec::new());
    setting.give_up_if(arrays == ConstantArrays::Refused);
    // Whatever another length means, no element past the argument's end can be read.
    let (mut array, mut last) = match setting.pick() {
        OtherLength::Refused => (passing.find(&mut decls, setting), Stmt::default()),
        OtherLength::Unspecified => passing.find_any_length(&mut decls, setting),
    };
    if arrays == ConstantArrays::Copied {
        decls.push(run(std::mem::take(&mut last)));
        let own = setting.temporary();
        decls.extend([aggregate(own, passing.ty), run(copy(var(own), array))]);
        decls.extend(
            setting.is(UndefinedElements::Refused).then(|| run(unless(is_defined(var(own)), refuse()))),
        );
        array = var(own);
    }
    let name = passing.name;
    decls.push(if setting.is(Elements::ReadOnly) {
        form::read_only(name, array)
    } else {
        alias(name, array)
    });
    Block::new(decls, vec![last])
}

fn copied_back(copies_in: bool, passing: Passing, setting: &mut Setting) -> Block {
    let is_unspecified = passing.is_array() && setting.is(CopiedArrays::Refused);
    setting.give_up_if(is_unspecified);
    let (is_found_at_call, own, mut decls) = (setting.is(PlaceFound::AtCall), var(passing.name), Vec::new());
    let at_call = (is_found_at_call || copies_in).then(|| passing.find(&mut decls, setting));
    decls.push(aggregate(passing.name, passing.ty.clone()));
    if let Some(place) = at_call.clone().filter(|_| copies_in) {
        decls.push(run(copy(own.clone(), place)));
        decls.extend(
            setting.is(UndefinedArgument::Refused).then(|| run(unless(is_defined(own.clone()), refuse()))),
        );
    } else if !passing.is_array() && setting.is(Starts::Zero) {
        decls.push(run(Stmt::assign(own.clone(), form::zero(&passing.ty))));
    }
    let mut at_return = Vec::new();
    let place = at_call.filter(|_| is_found_at_call).unwrap_or_else(|| passing.find(&mut at_return, setting));
    let write = copy(place, own.clone());
    let if_undefined = match setting.pick() {
        // Whether a place that is found late is found at all is not known.
        _ if passing.is_array() => form::unspecified(),
        UndefinedResult::Refused => refuse(),
        UndefinedResult::Skipped => Stmt::default(),
        UndefinedResult::Copied => write.clone(),
    };
    Block::new(decls, vec![form::scope(at_return, branch(is_defined(own), write, if_undefined))])
}

fn by_name(Passing { ty, name, argument }: Passing, setting: &mut Setting) -> Block {
    setting.give_up_if(!ty.is_simple());
    let place = if setting.is(Assigned::Argument) { argument.clone() } else { refuse() };
    Block::new(vec![form::define(name, typed(ty, argument), place)], Vec::new())
}

fn by_need(Passing { ty, name, argument }: Passing, setting: &mut Setting) -> Block {
    setting.give_up_if(!ty.is_simple());
    let kept = setting.temporary();
    let forced = form::then(unless(is_defined(var(kept)), Stmt::assign(var(kept), argument)), var(kept));
    let place = match setting.pick() {
        AssignedNeed::Refused => refuse(),
        AssignedNeed::Local => var(kept),
        AssignedNeed::Forced => forced.clone(),
        AssignedNeed::Unspecified => form::unspecified(),
    };
    Block::new(vec![aggregate(kept, ty), form::define(name, forced, place)], Vec::new())
}

fn mode(
    name: &'static str,
    sentence: &str,
    hints: &'static [&'static str],
    telltale: &str,
    meaning: impl Fn(Passing, &mut Setting) -> Block + Send + Sync + 'static,
) -> Construct {
    let roles = [role("type", Sort::Type), role("x", Sort::Name)];
    let texts = [&*name.replace('_', "-"), sentence];
    let construct = Construct::new(name, Position::Formal, roles, texts, move |it, setting| {
        // A file may refuse any other type as early as the procedure's declaration.
        let is_sound = |ty: &Type| {
            matches!(ty.base, BaseType::Int | BaseType::Bool)
                && ty.lengths.len() < 2
                && ty.lengths.iter().all(|it| *it > 0)
        };
        Some(Operand::Body(meaning(
            Passing { ty: it.ty().filter(is_sound)?, name: it.name()?, argument: it.expr()? },
            setting,
        )))
    });
    Construct { hints, telltale: Some(telltale.to_owned()), ..construct.borrowing(&["FP"]) }
}

pub(super) fn family() -> Family {
    let mut family = Family::new("parameters", "Parameters by constant, result, value-result, name or need.");
    family
        .add(mode(
            "constant",
            "is a parameter by constant: its argument is evaluated at the call, and it cannot be assigned.",
            &["constant", "const", "costante", "cost"],
            "void q(@constant int e) { e = 5; } q(y);",
            constant,
        ))
        .trial(&["int g(@constant int e) { y = 5; return e + e; } z = g(y + 1);"])
        .probe("void q(@constant int[4] e) { a[1] = 7; y = e[1]; } q(a);")
        .probe_if("-constant.arrays=refused", "void q(@constant int[4] e) { e[1] = 7; y = e[1]; } q(a);")
        .probe_if("-constant.arrays=refused", "void q(@constant int[3] e) { y = e[1]; } q(a);")
        .probe_if("-constant.arrays=refused", "int[2] o; int m = 5; void q(@constant int[3] e) { y = e[2]; } q(o);")
        .probe_if("constant.arrays=copied", "int[2] o; void q(@constant int[2] e) { y = e[1]; } o[1] = 5; q(o);")
        .cases(
            "stmt constant_formal wrong: e = $small;
             stmt constant_formal wrong: inc(e);
             program constant.arrays=shared: $array_program
             program constant.arrays=copied: $array_program
             array_program: int[4] o; int k(@constant int[4] e) { return e[$index]; } \
                 int p1(@constant int[4] e) { ${stmt +row +function} ${stmt +row +function} return ${int +row}; } \
                 ${body +rows}
             setup rows: o[0] = 5; o[1] = 6; o[2] = 7; o[3] = 8;
             int rows: p1(a)
             int rows: p1(o)
             int rows wrong: p1(x)
             stmt rows wrong: { bool[4] o; o[0] = true; o[1] = true; o[2] = true; o[3] = true; y = p1(o); }
             stmt rows wrong constant.other-length=refused: { int[5] o; o[0] = 1; o[1] = 1; o[2] = 1; o[3] = 1; y = p1(o); }
             int row: e[$index]
             int row: k(e)
             stmt row: [ a[$index] = $int; t = t + t + e[$index]; ]
             place row constant.elements=writable: e[$index]
             stmt row wrong constant.elements=read-only: e[$index] = 5;
             stmt row wrong constant.elements=read-only: inc(e[1]);
             stmt row wrong: y = e[4];",
        );
    family
        .add(mode(
            "need",
            "is a parameter by need: its argument is evaluated in the caller's scope, at its first use.",
            &["need", "necessita", "bisogno"],
            "int g(@need int e) { return e + e; } z = g(f(5));",
            by_need,
        ))
        .trial(&["int g(@need int e) { y = 5; return e; } z = g(y + 1);"])
        .probe("void q(@need int e) { e = 5; y = e; } q(a[f(1)]);")
        .cases("stmt need_formal need.assigned=local: e = $int;\nstmt need_formal need.assigned=forced: e = $int;\nstmt need_formal need.assigned=refused wrong: e = 1;");
    family
        .add(mode(
            "name",
            "is a parameter by name: its argument is evaluated in the caller's scope, at each use.",
            &["name", "nome"],
            "int g(@name int e) { return e + e; } z = g(f(5));",
            by_name,
        ))
        .trial(&["int g(@name int e) { y = 5; return e; } z = g(y + 1);"])
        .probe("void q(@name int e) { e = 5; } q(y);")
        .cases("place name_formal name.assigned=argument: e\nstmt name_formal name.assigned=refused wrong: e = 1;");
    family
        .add(mode(
            "value_result",
            "is a parameter by value-result: it is copied in at the call, and copied back at the return.",
            &["valueresult", "valorerisultato", "valres", "valris"],
            "void q(@value_result int e) { e = 7; z = y; } q(y);",
            |passing, setting| copied_back(true, passing, setting),
        ))
        .trial(&["void q(@value_result int e) { e = e + 5; } q(y);"])
        .probe("void q(@value_result int e) { e = 5; } q(u);")
        .probe("void q(@value_result int e) { y = 5; } q(u);");
    add_copying_back(&mut family, "value_result");
    family
        .add(mode(
            "result",
            "is a parameter by result: it is copied back at the return.",
            &["result", "risultato"],
            "void q(@result int e) { z = e; e = 5; } q(y);",
            |passing, setting| copied_back(false, passing, setting),
        ))
        .trial(&["void q(@result int e) { e = 7; z = y; } q(y);"])
        .probe("void q(@result int e) { z = 5; } q(y);")
        .cases("stmt result.starts=undefined wrong: { void o(@result int r) { r = r + 1; } o(y); }");
    add_copying_back(&mut family, "result");
    for (name, argument) in [
        ("constant", "$int"),
        ("need", "$int"),
        ("name", "$either"),
        ("value_result", "$place"),
        ("result", "$place"),
    ] {
        add_cases(&mut family, name, argument);
    }
    family.cases(
        "either: $place
         either: $int
         int e: e
         int e: e + e
         stmt e: t = t + t + e;
         stmt e: { int x = $small; int y = $small; t = t + t + e; $stmt }
         stmt e: { int o() { int y = 9; return e; } z = o(); }",
    );
    family
}

fn add_copying_back(family: &mut Family, name: &str) {
    family
        .probe(format!("void q(@{name} int e) {{ e = 7; s = 1; }} q(a[s]);"))
        .probe(format!("void q(@{name} int[4] e) {{ e[0] = 4; e[1] = 5; e[2] = 6; e[3] = 7; y = a[1]; }} q(a);"))
        .probe_if("multiparam", format!("void q(@{name} int e, @{name} int r) {{ e = 5; r = 6; }} q(y, y);"))
        .cases(format!(
            "place {name}_formal: e
             stmt {name}_formal: e = $int;
             stmt: {{ void o(@{name} int r) {{ if ($bool) r = $int; }} o($place); }}
             stmt {name}.arrays=copied: {{ void o(@{name} int[4] r) {{ r[0] = 4; r[1] = 5; r[2] = 6; r[3] = 7; \
                 r[$index] = $int; a[$index] = $int; }} o(a); }}"
        ));
}

/// `p1` and `p2` have the formal `e`. `p0` is one to pass it on to.
fn add_cases(family: &mut Family, name: &str, argument: &str) {
    let first = if name == "result" { "e = $small;" } else { "" };
    let body = |kind| {
        format!(
            "{first} ${{stmt +e +{name}_formal +{kind} +inner_{name}}} ${{stmt +e +{name}_formal +{kind} +inner_{name}}}"
        )
    };
    let (procedure, function) = (body("procedure"), body("function"));
    let (flag, write) = if argument == "$place" { ("$flag", "r = $bool;") } else { ("$bool", "") };
    let passed_on = if argument == "$place" { "e" } else { "e + 1" };
    let changes = if argument == "$place" { "e = e + 1;" } else { "" };
    family.cases(format!(
        "program: void p0(@{name} int e) {{ int y = 6; {first} t = t + t + e; x = x + 1; z = e; {changes} }} \
             void p1(@{name} int e) {{ $*local {procedure} }} \
             int p2(@{name} int e) {{ $*local {function} return ${{int +e}}; }} ${{body +calls_{name}}}
         stmt calls_{name}: p1({argument});
         stmt calls_{name}: {{ int y = $int; int e = 4; p1({argument}); p0(y); p0(e); w = y + e; }}
         stmt calls_{name}: y = p2({argument});
         int calls_{name}: p2({argument})
         stmt calls_{name}: {{ void o(@{name} bool r) {{ {write} d = r; }} o({flag}); }}
         stmt calls_{name} wrong: {{ void o(@{name} int r) {{ {} z = r; }} o(b); }}
         stmt calls_{name} wrong: {{ void o(@{name} bool r) {{ {write} if (r == r) z = 5; }} o(y); }}
         stmt calls_{name} wrong: {{ void o(@{name} int r) {{ int r = 1; }} o(y); }}
         stmt calls_{name} multiparam: {{ void o(@{name} int e, int v, @{name} int r) {{ {first} {} \
             ${{stmt +e +{name}_formal +formal +procedure -main -function -loop -turn}} z = r; }} o({argument}, $int, {argument}); }}
         stmt inner_{name}: p0(e);
         stmt inner_{name}: p0({passed_on});
         stmt inner_{name}: if ($k < 2) {{ int o = $k; $k = $k + 1; p1(o); t = t + t + o; p1({passed_on}); }}",
        write.replace("$bool", "1"),
        write.replace("$bool", "$small"),
    ));
}
