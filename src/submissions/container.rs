//! A folder, a zip or a tar, read in one way. No link is followed, and no name is trusted as a path.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, bail, ensure};
use chrono::NaiveDate;
use small21_interp::decode;
use unicode_normalization::UnicodeNormalization;
use zip::read::{Config, OwnedZipFileEntry, ZipReadOptions};
use zip::unstable::read::ZipIterable;

use super::limits::{Allowance, DEEPEST_FOLDER, PastLimit};
use super::names::is_clutter;

pub enum Container {
    Folder(PathBuf),
    /// A zip, or a tar that is not compressed. The entries are in the order of their paths.
    Archive(File, Vec<Entry>),
}

#[derive(Clone)]
pub struct Entry {
    /// From the top of the container.
    pub path: Vec<String>,
    pub kind: EntryKind,
    /// As the container states it.
    pub size: u64,
    /// In seconds since 1970.
    pub modified: i64,
    place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
    /// With the reason why it is not read.
    Refused(&'static str),
}

const LINK: EntryKind = EntryKind::Refused("it is a link, and links are not followed");
const SPECIAL: EntryKind = EntryKind::Refused("it is not a regular file");
const ESCAPING: EntryKind = EntryKind::Refused("its path leads out of the archive");

#[derive(Clone)]
enum Place {
    Disk(PathBuf),
    Zip(Rc<OwnedZipFileEntry>),
    TarAt(u64),
    /// A folder that an archive only implies.
    Nowhere,
}

impl Entry {
    pub fn name(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    /// Where it is, if it is not in an archive.
    pub fn on_disk(&self) -> Option<&Path> {
        if let Place::Disk(path) = &self.place { Some(path) } else { None }
    }

    /// Windows writes `\` between the parts of a name.
    fn in_archive(name: &str, kind: EntryKind, size: u64, modified: i64, place: Place) -> Entry {
        let parts = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
        // A path that is cut here is still past the limit on depth.
        let path: Vec<_> = parts.take(2 * DEEPEST_FOLDER).map(String::from).collect();
        let escapes = name.starts_with(['/', '\\']) || path.iter().any(|part| part == "..");
        Entry { path, kind: if escapes { ESCAPING } else { kind }, size, modified, place }
    }
}

/// macOS stores `è` as a letter and an accent, and people type it as one sign.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

impl Container {
    /// Its first bytes tell its format, since archives get renamed.
    pub fn archive(mut file: File, allowance: &mut Allowance) -> Result<Container> {
        file.rewind()?;
        let mut reader = BufReader::new(&file);
        let mut entries = match reader.fill_buf()? {
            [b'P', b'K', ..] => zip_entries(reader, allowance)?,
            [0x1f, 0x8b, ..] => {
                let mut plain = tempfile::tempfile()?;
                copy_within(&mut flate2::bufread::MultiGzDecoder::new(reader), &mut plain, allowance)?;
                file = plain;
                tar_entries(&file, allowance)?
            }
            start if start.get(257..262) == Some(b"ustar") => tar_entries(&file, allowance)?,
            _ => bail!("it is neither a zip nor a tar archive"),
        };
        entries.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(Container::Archive(file, entries))
    }

    /// What is directly in `folder`, or at the top, by name and without clutter.
    pub fn children(&self, folder: Option<&Entry>, allowance: &mut Allowance) -> Result<Vec<Entry>> {
        let above = folder.map_or(&[][..], |folder| &folder.path);
        let mut children: Vec<Entry> = Vec::new();
        match self {
            Container::Folder(top) => {
                for found in
                    fs::read_dir(Path::new(".").join(folder.and_then(Entry::on_disk).unwrap_or(top)))?
                {
                    let entry = disk_entry(&found?, above)?;
                    if !is_clutter(entry.name()) {
                        allowance.spend_file()?;
                        children.push(entry);
                    }
                }
                children.sort_by(|one, other| one.path.cmp(&other.path));
            }
            Container::Archive(_, entries) => {
                let below = &entries[entries.partition_point(|entry| entry.path.as_slice() <= above)..];
                for entry in below.iter().take_while(|entry| entry.path.starts_with(above)) {
                    let path = &entry.path[..=above.len()];
                    let is_file = path == entry.path && entry.kind != EntryKind::Folder;
                    let is_known = |last: &Entry| last.path == path && last.kind == EntryKind::Folder;
                    if is_file {
                        children.push(entry.clone());
                    } else if !children.last().is_some_and(is_known) {
                        let (kind, place) = (EntryKind::Folder, Place::Nowhere);
                        children.push(Entry { path: path.into(), kind, size: 0, modified: 0, place });
                    } else {
                        continue;
                    }
                    allowance.spend_file()?;
                }
            }
        }
        Ok(children)
    }

    /// Everything but folders, at any depth under `folder`.
    pub fn files_under(&self, folder: Option<&Entry>, allowance: &mut Allowance) -> Result<Vec<Entry>> {
        let deepest = folder.map_or(0, |folder| folder.path.len()) + DEEPEST_FOLDER;
        let (mut files, mut waiting) = (Vec::new(), self.children(folder, allowance)?);
        while let Some(entry) = waiting.pop() {
            if entry.kind == EntryKind::Folder {
                ensure!(entry.path.len() <= deepest, PastLimit::FolderDepth);
                waiting.extend(self.children(Some(&entry), allowance)?);
            } else {
                files.push(entry);
            }
        }
        files.reverse();
        Ok(files)
    }

