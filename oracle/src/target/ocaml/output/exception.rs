//! Tells an error of the program from a crash of the interpreter.

use std::borrow::Cow;

use small21_interp::errors::{is_internal_exception, is_predefined_exception};
use small21_interp::{Base, Code, Outcome};

use crate::target::ocaml::source::Source;
use crate::target::{Answer, Crash, SourceLine};

const LONGEST_MESSAGE: usize = 120;

/// An exception that escaped from the interpreter, as the runtime describes it.
pub struct Exception<'a> {
    /// With the modules that declare it. OCaml's predefined exceptions have none.
    path: Cow<'a, str>,
    line: Option<usize>,
    printed: Cow<'a, str>,
    /// Its first string argument.
    message: Cow<'a, str>,
}

impl<'a> Exception<'a> {
    pub fn parse(payload: &'a [u8]) -> Exception<'a> {
        let mut parts = payload.splitn(4, |&byte| byte == 0).map(String::from_utf8_lossy);
        let mut part = || parts.next().unwrap_or_default();
        Exception { path: part(), line: part().parse().ok(), printed: part(), message: part() }
    }

    fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    /// The name alone does not tell, since a student may declare a `Division_by_zero` too.
    fn is_ocamls(&self) -> bool {
        is_predefined_exception(&self.path)
            || self.path.starts_with("Stdlib")
            || self.path.starts_with("Unix.")
    }

    /// Whether it comes of using up the stack or the memory.
    pub fn is_exhaustion(&self) -> bool {
        matches!(&*self.path, "Stack_overflow" | "Out_of_memory")
    }

    /// As OCaml prints it, without the modules that we wrapped the file in.
    pub fn text(&self) -> String {
        // OCaml prints these with the name of our copy of the file. Their line is given apart.
        if matches!(&*self.path, "Match_failure" | "Assert_failure") {
            return self.name().to_owned();
        }
        let arguments = self.printed.strip_prefix(&*self.path);
        arguments.map_or_else(|| self.printed.to_string(), |arguments| format!("{}{arguments}", self.name()))
    }

    /// A tail call into the library, such as `failwith` or `List.nth`, leaves no frame, so the backtrace
    /// names some caller. If the file makes that call on just one line, that is the place.
    pub fn raised_at(&self, source: &Source) -> Option<SourceLine> {
        self.line_in(source).map(|line| source.origin(line))
    }

    fn line_in(&self, source: &Source) -> Option<usize> {
        let function = match (&*self.path, &*self.message) {
            ("Failure", function @ ("hd" | "tl" | "nth" | "int_of_string")) => function,
            ("Failure", _) => "failwith",
            ("Invalid_argument", message) if let Some((_, function)) = message.split_once('.') => function,
            _ => return self.line,
        };
        let blamed = self.line.and_then(|line| source.line_text(line)).unwrap_or_default();
        if blamed.contains(function) || blamed.contains(self.name()) {
            return self.line;
        }
        let calls = [format!("{function} \"{}\"", self.message), format!("{function} ")];
        calls.iter().find_map(|call| source.only_line_with(call)).or(self.line)
    }

    pub fn answer(&self, base: Base, source: &Source) -> Answer {
        let (name, code) = (self.name(), code(&self.message, base));
        if self.is_ocamls() || (code.is_none() && is_internal_exception(name)) {
            return Answer::Crash(self.crash(source));
        }
        Outcome::Error(Code::new(code.unwrap_or(name))).into()
    }

    fn crash(&self, source: &Source) -> Crash {
        let exception = self.name().into();
        match (self.name(), self.line.map(|line| source.origin(line))) {
            ("Stack_overflow", _) => Crash::Exhausted("overflowed its stack".to_owned()),
            ("Out_of_memory", _) => Crash::Exhausted("ran out of memory".to_owned()),
            ("End_of_file", _) => Crash::Misbehaved("tried to read standard input (End_of_file)".to_owned()),
            ("Match_failure" | "Assert_failure", line @ Some(_)) => {
                Crash::Raised { exception, message: String::new(), line }
            }
            _ => {
                let message = self.message[..self.message.floor_char_boundary(LONGEST_MESSAGE)].to_owned();
                Crash::Raised { exception, message, line: None }
            }
        }
    }
}

/// The code that starts a message. In Small20 outer constructs put theirs first, so the cause is the
/// last of the leading chain.
fn code(message: &str, base: Base) -> Option<&str> {
    let words = message.split([':', ' ', '\t', '\n']).filter(|word| !word.is_empty());
    let mut chain = words.take_while(|word| is_code(word));
    if base == Base::Small20 { chain.last() } else { chain.next() }
}

/// `E4`, `E61.1`, `EU4` or `E34/35`.
fn is_code(word: &str) -> bool {
    let number =
        word.strip_prefix('E').unwrap_or_default().trim_start_matches(|c: char| c.is_ascii_uppercase());
    number.starts_with(|c: char| c.is_ascii_digit())
        && number.chars().all(|c| c.is_ascii_alphanumeric() || c == '.' || c == '/')
}
