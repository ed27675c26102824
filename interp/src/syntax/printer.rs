//! Prints trees as text that parses back to the same tree.

use std::fmt::{self, Display, Write};

use super::expr::precedence;
use crate::limits::deeper;
use crate::tree::{
    BaseType, BinOp, Block, Decl, DeclKind, Expr, ExprKind, Formal, Mode, Operand, Program, Stmt, StmtKind,
    Type, Unknown,
};

/// Deeper levels are not indented further, so that the text grows in step with the tree.
const DEEPEST_INDENT: usize = 30;
const ATOM: u8 = 5;

#[derive(Default)]
pub(crate) struct Printer {
    text: String,
    depth: usize,
    pub notation: Option<Notation>,
}

/// Writes a constructor in a syntax that is for reading only, given the text of any operand.
pub(crate) type Notation = fn(&Unknown, &dyn Fn(&Operand) -> String) -> Option<String>;

pub(crate) fn in_notation(program: &Program, notation: Notation) -> String {
    printed(|printer| {
        printer.notation = Some(notation);
        printer.program(program);
    })
}

fn printed(print: impl FnOnce(&mut Printer)) -> String {
    let mut printer = Printer::default();
    print(&mut printer);
    printer.text
}

macro_rules! display_through {
    ($($node:ty => $method:ident),*) => {$(
        impl Display for $node {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&printed(|printer| printer.$method(self)))
            }
        }
    )*};
}

display_through!(Program => program, Expr => expr, Stmt => stmt, Decl => decl, Type => ty);

impl Printer {
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    pub fn show(&mut self, value: impl Display) {
        let _ = write!(self.text, "{value}");
    }

    /// What `print` would add here.
    pub fn aside(&self, print: impl FnOnce(&mut Printer)) -> String {
        printed(|printer| {
            (printer.depth, printer.notation) = (self.depth, self.notation);
            print(printer);
        })
    }

    pub fn list<T>(&mut self, open: &str, items: &[T], close: &str, print: impl Fn(&mut Self, &T)) {
        self.put(open);
        for (position, item) in items.iter().enumerate() {
            self.put(if position == 0 { "" } else { ", " });
            deeper(|| print(self, item));
        }
        self.put(close);
    }

