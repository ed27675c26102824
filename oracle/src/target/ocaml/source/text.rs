//! The text that OCaml is given: the student's files, spliced into one, with the origin of each line.

use std::io::{self, ErrorKind};
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use small21_interp::{Encoding, Name, decode};

use crate::capped;
use crate::target::ocaml::toolchain::SUBMISSION;
use crate::target::{SourceLine, Unusable};

/// Some fifty times a real submission.
const LARGEST_MIB: usize = 4;

/// Bytes of the text.
pub type Span = Range<usize>;

pub fn read_file(path: &Path) -> Result<Vec<u8>, Unusable> {
    // Opening a named pipe would wait for ever.
    if !path.metadata().map_err(Unusable::Unreadable)?.is_file() {
        return Err(Unusable::Unreadable(io::Error::other("it is not a regular file")));
    }
    capped::read_file(path, LARGEST_MIB << 20).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => Unusable::TooLarge(LARGEST_MIB),
        _ => Unusable::Unreadable(error),
    })
}

/// One of the student's files. One that is loaded twice is here twice.
#[derive(Clone)]
pub struct SourceFile {
    /// `None` for the main file.
    pub name: Option<Name>,
    pub bytes: Vec<u8>,
}

/// What takes the place of a span, on its first line. Later lines keep their origins.
pub struct Replacement {
    pub span: Span,
    pub text: String,
    /// A file that follows the text on lines of its own, and the text that follows that.
    pub file: Option<(SourceFile, &'static str)>,
}

#[derive(Clone, Default)]
pub struct Source {
    files: Vec<SourceFile>,
    bytes: Vec<u8>,
    newlines: Vec<usize>,
    /// For each line, an index into `files` and the line's number there.
    origins: Vec<(usize, usize)>,
}

impl SourceFile {
    /// OCaml reads bytes, so UTF-8 and Latin-1 both stay as they are. No line moves.
    pub fn new(name: Option<Name>, raw: &[u8]) -> SourceFile {
        let narrow =
            if Encoding::of(raw) == Encoding::Utf8 { raw.to_vec() } else { decode(raw).into_bytes() };
        let bytes = narrow.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&narrow).iter().copied();
        // A carriage return ends a line by itself only in a file that has no line feed.
        let bytes = if narrow.contains(&b'\n') {
            bytes.filter(|&byte| byte != b'\r').collect()
        } else {
            bytes.map(|byte| if byte == b'\r' { b'\n' } else { byte }).collect()
        };
        SourceFile { name, bytes }
    }
}

impl Source {
    pub fn new(raw: &[u8]) -> Result<Source, Unusable> {
        let mut source = Source { origins: vec![(0, 1)], ..Source::default() };
        source.push_file(SourceFile::new(None, raw));
        source.within_limit()
    }

    /// The replacements must not overlap. Their files are numbered in the order of their spans.
    pub fn rewritten(&self, mut replacements: Vec<Replacement>) -> Result<Source, Unusable> {
        replacements.sort_by_key(|replacement| replacement.span.start);
        let mut new =
            Source { files: self.files.clone(), origins: vec![self.origins[0]], ..Source::default() };
        let mut copied = 0;
        for Replacement { span, text, file } in replacements {
            new.push(self.text(copied..span.start), self.origins[self.line(copied)..].iter().copied());
            new.push(text.as_bytes(), []);
            let line = self.line(span.start);
            if let Some((file, after)) = file {
                new.push(b"\n", [(new.files.len(), 1)]);
                new.push_file(file);
                new.push(format!("\n{after}").as_bytes(), [self.origins[line - 1]]);
            }
            new.push(&b"\n".repeat(self.line(span.end) - line), self.origins[line..].iter().copied());
            copied = span.end;
        }
        new.push(self.text(copied..self.bytes.len()), self.origins[self.line(copied)..].iter().copied());
        new.within_limit()
    }

    /// `origins` are those of the lines that start in `bytes`.
    fn push(&mut self, bytes: &[u8], origins: impl IntoIterator<Item = (usize, usize)>) {
        for (offset, origin) in memchr::memchr_iter(b'\n', bytes).zip(origins) {
            self.newlines.push(self.bytes.len() + offset);
            self.origins.push(origin);
        }
        self.bytes.extend_from_slice(bytes);
    }

