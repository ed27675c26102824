//! One textbook construct: its operands, how it is shown, and its translation.

use super::choice::Setting;
use super::operands::Operands;
use crate::tree::Operand;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    Stmt,
    Expr,
    Decl,
    Type,
    /// It is written as a mode. The formal's type and name are its last two operands.
    Formal,
    /// It is written as an expression.
    Argument,
}

/// What an operand is. A file may have a narrower or a wider one in its place.
#[derive(Clone, Debug)]
pub enum Sort {
    Expr,
    /// An expression, for which a file may take only a name.
    Place,
    /// An expression, for which a file may take only a literal.
    Number,
    /// An expression that is `EE` where it is absent.
    Initialiser,
    Name,
    /// A name such as `e1`, for which a file may take the number.
    Label,
    Length,
    Stmt,
    Type,
    Decls,
    List(List),
}

/// An item with one role is that operand, and any other is a tuple.
#[derive(Clone, Debug)]
pub struct List {
    pub roles: Vec<Role>,
    /// How many items a file may have side by side, in place of a list.
    pub fixed_lengths: &'static [usize],
    pub notation: &'static str,
    pub separator: &'static str,
}

#[derive(Clone, Debug)]
pub struct Role {
    pub name: &'static str,
    pub sort: Sort,
    pub is_optional: bool,
}

pub(super) fn role(name: &'static str, sort: Sort) -> Role {
    Role { name, sort, is_optional: false }
}

pub(super) fn optional(name: &'static str, sort: Sort) -> Role {
    Role { name, sort, is_optional: true }
}

/// Items of one role, with commas between them.
pub(super) fn list_of(name: &'static str, sort: Sort, fixed_lengths: &'static [usize]) -> Sort {
    Sort::List(List { roles: vec![role(name, sort)], fixed_lengths, notation: "", separator: ", " })
}

/// It gives a statement, an expression, declarations or a type, by the construct's position. For a formal it gives
/// a body, whose declarations come before the procedure's and whose statements come after.
type Translation = dyn Fn(&mut Operands, &mut Setting) -> Option<Operand> + Send + Sync;

pub struct Construct {
    pub name: &'static str,
    pub position: Position,
    pub roles: Vec<Role>,
    /// Templates for [`super::fill`].
    pub notation: String,
    pub sentence: String,
    /// Constructors of the course with which a file may write it.
    pub borrows: &'static [&'static str],
    /// Operands of one sort cannot change places, since that would be another construct.
    pub keeps_order: bool,
    /// It shows nothing alone, so the trial of another construct may be what finds it.
    pub is_auxiliary: bool,
    /// Names that say that a constructor is meant to be this construct.
    pub hints: &'static [&'static str],
    /// A program that tells it from a near relation. With a hint, a file that gets this wrong has slipped.
    pub telltale: Option<String>,
    pub(super) translation: Box<Translation>,
}

impl Construct {
    pub(super) fn new<T: Into<Operand>>(
        name: &'static str,
        position: Position,
        roles: impl Into<Vec<Role>>,
        [notation, sentence]: [&str; 2],
        translation: impl Fn(&mut Operands, &mut Setting) -> Option<T> + Send + Sync + 'static,
    ) -> Construct {
        Construct {
            name,
            position,
            roles: roles.into(),
            notation: notation.to_owned(),
            sentence: sentence.to_owned(),
            borrows: &[],
            keeps_order: false,
            is_auxiliary: false,
            hints: &[],
            telltale: None,
            translation: Box::new(move |operands, setting| translation(operands, setting).map(Into::into)),
        }
    }

    pub(super) fn in_order(self) -> Construct {
        Construct { keeps_order: true, ..self }
    }

    pub(super) fn auxiliary(self) -> Construct {
        Construct { is_auxiliary: true, ..self }
    }

    pub(super) fn borrowing(self, borrows: &'static [&'static str]) -> Construct {
        Construct { borrows, ..self }
    }
}
