//! Which of the things in a class's folder or archive are whose.
//!
//! Moodle's names say so. Otherwise each folder, archive and file is one student's, with whatever is
//! named after it: `rossi.small21`, `rossi-while.laws` and `rossi_tests.ml` go with `rossi.ml`.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::Result;
use small21_interp::decode;

use super::container::{Container, Entry, EntryKind, composed};
use super::limits::Allowance;
use super::names::{self, FileKind, MoodleName};
use super::outline::Outline;

/// What one student handed in.
pub struct Share {
    pub student: String,
    /// Moodle's number for her.
    pub participant: Option<String>,
    pub entries: Vec<Entry>,
}

impl Share {
    /// Her first file or folder in the class at `class`.
    pub fn origin(&self, class: &Path) -> PathBuf {
        class
            .iter()
            .chain(self.entries.iter().take(1).flat_map(|entry| &entry.path).map(OsStr::new))
            .collect()
    }

    pub fn is_plain_files(&self) -> bool {
        let is_loose = |entry: &Entry| entry.kind != EntryKind::Folder;
        self.entries.iter().all(is_loose)
            && self.entries.iter().any(|entry| FileKind::of(entry.name()) == FileKind::Ocaml)
    }
}

#[derive(Default)]
pub struct Layout {
    pub shares: Vec<Share>,
    /// Folders of Moodle's names, such as one for each group, which are laid out in their turn.
    pub groups: Vec<Entry>,
    /// What is nobody's, such as a `README.txt`.
    pub strays: Vec<Entry>,
}

impl Layout {
    pub fn of(container: &Container, children: Vec<Entry>) -> Layout {
        let (mut layout, mut others) = (Layout::default(), Vec::new());
        let mut by_participant = BTreeMap::<_, Vec<_>>::new();
        for entry in children {
            if let Some(name) = MoodleName::parse(entry.name()) {
                by_participant
                    .entry((composed(name.student), name.participant.to_owned()))
                    .or_default()
                    .push(entry);
            } else if entry.kind == EntryKind::Folder && holds_moodle_names(container, Some(&entry)) {
                layout.groups.push(entry);
            } else if !entry.name().starts_with('.') {
                others.push(entry);
            }
        }
        let is_from_moodle = !by_participant.is_empty() || !layout.groups.is_empty();
        layout.share_by_name(container, others, is_from_moodle);
        layout.shares.extend(by_participant.into_iter().map(|((student, participant), entries)| Share {
            student,
            participant: Some(participant),
            entries,
        }));
        layout
    }

    /// Whether the names are people's. `small21.ml` and `old/` are more likely one student's files.
    pub fn looks_like_a_class(&self, container: &Container) -> bool {
        let is_personal = |share: &&Share| {
            !names::is_impersonal(&share.student)
                && share.entries.iter().any(|entry| has_work(container, entry))
        };
        self.is_from_moodle() || self.shares.iter().filter(is_personal).nth(1).is_some()
    }

    pub fn is_from_moodle(&self) -> bool {
        !self.groups.is_empty() || self.shares.iter().any(|share| share.participant.is_some())
    }

    /// Whether the files are one interpreter in parts, so that none of them is a student's by itself.
    pub fn is_one_interpreter_in_parts(&self, container: &Container) -> bool {
        let entries = self.shares.iter().flat_map(|share| &share.entries).chain(&self.strays);
        let (mut trees, mut is_joined) = (0, false);
        for file in entries.flat_map(|entry| files_of(container, entry)) {
            let outline = outline(container, &file);
            if outline.is_whole() || FileKind::of(file.name()) == FileKind::Archive {
                return false;
            }
            trees += usize::from(outline.has_tree);
            is_joined |= !outline.uses.is_empty();
        }
        trees == 1 && is_joined && !self.is_from_moodle()
    }

