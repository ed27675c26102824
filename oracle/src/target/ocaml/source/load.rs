//! Gathers a student's files into one text, and has OCaml outline it.
//!
//! `#use` is followed, but only inside her own folder: what a file says shows in its report.

use std::path::{Component, Path, PathBuf};

use super::file::File;
use super::outline::{Reading, Rewrite};
use super::text::{Replacement, Source, SourceFile, read_file};
use crate::target::ocaml::toolchain::{Caching, Reader};
use crate::target::{OwnFolder, Unusable, Warning};

/// Each is one more reading of the whole text, at worst.
const MOST_FILES: usize = 64;

/// Finds the files that `#use` names.
#[derive(Default)]
pub struct Loader {
    /// The main file's folder, where the toplevel is taken to have started.
    start: PathBuf,
    own_folder: Option<PathBuf>,
    /// For each file of the source, its real path and those of the files that led to it.
    chains: Vec<Vec<PathBuf>>,
}

impl Loader {
    pub fn for_file(main: &Path, own_folder: &OwnFolder) -> Loader {
        let start = Path::new(".").join(main.parent().unwrap_or(main));
        let own_folder = match own_folder {
            OwnFolder::Parent => start.canonicalize().ok(),
            OwnFolder::At(folder) => Path::new(".").join(folder).canonicalize().ok(),
            OwnFolder::None => None,
        };
        Loader { start, own_folder, chains: vec![main.canonicalize().into_iter().collect()] }
    }

    pub fn load(mut self, mut source: Source, reader: &Reader, caching: Caching) -> Result<File, Unusable> {
        let mut unfollowed = Vec::new();
        loop {
            let rewrites = match reader.read(source.bytes(), &[], caching)? {
                Reading::Outline(outline) => return Ok(File::new(source, outline, unfollowed)),
                Reading::Rewrites(rewrites) => rewrites,
            };
            let replacements =
                rewrites.into_iter().map(|rewrite| self.replacement(rewrite, &source, &mut unfollowed));
            source = source.rewritten(replacements.collect::<Result<_, _>>()?)?;
        }
    }

    fn replacement(
        &mut self,
        rewrite: Rewrite,
        source: &Source,
        unfollowed: &mut Vec<Warning>,
    ) -> Result<Replacement, Unusable> {
        let (span, name, folders, module) = match rewrite {
            Rewrite::Text { span, text } => return Ok(Replacement { span, text, file: None }),
            Rewrite::Use { span, name, folders, module } => (span, name, folders, module),
        };
        let line = source.origin_at(span.start);
        match self.follow(&name, &folders, source.file_at(span.start)) {
            Ok(file) => {
                log::debug!("{line}: following #use {name:?}");
                let (text, after) = module
                    .map_or((";;".to_owned(), ";;"), |name| (format!(";; module {name} = struct"), "end;;"));
                Ok(Replacement { span, text, file: Some((file, after)) })
            }
            Err(Unusable::Unreadable(cause)) => {
                let message = format!("`#use \"{name}\"` is not followed, because {cause}");
                unfollowed.push(Warning { line, message });
                Ok(Replacement { span, text: ";;".to_owned(), file: None })
            }
            Err(other) => Err(other),
        }
    }

    /// `folders` are those that earlier directives added to the search. `user` is the file that asks.
    fn follow(&mut self, name: &str, folders: &[String], user: usize) -> Result<SourceFile, Unusable> {
        let refuse = |cause: &str| Unusable::Unreadable(std::io::Error::other(cause));
        let own_folder = self
            .own_folder
            .as_ref()
            .ok_or_else(|| refuse("this file has no folder of its own to look in"))?;
        let mut names = vec![name.to_owned()];
        names.extend(folders.iter().map(|folder| format!("{folder}/{name}")));
        // A whole path is one of the author's own computer. The file came with the others, if at all.
        if name.starts_with('/') || name.get(1..2) == Some(":") {
            names.splice(..0, name.rsplit(['/', '\\']).next().map(str::to_owned));
        }
        let is_own = |real: &PathBuf| real.starts_with(own_folder);
        let found = names
            .iter()
            .find_map(|name| Some((name, self.start.join(name).canonicalize().ok().filter(is_own)?)));
        let Some((found, real)) = found else {
            // The message must not tell whether a file exists outside.
            let path = Path::new(name);
            let is_link = |part: &Path| self.start.join(part).is_symlink();
            let stays =
                path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
            return Err(refuse(if stays && !path.ancestors().any(is_link) {
                "there is no such file"
            } else {
                "it leads to no file inside the student's own folder"
            }));
        };
        if self.chains[user].contains(&real) {
            return Err(refuse("that file is being loaded already"));
        }
        if self.chains.len() >= MOST_FILES {
            return Err(refuse(&format!("{MOST_FILES} files is the limit")));
        }
        let file = SourceFile::new(Some(found.trim_start_matches("./").into()), &read_file(&real)?);
        self.chains.push([&self.chains[user][..], &[real]].concat());
        Ok(file)
    }
}
