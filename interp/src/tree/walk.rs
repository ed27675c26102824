//! Walks over a program, or over any part of one, in the order of its text.
//!
//! ```
//! use small21_interp::tree::{BinOp, Expr, ExprKind, Node, NodeMut, Walk};
//!
//! let mut sum = Expr::binary(BinOp::Plus, Expr::name("x".into()), Expr::number(1));
//! assert_eq!(sum.count(|node| matches!(node, Node::Expr(_))), 3);
//! sum.edit(|node| {
//!     if let NodeMut::Expr(Expr { kind: ExprKind::Number(number), .. }) = node {
//!         *number += 1;
//!     }
//! });
//! assert_eq!(sum, Expr::binary(BinOp::Plus, Expr::name("x".into()), Expr::number(2)));
//! ```
//!
//! A walk that needs to know what surrounds a node is a recursive function over [`Node::children`].

use itertools::Itertools;

use super::node::{Node, NodeMut};
use super::{Block, Command, Decl, Expr, Formal, Name, Operand, Program, Seq, Stmt, Type, Unknown};

/// Where a walk goes after a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Into its children.
    Enter,
    /// Past its children.
    Skip,
    Stop,
}

impl Flow {
    pub fn skip_if(skips: bool) -> Flow {
        if skips { Flow::Skip } else { Flow::Enter }
    }

    pub fn stop_if(stops: bool) -> Flow {
        if stops { Flow::Stop } else { Flow::Enter }
    }
}

/// Each walk starts with the part itself, and gives a node before its children unless it says otherwise.
pub trait Walk {
    fn node(&self) -> Node<'_>;

    fn node_mut(&mut self) -> NodeMut<'_>;

    /// Tells whether `each` stopped the walk.
    fn walk<'t>(&'t self, mut each: impl FnMut(Node<'t>) -> Flow) -> bool {
        walk(self.node(), &mut each)
    }

    /// As [`Walk::walk`]. The children are those that the node has after `each` has changed it.
    fn walk_mut(&mut self, mut each: impl FnMut(NodeMut<'_>) -> Flow) -> bool {
        walk_mut(self.node_mut(), &mut each)
    }

    fn visit<'t>(&'t self, mut each: impl FnMut(Node<'t>)) {
        self.walk(|node| {
            each(node);
            Flow::Enter
        });
    }

    fn edit(&mut self, mut each: impl FnMut(NodeMut<'_>)) {
        self.walk_mut(|node| {
            each(node);
            Flow::Enter
        });
    }

    /// Gives a node after its children, so what `each` puts in is never walked.
    fn edit_bottom_up(&mut self, mut each: impl FnMut(NodeMut<'_>)) {
        edit_bottom_up(self.node_mut(), &mut each);
    }

    fn any_node(&self, mut matches: impl FnMut(Node<'_>) -> bool) -> bool {
        self.walk(|node| Flow::stop_if(matches(node)))
    }

    fn count(&self, mut matches: impl FnMut(Node<'_>) -> bool) -> usize {
        let mut count = 0;
        self.visit(|node| count += usize::from(matches(node)));
        count
    }

    /// All that `select` gives.
    fn gather<'t, T>(&'t self, mut select: impl FnMut(Node<'t>) -> Option<T>) -> Vec<T> {
        let mut found = Vec::new();
        self.visit(|node| found.extend(select(node)));
        found
    }

    /// The node at `position`, counted from 0, among those that match.
    fn nth_mut(&mut self, position: usize, mut matches: impl FnMut(Node<'_>) -> bool) -> Option<NodeMut<'_>> {
        let mut seen = 0;
        find_mut(self.node_mut(), &mut |node| {
            seen += usize::from(matches(node));
            seen > position
        })
    }
}

// These take `dyn`, since a copy for each caller makes the binary a tenth larger and hardly faster.
fn walk<'t>(node: Node<'t>, each: &mut dyn FnMut(Node<'t>) -> Flow) -> bool {
    let flow = each(node);
    let mut is_stopped = flow == Flow::Stop;
    if flow == Flow::Enter {
        node.children(|child| is_stopped = is_stopped || walk(child, each));
    }
    is_stopped
}

fn walk_mut(mut node: NodeMut<'_>, each: &mut dyn FnMut(NodeMut<'_>) -> Flow) -> bool {
    let flow = each(node.reborrow());
    let mut is_stopped = flow == Flow::Stop;
    if flow == Flow::Enter {
        node.children(|child| is_stopped = is_stopped || walk_mut(child, each));
    }
    is_stopped
}

fn edit_bottom_up(mut node: NodeMut<'_>, each: &mut dyn FnMut(NodeMut<'_>)) {
    node.reborrow().children(|child| edit_bottom_up(child, each));
    each(node);
}

fn find_mut<'t>(node: NodeMut<'t>, matches: &mut dyn FnMut(Node<'_>) -> bool) -> Option<NodeMut<'t>> {
    if matches(node.as_node()) {
        return Some(node);
    }
    let mut found = None;
    node.children(|child| found = found.take().or_else(|| find_mut(child, matches)));
    found
}

macro_rules! walkable {
    ($($Variant:ident: $Part:ty),*) => {$(
        impl Walk for $Part {
            fn node(&self) -> Node<'_> {
                Node::$Variant(self)
            }

            fn node_mut(&mut self) -> NodeMut<'_> {
                NodeMut::$Variant(self)
            }
        }
    )*};
}

walkable!(Program: Program, Commands: Seq<Command>, Decls: Seq<Decl>, Stmts: Seq<Stmt>, Block: Block, Decl: Decl);
walkable!(Formal: Formal, Type: Type, Stmt: Stmt, Expr: Expr, Unknown: Unknown, Operand: Operand);

impl Program {
    /// Each declaration or use of a name or label, in the order of the text. The program's own name is first.
    pub fn names(&self) -> Vec<Name> {
        let mut names = vec![self.name];
        names.extend(self.gather(|node| if let Node::Name(name) = node { Some(*name) } else { None }));
        names
    }

    /// The names of the unknown constructors in this program, in order of first use.
    pub fn unknown_names(&self) -> Vec<Name> {
        let names =
            self.gather(|node| if let Node::Unknown(unknown) = node { Some(unknown.name) } else { None });
        names.into_iter().unique().collect()
    }
}
