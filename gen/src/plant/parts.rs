//! The wrong parts that faulty constructs are made of.

use small21_interp::machine::Ty;
use small21_interp::tree::{BinOp, Block, Decl, Expr, Stmt, Type};
use small21_interp::{Extension, Name};

use crate::Choices;
use crate::builder::{Builder, Role, Sort};
use crate::rules::proc_decl;

/// What a name can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entity {
    Const,
    Var,
    Array,
    Proc,
    Label,
}

impl Entity {
    fn of(role: Role) -> Option<Entity> {
        match role {
            Role::Const(_) => Some(Entity::Const),
            Role::Var(..) | Role::Counter(_) => Some(Entity::Var),
            Role::Array { .. } => Some(Entity::Array),
            Role::Proc(_) => Some(Entity::Proc),
            Role::Label => Some(Entity::Label),
            Role::LoopIndex(_) | Role::Unusable => None,
        }
    }
}

impl Builder<'_, '_> {
    /// Any sort of the dialect, whatever this program's features.
    pub fn any_sort(&mut self) -> Sort {
        let base = match self.below(5) {
            0 | 1 => Sort::INT,
            2 if self.dialect.has(Extension::Nat) => Sort::NAT,
            _ => Sort::BOOL,
        };
        match self.below(6) {
            3 | 4 if self.dialect.has(Extension::Pointers) => base.pointer(),
            5 if self.dialect.has(Extension::Pointers) => base.pointer().pointer(),
            _ => base,
        }
    }

    /// A sort whose type passes `suits`, which must accept `int` or `bool`.
    pub fn sort_where(&mut self, suits: impl Fn(Ty) -> bool) -> Sort {
        let drawn = (0..4).map(|_| self.any_sort()).find(|sort| suits(sort.ty));
        drawn.unwrap_or(if suits(Ty::BOOL) { Sort::BOOL } else { Sort::INT })
    }

    /// A sound expression whose type `accepted` refuses. It may be an array.
    pub fn expr_outside(&mut self, accepted: impl Fn(Ty) -> bool) -> Expr {
        if self.dialect.has(Extension::Arrays) && self.one_in(5) {
            return self.any_array_value();
        }
        let sort = self.sort_where(|ty| !accepted(ty));
        // A call's result was checked once already, which tempts an interpreter to trust it.
        if !self.dialect.is_small20() && self.one_in(8) {
            let exit = Stmt::returning(Some(self.literal(sort)));
            return self.apply_new(sort, vec![exit]);
        }
        self.expr(sort)
    }

    /// An expression that fits `sort`, or with `wrong` one that does not.
    pub fn fitting_unless(&mut self, wrong: bool, sort: Sort) -> Expr {
        if wrong { self.expr_outside(|ty| ty.fits(sort.ty)) } else { self.fitting(sort) }
    }

    /// An operand that is never evaluated. It often has an error of its own, to show if it is.
    pub fn unevaluated(&mut self) -> Expr {
        match self.below(4) {
            0 => self.expr(Sort::INT),
            1 => Expr::binary(BinOp::Less, Expr::number(1), Expr::boolean(true)),
            _ => Expr::name(self.helper_name()),
        }
    }

    /// `sort` as it is written, or with `wrong` a type that is not simple.
    pub fn type_unless(&mut self, wrong: bool, sort: Sort) -> Type {
        match self.below(3) {
            _ if !wrong => sort.written(),
            0 => self.void_type(),
            _ => self.array_type(sort),
        }
    }

    /// `void`, or a pointer to it.
    pub fn void_type(&mut self) -> Type {
        Type { stars: (self.dialect.has(Extension::Pointers) && self.one_in(3)).into(), ..Type::VOID }
    }

    pub fn array_type(&mut self, element: Sort) -> Type {
        element.written().array_of(self.between(1, 3))
    }

    /// A bound name that stands for one of `entities`. The first of them must exist in every dialect.
    pub fn name_of(&mut self, entities: &[Entity]) -> Name {
        let entity = self.one_of(entities);
        if entity != Entity::Label && self.scope.outer_decls().is_some() && self.one_in(2) {
            return self.name_that_hides(entity, entities);
        }
        match self.pick_name(|role| Entity::of(role) == Some(entity)) {
            Some(name) => name,
            None if entity == Entity::Label || (entity == Entity::Proc && self.dialect.is_small20()) => {
                self.hoist_entity(entities[0])
            }
            None => self.hoist_entity(entity),
        }
    }

    /// Further out the name stands for none of `entities`, so a lookup that passes over them finds that.
    fn name_that_hides(&mut self, entity: Entity, entities: &[Entity]) -> Name {
        let name = self.hoist_entity(entity);
        let hidden =
            [Entity::Var, Entity::Array, Entity::Proc].into_iter().find(|other| !entities.contains(other));
        let decl = self.entity_decl(hidden.unwrap_or(Entity::Var), name, Sort::INT);
        self.scope.outer_decls().expect("the caller is in an inner block").push(decl);
        name
    }

    fn hoist_entity(&mut self, entity: Entity) -> Name {
        let sort = self.sort();
        self.hoist(|builder, name| builder.entity_decl(entity, name, sort))
    }

    fn entity_decl(&mut self, entity: Entity, name: Name, sort: Sort) -> Decl {
        match entity {
            Entity::Const => Decl::constant(sort.written(), name, Some(self.literal(sort))),
            Entity::Array => Decl::array(sort.written(), name, 2),
            Entity::Proc => proc_decl(self.one_in(2).then_some(sort), name, Vec::new(), Block::default()),
            Entity::Var | Entity::Label => Decl::var(sort.written(), name, Some(self.literal(sort))),
        }
    }

    /// The name for a faulty declaration: with `duplicate`, one that the top frame binds already.
    pub fn declared_name(&mut self, duplicate: bool) -> Name {
        if !duplicate {
            return self.helper_name();
        }
        let locals = self.scope.local_entries();
        if locals.is_empty() || self.one_in(4) {
            let entities = [Entity::Var, Entity::Const, Entity::Array, Entity::Proc];
            let entity = self.one_of(&entities[..if self.dialect.is_small20() { 3 } else { 4 }]);
            return self.hoist_entity(entity);
        }
        let entry = locals.start + self.below(locals.len());
        self.scope[entry].name
    }

    /// An array that is in scope, with its element sort and length.
    pub fn some_array(&mut self) -> (Name, Sort, u8) {
        self.pick_array(|_| true).unwrap_or_else(|| self.unwritten_array())
    }

    pub fn unwritten_array(&mut self) -> (Name, Sort, u8) {
        let (element, length) = (self.any_sort(), self.one_of(&[2, 1, 3]));
        let name = self.hoist(|_, name| Decl::array(element.written(), name, length.into()));
        (name, element, length)
    }

    /// Any sound expression whose value is an array.
    pub fn any_array_value(&mut self) -> Expr {
        let is_full = |role| matches!(role, Role::Array { element, length, .. } if role == Role::full_array(element, length));
        if let Some(entry) = self.pick(is_full).filter(|_| self.one_in(2)) {
            return Expr::name(self.scope[entry].name);
        }
        let (element, length) = (self.any_sort(), self.one_of(&[1, 2]));
        self.array_literal(element, length)
    }
}
