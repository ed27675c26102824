//! Local variables that keep their values between calls. Each gets a cell outside its procedure, and an alias inside.

use std::mem::take;

use crate::Program;
use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{optional, role};
use crate::catalogue::operands::{Operands, is_literal};
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, var};
use crate::tree::{Decl, DeclKind, Expr, Node, NodeMut, Operand, Stmt, Type, Walk};

choices! {
    Initialised "initialised" {
        AtFirstCall "The initialiser runs in the first call.",
        WithProcedure "The initialiser runs when the procedure is declared.",
        Literal "",
    }
    Bare "bare" {
        Undefined "",
        Zero "Without one it starts as 0 or false.",
        Refused "It needs an initialiser.",
    }
    /// For a procedure whose declaration runs more than once.
    Kept "kept" {
        ForEver "",
        ForEachDeclaration "A procedure that is declared again starts afresh.",
        Unspecified "",
    }
    InBlocks "in-blocks" {
        Allowed "",
        Unspecified "",
    }
}

const NAME: &str = "static";

/// Where a list of declarations stands.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Program,
    Procedure,
    Block { is_in_procedure: bool },
}

#[derive(Default)]
struct Cells {
    /// To stand before the whole program, and after the procedure that is being gone through.
    outermost: Vec<Decl>,
    beside: Vec<Decl>,
}

fn hoist(program: &mut Program, setting: &mut Setting) {
    if program.any_node(|node| matches!(node, Node::Unknown(it) if it.name == NAME)) {
        setting.construct = NAME;
        let mut cells = Cells::default();
        cells.go_through(program.node_mut(), Level::Program, true, setting);
        program.decls.splice(0..0, cells.outermost);
    }
}

impl Cells {
    fn go_through(&mut self, node: NodeMut<'_>, level: Level, is_outermost: bool, setting: &mut Setting) {
        let is_in_procedure = matches!(level, Level::Procedure | Level::Block { is_in_procedure: true });
        match node {
            NodeMut::Decls(decls) => {
                for mut decl in take(&mut decls.items) {
                    match &mut decl.kind {
                        DeclKind::Unknown(it) if it.name == NAME => {
                            let inside = self.declare(
                                &mut Operands(take(&mut it.operands).into_iter()),
                                level,
                                is_outermost,
                                setting,
                            );
                            setting.give_up_if(inside.is_none());
                            decls.extend(inside.into_iter().flatten());
                        }
                        DeclKind::Proc(proc) => {
                            let (around, is_outermost) = (take(&mut self.beside), level == Level::Program);
                            self.go_through(proc.body.node_mut(), Level::Procedure, is_outermost, setting);
                            decls.push(decl);
                            decls.extend(std::mem::replace(&mut self.beside, around));
                        }
                        _ => decls.push(decl),
                    }
                }
            }
            NodeMut::Stmt(_) => node
                .children(|it| self.go_through(it, Level::Block { is_in_procedure }, is_outermost, setting)),
            _ => node.children(|child| self.go_through(child, level, is_outermost, setting)),
        }
    }

    /// Gives what takes the declaration's place.
    fn declare(
        &mut self,
        it: &mut Operands,
        level: Level,
        is_outermost: bool,
        setting: &mut Setting,
    ) -> Option<Vec<Decl>> {
        let (ty, name, init) = (it.ty().filter(Type::is_simple)?, it.name()?, it.expr());
        let is_placed = match level {
            Level::Procedure => true,
            Level::Block { is_in_procedure } => is_in_procedure && setting.is(InBlocks::Allowed),
            Level::Program => false,
        };
        let init = init.or_else(|| match setting.pick() {
            Bare::Undefined => None,
            Bare::Zero => Some(form::zero(&ty)),
            Bare::Refused => Some(form::refuse()),
        });
        let when = if init.as_ref().is_none_or(is_literal) { None } else { Some(setting.pick()) };
        let kept = if is_outermost { Kept::ForEachDeclaration } else { setting.pick() };
        let is_early = when == Some(Initialised::WithProcedure);
        let is_known = is_placed && kept != Kept::Unspecified && when != Some(Initialised::Literal);
        (is_known && !(is_early && kept == Kept::ForEver)).then_some(())?;

        let (cell, is_set) = (setting.temporary(), setting.temporary());
        let outside = if kept == Kept::ForEver { &mut self.outermost } else { &mut self.beside };
        outside
            .extend([Decl::var(ty, cell, None), Decl::var(Type::BOOL, is_set, Some(Expr::boolean(false)))]);
        let set = |init| {
            Stmt::sequence(vec![
                Stmt::assign(var(cell), init),
                Stmt::assign(var(is_set), Expr::boolean(true)),
            ])
        };
        let set_once = init.map(|init| form::run(form::unless(var(is_set), set(init))));
        outside.extend(set_once.clone().filter(|_| is_early));
        Some(set_once.into_iter().chain([form::alias(name, var(cell))]).collect())
    }
}

