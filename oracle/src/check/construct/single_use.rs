//! Constructs that a program runs once at most, so that what their operands do is what one use does.

use small21_gen::unknown::{Code, Site, edit_operands};
use small21_interp::Program;
use small21_interp::tree::{Decl, DeclKind, Expr, ExprKind, Flow, Node, NodeMut, Stmt, StmtKind, Type, Walk};

use super::edits::{self, Types};

const RUNS: &str = "runs";
const COUNTED: &str = "counted";

/// Gives the sites of each statement or expression that is in no loop, procedure, argument or other construct.
/// There are none if the program can jump, or has a second unknown statement, which might.
pub(super) fn edit_sites(program: &mut Program, mut each: impl FnMut(&Site, Code<'_>)) {
    let is_unknown = |node: Node<'_>| matches!(node, Node::Stmt(Stmt { kind: StmtKind::Unknown(_), .. }));
    if program.any_node(edits::is_goto) || program.count(is_unknown) > 1 {
        return;
    }
    program.commands.walk_mut(|node| {
        match node {
            NodeMut::Stmt(Stmt { kind: StmtKind::Unknown(unknown), .. }) => edit_operands(unknown, &mut each),
            NodeMut::Expr(Expr { kind: ExprKind::Unknown(unknown), .. }) => edit_operands(unknown, &mut each),
            NodeMut::Stmt(Stmt { kind: StmtKind::For(_) | StmtKind::Call { .. }, .. })
            | NodeMut::Expr(Expr { kind: ExprKind::Apply { .. }, .. })
            | NodeMut::Decl(Decl { kind: DeclKind::Proc(_) | DeclKind::Unknown(_), .. }) => {}
            _ => return Flow::Enter,
        }
        Flow::Skip
    });
}

/// The site at which this function is called, if it is called nowhere else.
pub(super) fn site_of_call(program: &Program, function: &str) -> Option<Site> {
    let mut found = None;
    edit_sites(&mut program.clone(), |site, code| {
        if let Code::Expr(expr) = code
            && matches!(&edits::value_part(expr).kind, ExprKind::Apply { name, .. } if *name == function)
        {
            found = Some(site.clone());
        }
    });
    found.filter(|_| edits::mentions(program, function) == 2)
}

/// A program whose first variable counts how often one operand runs in one use.
pub struct Census {
    pub program: Program,
    pub site: Site,
    /// It counts an index, so the operand may be a place.
    pub is_index: bool,
}

/// One for each operand that can be counted.
pub fn censuses(program: &Program) -> Vec<Census> {
    let types = Types::of(program);
    let census = |position| {
        let (mut program, mut positions, mut found) = (program.clone(), 0.., None);
        edit_sites(&mut program, |site, code| match code {
            _ if positions.next() != Some(position) => {}
            Code::Stmt(stmt) => {
                edits::put_before(stmt, edits::increment(RUNS));
                found = Some((site.clone(), false, Type::INT));
            }
            Code::Expr(expr) => {
                let is_index = matches!(expr.kind, ExprKind::Element { .. });
                let value = edits::value_part(expr);
                found = Some((site.clone(), is_index, types.guess(value)));
                edits::pass_through(value, COUNTED);
            }
        });
        let (site, is_index, ty) = found?;
        let counting = edits::identity(COUNTED, ty, vec![edits::increment(RUNS)]);
        edits::declare_first(&mut program, [edits::counter(RUNS), counting]);
        Some(Census { program, site, is_index })
    };
    let can_count = edits::are_free(program, &[RUNS, COUNTED]).is_some();
    (0..).take_while(|_| can_count).map_while(census).collect()
}
