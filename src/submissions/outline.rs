//! What an OCaml text seems to define, from its words alone.
//!
//! This only tells an interpreter from the files around it, and must do so for one that does not compile.
//! What the chosen file means is left to OCaml.

use std::collections::HashSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// It declares the constructor `Prog`.
    pub has_tree: bool,
    pub has_prog_sem: bool,
    /// Small20's entry point, but also a common name for a helper among tests.
    pub has_run: bool,
    pub has_printer: bool,
    /// It builds a `Prog`.
    pub has_tests: bool,
    /// How many constructors with operands it declares.
    pub constructors: usize,
    /// The last part of each path that it gives to `#use`.
    pub uses: Vec<String>,
}

impl Outline {
    pub fn of(text: &str) -> Outline {
        let (mut outline, mut constructors) = (Outline::default(), HashSet::new());
        let mut before = ["", ""];
        for token in Tokens(text) {
            match (before, token) {
                ([_, "let" | "rec" | "and"], "progSem") => outline.has_prog_sem = true,
                ([_, "let" | "rec" | "and"], "run") => outline.has_run = true,
                ([_, "let" | "rec" | "and"], "printProg") => outline.has_printer = true,
                ([_, "Prog"], next) if next != "of" => outline.has_tests = true,
                (["|" | "=", constructor], "of") => drop(constructors.insert(constructor)),
                (["#", "use" | "mod_use"], path) => {
                    outline.uses.extend(path.trim_matches('"').rsplit(['/', '\\']).next().map(String::from));
                }
                _ => {}
            }
            before = [before[1], token];
        }
        Outline { has_tree: constructors.contains("Prog"), constructors: constructors.len(), ..outline }
    }

    /// Whether it is an interpreter with no help from another file.
    pub fn is_whole(&self) -> bool {
        self.has_tree && (self.has_prog_sem || self.has_run)
    }

    /// What this text and another define between them.
    pub fn joined_with(self, other: &Outline) -> Outline {
        Outline {
            has_tests: self.has_tests || other.has_tests,
            has_tree: self.has_tree || other.has_tree,
            has_prog_sem: self.has_prog_sem || other.has_prog_sem,
            has_run: self.has_run || other.has_run,
            has_printer: self.has_printer || other.has_printer,
            constructors: self.constructors + other.constructors,
            uses: self.uses,
        }
    }
}

/// Words, strings and single signs, outside comments.
struct Tokens<'t>(&'t str);

impl<'t> Iterator for Tokens<'t> {
    type Item = &'t str;

    fn next(&mut self) -> Option<&'t str> {
        let mut open_comments = 0_usize;
        loop {
            let rest = self.0.trim_start();
            let token;
            (token, self.0) = rest.split_at(token_length(rest)?);
            match token {
                "(*" => open_comments += 1,
                "*)" => open_comments = open_comments.saturating_sub(1),
                _ if open_comments == 0 => return Some(token),
                _ => {}
            }
        }
    }
}

fn token_length(text: &str) -> Option<usize> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    if let Some(whole) = ["(*", "*)", "'\"'", "'\\\"'"].iter().find(|whole| text.starts_with(**whole)) {
        return Some(whole.len());
    }
    Some(match text.chars().next()? {
        '"' => {
            let mut is_escaped = false;
            let closing = text[1..].find(|c| {
                let closes = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            });
            closing.map_or(text.len(), |at| at + 2)
        }
        first if is_in_word(first) => text.find(|c| !is_in_word(c)).unwrap_or(text.len()),
        sign => sign.len_utf8(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_define_nothing() {
        let text =
            r#"(* (* è *) let progSem "*)" #use "old.ml" *) let q = '"' let s = "\\\" type p = Prog of x\\""#;
        assert_eq!(Outline::of(text), Outline::default());
        assert!(Outline::of(&format!("{text} type p =\n Prog of x let rec\tprogSem p = ()")).is_whole());
    }

    #[test]
    fn a_used_file_is_known_by_its_last_name() {
        let outline = Outline::of(r#"#use "a b.ml";; # use"parts/c.ml";; #use "C:\\d\\e.ml";; progSem p;;"#);
        assert_eq!(
            outline,
            Outline { uses: ["a b.ml", "c.ml", "e.ml"].map(String::from).into(), ..Outline::default() }
        );
    }
}
