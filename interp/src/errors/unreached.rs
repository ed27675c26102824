//! Codes that the rules or interpreters have, but that a correct interpreter never ends in.

use crate::Base::{self, Small20, Small21};

const NOT_SIMPLE: &str = "a variable, formal, pointer or element has a type that is not simple";

const UNREACHED: &[(Base, &str, &str)] = &[
    (
        Small21,
        "E10 E11 E15 E37 E42 E51 E52 E57 E58 E59 E60 E64 E66 E67 E96 E97 E4.2 E4.3 E4.4 E71 E72 EU3 EU6",
        "one part of the construct failed",
    ),
    (Small21, "E34 E47", "an argument has the wrong type, which is raised as E61.1"),
    (Small21, "E16 E61.2 E101 E102", NOT_SIMPLE),
    (Small20, "E8 E9.1 E9.2 E17 E18", NOT_SIMPLE),
    (Small21, "E35 E56", "a label or a sequence of commands stands below the outermost block"),
    (Small21, "E61", "the new frame already binds a formal's name"),
    (Small21, "EU1 EU2", "the internal form of a loop was given a bad index or bound"),
];

/// What `code`, in any letter case, means where an earlier check always comes first.
pub fn unreached_meanings(code: &str) -> impl Iterator<Item = (Base, &'static str)> {
    UNREACHED
        .iter()
        .filter(move |(_, codes, _)| codes.split(' ').any(|known| known.eq_ignore_ascii_case(code)))
        .map(|&(base, _, meaning)| (base, meaning))
}
