//! Tells an error of the program from a crash of the interpreter.

use std::borrow::Cow;

use small21_interp::{Base, Code, Outcome};

use crate::engine::Answer;

const OCAML_OWN: [&str; 12] = [
    "Match_failure",
    "Not_found",
    "Failure",
    "Invalid_argument",
    "Stack_overflow",
    "Assert_failure",
    "Division_by_zero",
    "Out_of_memory",
    "End_of_file",
    "Sys_error",
    "Sys_blocked_io",
    "Undefined_recursive_module",
];
/// The course's exceptions for a broken machine. With a code in the message they are errors.
const COURSE_INTERNAL: [&str; 4] = ["SystemError", "EmptyStack", "InvalidUseOfStack", "IllegalStoreAddress"];
const LONGEST_MESSAGE: usize = 120;

/// An exception that escaped from the interpreter, as the runtime describes it.
pub(super) struct Exception<'a> {
    path: Cow<'a, str>,
    pub line: Option<usize>,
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

    /// Whether it comes of using up the stack or the memory.
    pub fn is_exhaustion(&self) -> bool {
        matches!(self.name(), "Stack_overflow" | "Out_of_memory")
    }

    /// As OCaml prints it, without the modules that we wrapped the file in.
    pub fn text(&self) -> String {
        let arguments = self.printed.strip_prefix(&*self.path);
        arguments.map_or_else(|| self.printed.to_string(), |arguments| format!("{}{arguments}", self.name()))
    }

    pub fn answer(&self, base: Base) -> Answer {
        let (name, code) = (self.name(), code(&self.message, base));
        let is_ocamls =
            OCAML_OWN.contains(&name) || self.path.starts_with("Stdlib") || self.path.starts_with("Unix.");
        if is_ocamls || (code.is_none() && COURSE_INTERNAL.contains(&name)) {
            return Answer::Crash(self.crash());
        }
        Outcome::Error(Code::new(code.unwrap_or(name))).into()
    }

    fn crash(&self) -> String {
        let message = &self.message[..self.message.floor_char_boundary(LONGEST_MESSAGE)];
        match (self.name(), self.line) {
            ("Stack_overflow", _) => "overflowed its stack".to_owned(),
            ("Out_of_memory", _) => "ran out of memory".to_owned(),
            ("End_of_file", _) => "tried to read standard input (End_of_file)".to_owned(),
            (name @ ("Match_failure" | "Assert_failure"), Some(line)) => {
                format!("raised {name} at line {line}")
            }
            (name, _) if message.is_empty() => format!("raised {name}"),
            (name, _) => format!("raised {name} {message:?}"),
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
