//! Opens an OCaml file: outlines it, compiles its interpreter, and probes the result.

use std::collections::HashSet;
use std::sync::Arc;

use small21_interp::term::Con;
use small21_interp::{Base, Dialect, Program};

use super::codegen::{Server, Tags};
use super::run::{Executable, Runner, Tracing, store_size, tracing};
use super::source::{File, Outline, Slice, Source};
use super::toolchain::Toolchain;
use crate::process::confinement;
use crate::target::{Grammar, Profile, SourceLine, UnknownConstructor, Unusable};

#[derive(Clone)]
pub(crate) struct Submission {
    pub(super) file: Arc<File>,
    pub(super) slice: Slice,
    pub(super) grammar: Grammar,
    pub(super) executable: Arc<Executable>,
    /// The same as bytecode, if `executable` is native and that could be built too.
    bytecode: Option<Arc<Executable>>,
    pub(super) tracing: Tracing,
}

impl Submission {
    pub fn open(text: &[u8], asked: Option<Dialect>) -> Result<(Submission, Profile), Unusable> {
        let source = Source::new(text)?;
        let toolchain = Toolchain::find()?;
        let outline = Outline::read(&source, toolchain)?;
        let file = File::new(source, outline);
        let grammar_of = |program| Grammar::reached_from(program, &file.outline.types).with_sorts();
        let slice = file.slice(|program| grammar_of(program).base() == Base::Small20)?;
        let grammar = grammar_of(slice.run.program);

        let found = grammar.dialect();
        let dialect = asked.unwrap_or(found);
        if dialect.base() != found.base() {
            return Err(Unusable::OtherBase { found, asked: dialect });
        }

        let tags = Arc::new(Tags::new(&grammar));
        let main = Server { file: &file, slice: &slice, grammar: &grammar, tags: &tags }.main(|_| Vec::new());
        let build = |toolchain: &'static Toolchain| {
            let program = toolchain.server(&main)?;
            Ok::<_, Unusable>(Arc::new(Executable {
                toolchain,
                program,
                dialect,
                tags: Arc::clone(&tags),
                branches: 0,
            }))
        };
        let (executable, bytecode) = std::thread::scope(|scope| {
            let bytecode = toolchain.is_native.then(|| scope.spawn(|| build(Toolchain::bytecode()?)));
            (build(toolchain), bytecode.and_then(|building| building.join().ok()?.ok()))
        });
        let executable = executable?;
        let constants = Runner::new(Arc::clone(&executable), &[]).start()?.constants.clone();
        let flags: Vec<_> = file.items(&slice.running).flat_map(|item| &item.switches).collect();
        let tracing = tracing(&executable, &flags)?;

        let submission = Submission { file: Arc::new(file), slice, grammar, executable, bytecode, tracing };
        let profile = submission.profile(&constants);
        Ok((submission, profile))
    }

    /// `None` if it is bytecode already.
    pub fn as_bytecode(&self) -> Result<Option<Submission>, Unusable> {
        let Executable { toolchain, dialect, ref tags, .. } = *self.executable;
        if !toolchain.is_native {
            return Ok(None);
        }
        let executable = match &self.bytecode {
            Some(built) => Arc::clone(built),
            None => {
                let toolchain = Toolchain::bytecode()?;
                let program = toolchain.server(&self.server().main(|_| Vec::new()))?;
                Arc::new(Executable { toolchain, program, dialect, tags: Arc::clone(tags), branches: 0 })
            }
        };
        Ok(Some(Submission { executable, bytecode: None, ..self.clone() }))
    }

    pub(super) fn server(&self) -> Server<'_> {
        Server { file: &self.file, slice: &self.slice, grammar: &self.grammar, tags: &self.executable.tags }
    }

    pub fn text(&self) -> &[u8] {
        self.file.source.bytes()
    }

    pub fn line_text(&self, line: SourceLine) -> Option<String> {
        self.file.source.line_text(line.number)
    }

    pub fn entry_point(&self) -> &'static str {
        self.slice.run.name
    }

    fn quiet_runner(&self) -> Runner {
        Runner::new(Arc::clone(&self.executable), &self.tracing.quiet)
    }

    pub fn bare_rate(&self, programs: &[&Program]) -> Option<f64> {
        self.quiet_runner().measure(programs)
    }

    fn profile(&self, constants: &[i64]) -> Profile {
        let (dialect, outline, server) = (self.executable.dialect, &self.file.outline, self.server());
        let constants: Vec<_> = server.constants().into_iter().zip(constants.iter().copied()).collect();
        let (reshaped, missing) = Con::of(dialect)
            .filter(|&con| !self.grammar.has(con))
            .partition(|&con| self.grammar.namesake(con).is_some());
        let mut seen = HashSet::new();
        Profile {
            dialect,
            store_size: store_size(&mut self.quiet_runner(), dialect, &constants),
            grammar: self.grammar.clone(),
            unknown: self.unknown_constructors(),
            missing,
            reshaped,
            strings: outline.strings.iter().filter(|text| seen.insert(*text)).cloned().collect(),
            warnings: outline.items.iter().filter_map(|item| self.file.warning(item)).collect(),
            has_printer: self.slice.print.is_some(),
            trace_is_off: self.tracing.is_off,
            can_trace: self.tracing.can_be_on,
            is_isolated: server.may_keep_state(),
            confinement: Some(confinement()),
        }
    }

    fn unknown_constructors(&self) -> Vec<UnknownConstructor> {
        let tests = self.file.tests(&self.slice);
        let builds = |items, name| self.file.items(items).any(|item| item.builds.contains(name));
        let unknown = self.grammar.unknown(self.executable.dialect).into_iter();
        unknown
            .map(|(sort, constructor)| UnknownConstructor {
                name: constructor.name.as_str().into(),
                sort,
                operands: constructor.fields.operands.clone(),
                built_by_interpreter: builds(&self.slice.running, &constructor.name),
                built_by_tests: builds(&tests, &constructor.name),
            })
            .collect()
    }
}
