//! Reading with a limit, so that a huge file or an endless stream is refused at once.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// Past `most_bytes`, the error is [`ErrorKind::FileTooLarge`] and names the limit.
pub fn read(source: impl Read, most_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() <= most_bytes {
        return Ok(bytes);
    }
    let (amount, unit) =
        if most_bytes >> 20 > 0 { (most_bytes >> 20, "MiB") } else { (most_bytes >> 10, "KiB") };
    Err(io::Error::new(ErrorKind::FileTooLarge, format!("it is larger than the limit of {amount} {unit}")))
}

pub fn read_file(path: &Path, most_bytes: usize) -> io::Result<Vec<u8>> {
    read(File::open(path)?, most_bytes)
}
