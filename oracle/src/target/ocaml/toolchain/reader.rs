//! The OCaml program that parses and type-checks a text, and reports on it: `ocaml/driver/reader.ml`.

use std::fs;
use std::sync::{Mutex, OnceLock, PoisonError};

use serde::de::DeserializeOwned;

use super::cache::{Artifact, Caching, cached};
use super::compile::{File, SUBMISSION, driver, succeed};
use super::{COMPILER_LIMITS, Toolchain};
use crate::target::Unusable;

/// It is built, or fetched from the cache, when a report is first needed that the cache lacks.
#[derive(Default)]
pub struct Reader {
    program: OnceLock<Artifact>,
}

impl Reader {
    /// `request` is the reader's arguments.
    pub fn read<T: DeserializeOwned>(
        &self,
        text: &[u8],
        request: &[&str],
        caching: Caching,
    ) -> Result<T, Unusable> {
        let toolchain = Toolchain::find()?;
        let recipe = format!("{} {request:?}", toolchain.identity());
        let inputs: Vec<_> =
            files(toolchain).iter().map(|(_, text)| *text).chain([recipe.as_bytes(), text]).collect();
        let report = cached(caching, &inputs, |scratch| {
            let reader = self.program(toolchain)?;
            fs::write(scratch.join(SUBMISSION), text)?;
            let output = succeed(toolchain.capture(&reader.path, request, scratch, COMPILER_LIMITS)?)?;
            let path = scratch.join("report.json");
            fs::write(&path, output)?;
            Ok(path)
        })?;
        serde_json::from_str(&String::from_utf8_lossy(&fs::read(&report.path)?))
            .map_err(|error| Unusable::Compiler(format!("gave a report that cannot be read: {error}")))
    }

    fn program(&self, toolchain: &Toolchain) -> Result<&Artifact, Unusable> {
        // Threads that open a class together would otherwise all build it.
        static BUILDING: Mutex<()> = Mutex::new(());
        let _turn = BUILDING.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = self.program.get() {
            return Ok(program);
        }
        let build = |toolchain: &Toolchain| {
            toolchain.build(&[("+compiler-libs", "ocamlcommon")], &files(toolchain), Caching::On)
        };
        let built = build(toolchain).or_else(|cause| {
            log::debug!("the reader is built as bytecode, because {cause}");
            Toolchain::bytecode().ok().filter(|_| toolchain.is_native).map_or(Err(cause), build)
        });
        match built {
            Ok(program) => Ok(self.program.get_or_init(|| program)),
            Err(cause) if cause.is_machine_fault() => Err(cause),
            // It holds nothing of a student's.
            Err(cause) => Err(Unusable::Machine(cause.to_string())),
        }
    }
}

fn files(toolchain: &Toolchain) -> [File<'static>; 8] {
    let (_, compat) =
        if toolchain.is_at_least((4, 14)) { driver!("compat_4_14.ml") } else { driver!("compat_4_13.ml") };
    [
        ("compat.ml", compat),
        driver!("json.ml"),
        driver!("phrases.ml"),
        driver!("facts.ml"),
        driver!("shapes.ml"),
        driver!("rewrites.ml"),
        driver!("edits.ml"),
        driver!("reader.ml"),
    ]
}
