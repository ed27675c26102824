//! A construct's operands, taken one after the other.

use crate::tree::{Decl, Expr, ExprKind, Name, Node, Operand, Stmt, Type, Walk};

/// Each method gives nothing for an operand that is absent, or of another sort.
pub(super) struct Operands(pub std::vec::IntoIter<Operand>);

macro_rules! takers {
    ($($method:ident: $Variant:ident $Part:ty;)*) => {$(
        pub fn $method(&mut self) -> Option<$Part> {
            if let Operand::$Variant(part) = self.0.next()? { Some(part) } else { None }
        }
    )*};
}

impl Operands {
    takers! {
        expr: Expr Expr;
        stmt: Stmt Stmt;
        name: Text Name;
        length: Int i64;
        ty: Type Type;
    }

    pub fn decls(&mut self) -> Option<Vec<Decl>> {
        if let Operand::Decls(decls) = self.0.next()? { Some(decls.items) } else { None }
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Operands) -> Option<T>) -> Option<Vec<T>> {
        let Operand::List(items) = self.0.next()? else { return None };
        let parts = |whole| if let Operand::Tuple(parts) = whole { parts } else { vec![whole] };
        items.into_iter().map(|whole| item(&mut Operands(parts(whole).into_iter()))).collect()
    }
}

pub(super) fn is_literal(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_) | ExprKind::Bool(_))
}

pub(super) fn mentions(code: &impl Walk, name: Name) -> bool {
    code.any_node(|node| matches!(node, Node::Name(it) | Node::Text(it) if *it == name))
}
