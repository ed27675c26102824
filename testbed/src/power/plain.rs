//! Programs from the grammar alone, blind to scopes and types. The fault benchmark's baseline.

use arbitrary::Unstructured;
use small21_gen::{Choices, folds};
use small21_interp::tree::{
    BinOp, Block, Command, Decl, DeclKind, Expr, ExprKind, ForLoop, Formal, Mode, Proc, Stmt, StmtKind, Type,
};
use small21_interp::{Dialect, Extension, Name, Program};
use strum::VariantArray;

const DEPTH: usize = 3;

pub(super) fn program(dialect: Dialect, bytes: &mut Unstructured<'_>) -> Program {
    let mut plain = Plain { dialect, bytes };
    let mut decls = plain.list(5, |plain| plain.decl(DEPTH));
    let mut commands = plain.list(6, |plain| {
        let label = (!dialect.is_small20() && plain.bytes.one_in(5)).then(|| plain.name());
        Command { label, stmt: plain.stmt(DEPTH) }
    });
    if dialect.is_small20() {
        commands.splice(0..0, decls.drain(..).map(Command::from));
    }
    let mut program = Program { name: "p".into(), decls: decls.into(), commands: commands.into() };
    folds::vary(&mut program, dialect, bytes);
    program
}

struct Plain<'b, 'd> {
    dialect: Dialect,
    bytes: &'b mut Unstructured<'d>,
}

impl Plain<'_, '_> {
    fn list<T>(&mut self, most: usize, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.bytes.below(most + 1)).map(|_| item(self)).collect()
    }

    fn parameters<T>(&mut self, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        self.list(if self.dialect.has(Extension::Multiparam) { 3 } else { 1 }, item)
    }

    fn name(&mut self) -> Name {
        self.bytes.one_of(&["x", "y", "z", "f"]).into()
    }

    fn ty(&mut self) -> Type {
        match self.bytes.below(6) {
            0 => Type::BOOL,
            1 if !self.dialect.is_small20() => Type::VOID,
            2 if self.dialect.has(Extension::Nat) => Type::NAT,
            3 if self.dialect.has(Extension::Pointers) => Type { stars: 1, ..Type::INT },
            _ => Type::INT,
        }
    }

    fn decl(&mut self, depth: usize) -> Decl {
        let (ty, name) = (self.ty(), self.name());
        match self.bytes.below(7) {
            0 => Decl::constant(ty, name, Some(self.expr(2))),
            1 => DeclKind::Array { element: ty, length: self.bytes.between(0, 4), name }.into(),
            2 if self.dialect.has(Extension::Multidecl) => {
                DeclKind::Multi { ty, names: vec![name, self.name()] }.into()
            }
            3 | 4 if depth > 0 && !self.dialect.is_small20() => {
                let formals = self.parameters(|plain| {
                    let mode = if plain.bytes.one_in(2) { Mode::Ref } else { Mode::Value };
                    Formal { mode, ty: plain.ty(), name: plain.name() }
                });
                DeclKind::Proc(Box::new(Proc { result: ty, name, formals, body: self.block(depth - 1) }))
                    .into()
            }
            _ => Decl::var(ty, name, self.bytes.one_in(2).then(|| self.expr(2))),
        }
    }

    fn block(&mut self, depth: usize) -> Block {
        Block::new(self.list(2, |plain| plain.decl(depth)), self.list(3, |plain| plain.stmt(depth)))
    }

    fn stmt(&mut self, depth: usize) -> Stmt {
        if self.dialect.is_small20() {
            return StmtKind::Eval(Expr::assign(self.expr(1), self.expr(2))).into();
        }
        match self.bytes.below(if depth == 0 { 6 } else { 10 }) {
            3 => Stmt::call(self.name(), self.parameters(|plain| plain.expr(1))),
            4 => Stmt::goto(self.name()),
            5 => Stmt::returning(self.bytes.one_in(2).then(|| self.expr(2))),
            6 => Stmt::when(self.expr(2), self.stmt(depth - 1)),
            7 => self.block(depth - 1).into(),
            8 => Stmt::sequence(self.list(3, |plain| plain.stmt(depth - 1))),
            9 if self.dialect.has(Extension::For) => {
                let (index, start, end) = (self.name(), self.expr(1), self.expr(1));
                StmtKind::For(Box::new(ForLoop { index, start, end, body: self.stmt(depth - 1) })).into()
            }
            _ => Stmt::assign(self.expr(1), self.expr(2)),
        }
    }

    fn expr(&mut self, depth: usize) -> Expr {
        let (small20, has) = (self.dialect.is_small20(), |extension| self.dialect.has(extension));
        let (pointers, arrays, nat) = (has(Extension::Pointers), has(Extension::Arrays), has(Extension::Nat));
        let inner = depth.saturating_sub(1);
        match self.bytes.below(if depth == 0 { 5 } else { 16 }) {
            0 | 1 => Expr::number(self.bytes.between(-1, 4)),
            2 => Expr::boolean(self.bytes.one_in(2)),
            5..8 => Expr::binary(self.bytes.one_of(BinOp::VARIANTS), self.expr(inner), self.expr(inner)),
            8 => Expr::element(self.name(), self.expr(inner)),
            9 if small20 => Expr::assign(self.expr(inner), self.expr(inner)),
            9 => Expr::apply(self.name(), self.parameters(|plain| plain.expr(inner))),
            10 if small20 => Expr::negate(self.expr(inner)),
            10 if pointers => Expr::allocation(self.ty()),
            11 if pointers => Expr::address(self.expr(inner)),
            12 if pointers => Expr::pointee(self.expr(inner)),
            13 if arrays => ExprKind::ArrayLiteral(self.list(3, |plain| plain.expr(inner))).into(),
            14 if nat => Expr::cast(self.ty(), self.expr(inner)),
            _ => Expr::name(self.name()),
        }
    }
}
