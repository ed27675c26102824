//! Declarations that are operands of an unknown node, as in `let d in s` and `local d1 in d2`.

use small21_interp::Name;
use small21_interp::tree::{Block, Decl, Expr, Formal, Mode, Stmt, Type};

use super::interference::neutral;
use super::operands::{Binder, Node, binder_role, reading_of};
use crate::Choices;
use crate::builder::{Builder, Role, Sort, State};
use crate::typing::{Access, Fill, Position, Use, ValueKind};

impl<'t> Builder<'t, '_> {
    pub(super) fn decls_operand(&mut self, fill: Fill, node: &mut Node<'t>) -> Vec<Decl> {
        if self.unknown.is_probe || self.dialect.is_small20() {
            return vec![self.inner_decl(Use(Access::Both, ValueKind::Int), fill, node)];
        }
        let count = self.one_of(&[1, 1, 1, 0, 2, 3]);
        let declare = |_| {
            if fill != Fill::Any && self.one_in(5) {
                return self.exported_function(node);
            }
            let kind = self.one_of(&[ValueKind::Int, ValueKind::Int, ValueKind::Bool]);
            let access = if self.one_in(5) { Access::Read } else { Access::Both };
            self.inner_decl(Use(access, kind), fill, node)
        };
        (0..count).map(declare).collect()
    }

    /// A variable, or a constant if it is only to be read.
    fn inner_decl(&mut self, Use(access, kind): Use, fill: Fill, node: &mut Node<'t>) -> Decl {
        let (construct, is_constant) = (&node.typing.construct, access == Access::Read);
        let (sort, mut init) = (kind.sort().unwrap_or(Sort::INT), self.value_of(kind));
        let name = if construct.is_sealed {
            self.helper_name()
        } else if construct.position == Position::Decl {
            // It shows whether the node's later parts see its earlier ones.
            if let Some(earlier) =
                reading_of(&node.binders, kind).filter(|_| !self.unknown.is_probe && self.one_in(3))
            {
                init = Expr::binary(neutral(sort).0, earlier, init);
            }
            self.name_inside_declaration(Use(access, kind), fill, node)
        } else {
            self.declare(if is_constant { Role::Const(sort) } else { Role::Var(sort, State::Defined) })
        };
        let make = if is_constant { Decl::constant } else { Decl::var };
        make(sort.written(), name, Some(init))
    }

    /// A name that hides an outer variable can be used afterwards whether or not it is exported, and its value
    /// shows which.
    fn name_inside_declaration(&mut self, Use(access, kind): Use, fill: Fill, node: &mut Node<'t>) -> Name {
        let hides = !self.unknown.is_probe && self.one_in(2);
        let outer = binder_role(Some(Use(Access::Both, kind))).filter(|_| hides);
        let hidden = outer.and_then(|role| self.name_to_hide(role));
        let (name, access) = match (hidden, fill) {
            (_, Fill::Fresh(Some(Use(exported, _)))) => {
                let access = if access == Access::Both { exported } else { access };
                (hidden.unwrap_or_else(|| self.new_name()), access)
            }
            (Some(hidden), _) if self.scope.role_of(hidden.name()) == outer => (hidden, access),
            _ => return self.helper_name(),
        };
        self.introduce(Binder { name, meaning: Some(Use(access, kind)) }, node)
    }

    /// It adds its argument to a variable that the node declared earlier, as a module's procedure would.
    fn exported_function(&mut self, node: &mut Node<'t>) -> Decl {
        let (name, formal) = (self.new_name(), self.helper_name());
        let is_variable = |binder: &&Binder| binder.meaning == Some(Use(Access::Both, ValueKind::Int));
        let total = node.binders.iter().find(is_variable).map_or(formal, |binder| binder.name.name());
        let sum = Expr::sum(Expr::name(total), Expr::name(formal));
        let body = vec![self.assignment(Expr::name(total), sum), Stmt::returning(Some(Expr::name(total)))];
        let name =
            self.introduce(Binder { name, meaning: Some(Use(Access::Read, ValueKind::Function)) }, node);
        let formals = vec![Formal { mode: Mode::Value, ty: Type::INT, name: formal }];
        Decl::proc(Type::INT, name, formals, Block::of(body))
    }
}
