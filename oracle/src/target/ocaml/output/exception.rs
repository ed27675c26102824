//! Tells an error of the program from a crash of the interpreter.

use std::borrow::Cow;

use memchr::memmem;
use small21_interp::errors::{is_internal_exception, is_predefined_exception};
use small21_interp::{Base, Code, Outcome};

use super::value::{Value, show_applied};
use crate::target::ocaml::source::{File, Source};
use crate::target::{Answer, Crash, SourceLine};

const LONGEST_MESSAGE: usize = 120;
/// How the messages start with which the standard library and `Str` raise `Failure`, besides [`FAILING_FUNCTIONS`].
const LIBRARY_MESSAGES: [&str; 8] = [
    "Int32.of_",
    "Int64.of_",
    "Nativeint.of_",
    "Buffer.add",
    "Str.",
    "lexing: ",
    "input_value: ",
    "invalid format ",
];
/// These give their own name as the message.
const FAILING_FUNCTIONS: [&str; 5] = ["hd", "tl", "nth", "int_of_string", "float_of_string"];

/// An exception that ended a program, as the runtime describes it.
pub struct Exception<'a> {
    /// With the modules that declare it. OCaml's predefined exceptions have none.
    path: Cow<'a, str>,
    /// In the whole text.
    line: Option<usize>,
    /// A JSON list of [`Value`]s, if they were asked for.
    arguments: Cow<'a, str>,
    /// Its first string argument.
    message: Cow<'a, str>,
}

impl<'a> Exception<'a> {
    pub fn parse(payload: &'a [u8]) -> Exception<'a> {
        let mut parts = payload.splitn(4, |&byte| byte == 0).map(String::from_utf8_lossy);
        let mut part = || parts.next().unwrap_or_default();
        Exception { path: part(), line: part().parse().ok(), arguments: part(), message: part() }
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

    /// Whether the file itself raised this `Failure`, to refuse a program.
    fn is_refusal(&self, source: &Source) -> bool {
        let message = &*self.message;
        let is_librarys = FAILING_FUNCTIONS.contains(&message)
            || LIBRARY_MESSAGES.iter().any(|start| message.starts_with(start));
        let is_written =
            |call: &str| memmem::find(source.bytes(), format!("{call}\"{message}\"").as_bytes()).is_some();
        self.path == "Failure"
            && (!is_librarys || ["failwith ", "failwith(", "failwith ("].into_iter().any(is_written))
    }

    /// Whether the disk was full when the interpreter wrote a file of its own.
    fn is_machine_fault(&self) -> bool {
        self.path == "Sys_error"
            && ["No space left on device", "quota exceeded"].iter().any(|end| self.message.ends_with(end))
    }

    /// As the toplevel prints it.
    pub fn text(&self, file: &File) -> String {
        // These hold the name of our copy of the file. Their line is given apart.
        if matches!(&*self.path, "Match_failure" | "Assert_failure") {
            return self.name().to_owned();
        }
        let arguments: Vec<Value> = serde_json::from_str(&self.arguments).unwrap_or_default();
        let mut declared =
            file.outline.items.iter().flat_map(|item| &item.exceptions).filter(|_| !self.is_ocamls());
        let definition =
            declared.rfind(|each| each.name == self.name() && each.operands.len() == arguments.len());
        show_applied(
            self.name(),
            &arguments,
            definition.map_or(&[], |each| &each.operands),
            &file.outline.types,
        )
    }

    pub fn raised_at(&self, source: &Source) -> Option<SourceLine> {
        self.line.map(|line| source.origin(line))
    }

    pub fn answer(&self, base: Base, source: &Source) -> Answer {
        let (name, code) = (self.name(), code(&self.message, base));
        if self.is_machine_fault() {
            return Answer::MachineFault("the temporary folder is full".to_owned());
        }
        if (self.is_ocamls() && !self.is_refusal(source)) || (code.is_none() && is_internal_exception(name)) {
            return Answer::Crash(self.crash(source));
        }
        Outcome::Error(Code::new(code.unwrap_or(name))).into()
    }

    pub fn crash(&self, source: &Source) -> Crash {
        let exception = self.name().into();
        match (self.name(), self.raised_at(source)) {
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
