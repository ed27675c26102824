//! Types as they are written.

use super::Unknown;

/// A base, then stars, then array lengths with the outermost first: `int*[2][3]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub base: BaseType,
    pub stars: u16,
    pub lengths: Vec<i64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BaseType {
    Int,
    Bool,
    Void,
    Nat,
    Unknown(Box<Unknown>),
}

impl Type {
    pub const INT: Type = Type::plain(BaseType::Int);
    pub const BOOL: Type = Type::plain(BaseType::Bool);
    pub const VOID: Type = Type::plain(BaseType::Void);
    pub const NAT: Type = Type::plain(BaseType::Nat);

    pub const fn plain(base: BaseType) -> Type {
        Type { base, stars: 0, lengths: Vec::new() }
    }

    pub fn array_of(mut self, length: i64) -> Type {
        self.lengths.insert(0, length);
        self
    }

    pub fn is_simple(&self) -> bool {
        self.lengths.is_empty() && matches!(self.base, BaseType::Int | BaseType::Bool | BaseType::Nat)
    }
}
