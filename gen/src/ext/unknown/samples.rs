//! Programs that are known to work, above all the student's own tests: what they declare, and their
//! statements in other programs.

use small21_interp::term::Con;
use small21_interp::tree::visit::Visit;
use small21_interp::tree::{BaseType, Decl, DeclKind, Operand, Stmt, StmtKind, Type, Unknown};
use small21_interp::{Name, Program};

use super::model::{Specimen, Vocabulary};
use super::reachability::mark_bearers;
use crate::Choices;
use crate::rewrite::{self, Renaming, distinct};
use crate::rules::Builder;

/// Each specimen multiplies the typings to try.
const MOST_SPECIMENS: usize = 5;
const MOST_OF_A_KIND: usize = 3;

/// The strings under unknown constructors, each with the outermost constructor of its node.
#[derive(Default)]
pub(crate) struct Texts {
    pub found: Vec<(Name, Name)>,
    owner: Option<Name>,
}

impl Visit for Texts {
    fn text(&mut self, text: &Name) {
        self.found.extend(self.owner.map(|owner| (owner, *text)));
    }

    fn unknown(&mut self, unknown: &Unknown) {
        let outer = self.owner.replace(unknown.name);
        self.walk_unknown(unknown);
        self.owner = outer;
    }

    fn operand(&mut self, operand: &Operand) {
        match operand {
            Operand::Data(data) => self.walk_unknown(data),
            _ => self.walk_operand(operand),
        }
    }
}

/// The strings that `programs` give to a constructor.
pub fn words_given_to<'p>(constructor: Name, programs: impl Iterator<Item = &'p Program>) -> Vec<Name> {
    let mut texts = Texts::default();
    programs.for_each(|program| texts.program(program));
    distinct(texts.found.into_iter().filter(|(owner, _)| *owner == constructor).map(|(_, text)| text))
}

/// The operands of the first use of a constructor in `programs`.
pub fn operands_given_to(constructor: Name, programs: &[Program]) -> Vec<Operand> {
    struct FirstUse(Name, Option<Vec<Operand>>);
    impl Visit for FirstUse {
        fn unknown(&mut self, unknown: &Unknown) {
            if unknown.name == self.0 {
                self.1.get_or_insert_with(|| unknown.operands.clone());
            }
            self.walk_unknown(unknown);
        }
    }
    let mut first = FirstUse(constructor, None);
    programs.iter().for_each(|program| first.program(program));
    first.1.unwrap_or_default()
}

/// The strings in a node, and the names that its own declarations bind.
fn members(unknown: &Unknown) -> Vec<Name> {
    struct Members(Vec<Name>);
    impl Visit for Members {
        fn text(&mut self, text: &Name) {
            self.0.push(*text);
        }

        fn decl(&mut self, decl: &Decl) {
            self.0.extend(decl.names());
        }
    }
    let mut found = Members(Vec::new());
    found.unknown(unknown);
    distinct(found.0.into_iter())
}

