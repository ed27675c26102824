//! From the tree to the course's constructors, without building anything in between.

use super::Con;
use crate::limits::deeper;
use crate::tree::{
    BaseType, BinOp, Block, COMMAND, Command, Decl, DeclKind, Expr, ExprKind, FoldStep, Formal, Mode, Name,
    Operand, Program, Seq, Stmt, StmtKind, Type, Unknown,
};
use crate::{Dialect, Extension};

/// Receives an OCaml value in prefix order: each node, then its operands from the left.
pub trait Sink {
    fn known(&mut self, con: Con);
    /// A constructor given by name alone. It may belong to any type, and may be a published one.
    fn unknown(&mut self, name: Name, arity: usize);
    fn int(&mut self, number: i64);
    fn string(&mut self, text: Name);
    fn float(&mut self, number: f64);
    fn char(&mut self, byte: u8);
    fn list(&mut self, length: usize);
    /// A tuple, or a record with its fields in order.
    fn tuple(&mut self, length: usize);
}

/// Gives `program` to `sink` as a value of the dialect's `prog` type.
pub fn lower(program: &Program, dialect: Dialect, sink: &mut impl Sink) {
    Lowering { dialect, sink }.program(program);
}

struct Lowering<'s, S> {
    dialect: Dialect,
    sink: &'s mut S,
}

