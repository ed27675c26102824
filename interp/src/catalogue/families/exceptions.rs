//! Exceptions. The store stays as it was at the throw, and no handler takes an error of the language.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{optional, role};
use crate::catalogue::exits::{Passage, Return, inside};
use crate::catalogue::operands::Operands;
use crate::catalogue::{Construct, Family, List, Position, Sort};
use crate::form::{self, RAISED, var};
use crate::tree::{Decl, Name, Node, Operand, Stmt, StmtKind, Type, Walk};

choices! {
    Variable "variable" {
        Assignable "",
        Constant "A handler cannot assign its variable.",
    }
    /// Whether `return` and `goto` may leave a statement that has a final part.
    Leaving "leaving" {
        RunsFinal "",
        Refused "A return cannot cross the final part.",
    }
}

fn handler(it: &mut Operands, setting: &mut Setting) -> Option<(Option<Name>, Stmt)> {
    let (tag, ty, name) = (it.name(), it.ty().unwrap_or(Type::INT), it.name());
    let body = handling(it.stmt()?, setting);
    let Some(name) = name else { return Some((tag, body)) };
    // A value of another type may be an error, or be for another handler.
    let check = form::run(form::unless(form::has_type(var(RAISED), ty.clone()), form::unspecified()));
    let declare = if setting.is(Variable::Constant) { Decl::constant } else { Decl::var };
    Some((tag, form::scope(vec![check, declare(ty, name, Some(var(RAISED)))], body)))
}

fn has(code: &Stmt, is_it: fn(&StmtKind) -> bool) -> bool {
    code.any_node(|node| matches!(node, Node::Stmt(stmt) if is_it(&stmt.kind)))
}

/// The guarded statement needs a frame of its own, and a handler may not. So what the one refuses may work in the other.
fn handling(body: Stmt, setting: &mut Setting) -> Stmt {
    let is_exit = |it: &StmtKind| matches!(it, StmtKind::Unknown(exit) if exit.name == "break" || exit.name == "continue");
    let is_unspecified = has(&body, jumps)
        || (has(&body, returns) && !setting.is(Return::Works))
        || (has(&body, is_exit) && !setting.is(Passage::Pass));
    setting.give_up_if(is_unspecified);
    inside(body, setting)
}

fn returns(it: &StmtKind) -> bool {
    matches!(it, StmtKind::Return(_))
}

fn jumps(it: &StmtKind) -> bool {
    matches!(it, StmtKind::Goto(_))
}

fn with_final(body: Stmt, last: Option<Stmt>, setting: &mut Setting) -> Stmt {
    let Some(last) = last.filter(|last| last.kind != StmtKind::Empty) else { return body };
    let is_unspecified =
        has(&last, returns) || has(&last, jumps) || (has(&body, returns) && setting.is(Leaving::Refused));
    setting.give_up_if(is_unspecified);
    form::finally(body, inside(last, setting))
}

fn try_catch(it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let body = inside(it.stmt()?, setting);
    let mut handlers = it.list(|it| handler(it, setting))?;
    // A file has its handler of anything among the others or beside them, or may refuse two for one exception.
    handlers.extend(it.stmt().map(|otherwise| (None, handling(otherwise, setting))));
    Some(with_final(form::handle(body, handlers), it.stmt(), setting))
}

pub(super) fn family() -> Family {
    let mut family = Family::new("exceptions", "Exceptions, with or without names and values, and finally.");
    let (roles, texts) = (
        [role("E", Sort::Label), optional("type", Sort::Type)],
        ["exception $E<<($type)>>;", "declares an exception."],
    );
    family.add(
        Construct::new("exception", Position::Decl, roles, texts, |_, _| {
            Some(Operand::Decls(Vec::new().into()))
        })
        .auxiliary(),
    );
    let roles = [optional("E", Sort::Label), optional("e", Sort::Expr)];
    let texts = ["throw<< $E>><<($e)>>;", "raises an exception<< named $E>><<, with the value of $e>>."];
    family.add(
        Construct::new("throw", Position::Stmt, roles, texts, |it, _| {
            Some(form::raise(it.name().unwrap_or_default(), it.expr()))
        })
        .auxiliary(),
    );
    let roles = vec![
        optional("E", Sort::Label),
        optional("type", Sort::Type),
        optional("x", Sort::Name),
        role("handler", Sort::Stmt),
    ];
    let handlers =
        List { roles, fixed_lengths: &[1], notation: "catch<< $E>><<($x)>> $handler", separator: " " };
    let roles = [
        role("s", Sort::Stmt),
        role("handlers", Sort::List(handlers)),
        optional("otherwise", Sort::Stmt),
        optional("final", Sort::Stmt),
    ];
    let texts = [
        "try $s $handlers<< catch $otherwise>><< finally $final>>",
        "runs s, and then the first handler that suits what s raised<<, or else $otherwise>>.<< It always ends with $final.>>",
    ];
    family.add(Construct::new("try", Position::Stmt, roles, texts, try_catch));
    let ways = [("exception", DECLARED), ("-exception", "")];
    ways.into_iter().for_each(|(condition, before)| add_try(&mut family, condition, before));
    let roles = [role("s", Sort::Stmt), role("final", Sort::Stmt)];
    let texts = ["try $s finally $final", "runs s, and then final, however s ends."];
    family.add(Construct::new("try_finally", Position::Stmt, roles, texts, |it, setting| {
        Some(with_final(inside(it.stmt()?, setting), it.stmt(), setting))
    }));
    for (condition, before) in ways {
        let inner = "@try_finally([ @throw(\"e1\", 5); y = 0; ], z = z + 1;);";
        family.trial(&[format!("{before} {}", attempt(inner, &catch("e1", "w = 1;"), "#()"))]);
        family.exits_from(condition, before, "@try_finally(BODY, ;);");
        family.probe_if(
            condition,
            format!("{before} int g() {{ @try_finally(return z;, z = 5;); return 7; }} y = g();"),
        );
    }
    add_cases(&mut family);
    family
}

