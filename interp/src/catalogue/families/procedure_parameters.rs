//! Procedures as parameters.

use crate::catalogue::choice::choices;
use crate::catalogue::construct::{optional, role};
use crate::catalogue::{Construct, Family, List, Position, Sort};
use crate::form::{self, var};
use crate::tree::{Block, Operand};

choices! {
    Binding "binding" {
        Deep "It runs in the scope of its declaration.",
        Shallow "It runs in the scope of the call.",
    }
    OtherType "other-type" {
        Refused "",
        Unspecified "",
    }
}

pub(super) fn family() -> Family {
    let mut family = Family::new("procedure-parameters", "A procedure or a function as an argument.");
    let roles = vec![role("t", Sort::Type), optional("v", Sort::Name)];
    let formals = Sort::List(List { roles, fixed_lengths: &[1, 0], notation: "$t", separator: ", " });
    let roles = [optional("formals", formals), role("result", Sort::Type), role("f", Sort::Name)];
    let texts = ["procedure<<($formals)>>", "takes a procedure, which is then called as f."];
    let formal = Construct::new("procedural", Position::Formal, roles, texts, |it, setting| {
        let (formals, result, name, argument) =
            (it.list(|formal| formal.ty()), it.ty()?, it.name()?, it.expr()?);
        let bind = if setting.is(Binding::Deep) { form::alias } else { form::shallow };
        let otherwise = if setting.is(OtherType::Refused) { form::refuse() } else { form::unspecified() };
        let check = formals.map(|formals| form::has_type(var(name), form::signature(result, formals)));
        let check = check.map(|has_type| form::run(form::unless(has_type, otherwise)));
        Some(Operand::Body(Block::new([bind(name, argument)].into_iter().chain(check).collect(), Vec::new())))
    });
    let texts = ["$g", "passes the procedure g."];
    let argument = Construct::new("passed", Position::Argument, [role("g", Sort::Name)], texts, |it, _| {
        it.name().map(var)
    });
    const INTS: &str = "@procedural(#[#(#type(int), \"v\")]) int e";
    const TEST: &str = "@procedural(#[#(#type(int), \"v\")]) bool e";
    const VISIT: &str = "@procedural(#[#(#type(int), \"v\")]) void e";
    const ACTION: &str = "@procedural(#[]) void e";
    family
        .add(argument.borrowing(&["AP"]).auxiliary())
        .add(formal.borrowing(&["FP", "Abs"]))
        .trial(&[
            format!("int g({INTS}) {{ return e(5) + 1; }} z = g(@passed(\"f\"));"),
            format!("bool g({TEST}) {{ return e(2); }} b = g(@passed(\"below\"));"),
        ])
        .trial(&[format!("void q({ACTION}) {{ e(); }} q(@passed(\"tick\"));")])
        .probe(format!("int o(int v) {{ return y; }} int g({INTS}) {{ int y = 9; return e(5); }} z = g(@passed(\"o\"));"))
        .probe(format!("void q({INTS}) {{ z = 5; }} q(@passed(\"h\"));"))
        .probe(format!("void q({ACTION}) {{ e(); }} q(@passed(\"tick\"));"))
        .cases(format!(
            "program: int o(int v) {{ ${{stmt +function +formal}} return v + y; }} \
                 int p0({INTS}) {{ int y = 5; return e($small); }} \
                 int p1({INTS}) {{ $*local int z = 6; ${{stmt +e +function}} return ${{int +e}}; }} \
                 void p2({INTS}) {{ int y = 7; ${{stmt +e +procedure}} ${{stmt +e +procedure}} }} ${{body +passes}}
             program: int zero(int v) {{ return 0; }} \
                 int p1({INTS}) {{ int m = $k; int o(int v) {{ m = m + v; return m; }} $k = $k + 1; \
                 if (m < 2) t = t + t + p1(@passed(\"$either\")); return e($small) + m; }} y = p1(@passed(\"zero\"));
             either: o
             either: e
             function: @passed(\"f\")
             function: @passed(\"o\")
             function wrong procedural.other-type=refused: @passed(\"below\")
             function wrong: @passed(\"x\")
             int passes: p1($function)
             stmt passes: p2($function);
             stmt passes: {{ int y = $int; int o(int v) {{ y = y + v; return y; }} p2(@passed(\"o\")); w = y + p1(@passed(\"o\")); }}
             stmt passes: {{ void q({ACTION}) {{ int n = 0; e(); e(); }} q(@passed(\"tick\")); }}
             stmt passes wrong procedural.other-type=refused: {{ int o(bool v) {{ return 1; }} void q({INTS}) {{ z = 5; }} q(@passed(\"o\")); }}
             stmt passes wrong procedural.other-type=refused: {{ void q({INTS}) {{ z = 5; }} q(@passed(\"outer\")); }}
             stmt passes wrong procedural.other-type=refused: {{ void q({INTS}) {{ z = 5; }} q(@passed(\"below\")); }}
             stmt passes: {{ int y = $int; void o() {{ y = y + 1; if ($bool) return; t = t + y; }} void q({ACTION}) {{ int y = 0; e(); e(); }} q(@passed(\"o\")); }}
             stmt passes: {{ void o(int v) {{ z = z + v; ${{stmt +procedure -function -main -jumps -loop -turn}} }} void q({VISIT}) {{ int z = 0; e($int); }} {{ int z = 4; q(@passed(\"o\")); }} }}
             stmt passes wrong: {{ void q({ACTION}) {{ y = e(); }} q(@passed(\"tick\")); }}
             stmt e wrong: e(1);
             stmt e wrong: y = e;
             int e: e($int)
             int e: e($small)
             int e: p0(@passed(\"e\"))
             stmt e: {{ int y = $small; t = t + t + e(y); }}
             stmt e: {{ int o(int v) {{ return e(v) + z; }} t = t + t + p0(@passed(\"o\")); }}"
        ));
    family
}