pub(super) fn family() -> Family {
    let mut family = Family {
        rearrange: Some(hoist),
        ..Family::new("static-locals", "A local variable that keeps its value between calls.")
    };
    let roles = [role("type", Sort::Type), role("x", Sort::Name), optional("e", Sort::Initialiser)];
    let texts =
        ["static $type $x<< = $e>>;", "declares a local variable that keeps its value between calls."];
    let counter = |name: &str, init: &str| {
        format!("int {name}() {{ declare @static(#type(int), \"e\", {init}); e = e + 1; return e; }}")
    };
    let local = |name, init| format!("declare @static(#type(int), \"{name}\", {init});");
    let (e, m) = (local("e", "$start"), local("m", "$start"));
    family
        .add(Construct::new(NAME, Position::Decl, roles, texts, |_, _| None::<Operand>))
        .trial(&[format!("{} y = g(); z = g();", counter("g", "5"))])
        .probe(format!("{} y = 9; z = g();", counter("g", "y")))
        .probe(format!("int g() {{ {} e = 4; return e; }} y = g();", local("e", "#()")))
        .probe(format!("{} y = g();", counter("g", "#()")))
        .probe(format!("int o() {{ {} return g() + g(); }} y = o(); z = o();", counter("g", "5")))
        .probe(format!("int g() {{ {{ {} e = e + 1; y = e; }} return y; }} z = g(); z = g();", local("e", "5")))
        .cases(format!(
            "program: int p1(int v) {{ {e} $*local e = e + 1; ${{stmt +e +function +formal +within}} return e; }} \
                 void p2() {{ int o = $small; {m} {e} e = e + o; m = m + e; ${{stmt +e +procedure}} t = t + t + m; }} ${{body +statics}}
             start: $small
             start static.initialised=at-first-call: $int
             start static.initialised=at-first-call: f($small)
             start static.initialised=with-procedure: f($small)
             start static.initialised=with-procedure: y + c
             int e: e
             place e: e
             stmt e: t = t + t + e;
             stmt e: {{ int e = $small; $stmt }}
             stmt within: if (v > 0) y = p1(v - 1) + e;
             stmt within static.in-blocks=allowed: {{ {e} e = e + 2; t = t + t + e; }}
             stmt within static.in-blocks=allowed: if ($bool) {{ {m} m = m + 3; t = t + t + m; }}
             int statics: p1($small)
             stmt statics: [ p2(); y = p1($small); p2(); ]
             stmt statics: [ z = p1($small); t = t + t + p1($small); ]
             stmt statics: {{ int e = 4; p2(); z = e + p1(0); }}
             stmt statics: {{ bool o() {{ declare @static(#type(bool), \"e\", true); e = e == false; return e; }} d = o(); b = o(); }}
             stmt statics -static.bare=refused: {{ int o(int v) {{ {bare} if (v > 0) e = v; return e; }} y = o($small); z = o(0); }}
             stmt statics -static.kept=unspecified: {{ {again} y = p1() + p1(); }}
             stmt statics -static.kept=unspecified: {{ int o() {{ {inner} return g() + g(); }} y = o(); z = o(); }}
             stmt within -static.kept=unspecified: {{ {inner} y = g() + g() + e; }}
             stmt statics wrong: {{ void o() {{ {} }} o(); }}
             stmt statics wrong: {{ void o() {{ int e = 1; {e} }} o(); }}
             stmt statics wrong: {{ void o(int e) {{ {e} }} o(1); }}
             stmt statics wrong: {{ void o() {{ {m} {m} }} o(); }}
             stmt statics wrong: [ p2(); y = m; ]",
            local("e", "true"),
            bare = local("e", "#()"),
            again = counter("p1", "$small"),
            inner = counter("g", "$small"),
        ));
    family
}