impl Vocabulary {
    /// Keeps a program that ends `ok` as a setting, with specimens of the `kinds` that it declares.
    /// Its names change, and its strings too if it still `works` then.
    pub fn add_setting(
        &mut self,
        program: &Program,
        kinds: &[Name],
        mut works: impl FnMut(&Program) -> bool,
    ) {
        let setting = self.settings.len();
        let mut texts = Texts::default();
        texts.program(program);
        let names = rewrite::declared_names(program);
        let with_texts = distinct(names.iter().copied().chain(texts.found.iter().map(|&(_, text)| text)));
        let renamed = |own: Vec<Name>| {
            let mut program = program.clone();
            let pairs = own.into_iter().map(|name| (name, format!("{name}_{setting}").as_str().into()));
            Renaming(pairs.collect()).apply(&mut program);
            mark_bearers(&mut program, |_| false);
            program
        };
        let Some(program) = [with_texts, names].into_iter().map(renamed).find(|program| works(program))
        else {
            return;
        };
        let items = program.commands.iter().filter_map(|command| match &command.stmt.kind {
            StmtKind::Declare(decl) => Some(&**decl),
            _ => None,
        });
        let is_idle = program
            .commands
            .iter()
            .all(|command| matches!(command.stmt.kind, StmtKind::Empty | StmtKind::Declare(_)));
        let mut earlier: Vec<Specimen> = Vec::new();
        for specimen in program.decls.iter().chain(items).filter_map(|decl| specimen(decl, setting, is_idle))
        {
            match earlier.iter_mut().find(|other| other.ty.is_some() && other.ty == specimen.ty) {
                Some(other) => other.names.extend(specimen.names),
                None => earlier.push(with_members_of_its_type(specimen, &earlier)),
            }
        }
        earlier
            .into_iter()
            .filter(|specimen| kinds.contains(&specimen.kind))
            .for_each(|specimen| self.add_specimen(specimen));
        self.settings.push(program);
    }

    fn add_specimen(&mut self, specimen: Specimen) {
        let of_its_kind = || self.specimens.iter().filter(|other| other.kind == specimen.kind);
        let is_known = of_its_kind().any(|other| other.ty.is_some() && other.ty == specimen.ty);
        if !is_known && of_its_kind().count() < MOST_OF_A_KIND && self.specimens.len() < MOST_SPECIMENS {
            self.specimens.push(specimen);
        }
    }
}

/// An idle setting has only declarations.
fn specimen(decl: &Decl, setting: usize, is_idle: bool) -> Option<Specimen> {
    match &decl.kind {
        DeclKind::Var { ty, name, init } if ty.lengths.is_empty() => {
            let BaseType::Unknown(unknown) = &ty.base else { return None };
            Some(Specimen {
                kind: unknown.name,
                setting,
                names: vec![*name],
                ty: Some(ty.clone()),
                members: members(unknown),
                is_blank: init.is_none() && is_idle,
            })
        }
        DeclKind::Unknown(unknown) => {
            let mut members = members(unknown);
            let name = (!members.is_empty()).then(|| members.remove(0))?;
            Some(Specimen {
                kind: array_kind(unknown).unwrap_or(unknown.name),
                setting,
                names: vec![name],
                ty: None,
                members,
                is_blank: is_idle,
            })
        }
        _ => None,
    }
}

/// In `Array (Mat (Int, 2, 3), "m")` what is new is the type.
fn array_kind(decl: &Unknown) -> Option<Name> {
    match decl.operands.first().filter(|_| decl.name == Con::Array.name())? {
        Operand::Type(Type { base: BaseType::Unknown(ty), .. }) => Some(ty.name),
        _ => None,
    }
}

/// A type that only names an earlier declaration has that declaration's members.
fn with_members_of_its_type(specimen: Specimen, earlier: &[Specimen]) -> Specimen {
    let named = earlier.iter().find(|other| other.ty.is_none() && other.names == specimen.members);
    Specimen { members: named.map_or(&specimen.members, |other| &other.members).clone(), ..specimen }
}

impl Builder<'_, '_> {
    /// Makes a setting open the program, with its first `commands` at least.
    pub(super) fn include(&mut self, setting: usize, commands: usize) {
        match self.unknown.settings.iter_mut().find(|(other, _)| *other == setting) {
            Some((_, kept)) => *kept = commands.max(*kept),
            None => self.unknown.settings.push((setting, commands)),
        }
    }

    /// A statement of a setting, after all that came before it there.
    pub(super) fn borrowed_stmt(&mut self) -> Option<Stmt> {
        let setting = self.below(self.vocabulary().settings.len());
        let commands = &self.vocabulary().settings.get(setting)?.commands;
        let position = self.below(commands.len());
        let stmt = commands.get(position)?.stmt.clone();
        self.include(setting, position);
        Some(stmt)
    }
}