    fn share_by_name(&mut self, container: &Container, entries: Vec<Entry>, is_from_moodle: bool) {
        let mut by_stem = BTreeMap::<_, Vec<_>>::new();
        for entry in entries {
            let stem = if entry.kind == EntryKind::Folder { entry.name() } else { names::stem(entry.name()) };
            by_stem.entry(composed(stem)).or_default().push(entry);
        }
        // A name comes before those that extend it.
        for (stem, entries) in by_stem {
            let is_hers =
                |share: &&mut Share| entries.iter().all(|entry| goes_with(container, entry, &stem, share));
            if let Some(share) = self.shares.iter_mut().rev().find(is_hers) {
                share.entries.extend(entries);
            } else if entries
                .iter()
                .any(|entry| stands_for_a_student(container, entry, &stem, is_from_moodle))
            {
                self.shares.push(Share { student: stem, participant: None, entries });
            } else {
                self.strays.extend(entries);
            }
        }
    }
}

pub fn holds_moodle_names(container: &Container, folder: Option<&Entry>) -> bool {
    let children = container.children(folder, &mut Allowance::for_a_class()).unwrap_or_default();
    children.iter().any(|child| MoodleName::parse(child.name()).is_some())
}

pub fn is_results_folder(entry: &Entry) -> bool {
    // A student's folder must not vanish because she once ran small21 with `--out .`.
    let is_ocaml =
        |found: std::fs::DirEntry| FileKind::of(&found.file_name().to_string_lossy()) == FileKind::Ocaml;
    entry.on_disk().filter(|_| entry.kind == EntryKind::Folder).is_some_and(|folder| {
        folder.join(".small21").is_dir()
            && folder.read_dir().is_ok_and(|found| !found.flatten().any(is_ocaml))
    })
}

/// A student who handed in only slides, or a file that is not OCaml, still gets her row.
fn stands_for_a_student(container: &Container, entry: &Entry, stem: &str, is_from_moodle: bool) -> bool {
    let is_an_attempt = match FileKind::of(entry.name()) {
        _ if entry.kind == EntryKind::Folder => stem != "..",
        FileKind::Ocaml | FileKind::Archive => true,
        // A link without an extension may be in place of a folder.
        FileKind::Text if !entry.name().contains('.') => entry.kind != EntryKind::File,
        // In Moodle's download, what has no Moodle name is the instructor's.
        FileKind::Text | FileKind::Document => !is_from_moodle && !names::is_impersonal(stem),
        FileKind::Options | FileKind::Laws | FileKind::Other => false,
    };
    is_an_attempt && !names::is_accessory(stem) || has_work(container, entry)
}

/// Whether a file whose name extends a student's is hers. `rossi_maria.ml` is not `rossi`'s.
fn goes_with(container: &Container, entry: &Entry, stem: &str, share: &Share) -> bool {
    let rest = stem.strip_prefix(&share.student).filter(|rest| rest.starts_with(['-', '_', ' ', '.']));
    let Some(rest) = rest.filter(|_| entry.kind != EntryKind::Folder) else { return false };
    let is_used_by = |own: &Entry| outline(container, own).uses.iter().any(|used| used == entry.name());
    match FileKind::of(entry.name()) {
        FileKind::Laws => true,
        FileKind::Archive => false,
        _ if outline(container, entry).is_whole() => false,
        _ => names::is_accessory(rest) || share.entries.iter().any(is_used_by),
    }
}

/// Whether it is or holds an interpreter, or an archive that may.
fn has_work(container: &Container, entry: &Entry) -> bool {
    files_of(container, entry).iter().any(|file| {
        let outline = outline(container, file);
        outline.has_prog_sem || outline.is_whole() || FileKind::of(file.name()) == FileKind::Archive
    })
}

/// Trouble in reading is left for her row to tell, when her files are unpacked.
fn files_of(container: &Container, entry: &Entry) -> Vec<Entry> {
    match entry.kind {
        EntryKind::Folder => {
            container.files_under(Some(entry), &mut Allowance::for_a_student()).unwrap_or_default()
        }
        _ => vec![entry.clone()],
    }
}

fn outline(container: &Container, file: &Entry) -> Outline {
    let read = || -> Result<Outline> {
        let mut bytes = Vec::new();
        container.copy(file, &mut bytes, &mut Allowance::for_one_text())?;
        Ok(Outline::of(&decode(&bytes)))
    };
    FileKind::of(file.name()).may_be_ocaml().then(read).and_then(Result::ok).unwrap_or_default()
}
