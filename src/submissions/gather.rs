//! What the paths on a command line stand for.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use small21_oracle::process::{self, Scratch};
use small21_oracle::target::Spec;

use super::container::{Container, Entry, EntryKind};
use super::layout::{Layout, Share, holds_moodle_names, is_results_folder};
use super::limits::Allowance;
use super::names::{self, FileKind, MoodleName};
use super::submission::{Submission, last_name};
use super::unpack::Unpacked;

const STRAYS_NAMED: usize = 10;

/// The copies of the students' files last as long as this does.
#[derive(Default)]
pub struct Submissions {
    pub list: Vec<Submission>,
    /// For the instructor alone, since they may name any student.
    pub notes: Vec<String>,
    /// More than one file was asked for, so a student may be missing from it.
    pub is_a_class: bool,
    strays: Vec<PathBuf>,
    copies: Option<Scratch>,
}

/// A folder or an archive that is being shared out.
#[derive(Clone, Copy)]
struct Source<'s> {
    container: &'s Container,
    path: &'s Path,
    /// If there are any, only the students who own these files are wanted.
    named: &'s [&'s Path],
}

impl Source<'_> {
    fn origin(&self, entry: &Entry) -> PathBuf {
        self.path.join(entry.path.join("/"))
    }

    fn wants(&self, entry: &Entry) -> bool {
        self.named.is_empty() || self.named.iter().any(|named| named.starts_with(self.origin(entry)))
    }
}

impl Submissions {
    /// For `validate`: files, folders, archives, `reference` and commands.
    pub fn gather(paths: &[PathBuf]) -> Result<Submissions> {
        let has_several = paths.len() > 1;
        let mut all = Submissions { is_a_class: has_several, ..Submissions::default() };
        // Among several paths a link may be a student's, as in `class/*`.
        let is_container = |path: &Path| {
            let is_archive = path.is_file() && FileKind::of(&last_name(path)) == FileKind::Archive;
            (path.is_dir() || is_archive) && !(has_several && path.is_symlink())
        };
        let mut folders_done = HashSet::new();
        let files: Vec<_> = paths.iter().map(PathBuf::as_path).filter(|path| !is_container(path)).collect();
        for path in paths {
            let is_beside = |file: &&Path| file.parent() == path.parent() && file.symlink_metadata().is_ok();
            let neighbours: Vec<_> = files.iter().copied().filter(is_beside).collect();
            if is_container(path) {
                all.is_a_class = true;
                all.add_container(path, has_several)?;
            } else if neighbours.iter().any(|file| file != path) && neighbours.contains(&path.as_path()) {
                // They are classmates' files, so the folder is nobody's own.
                if folders_done.insert(path.parent()) {
                    all.add_named(path.parent().unwrap_or(path), &neighbours)?;
                }
            } else {
                let spec = if path.exists() { Spec::File(path.clone()) } else { path.as_os_str().into() };
                all.add_target(spec, has_several)?;
            }
        }
        let mut targets = HashSet::new();
        all.list.retain(|submission| targets.insert(submission.target.clone()));
        ensure!(!all.list.is_empty(), "none of these files is an interpreter");
        all.note_strays();
        Ok(all)
    }

    pub fn rust_alone() -> Submissions {
        Submissions { list: vec![Submission::rust_alone()], ..Submissions::default() }
    }

    /// For `--against`: one target, which may be a file inside an archive.
    pub fn one(spec: &Spec) -> Result<Submissions> {
        let mut one = Submissions::default();
        match spec {
            Spec::File(path) if path.symlink_metadata().is_err() && archive_around(path).is_none() => {
                one.list.push(Submission::in_place(path, false));
            }
            _ => one.add_target(spec.clone(), false)?,
        }
        Ok(one)
    }

    fn add_target(&mut self, spec: Spec, is_among_others: bool) -> Result<()> {
        let Spec::File(path) = &spec else {
            self.list.push(Submission::other(spec));
            return Ok(());
        };
        let cannot_read = || format!("cannot read {}", path.display());
        let class = archive_around(path).or_else(|| {
            // Her other files lie among her classmates', under Moodle's names.
            MoodleName::parse(&last_name(path)).and(path.parent())
        });
        if let Some(class) = class {
            let before = self.list.len();
            self.add_named(class, &[path])?;
            let is_found = |found: &Submission| Path::new(&found.target) == path || path.is_file();
            ensure!(
                self.list[before..].iter().any(is_found),
                "{}: there is no such interpreter",
                cannot_read()
            );
        } else {
            path.symlink_metadata().with_context(cannot_read)?;
            self.list.push(Submission::in_place(path, is_among_others));
        }
        Ok(())
    }

    fn add_named(&mut self, class: &Path, named: &[&Path]) -> Result<()> {
        let (container, before) = (open(class)?, self.list.len());
        self.add_class(Source { container: &container, path: class, named }, None, class.is_file())?;
        let place = |submission: &Submission| named.iter().position(|path| *path == &submission.target);
        self.list[before..].sort_by_key(place);
        Ok(())
    }

    /// Among several paths, one that cannot be opened is a student's, and stops no other.
    fn add_container(&mut self, path: &Path, is_among_others: bool) -> Result<()> {
        let is_moodles = MoodleName::parse(&last_name(path)).is_some();
        let container = match open(path) {
            Ok(container) if !is_moodles => container,
            Err(error) if !is_among_others && !is_moodles => return Err(error),
            _ => return self.add_named(path.parent().unwrap_or(path), &[path]),
        };
        let (source, before) = (Source { container: &container, path, named: &[] }, self.list.len());
        self.add_class(source, None, is_among_others || path.is_file())?;
        ensure!(self.list.len() > before || is_among_others, "there is no .ml file in {}", path.display());
        Ok(())
    }

