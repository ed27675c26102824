//! The course's constructors that a file does not have as they were published.

use small21_interp::term::{Con, Sort};
use small21_interp::{Dialect, Name};

use super::template::{CourseParameters, Template, words_for};
use crate::target::Grammar;

/// A constructor of the course that needs another template.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Subject {
    pub con: Con,
    /// Only its use with `EE`, which a file may write quite differently: `Return None`.
    pub is_bare: bool,
    pub template: Template,
    /// The sort of each gap.
    pub operands: Vec<Sort>,
}

/// A subject, and the file's way to write it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mapping {
    pub subject: Subject,
    pub template: Template,
}

pub(super) const MAY_BE_BARE: [Con; 2] = [Con::Var, Con::Return];

impl Subject {
    /// A bare use comes before the general one, which would match it too.
    pub fn all(grammar: &Grammar, dialect: Dialect) -> Vec<Subject> {
        let lacking = || Con::of(dialect).filter(|&con| con != Con::Ee && !grammar.has(con));
        let bare = MAY_BE_BARE.into_iter().filter(|&con| !grammar.has(con) || !grammar.has(Con::Ee));
        let general: Vec<_> = lacking().map(|con| Subject::general(con, grammar)).collect();
        let is_part = |con| general.iter().any(|host| host.con != con && host.includes(con));
        let mut all: Vec<_> = bare.map(Subject::bare).collect();
        all.extend(general.iter().filter(|subject| !is_part(subject.con)).cloned());
        // Only a call can tell `a < b` from `b > a`, so operators wait until calls are bound.
        all.sort_by_key(|subject| subject.con.sort() == Sort::Exp && subject.operands == [Sort::Exp; 2]);
        all
    }

    fn general(con: Con, grammar: &Grammar) -> Subject {
        let mut operands = con.operands().to_vec();
        let mut parts: Vec<_> = (0..operands.len()).map(Template::Operand).collect();
        // A procedure may hold its declarations and statements itself.
        if operands.last() == Some(&Sort::BlockP) && !grammar.has(Con::BlockP) {
            let last = operands.len() - 1;
            operands.splice(last.., Con::BlockP.operands().iter().copied());
            parts[last] = Template::Con(
                Con::BlockP.name().into(),
                vec![Template::Operand(last), Template::Operand(last + 1)],
            );
        }
        Subject { con, is_bare: false, template: Template::Con(con.name().into(), parts), operands }
    }

    fn bare(con: Con) -> Subject {
        let operands = con.operands()[..con.operands().len() - 1].to_vec();
        let parts = (0..operands.len()).map(Template::Operand).chain([Template::constant(Con::Ee.name())]);
        Subject { con, is_bare: true, template: Template::Con(con.name().into(), parts.collect()), operands }
    }

    /// Whether a template for this subject also says how `con` is written.
    pub fn includes(&self, con: Con) -> bool {
        let is_procedural = matches!(self.con.sort(), Sort::Dcl | Sort::Exp | Sort::Stm);
        let is_part = |&sort: &Sort| {
            (sort == Sort::BlockP && con == Con::BlockP)
                || CourseParameters::of(sort).is_some_and(|it| it.constructors().any(|part| part == con))
        };
        !self.is_bare && (self.con == con || (is_procedural && self.con.operands().iter().any(is_part)))
    }

    pub fn show(&self) -> String {
        self.template.show(&words_for(&self.operands))
    }
}

impl Mapping {
    /// The file's constructor.
    pub fn head(&self) -> Name {
        self.template.constructors().next().expect("a mapping's template is a constructor")
    }

    /// Whether the course's name is there, as the constructor or as a tag: `Binop (Plus, e1, e2)`.
    pub fn keeps_name(&self) -> bool {
        self.template.constructors().any(|name| name.eq_ignore_ascii_case(self.subject.con.name()))
    }

    /// Whether it does more than rename the constructor and reorder its operands.
    pub fn is_wider(&self) -> bool {
        self.template.parts().iter().any(|part| !matches!(part, Template::Operand(_)))
    }

    pub fn show(&self) -> String {
        self.template.show(&words_for(&self.subject.operands))
    }
}
