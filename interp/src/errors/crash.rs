//! Exceptions that are no error of the language, but a crash of its interpreter.

const OCAML_OWN: &[(&str, &str)] = &[
    ("Match_failure", "a `match` has no case for the value, often a new constructor"),
    ("Not_found", "a search such as `List.assoc` found nothing"),
    ("Failure", "`failwith` was called, or a function such as `List.hd` got an empty list"),
    ("Invalid_argument", "a library function refused its argument, or functions were compared with `=`"),
    ("Stack_overflow", "the interpreter's own recursion went too deep, or never ends"),
    ("Assert_failure", "an `assert` does not hold"),
    ("Division_by_zero", "the interpreter divided by zero"),
    ("Out_of_memory", "the interpreter used up its memory"),
    ("End_of_file", "the interpreter tried to read standard input"),
    ("Sys_error", "the interpreter asked the system for something, such as a file, and was refused"),
    ("Sys_blocked_io", "the interpreter wrote to a channel that was not ready"),
    ("Undefined_recursive_module", "a recursive module was used while it was still being defined"),
];

const COURSE_INTERNAL: &[(&str, &str)] = &[
    ("SystemError", "the interpreter met a state that it holds to be impossible"),
    ("EmptyStack", "a frame was asked of an empty stack"),
    ("InvalidUseOfStack", "the stack was used in a way that its frames do not allow"),
    ("IllegalStoreAddress", "a cell was used that the store never handed out"),
];

/// Whether OCaml itself defines an exception of this name.
pub fn is_predefined_exception(name: &str) -> bool {
    OCAML_OWN.iter().any(|(known, _)| *known == name)
}

/// Whether the course raises it for a broken machine. With a code in its message it is an error all the same.
pub fn is_internal_exception(name: &str) -> bool {
    COURSE_INTERNAL.iter().any(|(known, _)| *known == name)
}

/// The exception's own spelling and what it means, for a name in any letter case.
pub fn crash_meaning(name: &str) -> Option<(&'static str, &'static str)> {
    let name = name.replace('-', "_");
    OCAML_OWN.iter().chain(COURSE_INTERNAL).copied().find(|(known, _)| known.eq_ignore_ascii_case(&name))
}
