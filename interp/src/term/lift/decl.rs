//! Lifts types and declarations.

use super::{Lifter, expected, number};
use crate::limits;
use crate::syntax::SyntaxError;
use crate::syntax::parser::Parsed;
use crate::term::{Con, Sort, Term};
use crate::tree::{BaseType, Decl, DeclKind, FoldStep, Formal, Mode, Proc, Seq, Type};

impl Lifter {
    /// A `dcl`, which may be a `SeqD` or `ED`.
    pub fn decls(&self, term: &Term) -> Parsed<Seq<Decl>> {
        self.unfold(term, Con::SeqD, |leaf| {
            if self.is(leaf, Con::Ed) {
                return Ok((FoldStep::Empty, None));
            }
            let decl = self.decl(leaf)?;
            let one_name = self.is(leaf, Con::Mvar) && matches!(decl.kind, DeclKind::Var { .. });
            Ok((if one_name { FoldStep::OneName } else { FoldStep::Item }, Some(decl)))
        })
    }

    /// One declaration, never a list of them.
    pub fn decl(&self, term: &Term) -> Parsed<Decl> {
        let kind = match self.published_decl(term)? {
            Some(kind) => kind,
            None => DeclKind::Unknown(self.unknown(term, Sort::Dcl)?),
        };
        Ok(Decl { kind, span: term.span })
    }

    /// The odd forms are told before any initialiser is lifted, so that nothing is lifted twice.
    fn published_decl(&self, term: &Term) -> Parsed<Option<DeclKind>> {
        let Some((con, [ty, second, rest @ ..])) = self.view(term, Sort::Dcl) else { return Ok(None) };
        let is_array = self.is(ty, Con::Arr);
        Ok(Some(match (con, rest) {
            (Con::Var, [init]) if is_array && self.is(init, Con::Ee) => return Ok(None),
            (Con::Var, [init]) => {
                DeclKind::Var { ty: self.ty(ty)?, name: self.name(second)?, init: self.optional(init)? }
            }
            (Con::VarN, _) => DeclKind::Var { ty: self.ty(ty)?, name: self.name(second)?, init: None },
            (Con::Const, [init]) => {
                DeclKind::Const { ty: self.ty(ty)?, name: self.name(second)?, init: self.optional(init)? }
            }
            (Con::Array, _) if is_array => {
                let mut element = self.ty(ty)?;
                DeclKind::Array { length: element.lengths.remove(0), element, name: self.name(second)? }
            }
            (Con::Array20, [length]) => {
                DeclKind::Array { element: self.ty(ty)?, length: number(length)?, name: self.name(second)? }
            }
            (Con::Pcd | Con::MultiPcd, _) if rest.iter().any(|part| self.is_new(part)) => return Ok(None),
            (Con::Pcd | Con::MultiPcd, [formals, body]) => DeclKind::Proc(Box::new(Proc {
                result: self.ty(ty)?,
                name: self.name(second)?,
                formals: self.formals(formals)?,
                body: self.nested(body, Self::body)?,
            })),
            (Con::Mvar, _) => match second.parts() {
                [name] if self.is_simple(ty) => {
                    DeclKind::Var { ty: self.ty(ty)?, name: self.name(name)?, init: None }
                }
                [] | [_] => return Ok(None),
                names => {
                    let names = names.iter().map(|name| self.name(name)).collect::<Parsed<_>>()?;
                    DeclKind::Multi { ty: self.ty(ty)?, names }
                }
            },
            _ => return Ok(None),
        }))
    }

    fn is_simple(&self, mut ty: &Term) -> bool {
        while let Some((Con::Ptr, [pointee])) = self.view(ty, Sort::Tye) {
            ty = pointee;
        }
        matches!(self.published(ty), Some(Con::Int | Con::Bool | Con::Nat))
    }

    pub(super) fn formals(&self, term: &Term) -> Parsed<Vec<Formal>> {
        self.parameters(term, [Con::Efp, Con::Sfp, Con::Esfp], |formal| {
            let Some((Con::Fp, [mode, ty, name])) = self.view(formal, Sort::Fpars) else {
                return Err(expected(formal, "a formal, `FP (mode, type, name)`"));
            };
            let mode = match self.published(mode) {
                Some(Con::Value) => Mode::Value,
                Some(Con::Ref) => Mode::Ref,
                _ => Mode::Unknown(Box::new(self.unknown(mode, Sort::Ppf)?)),
            };
            Ok(Formal { mode, ty: self.ty(ty)?, name: self.name(name)? })
        })
    }

    /// With `multiparam` a chain of `link`s that ends in `end`, otherwise one item or `none`.
    pub(super) fn parameters<T>(
        &self,
        mut term: &Term,
        [none, link, end]: [Con; 3],
        item: impl Fn(&Term) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        if !self.dialect.meets(link.needs()) {
            return if self.is(term, none) { Ok(Vec::new()) } else { Ok(vec![item(term)?]) };
        }
        let mut items = Vec::new();
        while let Some((_, [first, rest])) = self.view(term, link.sort()) {
            items.push(item(first)?);
            term = rest;
        }
        let unended = || expected(term, &format!("`{} (…)` or `{}`", link.name(), end.name()));
        self.is(term, end).then_some(items).ok_or_else(unended)
    }

    pub fn ty(&self, mut term: &Term) -> Parsed<Type> {
        let (span, mut lengths, mut stars) = (term.span, Vec::new(), 0usize);
        while let Some((Con::Arr, [element, length])) = self.view(term, Sort::Tye) {
            lengths.push(number(length)?);
            term = element;
        }
        while let Some((Con::Ptr, [pointee])) = self.view(term, Sort::Tye) {
            stars += 1;
            term = pointee;
        }
        if stars.max(lengths.len()) > limits::NESTING {
            return Err(SyntaxError::too_deep(span));
        }
        let base = match self.published(term) {
            Some(Con::Int) => BaseType::Int,
            Some(Con::Bool) => BaseType::Bool,
            Some(Con::Void) => BaseType::Void,
            Some(Con::Nat) => BaseType::Nat,
            _ => BaseType::Unknown(Box::new(self.unknown(term, Sort::Tye)?)),
        };
        Ok(Type { base, stars: stars as u16, lengths })
    }
}
