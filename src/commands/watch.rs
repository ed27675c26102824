//! `validate --watch`: judges a file again each time that it is saved.
//!
//! Each verdict comes from a process of its own. So a save can end one at any moment, and nothing piles up.
//! Files are compared by what they hold, which sees a save however the editor makes it.

use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::Duration;

use anyhow::{Result, bail};
use small21_interp::decode;
use small21_oracle::{capped, process};

use crate::options::{Options, OptionsFile};
use crate::report::diagnostic::Level;
use crate::status::Status;

/// Set for the process that gives one verdict.
const WATCHED: &str = "SMALL21_WATCHED";
const POLL: Duration = Duration::from_millis(100);
const MOST_FILES: usize = 64;
const LARGEST_FILE: usize = 16 << 20;

/// Each file with its bytes, if it can be read.
type Contents = Vec<(PathBuf, Option<Vec<u8>>)>;

pub fn is_one_verdict() -> bool {
    std::env::var_os(WATCHED).is_some()
}

/// Returns at Ctrl-C.
pub fn run(paths: &[PathBuf], options: &Options) -> Result<Status> {
    let file = match paths {
        [file] if file.is_file() && file.extension().is_none_or(|extension| extension != "zip") => file,
        _ => bail!("--watch takes one OCaml file"),
    };
    let (mut judged, mut seen, mut verdict) = (None, contents(file, options), None::<Child>);
    while !process::is_interrupted() {
        let now = contents(file, options);
        // An editor may save in several steps, so the files must have come to rest.
        if now == seen && judged.as_ref() != Some(&now) && file.is_file() {
            if let Some(mut outdated) = verdict.take() {
                outdated.kill()?;
                outdated.wait()?;
            }
            if judged.replace(now.clone()).is_some() {
                Level::Note.show(format_args!("saved: judging {} again", file.display()));
            }
            let mut again = Command::new(std::env::current_exe()?);
            verdict = Some(again.args(std::env::args_os().skip(1)).env(WATCHED, "1").spawn()?);
        }
        seen = now;
        if verdict.take_if(|child| child.try_wait().is_ok_and(|status| status.is_some())).is_some() {
            Level::Note.show(format_args!(
                "watching {}: save it to judge it again, or press Ctrl-C",
                file.display()
            ));
        }
        std::thread::sleep(POLL);
    }
    if let Some(mut unfinished) = verdict {
        unfinished.kill()?;
        unfinished.wait()?;
    }
    Ok(Status::Success)
}

/// The file, its options, and every file that those name, directly or not.
fn contents(file: &Path, options: &Options) -> Contents {
    let options_file = file.with_extension(OptionsFile::EXTENSION);
    let mut paths = vec![file.to_owned(), options_file.clone()];
    paths.extend(options.clone().files_mut().map(std::mem::take));
    let mut found = Contents::new();
    while let Some(path) = paths.get(found.len()).filter(|_| found.len() < MOST_FILES).cloned() {
        let bytes = path.is_file().then(|| capped::read_file(&path, LARGEST_FILE).ok()).flatten();
        let text = decode(bytes.as_deref().unwrap_or_default());
        let named: Vec<PathBuf> = match path == options_file {
            true => Options::parse(&text).unwrap_or_default().files_mut().map(std::mem::take).collect(),
            false => text
                .split("use")
                .filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next())
                .map(PathBuf::from)
                .collect(),
        };
        for named in named.iter().flat_map(|name| [&path, file].map(|from| from.with_file_name(name))) {
            paths.extend((!paths.contains(&named)).then_some(named));
        }
        found.push((path, bytes));
    }
    found
}
