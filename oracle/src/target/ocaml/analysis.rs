//! What a file's text says about its interpreter, whichever way that is compiled.

use std::collections::HashSet;
use std::sync::Arc;

use small21_interp::term::Con;
use small21_interp::{Base, Dialect};

use super::codegen::{Server, Tags};
use super::run::{Executable, Tracing};
use super::source::{File, Slice};
use super::toolchain::{Caching, Reader, Toolchain};
use crate::process::confinement;
use crate::target::{Grammar, Profile, Reshaping, UnknownConstructor, Unusable};

pub(super) struct Analysis {
    pub file: File,
    pub slice: Slice,
    pub grammar: Grammar,
    pub dialect: Dialect,
    /// The user named it, so no extension is added to it.
    pub is_dialect_chosen: bool,
    pub tags: Arc<Tags>,
    pub reader: Arc<Reader>,
    pub caching: Caching,
}

impl Analysis {
    pub fn new(
        file: File,
        asked: Option<Dialect>,
        reader: Arc<Reader>,
        caching: Caching,
    ) -> Result<Analysis, Unusable> {
        let grammar_of = |program| Grammar::reached_from(program, &file.outline.types).with_sorts();
        let slice = file.slice(|program| grammar_of(program).base() == Base::Small20)?;
        let grammar = grammar_of(slice.run.program);
        let found = grammar.dialect();
        let dialect = asked.unwrap_or(found);
        log::debug!("the file's types are those of {found}, and it is taken as {dialect}");
        if dialect.base() != found.base() {
            return Err(Unusable::OtherBase { found, asked: dialect });
        }
        Ok(Analysis {
            tags: Arc::new(Tags::new(&grammar)),
            file,
            slice,
            grammar,
            dialect,
            is_dialect_chosen: asked.is_some(),
            reader,
            caching,
        })
    }

    pub fn server(&self) -> Server<'_> {
        Server { file: &self.file, slice: &self.slice, grammar: &self.grammar, tags: &self.tags }
    }

    /// Compiles a server whose text marks so many branches.
    pub fn compile(
        &self,
        toolchain: &'static Toolchain,
        main: &[u8],
        branches: usize,
    ) -> Result<Arc<Executable>, Unusable> {
        self.compile_with(self.caching, toolchain, main, branches)
    }

    /// For a build that no later run would ask for.
    pub fn compile_once(
        &self,
        toolchain: &'static Toolchain,
        main: &[u8],
    ) -> Result<Arc<Executable>, Unusable> {
        self.compile_with(Caching::Off, toolchain, main, 0)
    }

    fn compile_with(
        &self,
        caching: Caching,
        toolchain: &'static Toolchain,
        main: &[u8],
        branches: usize,
    ) -> Result<Arc<Executable>, Unusable> {
        let program = toolchain.server(main, caching).map_err(|error| self.file.locate(error))?;
        Ok(Arc::new(Executable { toolchain, program, tags: Arc::clone(&self.tags), branches }))
    }

    pub fn compile_plain(&self, toolchain: &'static Toolchain) -> Result<Arc<Executable>, Unusable> {
        self.compile(toolchain, &self.server().main(|_| Vec::new()), 0)
    }

    pub fn profile(&self, reshaping: &Arc<Reshaping>, store_size: usize, tracing: &Tracing) -> Profile {
        let (reshaped, missing) = Con::of(reshaping.dialect())
            .filter(|&con| !self.grammar.has(con) && !reshaping.supplies(con))
            .partition(|&con| self.grammar.namesake(con).is_some());
        let mut seen = HashSet::new();
        Profile {
            dialect: reshaping.dialect(),
            store_size,
            grammar: self.grammar.clone(),
            unknown: self.unknown_constructors(reshaping),
            reshaping: Arc::clone(reshaping),
            missing,
            reshaped,
            strings: self.file.outline.strings.iter().filter(|text| seen.insert(*text)).cloned().collect(),
            warnings: self.file.warnings(),
            has_printer: self.slice.print.is_some(),
            trace_is_off: tracing.is_off,
            can_trace: tracing.can_be_on,
            is_isolated: self.server().may_keep_state(),
            confinement: Some(confinement()),
        }
    }

    fn unknown_constructors(&self, reshaping: &Reshaping) -> Vec<UnknownConstructor> {
        let tests = self.file.tests(&self.slice);
        let builds = |items, name| self.file.items(items).any(|item| item.builds.contains(name));
        let unknown = self.grammar.unknown(self.dialect).into_iter();
        unknown
            .filter(|(_, constructor)| {
                !reshaping.accounts_for(constructor.name.as_str().into(), &self.grammar)
            })
            .map(|(sort, constructor)| UnknownConstructor {
                name: constructor.name.as_str().into(),
                sort,
                operands: constructor.fields.operands.clone(),
                built_by_interpreter: builds(&self.slice.running, &constructor.name),
                built_by_tests: builds(&tests, &constructor.name),
                is_in_core: reshaping.uses(constructor.name.as_str().into()),
            })
            .collect()
    }
}