    /// With `may_be_one`, the files are one student's unless their names are those of several people.
    fn add_class(&mut self, source: Source, folder: Option<&Entry>, may_be_one: bool) -> Result<()> {
        let Source { container, path, .. } = source;
        let children = container.children(folder, &mut Allowance::for_a_class());
        let mut children = children.with_context(|| format!("cannot read {}", path.display()))?;
        // Named files may lie anywhere, such as in a home folder, whose subfolders are none of our business.
        let is_aside =
            |child: &Entry| child.kind == EntryKind::Folder && !path.is_file() && !source.wants(child);
        children.retain(|child| !is_results_folder(child) && !is_aside(child));
        let mut layout = Layout::of(container, children.clone());
        if self.enter_wrapper(source, &layout)? {
            return Ok(());
        }
        let has_one_file = matches!(&layout.shares[..], [only] if only.is_plain_files());
        let is_one_students = !layout.is_from_moodle()
            && folder.is_none()
            && (has_one_file
                || may_be_one && !layout.looks_like_a_class(container)
                || layout.is_one_interpreter_in_parts(container));
        if is_one_students {
            layout = Layout { shares: vec![whole_share(path, &layout, children)], ..Layout::default() };
        }
        for group in &layout.groups {
            self.add_class(source, Some(group), false)?;
        }
        let strays = layout.strays.iter().filter(|stray| source.wants(stray));
        self.strays.extend(strays.map(|stray| source.origin(stray)));
        for share in
            layout.shares.iter().filter(|share| share.entries.iter().any(|entry| source.wants(entry)))
        {
            if is_a_download(container, share) {
                self.strays.push(share.origin(path));
            } else {
                self.add_share(source, share)?;
            }
        }
        Ok(())
    }

    /// Goes into a folder or a download that holds the whole class, and tells whether there was one.
    fn enter_wrapper(&mut self, source: Source, layout: &Layout) -> Result<bool> {
        let ([only], []) = (&layout.shares[..], &layout.groups[..]) else { return Ok(false) };
        let ([entry], None) = (&only.entries[..], &only.participant) else { return Ok(false) };
        if is_a_download(source.container, only) {
            self.add_container(&only.origin(source.path), false)?;
            return Ok(true);
        }
        let children = source.container.children(Some(entry), &mut Allowance::for_a_class());
        let is_wrapper = entry.kind == EntryKind::Folder
            && children.is_ok_and(|inside| {
                Layout::of(source.container, inside).looks_like_a_class(source.container)
            });
        if is_wrapper {
            self.add_class(source, Some(entry), false)?;
        }
        Ok(is_wrapper)
    }

    fn add_share(&mut self, source: Source, share: &Share) -> Result<()> {
        ensure!(!process::is_interrupted(), "interrupted");
        let cannot_unpack = || format!("cannot unpack {} into a temporary folder", source.path.display());
        let copies = match &mut self.copies {
            Some(copies) => copies,
            none => none.insert(process::scratch_folder().with_context(cannot_unpack)?),
        };
        let folder = copies.path().join(self.list.len().to_string());
        let unpacked = Unpacked::of(source.container, source.path, &share.entries, folder);
        self.list.push(Submission::unpacked(
            share,
            source.path,
            unpacked.with_context(cannot_unpack)?,
            source.named,
        ));
        Ok(())
    }

    fn note_strays(&mut self) {
        let named: Vec<_> =
            self.strays.iter().take(STRAYS_NAMED).map(|path| path.display().to_string()).collect();
        let more = self.strays.len() - named.len();
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        if !named.is_empty() {
            self.notes.push(format!("not taken for any student's: {}{more}", named.join(", ")));
        }
    }
}

fn open(path: &Path) -> Result<Container> {
    if !path.is_file() {
        return Ok(Container::Folder(path.into()));
    }
    let open = || Container::archive(File::open(path)?, &mut Allowance::for_a_class());
    open().with_context(|| format!("cannot read {}", path.display()))
}

/// `class.zip` for `class.zip/rossi/main.ml`.
fn archive_around(path: &Path) -> Option<&Path> {
    path.ancestors().skip(1).find(|above| above.is_file())
}

/// Whether this is Moodle's archive of the class, left in the folder where it was unpacked.
fn is_a_download(container: &Container, share: &Share) -> bool {
    let ([entry], None) = (&share.entries[..], &share.participant) else { return false };
    let is_archive = entry.kind == EntryKind::File && FileKind::of(entry.name()) == FileKind::Archive;
    let is_zip = is_archive && entry.name().to_lowercase().ends_with(".zip") && entry.on_disk().is_some();
    let inside = is_zip.then(|| container.inner_archive(entry, &mut Allowance::for_a_class()));
    inside.is_some_and(|inside| inside.is_ok_and(|inside| holds_moodle_names(&inside, None)))
}

/// Everything in a folder or an archive, as one student's. The most telling name nearby is hers.
fn whole_share(path: &Path, layout: &Layout, entries: Vec<Entry>) -> Share {
    let path = Path::new(".").join(path).canonicalize().unwrap_or_else(|_| path.into());
    let (name, above) = (last_name(&path), last_name(path.parent().unwrap_or(&path)));
    if let Some(moodle) = MoodleName::parse(&name).or(MoodleName::parse(&above)) {
        return Share {
            student: moodle.student.into(),
            participant: Some(moodle.participant.into()),
            entries,
        };
    }
    let student = match &layout.shares[..] {
        [only] if !names::is_impersonal(&only.student) => &only.student,
        _ if path.is_file() => names::stem(&name),
        _ => &name,
    };
    Share { student: student.to_owned(), participant: None, entries }
}
