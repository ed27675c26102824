//! How much one student may hand in. Past a limit she alone is refused.

use std::fmt;

use small21_interp::limits::FILE_BYTES;

/// A larger file is no interpreter, and is not searched for one.
pub const LARGEST_TEXT: u64 = FILE_BYTES as u64;
const MOST_BYTES: u64 = 64 << 20;
const MOST_FILES: usize = 2000;
pub const DEEPEST_FOLDER: usize = 32;
/// An archive in an archive in the archive that she handed in.
pub const DEEPEST_ARCHIVE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PastLimit {
    Bytes(u64),
    Files(usize),
    FolderDepth,
    ArchiveDepth,
}

impl fmt::Display for PastLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            PastLimit::Bytes(most) => write!(f, "it unpacks to more than the limit of {} MiB", most >> 20),
            PastLimit::Files(most) => write!(f, "it holds more than the limit of {most} files and folders"),
            PastLimit::FolderDepth => write!(f, "its folders are nested past the limit of {DEEPEST_FOLDER}"),
            PastLimit::ArchiveDepth => {
                write!(f, "its archives are nested past the limit of {DEEPEST_ARCHIVE}")
            }
        }
    }
}

impl std::error::Error for PastLimit {}

/// What is left of a limit on bytes and files.
#[derive(Clone)]
pub struct Allowance {
    most_bytes: u64,
    most_files: usize,
    bytes: u64,
    files: usize,
}

impl Allowance {
    pub fn for_a_student() -> Allowance {
        Allowance { most_bytes: MOST_BYTES, most_files: MOST_FILES, bytes: 0, files: 0 }
    }

    pub fn for_one_text() -> Allowance {
        Allowance { most_bytes: LARGEST_TEXT, ..Allowance::for_a_student() }
    }

    /// For the archive of a whole class. A zip is not unpacked whole, so its bytes are not counted.
    pub fn for_a_class() -> Allowance {
        Allowance { most_bytes: 4 << 30, most_files: 200_000, bytes: 0, files: 0 }
    }

    pub fn bytes_left(&self) -> u64 {
        self.most_bytes.saturating_sub(self.bytes)
    }

    pub fn spend_bytes(&mut self, bytes: u64) -> Result<(), PastLimit> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > self.most_bytes { Err(PastLimit::Bytes(self.most_bytes)) } else { Ok(()) }
    }

    pub fn spend_file(&mut self) -> Result<(), PastLimit> {
        self.files += 1;
        if self.files > self.most_files { Err(PastLimit::Files(self.most_files)) } else { Ok(()) }
    }
}
