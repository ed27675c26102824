//! Opens an OCaml file: outlines it, compiles its interpreter, and probes the result.

use std::sync::Arc;

use small21_interp::Dialect;

use super::analysis::Analysis;
use super::codegen::script;
use super::run::{Executable, Supervisor, Tracing, store_size, tracing};
use super::source::{Loader, Source};
use super::toolchain::{Caching, Reader, Toolchain};
use crate::target::reshaping::ReshapingTrial;
use crate::target::{Profile, Reshaping, SourceLine, Unusable};

pub(crate) struct Submission {
    pub(super) analysis: Arc<Analysis>,
    pub(super) executable: Arc<Executable>,
    pub(super) reshaping: Arc<Reshaping>,
    pub(super) tracing: Tracing,
    /// The same as bytecode, if `executable` is native and that could be built too.
    bytecode: Option<Arc<Executable>>,
}

impl Submission {
    pub fn open(
        text: &[u8],
        loader: Loader,
        asked: Option<Dialect>,
    ) -> Result<(Submission, Profile), Unusable> {
        let reader = Arc::new(Reader::default());
        let file = loader.load(Source::new(text)?, &reader, Caching::On)?;
        let analysis = Arc::new(Analysis::new(file, asked, reader, Caching::On)?);
        let toolchain = Toolchain::find()?;
        if !toolchain.is_native {
            return Submission::probe(&analysis, analysis.compile_plain(toolchain)?, None, None);
        }
        let (native, bytecode) = std::thread::scope(|scope| {
            let bytecode = scope.spawn(|| analysis.compile_plain(Toolchain::bytecode()?));
            (analysis.compile_plain(toolchain), bytecode.join().expect("compiling does not panic"))
        });
        match native
            .and_then(|native| Submission::probe(&analysis, native, bytecode.as_ref().ok().cloned(), None))
        {
            // Bytecode needs no assembler and no linker.
            Err(Unusable::Machine(cause)) if !matches!(bytecode, Err(Unusable::NoOcaml(_))) => {
                log::debug!("the file runs as bytecode, because {cause}");
                Submission::probe(&analysis, bytecode?, None, None)
            }
            opened => opened,
        }
    }

    /// Finds out by trial what the text does not say.
    pub(super) fn probe(
        analysis: &Arc<Analysis>,
        executable: Arc<Executable>,
        bytecode: Option<Arc<Executable>>,
        known: Option<&Reshaping>,
    ) -> Result<(Submission, Profile), Unusable> {
        let Analysis { grammar, dialect, is_dialect_chosen, .. } = &**analysis;
        let mut as_written =
            Supervisor::new(Arc::clone(&executable), &Arc::new(Reshaping::none(*dialect)), &[]);
        let values = as_written.start()?.constants.clone();
        // The other probes need the core's constructors, so these are bound first.
        let trial = match known {
            Some(known) => ReshapingTrial::concluded(known),
            None => ReshapingTrial::new(grammar, *dialect, !is_dialect_chosen, &mut |it, programs| {
                as_written.run_as(it, programs)
            })?,
        };
        drop(as_written);
        let reshaping = Arc::new(trial.reshaping());
        let flags: Vec<_> =
            analysis.file.items(&analysis.slice.running).flat_map(|item| &item.switches).collect();
        let tracing = tracing(&executable, &reshaping, &flags)?;
        let server = analysis.server();
        let constants: Vec<_> = server.constants().into_iter().zip(values).collect();
        let mut quiet = Supervisor::new(Arc::clone(&executable), &reshaping, &tracing.quiet);
        let store_size = store_size(&mut quiet, reshaping.dialect(), &constants)?;
        let reshaping = Arc::new(trial.settle(store_size, &mut |it, programs| quiet.run_as(it, programs))?);
        let profile = analysis.profile(&reshaping, store_size, &tracing);
        Ok((Submission { analysis: Arc::clone(analysis), executable, reshaping, tracing, bytecode }, profile))
    }

    /// The same file in another build.
    pub(super) fn with_executable(&self, executable: Arc<Executable>) -> Submission {
        Submission {
            analysis: Arc::clone(&self.analysis),
            executable,
            reshaping: Arc::clone(&self.reshaping),
            tracing: self.tracing.clone(),
            bytecode: None,
        }
    }

    /// The compiler for a build that runs few programs: `ocamlc` is done several times sooner.
    pub(super) fn quick_toolchain(&self) -> &'static Toolchain {
        Toolchain::bytecode().unwrap_or(self.executable.toolchain)
    }

    /// `None` if it is bytecode already.
    pub fn as_bytecode(&self) -> Result<Option<Submission>, Unusable> {
        if !self.executable.toolchain.is_native {
            return Ok(None);
        }
        let built =
            self.bytecode.clone().map_or_else(|| self.analysis.compile_plain(Toolchain::bytecode()?), Ok)?;
        Ok(Some(self.with_executable(built)))
    }

    /// The main file, and then the name and the text of each that it loads.
    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        let files = self.analysis.file.source.files().iter();
        files.flat_map(|file| [file.name.map_or("", |name| name.as_str()).as_bytes(), &file.bytes])
    }

    pub fn line_text(&self, line: SourceLine) -> Option<String> {
        self.analysis.file.source.line_text(line)
    }

    pub fn entry_point(&self) -> &'static str {
        self.analysis.slice.run.name
    }

    pub fn script(&self, name: &str) -> Vec<u8> {
        script(&self.analysis.file, &self.analysis.slice, name)
    }
}
