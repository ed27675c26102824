//! Copies one student's texts into a folder of her own, out of any archives.
//!
//! That folder holds no link and nothing of a classmate's, so whatever her files name inside it is hers.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use small21_interp::decode;

use super::container::{Container, Entry, EntryKind};
use super::limits::{Allowance, DEEPEST_ARCHIVE, LARGEST_TEXT, PastLimit};
use super::names::{FileKind, MoodleName};
use super::outline::Outline;

/// One file that she handed in.
pub struct HandedFile {
    /// From the top of her folder, where an archive is a folder: `work.zip/small21.ml`.
    pub name: String,
    /// As the instructor would name it: `class.zip/rossi/work.zip/small21.ml`.
    pub origin: PathBuf,
    pub size: u64,
    pub modified: i64,
    pub content: Content,
}

pub enum Content {
    /// It is in her folder, under its name.
    Copied(Outline),
    /// Slides and the like.
    NotNeeded,
    Unreadable(String),
}

pub struct Unpacked {
    pub folder: PathBuf,
    pub files: Vec<HandedFile>,
    /// Why unpacking stopped.
    pub refusal: Option<String>,
    allowance: Allowance,
}

/// Where in her folder, and where for the instructor, the things in one container go.
#[derive(Clone, Copy)]
struct Position<'p> {
    container: &'p Container,
    origin: &'p Path,
    archives_entered: usize,
}

impl Unpacked {
    /// `origin` is the container's path. An error is the machine's, such as a full disk.
    pub fn of(container: &Container, origin: &Path, entries: &[Entry], folder: PathBuf) -> Result<Unpacked> {
        fs::create_dir_all(&folder)?;
        let allowance = Allowance::for_a_student();
        let mut unpacked = Unpacked { folder, files: Vec::new(), refusal: None, allowance };
        let position = Position { container, origin, archives_entered: 0 };
        match entries.iter().try_for_each(|entry| unpacked.add_from_class(position, entry, entries)) {
            Err(error) if is_the_machines(&error) => return Err(error),
            Err(error) => unpacked.refusal = Some(format!("{error:#}")),
            Ok(()) => {}
        }
        Ok(unpacked)
    }

    /// Her folder in the class becomes the top of ours, and a file gets back the name that she gave it.
    fn add_from_class(&mut self, position: Position, entry: &Entry, all: &[Entry]) -> Result<()> {
        let moodle = MoodleName::parse(entry.name());
        let own_name = moodle.as_ref().map(|name| name.file).filter(|name| !matches!(*name, "" | "." | ".."));
        if entry.kind != EntryKind::Folder {
            return self.add(position, entry, own_name.unwrap_or(entry.name()).to_owned());
        }
        let is_top = own_name.is_none() && (moodle.is_some() || all.len() == 1);
        let top = (!is_top).then(|| own_name.unwrap_or(entry.name()));
        for file in position.container.files_under(Some(entry), &mut self.allowance)? {
            let parts = top.into_iter().chain(file.path[entry.path.len()..].iter().map(String::as_str));
            self.add(position, &file, parts.collect::<Vec<_>>().join("/"))?;
        }
        Ok(())
    }

    /// One unreadable file does not keep the others from being judged. A limit does.
    fn add(&mut self, position: Position, entry: &Entry, name: String) -> Result<()> {
        let origin = position.origin.join(entry.path.join("/"));
        let content = match FileKind::of(&name) {
            FileKind::Archive => match self.add_archive(position, entry, &name, &origin) {
                Ok(()) => return Ok(()),
                Err(error) => Err(error),
            },
            FileKind::Document | FileKind::Other => Ok(Content::NotNeeded),
            FileKind::Text if entry.size > LARGEST_TEXT => Ok(Content::NotNeeded),
            _ => self.copy(position.container, entry, &name).map(Content::Copied),
        };
        let (content, stop) = match content {
            Ok(content) => (content, Ok(())),
            Err(error) if error.is::<PastLimit>() || is_the_machines(&error) => {
                (Content::NotNeeded, Err(error))
            }
            Err(error) => (Content::Unreadable(format!("{error:#}")), Ok(())),
        };
        self.files.push(HandedFile { name, origin, size: entry.size, modified: entry.modified, content });
        stop
    }

    fn add_archive(&mut self, outer: Position, entry: &Entry, name: &str, origin: &Path) -> Result<()> {
        ensure!(outer.archives_entered < DEEPEST_ARCHIVE, PastLimit::ArchiveDepth);
        let container = &outer.container.inner_archive(entry, &mut self.allowance)?;
        let inner = Position { container, origin, archives_entered: outer.archives_entered + 1 };
        let files = container.files_under(None, &mut self.allowance)?;
        ensure!(!files.is_empty(), "it is empty");
        files.iter().try_for_each(|file| self.add(inner, file, format!("{name}/{}", file.path.join("/"))))
    }

    fn copy(&mut self, container: &Container, entry: &Entry, name: &str) -> Result<Outline> {
        // Nothing is made for an entry that is refused, whose path may lead anywhere.
        if let EntryKind::Refused(reason) = entry.kind {
            anyhow::bail!(reason);
        }
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        container.copy(entry, &mut File::create_new(&path)?, &mut self.allowance)?;
        let is_searched = FileKind::of(name).may_be_ocaml() && path.metadata()?.len() <= LARGEST_TEXT;
        Ok(if is_searched { Outline::of(&decode(&fs::read(path)?)) } else { Outline::default() })
    }
}

fn is_the_machines(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| {
        use ErrorKind::{OutOfMemory, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
        matches!(error.kind(), StorageFull | QuotaExceeded | ReadOnlyFilesystem | OutOfMemory)
    })
}