const DECLARED: &str = "declare @exception(\"e1\", #type(int)); declare @exception(\"e2\", #type(int));";

fn catch(tag: &str, body: &str) -> String {
    format!("#(\"{tag}\", #type(int), \"w\", {body})")
}

fn attempt(body: &str, handlers: &str, last: &str) -> String {
    format!("@try({body}, #[{handlers}], #(), {last});")
}

fn add_try(family: &mut Family, condition: &str, before: &str) {
    let (first, second) = (catch("e1", "y = y + w;"), catch("e2", "t = t + w;"));
    let thrown = |tag| format!("[ @throw(\"{tag}\", 5); y = 0; ]");
    let programs = [
        attempt(&thrown("e1"), &first, "z = z + 1;"),
        attempt("x = 4;", &first, "z = z + 1;"),
        attempt(&attempt(&thrown("e2"), &first, "#()"), &second, "#()"),
    ];
    let programs = programs.map(|program| format!("{before} {program}"));
    let returns = attempt("return z;", &first, "z = 5;");
    family
        .trial(&programs)
        .trial_of("throw", &programs)
        .probe_if(
            condition,
            format!("{before} {}", attempt(&thrown("e1"), &catch("e1", "[ w = 6; y = w; ]"), "#()")),
        )
        .exits_from(condition, before, &attempt("BODY", &first, "#()"))
        .probe_if(condition, format!("{before} int g() {{ {returns} return 7; }} y = g();"));
}

fn add_cases(family: &mut Family) {
    let (first, second) = (catch("e1", "$handler"), catch("e2", "$handler"));
    let anything = "#(#(), #(), #(), $handler)";
    let thrower = "int p1(int v) { int y = 6; z = z + 1; if (v > 1) $throw return v; } \
                   void p2(int v) { t = t + t + 1; { int z = 4; if (v > 0) p2(v - 1); $throw } }";
    family.cases(format!(
        "program exception: {DECLARED} {thrower} ${{body +exceptions}}
         program -exception: {thrower} ${{body +exceptions}}
         stmt exceptions: {}
         stmt exceptions: {}
         stmt exceptions: {}
         stmt exceptions: {}
         stmt exceptions: @try($guarded, #[{first}, {anything}], $handler, $final);
         stmt exceptions: {{ int z = 7; {} t = t + t + z + w; }}
         stmt exceptions: @try_finally($stmt, $last);
         throw: @throw(\"e1\", $int);
         throw: @throw(\"e1\", f($small));
         throw: @throw(\"e2\", $small);
         guarded: ${{stmt +guarded}}
         guarded: [ ${{stmt +guarded}} $throw $stmt ]
         guarded: {{ int z = $small; ${{stmt +guarded}} $throw }}
         handler: t = t + t + w;
         handler: [ t = t + t + w + z; $stmt ]
         handler guarded: [ y = y + 1; $throw ]
         handler try.variable=assignable: [ w = w + 1; y = w; ]
         final: #()
         final: $last
         last: t = t + t + z;
         last: [ t = t + t + w; ${{stmt -function -procedure -main -loop -turn}} ]
         stmt guarded: $throw
         stmt guarded: if ($bool) $throw
         stmt guarded: p2($small);
         int guarded: p1($small)
         int exceptions: w
         stmt exceptions wrong: $throw
         stmt exceptions wrong: {}",
        attempt("$guarded", &first, "$final"),
        attempt("$guarded", &format!("{first}, {second}"), "$final"),
        attempt("$guarded", &format!("{second}, {first}"), "$final"),
        attempt(
            &attempt("$guarded", &catch("e2", "${handler +guarded}"), "${final +guarded}"),
            &first,
            "$final"
        ),
        attempt("$guarded", &first, "$final"),
        attempt("y = u;", &format!("{first}, {anything}"), "#()"),
    ));
}