impl<S: Sink> Lowering<'_, S> {
    fn program(&mut self, program: &Program) {
        if self.dialect.is_small20() {
            self.named(Con::Prog20, program.name);
            self.sink.known(Con::Seq);
            self.sink.list(program.commands.len());
            return program.commands.iter().for_each(|command| self.stmt(&command.stmt));
        }
        self.named(Con::Prog, program.name);
        self.sink.known(Con::Block);
        self.decls(&program.decls);
        self.folded(&program.commands, Con::SeqC, &[Con::UnL, Con::Es], |this, command, _| {
            this.command(command)
        });
    }

    fn named(&mut self, con: Con, name: Name) {
        self.sink.known(con);
        self.sink.string(name);
    }

    fn folded<T>(
        &mut self,
        seq: &Seq<T>,
        pair: Con,
        empty: &[Con],
        lower_item: impl Fn(&mut Self, &T, FoldStep),
    ) {
        let mut items = seq.iter();
        seq.fold.walk(seq.len(), |step| match step {
            FoldStep::Pair => self.sink.known(pair),
            FoldStep::Empty => empty.iter().for_each(|&con| self.sink.known(con)),
            _ => lower_item(self, items.next().expect("a fold has one leaf for each item"), step),
        });
    }

    fn command(&mut self, command: &Command) {
        if let (None, StmtKind::Unknown(Unknown { name, operands })) = (command.label, &command.stmt.kind)
            && *name == COMMAND
            && operands.len() == 1
        {
            return self.operands(operands);
        }
        match command.label {
            Some(label) => self.named(Con::LabC, label),
            None => self.sink.known(Con::UnL),
        }
        self.stmt(&command.stmt);
    }

    fn block(&mut self, con: Con, block: &Block) {
        self.sink.known(con);
        deeper(|| self.decls(&block.decls));
        self.stmts(&block.stmts);
    }

    fn stmts(&mut self, stmts: &Seq<Stmt>) {
        self.folded(stmts, Con::SeqS, &[Con::Es], |this, stmt, _| this.stmt(stmt));
    }

    fn decls(&mut self, decls: &Seq<Decl>) {
        self.folded(decls, Con::SeqD, &[Con::Ed], |this, decl, step| match &decl.kind {
            DeclKind::Var { ty, name, init: None }
                if step == FoldStep::OneName && ty.is_simple() && this.dialect.has(Extension::Multidecl) =>
            {
                this.multi(ty, &[*name]);
            }
            _ => this.decl(decl),
        });
    }

    fn decl(&mut self, decl: &Decl) {
        let small20 = self.dialect.is_small20();
        match &decl.kind {
            DeclKind::Var { ty, name, init: None } if small20 => self.typed_name(Con::VarN, ty, *name),
            DeclKind::Const { ty, name, init } | DeclKind::Var { ty, name, init } => {
                let constant = matches!(decl.kind, DeclKind::Const { .. });
                self.typed_name(if constant { Con::Const } else { Con::Var }, ty, *name);
                self.optional(init.as_ref());
            }
            DeclKind::Array { element, length, name } if small20 => {
                self.typed_name(Con::Array20, element, *name);
                self.sink.int(*length);
            }
            DeclKind::Array { element, length, name } => {
                self.sink.known(Con::Array);
                self.sink.known(Con::Arr);
                self.ty(element);
                self.sink.int(*length);
                self.sink.string(*name);
            }
            DeclKind::Proc(proc) => {
                self.typed_name(self.by_arity(Con::Pcd, Con::MultiPcd), &proc.result, proc.name);
                self.formals(&proc.formals);
                self.block(Con::BlockP, &proc.body);
            }
            DeclKind::Multi { ty, names } => self.multi(ty, names),
            DeclKind::Unknown(unknown) => self.unknown(unknown),
        }
    }

    fn typed_name(&mut self, con: Con, ty: &Type, name: Name) {
        self.sink.known(con);
        self.ty(ty);
        self.sink.string(name);
    }

    fn multi(&mut self, ty: &Type, names: &[Name]) {
        self.sink.known(Con::Mvar);
        self.ty(ty);
        self.sink.list(names.len());
        names.iter().for_each(|&name| self.sink.string(name));
    }

    fn by_arity(&self, single: Con, multiple: Con) -> Con {
        if self.dialect.has(Extension::Multiparam) { multiple } else { single }
    }

    /// With `multiparam` a chain of `link`s that ends in `end`, otherwise one item or `none`.
    fn parameters<T>(
        &mut self,
        items: &[T],
        [none, link, end]: [Con; 3],
        lower_item: impl Fn(&mut Self, &T),
    ) {
        if self.dialect.has(Extension::Multiparam) {
            for item in items {
                self.sink.known(link);
                lower_item(self, item);
            }
            return self.sink.known(end);
        }
        match items.first() {
            Some(item) => lower_item(self, item),
            None => self.sink.known(none),
        }
    }

    fn formals(&mut self, formals: &[Formal]) {
        self.parameters(formals, [Con::Efp, Con::Sfp, Con::Esfp], |this, formal| {
            this.sink.known(Con::Fp);
            match &formal.mode {
                Mode::Value => this.sink.known(Con::Value),
                Mode::Ref => this.sink.known(Con::Ref),
                Mode::Unknown(unknown) => this.unknown(unknown),
            }
            this.ty(&formal.ty);
            this.sink.string(formal.name);
        });
    }

    fn args(&mut self, args: &[Expr]) {
        self.parameters(args, [Con::Eap, Con::Sap, Con::Esap], |this, arg| this.over(Con::Ap, [arg]));
    }

    fn ty(&mut self, ty: &Type) {
        ty.lengths.iter().for_each(|_| self.sink.known(Con::Arr));
        (0..ty.stars).for_each(|_| self.sink.known(Con::Ptr));
        match &ty.base {
            BaseType::Int => self.sink.known(Con::Int),
            BaseType::Bool => self.sink.known(Con::Bool),
            BaseType::Void => self.sink.known(Con::Void),
            BaseType::Nat => self.sink.known(Con::Nat),
            BaseType::Unknown(unknown) => self.unknown(unknown),
        }
        ty.lengths.iter().rev().for_each(|&length| self.sink.int(length));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Empty => self.sink.known(Con::Es),
            StmtKind::Assign { place, value } => self.over(Con::Upd, [place, value]),
            StmtKind::If { condition, body } => {
                self.over(Con::IfT, [condition]);
                deeper(|| self.stmt(body));
            }
            StmtKind::Call { name, args } => {
                self.named(self.by_arity(Con::Call, Con::MultiCall), *name);
                self.args(args);
            }
            StmtKind::Goto(label) => self.named(Con::Goto, *label),
            StmtKind::Return(value) => {
                self.sink.known(Con::Return);
                self.optional(value.as_ref());
            }
            StmtKind::Block(block) => deeper(|| self.block(Con::BlockS, block)),
            StmtKind::Sequence(stmts) => deeper(|| self.stmts(stmts)),
            StmtKind::For(for_loop) => {
                self.named(Con::ForInit, for_loop.index);
                self.expr(&for_loop.start);
                self.expr(&for_loop.end);
                deeper(|| self.stmt(&for_loop.body));
            }
            StmtKind::Declare(decl) => {
                self.sink.known(Con::StmD);
                self.decl(decl);
            }
            StmtKind::Eval(expr) => {
                self.sink.known(Con::StmC);
                self.over(Con::Cmd, [expr]);
            }
            StmtKind::Unknown(unknown) => self.unknown(unknown),
        }
    }

    fn optional(&mut self, expr: Option<&Expr>) {
        match expr {
            Some(expr) => self.expr(expr),
            None => self.sink.known(Con::Ee),
        }
    }

    fn over<const N: usize>(&mut self, con: Con, operands: [&Expr; N]) {
        self.sink.known(con);
        deeper(|| operands.into_iter().for_each(|operand| self.expr(operand)));
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(number) => {
                self.sink.known(Con::N);
                self.sink.int(*number);
            }
            ExprKind::Bool(truth) => {
                self.sink.known(Con::B);
                self.sink.known(if *truth { Con::True } else { Con::False });
            }
            ExprKind::Name(name) => self.named(Con::Val, *name),
            ExprKind::Element { array, index } => {
                self.named(if self.dialect.is_small20() { Con::GetArrow } else { Con::Arrow1 }, *array);
                self.expr(index);
            }
            ExprKind::Binary(op, operands) => self.over(operator(*op), operands.each_ref()),
            ExprKind::Apply { name, args } => {
                self.named(self.by_arity(Con::Apply, Con::MultiApply), *name);
                self.args(args);
            }
            ExprKind::New(ty) => {
                self.sink.known(Con::New);
                self.ty(ty);
            }
            ExprKind::Address(place) => self.over(Con::Addr, [place]),
            ExprKind::Deref(pointer) => self.over(Con::Deref, [pointer]),
            ExprKind::ArrayLiteral(elements) => {
                self.sink.known(Con::ArrayE);
                self.sink.list(elements.len());
                elements.iter().for_each(|element| self.expr(element));
            }
            ExprKind::Cast(ty, operand) => {
                self.sink.known(Con::Cast);
                self.ty(ty);
                self.expr(operand);
            }
            ExprKind::Negate(operand) => self.over(Con::Neg, [operand]),
            ExprKind::Assign(operands) => self.over(Con::Upd20, operands.each_ref()),
            ExprKind::Unknown(unknown) => self.unknown(unknown),
        }
    }

    fn unknown(&mut self, unknown: &Unknown) {
        self.sink.unknown(unknown.name, unknown.operands.len());
        self.operands(&unknown.operands);
    }

    fn operands(&mut self, operands: &[Operand]) {
        for operand in operands {
            deeper(|| match operand {
                Operand::Expr(expr) => self.expr(expr),
                Operand::Stmt(stmt) => self.stmt(stmt),
                Operand::Type(ty) => self.ty(ty),
                Operand::Decls(decls) => self.decls(decls),
                Operand::Formals(formals) => self.formals(formals),
                Operand::Args(args) => self.args(args),
                Operand::Body(block) => self.block(Con::BlockP, block),
                Operand::Text(text) => self.sink.string(*text),
                Operand::Int(number) => self.sink.int(*number),
                Operand::Float(number) => self.sink.float(*number),
                Operand::Char(byte) => self.sink.char(*byte),
                Operand::List(parts) => {
                    self.sink.list(parts.len());
                    self.operands(parts);
                }
                Operand::Tuple(parts) => {
                    self.sink.tuple(parts.len());
                    self.operands(parts);
                }
                Operand::Data(data) => self.unknown(data),
            });
        }
    }
}

pub(super) fn operator(op: BinOp) -> Con {
    match op {
        BinOp::Plus => Con::Plus,
        BinOp::Minus => Con::Minus,
        BinOp::Less => Con::Lt,
        BinOp::Greater => Con::Gt,
        BinOp::Equal => Con::Eq,
        BinOp::Or => Con::Or,
    }
}
