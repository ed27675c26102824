//! The places where a program hands code to an unknown construct.

use small21_interp::tree::{
    BaseType, Block, Decl, DeclKind, Expr, ExprKind, Formal, Mode, Node, NodeMut, Operand, Proc, Stmt,
    StmtKind, Type, Unknown, Walk,
};
use small21_interp::{Name, Program};

/// One operand of a constructor, the same in every use. The elements of a list share one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub head: Name,
    /// Positions among the operands, then in tuples and auxiliary types.
    pub path: Vec<usize>,
    pub kind: SiteKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SiteKind {
    Expr,
    Stmt,
    /// An expression that is given to a formal, or a variable, of a new mode or type.
    Argument,
    /// A statement in the body of a new kind of procedure, or of one with such a formal.
    Body,
}

/// What stands at a site.
pub enum Code<'p> {
    Expr(&'p mut Expr),
    Stmt(&'p mut Stmt),
}

impl Code<'_> {
    pub fn any_node(&self, matches: impl FnMut(Node<'_>) -> bool) -> bool {
        match self {
            Code::Expr(expr) => expr.any_node(matches),
            Code::Stmt(stmt) => stmt.any_node(matches),
        }
    }
}

type Editor<'e> = &'e mut dyn FnMut(&Site, Code<'_>);

/// Gives inner constructs before outer ones, so what `each` puts in is never walked.
pub fn edit_sites(program: &mut Program, mut each: impl FnMut(&Site, Code<'_>)) {
    let callees = program.gather(|node| match node {
        Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => Some((proc.name, novelty(proc)?)),
        _ => None,
    });
    let site = |head, kind| Site { head, path: Vec::new(), kind };
    program.edit_bottom_up(|node| match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Unknown(unknown), .. })
        | NodeMut::Decl(Decl { kind: DeclKind::Unknown(unknown), .. }) => edit_operands(unknown, &mut each),
        NodeMut::Expr(Expr { kind: ExprKind::Unknown(unknown), .. })
        | NodeMut::Formal(Formal { mode: Mode::Unknown(unknown), .. })
        | NodeMut::Type(Type { base: BaseType::Unknown(unknown), .. }) => edit_operands(unknown, &mut each),
        NodeMut::Stmt(Stmt { kind: StmtKind::Call { name, args }, .. })
        | NodeMut::Expr(Expr { kind: ExprKind::Apply { name, args }, .. }) => {
            if let Some(&(_, head)) = callees.iter().find(|(callee, _)| callee == name) {
                args.iter_mut().for_each(|arg| each(&site(head, SiteKind::Argument), Code::Expr(arg)));
            }
        }
        NodeMut::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
            if let Some(head) = novelty(proc) {
                edit_body(&mut proc.body, &site(head, SiteKind::Body), &mut each);
            }
        }
        NodeMut::Decl(Decl { kind: DeclKind::Var { ty, init: Some(init), .. }, .. }) => {
            if let BaseType::Unknown(unknown) = &ty.base {
                each(&site(unknown.name, SiteKind::Argument), Code::Expr(init));
            }
        }
        _ => {}
    });
}

/// In the order of [`edit_sites`], with repeats.
pub fn sites(program: &Program) -> Vec<Site> {
    let mut found = Vec::new();
    edit_sites(&mut program.clone(), |site, _| found.push(site.clone()));
    found
}

/// Edits what stands at this position among the [`sites`].
pub fn edit_site<T>(program: &mut Program, position: usize, edit: impl FnOnce(Code<'_>) -> T) -> Option<T> {
    let (mut edit, mut seen, mut result) = (Some(edit), 0, None);
    edit_sites(program, |_, code| {
        if let Some(edit) = edit.take_if(|_| seen == position) {
            result = Some(edit(code));
        }
        seen += 1;
    });
    result
}

/// The sites of one node, without those of the constructs inside it.
pub fn edit_operands(unknown: &mut Unknown, each: Editor) {
    let mut site = Site { head: unknown.name, path: Vec::new(), kind: SiteKind::Expr };
    edit_parts(&mut unknown.operands, &mut site, each);
}

fn edit_parts(parts: &mut [Operand], site: &mut Site, each: Editor) {
    for (position, part) in parts.iter_mut().enumerate() {
        site.path.push(position);
        edit_operand(part, site, each);
        site.path.pop();
    }
}

fn edit_operand(operand: &mut Operand, site: &mut Site, each: Editor) {
    site.kind = match operand {
        Operand::Stmt(_) => SiteKind::Stmt,
        Operand::Body(_) => SiteKind::Body,
        _ => SiteKind::Expr,
    };
    match operand {
        Operand::Expr(expr) => each(site, Code::Expr(expr)),
        Operand::Stmt(stmt) => each(site, Code::Stmt(stmt)),
        Operand::Args(args) => args.iter_mut().for_each(|arg| each(site, Code::Expr(arg))),
        Operand::Body(body) => edit_body(body, site, each),
        Operand::Decls(decls) => {
            for decl in decls.iter_mut() {
                if let DeclKind::Var { init: Some(init), .. } | DeclKind::Const { init: Some(init), .. } =
                    &mut decl.kind
                {
                    each(site, Code::Expr(init));
                }
            }
        }
        Operand::List(items) => items.iter_mut().for_each(|item| edit_operand(item, site, each)),
        Operand::Tuple(parts) | Operand::Data(Unknown { operands: parts, .. }) => {
            edit_parts(parts, site, each)
        }
        _ => {}
    }
}

fn edit_body(body: &mut Block, site: &Site, each: Editor) {
    body.stmts.iter_mut().for_each(|stmt| each(site, Code::Stmt(stmt)));
}

/// The first unknown mode or type in a procedure's heading.
fn novelty(proc: &Proc) -> Option<Name> {
    let name = |node| if let Node::Unknown(unknown) = node { Some(unknown.name) } else { None };
    proc.formals.iter().flat_map(|formal| formal.gather(name)).chain(proc.result.gather(name)).next()
}
