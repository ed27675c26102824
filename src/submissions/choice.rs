//! Which of a student's files is her interpreter, and why.

use std::cmp::Reverse;
use std::path::Path;

use super::names::{self, FileKind};
use super::outline::Outline;
use super::unpack::{Content, HandedFile};

/// Copying a folder gives its files nearly the same time, in no useful order.
const SAME_MOMENT_SECONDS: i64 = 120;
const RIVALS_NAMED: usize = 5;
/// Each costs a compilation.
const MOST_TEST_FILES: usize = 3;

pub struct Choice<'f> {
    pub file: &'f HandedFile,
    /// Only if another file could have been taken.
    pub explanation: Option<String>,
    /// Her files of tests, each with whether it loads the interpreter by itself.
    pub tests: Vec<(&'f HandedFile, bool)>,
}

struct Candidate<'f> {
    file: &'f HandedFile,
    own: &'f Outline,
    /// The files that it loads with `#use`, directly or not.
    parts: Vec<&'f str>,
    /// What it defines with their help.
    whole: Outline,
}

/// The candidates that are still in the running, and the reason that last put any out.
struct Field<'c, 'f> {
    left: Vec<&'c Candidate<'f>>,
    reason: &'static str,
}

impl<'f> Field<'_, 'f> {
    fn keep_best<K: Ord>(&mut self, reason: &'static str, merit: impl Fn(&Candidate<'f>) -> K) {
        let (best, before) = (self.left.iter().map(|candidate| merit(candidate)).max(), self.left.len());
        self.left.retain(|candidate| Some(merit(candidate)) == best);
        if self.left.len() < before {
            self.reason = reason;
        }
    }
}

/// `named` are the files that the user asked for by name. Nothing, if she handed in no OCaml.
pub fn choose<'f>(files: &'f [HandedFile], named: &[&Path]) -> Option<Choice<'f>> {
    let candidates = candidates(files);
    let mut field = Field { left: candidates.iter().collect(), reason: "" };
    field.keep_best("it was asked for", |it| named.contains(&it.file.origin.as_path()));
    field.keep_best("it is the nearest to a whole interpreter", |it| {
        (it.whole.is_whole(), it.whole.has_prog_sem, it.whole.has_printer, it.whole.has_tree)
    });
    // A file of tests loads the interpreter, and is no version of it. Nor is a part of one.
    let loaded: Vec<_> = field.left.iter().map(|it| it.file.name.as_str()).collect();
    field.keep_best("", |it| {
        it.own.has_prog_sem || it.own.has_tree || !it.parts.iter().any(|part| loaded.contains(part))
    });
    let parts: Vec<_> = field.left.iter().flat_map(|it| &it.parts).collect();
    field.keep_best("", |it| !parts.contains(&&it.file.name.as_str()));
    let rivals = field.left.clone();

    prefer_her_last_version(&mut field, files);
    let taken = field.left.first()?.file;
    let others = rivals.iter().filter(|it| it.file.name != taken.name && it.whole.is_whole());
    let others: Vec<_> = others.take(RIVALS_NAMED).map(|it| it.file.name.as_str()).collect();
    let explanation = (!others.is_empty()).then(|| {
        format!("{} was judged, and not {}, because {}", taken.name, others.join(" or "), field.reason)
    });
    let own_parts = &field.left[0].parts;
    let tests = candidates.iter().filter(|it| {
        !it.own.has_tree
            && it.own.has_tests
            && it.file.name != taken.name
            && !own_parts.contains(&it.file.name.as_str())
    });
    let tests =
        tests.take(MOST_TEST_FILES).map(|it| (it.file, it.parts.contains(&taken.name.as_str()))).collect();
    Some(Choice { file: taken, explanation, tests })
}

/// What she said by naming her files comes before what their sizes and times suggest.
fn prefer_her_last_version(field: &mut Field, files: &[HandedFile]) {
    let has_options = |it: &Candidate| files.iter().any(|file| file.name == options_file_name(&it.file.name));
    field.keep_best("it is not named as tests or notes", |it| {
        !names::is_accessory(names::stem(last_part(&it.file.name)))
    });
    field.keep_best("its name does not mark it as old", |it| !names::says_old(&it.file.name));
    field.keep_best("its name marks it as final", |it| names::says_final(&it.file.name));
    field.keep_best("it has an options file", has_options);
    field.keep_best("its name has the highest version number", |it| names::version(&it.file.name));
    field.keep_best("it declares the most constructors", |it| it.whole.constructors);
    field.keep_best("its name does not mark it as a copy", |it| !names::says_copy(&it.file.name));
    let newest = field.left.iter().map(|it| it.file.modified).max().unwrap_or_default();
    field.keep_best("it was saved last", |it| newest.saturating_sub(it.file.modified) <= SAME_MOMENT_SECONDS);
    field.keep_best("it is the .ml file", |it| it.file.name.to_lowercase().ends_with(".ml"));
    field.keep_best("it is the longest", |it| it.file.size);
    field.keep_best("nothing tells them apart, and it is first by name", |it| {
        Reverse((it.file.name.matches('/').count(), it.file.name.clone()))
    });
}

/// `work/main.small21` for `work/main.ml` and for `work/main.ml.txt`.
pub fn options_file_name(interpreter: &str) -> String {
    let name = last_part(interpreter);
    let folder = &interpreter[..interpreter.len() - name.len()];
    format!("{folder}{}.{}", names::stem(name), crate::options::OptionsFile::EXTENSION)
}

/// A `.ml` file is a candidate whatever it holds, since OCaml can best say what is wrong with it.
fn candidates(files: &[HandedFile]) -> Vec<Candidate<'_>> {
    let texts: Vec<_> = files
        .iter()
        .filter_map(
            |file| if let Content::Copied(outline) = &file.content { Some((file, outline)) } else { None },
        )
        .collect();
    let candidate = |&(file, own): &(_, _)| {
        let parts = parts_of(file, own, &texts);
        let whole = parts.iter().fold(own.clone(), |whole, (_, part)| whole.joined_with(part));
        Candidate { file, own, parts: parts.iter().map(|(part, _)| part.name.as_str()).collect(), whole }
    };
    let is_eligible = |it: &Candidate| {
        let name = last_part(&it.file.name);
        let is_ocaml = FileKind::of(name) == FileKind::Ocaml || it.whole.has_prog_sem || it.whole.is_whole();
        is_ocaml && !name.starts_with('.')
    };
    texts.iter().map(candidate).filter(is_eligible).collect()
}

type Text<'f> = (&'f HandedFile, &'f Outline);

/// No interpreter has more, and a chain of thousands would take long to follow from each of its files.
const MOST_PARTS: usize = 32;

/// Of several files with a used name, the one nearest to the file that uses it is meant.
fn parts_of<'f>(file: &'f HandedFile, outline: &'f Outline, texts: &[Text<'f>]) -> Vec<Text<'f>> {
    let (mut found, mut next) = (vec![(file, outline)], 0);
    let mut lookups = 0..MOST_PARTS;
    while let Some(&(user, outline)) = found.get(next) {
        let nearness = |(text, _): &&Text| {
            let shared = text.name.split('/').zip(user.name.split('/')).take_while(|(a, b)| a == b).count();
            (shared, Reverse(text.name.len()))
        };
        for (used, _) in outline.uses.iter().zip(&mut lookups) {
            let part = texts.iter().filter(|(text, _)| last_part(&text.name) == used).max_by_key(nearness);
            found.extend(part.filter(|(part, _)| found.iter().all(|(known, _)| known.name != part.name)));
        }
        next += 1;
    }
    found.split_off(1)
}

fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