    fn push_file(&mut self, file: SourceFile) {
        let index = self.files.len();
        self.push(&file.bytes, (2..).map(|number| (index, number)));
        self.files.push(file);
    }

    fn within_limit(self) -> Result<Source, Unusable> {
        let size: usize = self.files.iter().map(|file| file.bytes.len()).sum();
        if size > LARGEST_MIB << 20 { Err(Unusable::TooLarge(LARGEST_MIB)) } else { Ok(self) }
    }

    /// The main file first.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn text(&self, span: Span) -> &[u8] {
        self.bytes.get(span).unwrap_or_default()
    }

    /// The line of the whole text, counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.newlines.partition_point(|&newline| newline < offset) + 1
    }

    /// The index of the file that an offset lies in.
    pub fn file_at(&self, offset: usize) -> usize {
        self.origins[self.line(offset) - 1].0
    }

    /// Where a line of the whole text comes from.
    pub fn origin(&self, line: usize) -> SourceLine {
        let origin = self.origins.get(line.wrapping_sub(1));
        origin.map_or(SourceLine::in_main_file(line), |&(file, number)| SourceLine {
            file: self.files[file].name,
            number,
        })
    }

    pub fn origin_at(&self, offset: usize) -> SourceLine {
        self.origin(self.line(offset))
    }

    /// As the student wrote it.
    pub fn line_text(&self, line: SourceLine) -> Option<String> {
        let file = self.files.iter().find(|file| file.name == line.file)?;
        file.bytes.split(|&byte| byte == b'\n').nth(line.number.checked_sub(1)?).map(decode)
    }

    /// The spans of the lines that come from these lines of a file, and stand in the text as they were written.
    pub fn intact_lines(&self, file: Option<Name>, numbers: &RangeInclusive<usize>) -> Vec<(usize, Span)> {
        let Some(written) = self.files.iter().find(|each| each.name == file) else { return Vec::new() };
        let written: Vec<_> = written.bytes.split(|&byte| byte == b'\n').collect();
        let starts = [0].into_iter().chain(self.newlines.iter().map(|newline| newline + 1));
        let ends = self.newlines.iter().copied().chain([self.bytes.len()]);
        let lines = self.origins.iter().zip(starts.zip(ends));
        let wanted =
            lines.filter(|((index, number), _)| self.files[*index].name == file && numbers.contains(number));
        let spans = wanted.map(|(&(_, number), (start, end))| (number, start..end));
        spans.filter(|(number, span)| written.get(number - 1) == Some(&self.text(span.clone()))).collect()
    }

    /// With other text on one line. `None` unless that line is intact, and the text is one line.
    pub fn with_line(&self, line: SourceLine, text: &str) -> Option<Source> {
        let places = self.intact_lines(line.file, &(line.number..=line.number));
        if places.is_empty() || text.contains('\n') {
            return None;
        }
        let replace = |(_, span)| Replacement { span, text: text.to_owned(), file: None };
        let mut edited = self.rewritten(places.into_iter().map(replace).collect()).ok()?;
        for file in edited.files.iter_mut().filter(|file| file.name == line.file) {
            let mut lines: Vec<_> = file.bytes.split(|&byte| byte == b'\n').collect();
            *lines.get_mut(line.number - 1)? = text.as_bytes();
            file.bytes = lines.join(&b'\n');
        }
        Some(edited)
    }

    /// A message of the compiler, with the student's own lines in place of those of the whole text.
    pub fn translate(&self, message: &str) -> String {
        let place = format!("File \"{SUBMISSION}\", line");
        let mut parts = message.split(&place);
        let head = parts.next().unwrap_or_default().to_owned();
        parts.fold(head, |text, part| {
            let part = part.trim_start_matches(['s', ' ']);
            let (lines, rest) = part.split_at(part.find([',', ':']).unwrap_or(0));
            let first = lines.split('-').next().and_then(|line| line.parse().ok()).unwrap_or(0);
            format!("{text}At {}{rest}", self.origin(first))
        })
    }
}
