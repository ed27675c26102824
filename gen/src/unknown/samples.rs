//! Programs that are known to work, above all the student's own tests: what they declare, and their
//! statements in other programs.

use itertools::Itertools;
use small21_interp::term::Con;
use small21_interp::tree::{
    BaseType, Decl, DeclKind, Flow, Node, Operand, Stmt, StmtKind, Type, Unknown, Walk,
};
use small21_interp::{Name, Program};

use super::reachability::mark_bearers;
use crate::Choices;
use crate::builder::Builder;
use crate::rewrite::{self, Renaming, owned_texts};
use crate::typing::{Specimen, Vocabulary};

/// Each specimen multiplies the typings to try.
const MOST_SPECIMENS: usize = 5;
const MOST_OF_A_KIND: usize = 3;

/// The strings that `programs` give to a constructor.
pub fn words_given_to<'p>(constructor: Name, programs: impl Iterator<Item = &'p Program>) -> Vec<Name> {
    let given = programs.flat_map(owned_texts).filter(|(owner, _)| *owner == constructor);
    given.map(|(_, text)| text).unique().collect()
}

/// The operands of the first use of a constructor in `programs`.
pub fn operands_given_to(constructor: Name, programs: &[Program]) -> Vec<Operand> {
    let operands = |node| match node {
        Node::Unknown(Unknown { name, operands }) if *name == constructor => Some(operands),
        _ => None,
    };
    programs.iter().flat_map(|program| program.gather(operands)).next().cloned().unwrap_or_default()
}

/// The strings in a node, and the names that its own declarations bind.
fn members(unknown: &Unknown) -> Vec<Name> {
    let mut members = Vec::new();
    unknown.walk(|node| {
        match node {
            Node::Text(text) => members.push(*text),
            Node::Decl(decl) => members.extend(decl.names()),
            _ => {}
        }
        Flow::skip_if(matches!(node, Node::Decl(_)))
    });
    members.into_iter().unique().collect()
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
        let texts = owned_texts(program).into_iter().map(|(_, text)| text);
        let names = rewrite::declared_names(program);
        let with_texts = names.iter().copied().chain(texts).unique().collect();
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
            // In `Record (Rec [("x", Int)], "p")` the first string is only a field.
            let own = |operand: &Operand| members.iter().position(|it| *operand == Operand::Text(*it));
            let position = unknown.operands.iter().find_map(own).unwrap_or(0);
            let name = (!members.is_empty()).then(|| members.remove(position))?;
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
