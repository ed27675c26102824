//! Standard output. A reader that leaves early, such as `head`, is no error, and changes no exit status.

use std::io::{self, Write};

pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    write(io::stdout().lock(), text.as_ref())
}

/// The styles are dropped where they are not wanted.
pub fn print_styled(text: &str) -> io::Result<()> {
    write(anstream::stdout().lock(), text.as_bytes())
}

/// One line, which may quote a user's text.
pub fn print_line(line: &str) -> io::Result<()> {
    print(super::text::line(line) + "\n")
}

fn write(mut stdout: impl Write, bytes: &[u8]) -> io::Result<()> {
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}
