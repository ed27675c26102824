//! What is known of a constructor that no dialect has: its shape, and the ways to use it.

mod describe;
mod space;

use std::sync::Arc;

use small21_interp::Name;
use small21_interp::tree::{Operand, Type};

/// Where a construct stands in a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    Type,
    Decl,
    Expr,
    /// No node of its own: a core construct holds a value of the new type, which is its one slot.
    Holder,
    Stmt,
    /// Only among the program's own commands.
    Command,
    /// Its last slot is the argument.
    Mode,
}

/// An operand that can be filled in several ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    Expr,
    Stmt,
    Decls,
    Type,
    Formals,
    Args,
    Body,
    Text,
    /// One of these constant constructors, such as an operator.
    Tag(Vec<Name>),
}

/// The shape of an operand. All the elements of a list share their slots.
#[derive(Clone, Debug, PartialEq)]
pub enum OperandForm {
    Slot(usize),
    Int,
    Float,
    Char,
    List(Box<OperandForm>),
    Tuple(Vec<OperandForm>),
    Data(Name, Vec<OperandForm>),
    /// An index into [`Construct::choices`].
    Choice(usize),
    /// Always this value.
    Fixed(Operand),
}

#[derive(Clone, Debug)]
pub struct Construct {
    pub name: Name,
    /// The node's own name. It is a published one where the tree has no place for `name` itself.
    pub head: Name,
    pub position: Position,
    pub operands: Vec<OperandForm>,
    pub slots: Vec<Slot>,
    /// The alternatives of each auxiliary type, with the least recursive first.
    pub choices: Vec<Vec<OperandForm>>,
    /// The strings that the student's tests give it.
    pub words: Vec<Name>,
    /// Its operands fill a law's holes, so none may rely on another, jump or return.
    pub is_sealed: bool,
}

/// What a name or an expression denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueKind {
    Int,
    Bool,
    Ints,
    Bools,
    /// An array that is shorter than the others.
    OneInt,
    /// An `Arr` of `Arr`, which the core refuses to declare.
    Grid,
    /// From `int` to `int`.
    Function,
    /// With one `int` formal.
    Procedure,
    /// A value of a type that no program can write down.
    Nameless,
    /// An index into [`Vocabulary::specimens`].
    New(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
    Both,
}

/// What may be done with a name or an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Use(pub Access, pub ValueKind);

/// What goes into a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fill {
    /// The slot offers no choice.
    Any,
    Value(ValueKind),
    Place(ValueKind),
    /// An `int` place that is the same cell each time, and has no side effect.
    StillPlace,
    Literal,
    /// `EE`
    Missing,
    /// The name of something that exists.
    Name(ValueKind),
    /// A new name, and what it is good for afterwards. Of declarations: what their variables are good for.
    Fresh(Option<Use>),
    /// One of the strings in the declaration of the typing's specimen, such as a field.
    Member(usize),
    /// One of [`Construct::words`].
    Word,
    Label,
    Type(ValueKind),
    Void,
    /// How many formals or arguments, or which tag.
    Number(usize),
}

/// A core construct that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::VariantArray)]
pub enum Holder {
    Variable,
    Constant,
    Assignment,
    Element,
    Comparison,
    ValueFormal,
    RefFormal,
    Result,
}

/// What surrounds a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Context {
    /// A statement or a declaration stands alone, and a type declares a variable.
    Plain,
    /// A type that `Array` takes in place of `Arr`, such as a matrix's.
    Array(Extent),
    Gives(Use),
    /// An expression whose type has no name is compared with itself.
    Compared,
    Formal(ValueKind, Option<Access>),
    Held(ValueKind, Holder),
}

/// What the numbers of a new type of array give for each dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    Length,
    /// The first and the last index.
    Bounds,
}

/// Which operands let a construct end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pace {
    Any,
    /// Numbers are small and positive, and conditions soon settle on this value.
    Until(bool),
    /// Numbers are zero or huge. It finds out whether they count turns.
    Extreme,
}

/// One way to use a construct.
#[derive(Clone, Debug)]
pub struct Typing {
    pub construct: Arc<Construct>,
    /// One for each slot.
    pub fills: Vec<Fill>,
    pub context: Context,
    pub pace: Pace,
    /// It works only among the statements of this other construct, as a `break` does.
    pub within: Option<Arc<Typing>>,
    /// The slot of that construct in which it stands, if not its first statement.
    pub within_slot: Option<usize>,
    /// It ends only when its statements run this other construct.
    pub exit: Option<Arc<Typing>>,
}

