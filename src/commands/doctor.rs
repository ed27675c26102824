use std::path::Path;

use anyhow::Result;
use small21_oracle::process;
use small21_oracle::target::ocaml::{Toolchain, cache_folder};
use small21_oracle::target::{OpenOptions, Spec, Target};

use crate::report::output;
use crate::status::Status;

/// Say what was found on this machine, and how to get what is missing
#[derive(clap::Args)]
#[command(after_help = "The exit status is 0 if OCaml files can be judged here, and 2 if not.\n\n\
    Example:\n  small21 doctor")]
pub struct Args {}

/// What is there, or what is lacking and how to get it.
type Diagnosis = Result<String, String>;

impl Args {
    pub fn run(self) -> Result<Status> {
        let ocaml = ocaml();
        let status = if ocaml.is_ok() { Status::Success } else { Status::BadInput };
        let parts = [
            ("OCaml", ocaml),
            ("confinement", confinement()),
            ("cache", cache()),
            ("cargo-fuzz", cargo_fuzz()),
        ];
        for (part, diagnosis) in parts {
            let (mark, words) = diagnosis.map_or_else(|lack| ("missing", lack), |found| ("ok", found));
            output::print_line(&format!("{part:<12} {mark:<8} {words}"))?;
        }
        Ok(status)
    }
}

/// A compiler on the path proves little, so the reference is built and run too.
fn ocaml() -> Diagnosis {
    let toolchain = Toolchain::find()
        .map_err(|missing| format!("{missing} Only .ml files and the reference need it."))?;
    let found = format!("{} at {}", toolchain.version, toolchain.compiler.display());
    Target::open(&Spec::Reference, &OpenOptions::default())
        .map_err(|cause| format!("{found} cannot build and run the reference: {cause}"))?;
    let speed =
        if toolchain.is_native { "" } else { ", as bytecode; `ocamlopt` would be several times faster" };
    Ok(format!("{found} builds and runs the reference{speed}"))
}

fn confinement() -> Diagnosis {
    match process::confinement() {
        full if full.is_full() => Ok(format!("submissions are {full}")),
        partial => Err(format!(
            "submissions are {partial}. For files that you do not trust, use Linux 5.13 or later \
             with Landlock switched on, or a virtual machine."
        )),
    }
}

fn cache() -> Diagnosis {
    let advice = "Every run will compile again. Set SMALL21_CACHE to a folder of your own.";
    let folder = cache_folder().ok_or(format!("there is no home folder. {advice}"))?;
    let try_writing =
        |folder: &Path| std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    try_writing(&folder)
        .map_err(|cause| format!("cannot write in {}: {cause}. {advice}", folder.display()))?;
    Ok(format!("compiled files are kept in {}, which may be deleted", folder.display()))
}

fn cargo_fuzz() -> Diagnosis {
    let advice =
        "only the libFuzzer targets in small21's source need it: `cargo install cargo-fuzz --locked`.";
    which::which("cargo-fuzz").map(|path| path.display().to_string()).map_err(|_| advice.to_owned())
}