    fn new_line(&mut self) -> &mut Self {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(DEEPEST_INDENT)));
        self
    }

    fn program(&mut self, program: &Program) {
        self.put("Program ").put(&program.name).put(" {");
        self.depth = 1;
        program.decls.iter().for_each(|decl| self.new_line().decl(decl));
        for command in program.commands.iter() {
            self.new_line();
            if let Some(label) = command.label {
                self.put(&label).put(": ");
            }
            self.stmt(&command.stmt);
        }
        self.put("\n}\n");
    }

    pub(super) fn block(&mut self, block: &Block) {
        self.group(["{", "}"], &block.decls, &block.stmts);
    }

    fn group(&mut self, [open, close]: [&str; 2], decls: &[Decl], stmts: &[Stmt]) {
        let on_one_line = fits_one_line(decls, stmts, 0);
        let gap = |printer: &mut Self| {
            if on_one_line {
                printer.put(" ")
            } else {
                printer.new_line()
            };
        };
        self.put(open);
        self.depth += 1;
        for decl in decls {
            gap(self);
            deeper(|| self.decl(decl));
        }
        for stmt in stmts {
            gap(self);
            self.stmt(stmt);
        }
        self.depth -= 1;
        gap(self);
        self.put(close);
    }

    pub(crate) fn decl(&mut self, decl: &Decl) {
        match &decl.kind {
            DeclKind::Const { ty, name, init } => self.put("const ").variable(ty, name, init.as_ref()),
            DeclKind::Var { ty, name, init } => self.variable(ty, name, init.as_ref()),
            DeclKind::Array { element, length, name } => {
                self.variable(&element.clone().array_of(*length), name, None)
            }
            DeclKind::Proc(proc) => {
                self.ty(&proc.result);
                self.put(" ").put(&proc.name).list("(", &proc.formals, ") ", Self::formal);
                self.block(&proc.body);
            }
            DeclKind::Multi { ty, names } => {
                self.ty(ty);
                self.list(" ", names, ";", |printer, name| printer.show(name));
            }
            DeclKind::Unknown(unknown) => self.unknown_item("declare @", unknown),
        }
    }

    pub fn variable(&mut self, ty: &Type, name: &str, init: Option<&Expr>) {
        self.ty(ty);
        self.put(" ").put(name).ending(" = ", init);
    }

    fn ending(&mut self, before: &str, expr: Option<&Expr>) {
        if let Some(expr) = expr {
            self.put(before).expr(expr);
        }
        self.put(";");
    }

    pub(super) fn formal(&mut self, formal: &Formal) {
        match &formal.mode {
            Mode::Value => {}
            Mode::Ref => self.show("ref "),
            Mode::Unknown(unknown) => {
                self.unknown("@", unknown);
                self.put(" ");
            }
        }
        self.ty(&formal.ty);
        self.put(" ").put(&formal.name);
    }

    pub fn ty(&mut self, ty: &Type) {
        match &ty.base {
            BaseType::Int => self.show("int"),
            BaseType::Bool => self.show("bool"),
            BaseType::Void => self.show("void"),
            BaseType::Nat => self.show("nat"),
            BaseType::Unknown(unknown) => self.unknown("@", unknown),
        }
        self.put(&"*".repeat(ty.stars.into()));
        ty.lengths.iter().for_each(|length| self.show(format_args!("[{length}]")));
    }

    pub fn stmt(&mut self, stmt: &Stmt) {
        deeper(|| match &stmt.kind {
            StmtKind::Empty => self.show(";"),
            StmtKind::Assign { place, value } => {
                self.leading_expr(place);
                self.ending(" = ", Some(value));
            }
            StmtKind::If { condition, body } => {
                self.put("if (").expr(condition);
                self.put(") ").stmt(body);
            }
            StmtKind::Call { name, args } => self.put(name).list("(", args, ");", Self::expr),
            StmtKind::Goto(label) => self.show(format_args!("goto {label};")),
            StmtKind::Return(value) => self.put("return").ending(" ", value.as_ref()),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Sequence(stmts) => self.group(["[", "]"], &[], stmts),
            StmtKind::For(for_loop) => self.for_loop(for_loop),
            StmtKind::Declare(decl) => self.small20_decl(decl),
            StmtKind::Eval(expr) => self.ending("", Some(expr)),
            StmtKind::Unknown(unknown) => self.unknown_item("@", unknown),
        })
    }

    /// An expression where a `{` would start a block.
    pub(super) fn leading_expr(&mut self, expr: &Expr) {
        let start = self.text.len();
        self.expr(expr);
        if self.text[start..].starts_with('{') {
            self.text.insert(start, '(');
            self.put(")");
        }
    }

    pub fn expr(&mut self, expr: &Expr) {
        deeper(|| match &expr.kind {
            ExprKind::Number(number) => self.show(number),
            ExprKind::Bool(truth) => self.show(truth),
            ExprKind::Name(name) => self.show(name),
            ExprKind::Element { array, index } => self.put(array).enclosed("[", index, "]"),
            ExprKind::Binary(op, operands) => self.chain(*op, operands),
            ExprKind::Apply { name, args } => self.put(name).list("(", args, ")", Self::expr),
            ExprKind::New(ty) => self.put("new ").ty(ty),
            ExprKind::Address(place) => self.put("&").operand_above(place, ATOM),
            ExprKind::Deref(pointer) => self.put("*").operand_above(pointer, ATOM),
            ExprKind::ArrayLiteral(elements) => self.list("{", elements, "}", Self::expr),
            ExprKind::Cast(ty, operand) => {
                self.put("cast(").ty(ty);
                self.enclosed(", ", operand, ")");
            }
            ExprKind::Negate(operand) => match operand.kind {
                ExprKind::Number(_) => self.enclosed("-(", operand, ")"),
                _ => self.put("-").operand_above(operand, ATOM),
            },
            ExprKind::Assign(operands) => {
                self.operand_above(&operands[0], 1);
                self.put(" = ").expr(&operands[1]);
            }
            ExprKind::Unknown(unknown) => self.unknown("@", unknown),
        })
    }

    /// A chain of operators is as deep as it is long, so it is climbed in a loop.
    fn chain(&mut self, op: BinOp, [left, right]: &[Expr; 2]) {
        let (level, chains) = precedence(op);
        let (mut leftmost, mut links) = (left, Vec::new());
        while let ExprKind::Binary(inner, operands) = &leftmost.kind
            && chains
            && precedence(*inner).0 == level
        {
            links.push((*inner, &operands[1]));
            leftmost = &operands[0];
        }
        self.operand_above(leftmost, level + u8::from(!chains));
        for (op, right) in links.into_iter().rev().chain([(op, right)]) {
            self.put(" ").put(op.into()).put(" ").operand_above(right, level + 1);
        }
    }

    fn enclosed(&mut self, open: &str, expr: &Expr, close: &str) {
        self.put(open).expr(expr);
        self.put(close);
    }

    fn operand_above(&mut self, expr: &Expr, weakest: u8) {
        let level = match expr.kind {
            ExprKind::Assign(_) => 0,
            ExprKind::Binary(op, _) => precedence(op).0,
            _ => ATOM,
        };
        if level < weakest { self.enclosed("(", expr, ")") } else { self.expr(expr) }
    }
}

/// A group stays on its line if it has two plain items at most, or one that is itself short.
fn fits_one_line(decls: &[Decl], stmts: &[Stmt], depth: usize) -> bool {
    fn fits(stmt: &Stmt, alone: bool, depth: usize) -> bool {
        depth < 4
            && match &stmt.kind {
                StmtKind::If { body, .. } => fits(body, alone, depth + 1),
                StmtKind::For(for_loop) => fits(&for_loop.body, alone, depth + 1),
                StmtKind::Block(block) => alone && fits_one_line(&block.decls, &block.stmts, depth + 1),
                StmtKind::Sequence(stmts) => alone && fits_one_line(&[], stmts, depth + 1),
                _ => true,
            }
    }
    let items = decls.len() + stmts.len();
    items <= 2
        && !decls.iter().any(|decl| matches!(decl.kind, DeclKind::Proc(_)))
        && stmts.iter().all(|stmt| fits(stmt, items == 1, depth))
}