/// Something of a new kind that a known program declares.
#[derive(Clone, Debug)]
pub struct Specimen {
    /// The constructor of its type or of its declaration.
    pub kind: Name,
    /// An index into [`Vocabulary::settings`].
    pub setting: usize,
    pub names: Vec<Name>,
    pub ty: Option<Type>,
    pub members: Vec<Name>,
    /// Its setting never gives it a value.
    pub is_blank: bool,
}

/// All that has been learned.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub typings: Vec<Typing>,
    pub specimens: Vec<Specimen>,
    /// Programs that end `ok`, with names of their own, so that they can open any other program.
    pub settings: Vec<small21_interp::Program>,
    /// The target has no `if` of the published shape.
    pub lacks_conditional: bool,
    /// The target lets a program declare an `Arr` of `Arr`.
    pub has_grids: bool,
}

impl Construct {
    pub fn new(name: Name, position: Position) -> Construct {
        let (operands, slots, choices, words) = Default::default();
        Construct { name, head: name, position, operands, slots, choices, words, is_sealed: false }
    }

    /// Adds a slot, and gives the form that stands for it.
    pub fn slot(&mut self, slot: Slot) -> OperandForm {
        self.slots.push(slot);
        OperandForm::Slot(self.slots.len() - 1)
    }

    /// As `let x = 1 in x + x` does, or a quantifier.
    pub(crate) fn may_bind_in_last_operand(&self) -> bool {
        self.position == Position::Expr || (self.position == Position::Stmt && !self.has_statements())
    }

    pub fn has_statements(&self) -> bool {
        self.slots.iter().any(|slot| matches!(slot, Slot::Stmt | Slot::Body))
    }
}

impl ValueKind {
    /// The element and the length, if it is an array.
    pub(crate) fn array(self) -> Option<(ValueKind, u8)> {
        match self {
            ValueKind::Ints => Some((ValueKind::Int, 3)),
            ValueKind::Bools => Some((ValueKind::Bool, 3)),
            ValueKind::OneInt => Some((ValueKind::Int, 1)),
            _ => None,
        }
    }
}

impl Fill {
    /// With `bool` for `int`, or the reverse: the mistake that a missing check lets through most quietly.
    fn of_the_other_type(self) -> Option<Fill> {
        let other = match self.value_kind()? {
            ValueKind::Int => ValueKind::Bool,
            ValueKind::Bool => ValueKind::Int,
            _ => return None,
        };
        match self {
            Fill::Value(_) => Some(Fill::Value(other)),
            Fill::Place(_) => Some(Fill::Place(other)),
            _ => None,
        }
    }

    pub(crate) fn value_kind(self) -> Option<ValueKind> {
        match self {
            Fill::Value(kind) | Fill::Place(kind) | Fill::Name(kind) | Fill::Type(kind) => Some(kind),
            _ => None,
        }
    }
}

impl Context {
    pub(crate) fn value_kind(self) -> Option<ValueKind> {
        match self {
            Context::Gives(Use(_, kind)) | Context::Formal(kind, _) | Context::Held(kind, _) => Some(kind),
            Context::Plain | Context::Array(_) | Context::Compared => None,
        }
    }
}

impl Typing {
    pub fn new(construct: &Arc<Construct>, fills: Vec<Fill>, context: Context) -> Typing {
        Typing {
            construct: Arc::clone(construct),
            fills,
            context,
            pace: Pace::Any,
            within: None,
            within_slot: None,
            exit: None,
        }
    }

    pub fn at(&self, pace: Pace) -> Typing {
        Typing { pace, ..self.clone() }
    }

    /// The first specimen among its operands, or else in its context.
    pub(crate) fn specimen(&self) -> Option<usize> {
        let mut all = self.fills.iter().filter_map(|fill| fill.value_kind()).chain(self.context.value_kind());
        all.find_map(|kind| if let ValueKind::New(specimen) = kind { Some(specimen) } else { None })
    }

    pub(crate) fn gives(&self, access: Access, kind: ValueKind) -> bool {
        let is_nameless =
            self.context == Context::Compared && (access, kind) == (Access::Read, ValueKind::Nameless);
        is_nameless
            || [access, Access::Both]
                .into_iter()
                .any(|access| self.context == Context::Gives(Use(access, kind)))
    }
}

impl Vocabulary {
    /// The type as it is written, if it has one.
    pub(crate) fn written(&self, kind: ValueKind) -> Option<Type> {
        match (kind, kind.array()) {
            (_, Some((element, length))) => Some(self.written(element)?.array_of(length.into())),
            (ValueKind::Grid, _) => Some(Type::INT.array_of(3).array_of(4)),
            (ValueKind::Int, _) => Some(Type::INT),
            (ValueKind::Bool, _) => Some(Type::BOOL),
            (ValueKind::New(specimen), _) => self.specimens[specimen].ty.clone(),
            _ => None,
        }
    }
}