    pub fn copy(&self, entry: &Entry, to: &mut dyn Write, allowance: &mut Allowance) -> Result<()> {
        if let EntryKind::Refused(reason) = entry.kind {
            bail!(reason);
        }
        // A stated size refuses at once. One that lies is caught while copying.
        if entry.size > allowance.bytes_left() {
            allowance.spend_bytes(entry.size)?;
        }
        match (self, &entry.place) {
            (_, Place::Disk(path)) => copy_within(&mut File::open(path)?, to, allowance),
            (Container::Archive(file, _), Place::Zip(zipped)) => {
                ensure!(!zipped.encrypted(), "it is protected by a password");
                let mut reader = BufReader::new(file);
                copy_within(
                    &mut OwnedZipFileEntry::as_ref(zipped).with_reader(&mut reader, ZipReadOptions::new())?,
                    to,
                    allowance,
                )
            }
            (Container::Archive(file, _), Place::TarAt(start)) => {
                let mut file: &File = file;
                file.seek(SeekFrom::Start(*start))?;
                copy_within(&mut file.take(entry.size), to, allowance)
            }
            _ => bail!("it is not a file"),
        }
    }

    /// Opens an archive that is in this container.
    pub fn inner_archive(&self, entry: &Entry, allowance: &mut Allowance) -> Result<Container> {
        let file = match entry.on_disk() {
            Some(path) if entry.kind == EntryKind::File => File::open(path)?,
            _ => {
                let mut copy = tempfile::tempfile()?;
                self.copy(entry, &mut copy, allowance)?;
                copy
            }
        };
        Container::archive(file, allowance)
    }
}

fn copy_within(from: &mut dyn Read, to: &mut dyn Write, allowance: &mut Allowance) -> Result<()> {
    let copied = io::copy(&mut from.take(allowance.bytes_left() + 1), to)?;
    Ok(allowance.spend_bytes(copied)?)
}

fn disk_entry(found: &fs::DirEntry, above: &[String]) -> io::Result<Entry> {
    // Unlike that of a path, an entry's metadata is a link's own.
    let metadata = found.metadata()?;
    let kind = match metadata.file_type() {
        kind if kind.is_dir() => EntryKind::Folder,
        kind if kind.is_file() => EntryKind::File,
        kind if kind.is_symlink() => LINK,
        _ => SPECIAL,
    };
    let modified = metadata.modified()?.duration_since(std::time::UNIX_EPOCH).unwrap_or_default();
    Ok(Entry {
        path: [above, &[decode(found.file_name().as_encoded_bytes())]].concat(),
        kind,
        size: metadata.len(),
        modified: modified.as_secs().cast_signed(),
        place: Place::Disk(found.path()),
    })
}

/// The entries are read one at a time, so that a million of them are refused before they fill the memory.
fn zip_entries(reader: impl Read + Seek, allowance: &Allowance) -> Result<Vec<Entry>> {
    let mut zip = ZipIterable::try_new(reader, Config::default())?;
    let entries = zip.files()?.map(|zipped| {
        let zipped = zipped?;
        let kind = match (zipped.is_dir(), zipped.is_symlink()) {
            (true, _) => EntryKind::Folder,
            (_, true) => LINK,
            _ => EntryKind::File,
        };
        let modified = zipped.last_modified().and_then(|time| {
            let day = NaiveDate::from_ymd_opt(time.year().into(), time.month().into(), time.day().into())?;
            Some(day.and_hms_opt(time.hour().into(), time.minute().into(), 0)?.and_utc().timestamp())
        });
        let (name, size) = (zipped.name()?.into_owned(), zipped.size());
        Ok(Entry::in_archive(
            &name,
            kind,
            size,
            modified.unwrap_or_default(),
            Place::Zip(Rc::new(zipped.into())),
        ))
    });
    without_clutter(entries, allowance)
}

fn tar_entries(mut file: &File, allowance: &Allowance) -> Result<Vec<Entry>> {
    file.rewind()?;
    let mut tar = tar::Archive::new(file);
    let entries = tar.entries_with_seek()?.map(|member| {
        let member = member?;
        let kind = match member.header().entry_type() {
            tar::EntryType::Regular => EntryKind::File,
            // A global header, such as `git archive` writes, holds no file.
            tar::EntryType::Directory | tar::EntryType::XGlobalHeader => EntryKind::Folder,
            tar::EntryType::Symlink | tar::EntryType::Link => LINK,
            _ => SPECIAL,
        };
        let (name, modified) = (decode(&member.path_bytes()), member.header().mtime().unwrap_or_default());
        let place = Place::TarAt(member.raw_file_position());
        Ok(Entry::in_archive(&name, kind, member.size(), modified.cast_signed(), place))
    });
    without_clutter(entries, allowance)
}

fn without_clutter(
    entries: impl Iterator<Item = Result<Entry>>,
    allowance: &Allowance,
) -> Result<Vec<Entry>> {
    let is_clutter = |entry: &Entry| entry.path.is_empty() || entry.path.iter().any(|part| is_clutter(part));
    // The files are paid for when they are listed, so this only looks ahead.
    let mut ahead = allowance.clone();
    let kept = entries.filter(|entry| !entry.as_ref().is_ok_and(is_clutter));
    kept.map(|entry| ahead.spend_file().map_err(Into::into).and(entry)).collect()
}
