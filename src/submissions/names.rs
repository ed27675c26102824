//! What the name of a file or a folder says about it.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::options::OptionsFile;

// The course is taught in Italian, and its files are named in either language.
const INTERPRETER_WORDS: &str = "small main interpreter interprete interp progetto project src source sorgente \
    code codice ocaml ml lpl";
const ACCESSORY_WORDS: &str = "test tests testing prova prove esempio esempi example examples programs \
    programmi readme leggimi note notes appunti slide slides lucidi presentazione presentation seminario \
    relazione report doc docs laws cases marks voti roster index assignment consegna testo istruzioni \
    instructions license";
const OLD_WORDS: &str = "old older vecchio vecchia vecchi vecchie backup bak orig original originale bozza \
    draft previous precedente corso course";
const FINAL_WORDS: &str = "final finale definitivo definitiva def latest last ultimo ultima new nuovo nuova \
    fixed corretto corretta";
const COPY_WORDS: &str = "copy copia";
const JOINING_WORDS: &str = "v ver version versione di of my mio miei";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// `small21.ml`, or `small21.ml.txt` as Notepad saves it.
    Ocaml,
    /// It may be OCaml: only its text can tell.
    Text,
    Archive,
    Options,
    Laws,
    /// Work that we cannot read, such as slides or a `.rar`.
    Document,
    Other,
}

impl FileKind {
    pub fn of(name: &str) -> FileKind {
        let name = name.to_lowercase();
        match name.rsplit_once('.').map_or("", |(_, extension)| extension) {
            "ml" => FileKind::Ocaml,
            "txt" if name.ends_with(".ml.txt") => FileKind::Ocaml,
            "" | "txt" | "text" | "ocaml" | "caml" => FileKind::Text,
            "zip" | "tar" | "tgz" => FileKind::Archive,
            "gz" if name.ends_with(".tar.gz") => FileKind::Archive,
            OptionsFile::EXTENSION => FileKind::Options,
            "laws" => FileKind::Laws,
            "pdf" | "doc" | "docx" | "odt" | "rtf" | "pages" | "ppt" | "pptx" | "odp" | "rar" | "7z"
            | "gz" | "xz" | "bz2" => FileKind::Document,
            _ => FileKind::Other,
        }
    }

    pub fn may_be_ocaml(self) -> bool {
        matches!(self, FileKind::Ocaml | FileKind::Text)
    }
}

/// What an operating system or a build leaves behind, and nobody meant to hand in.
pub fn is_clutter(name: &str) -> bool {
    let is_hidden_ocaml = FileKind::of(name) == FileKind::Ocaml && !name.starts_with("._");
    // A hidden `.old.ml` is never judged, but an options file may name it.
    name.starts_with('.') && name != ".." && !is_hidden_ocaml
        || matches!(name, "__MACOSX" | "Thumbs.db" | "desktop.ini" | "_build" | "_opam")
}

/// `rossi` for `rossi.ml`, `rossi.ml.txt`, `rossi.tar.gz` and an editor's `#rossi.ml#`.
pub fn stem(name: &str) -> &str {
    let name = name.trim_start_matches('#');
    let once = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    match once.rsplit_once('.') {
        Some((stem, inner)) if ["ml", "tar"].iter().any(|known| inner.eq_ignore_ascii_case(known)) => stem,
        _ => once,
    }
}

/// A name that Moodle made: `Rossi Maria_123_assignsubmission_file`, and in its flat layout
/// `Rossi Maria_123_assignsubmission_file_small21.ml`.
#[derive(Debug, PartialEq, Eq)]
pub struct MoodleName<'n> {
    pub student: &'n str,
    /// It tells two students of one name apart.
    pub participant: &'n str,
    /// The name that she gave the file. Empty for a folder.
    pub file: &'n str,
}

impl MoodleName<'_> {
    pub fn parse(name: &str) -> Option<MoodleName<'_>> {
        let (owner, rest) = name.split_once("_assignsubmission_")?;
        let (student, participant) = owner.rsplit_once('_')?;
        let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
        participant.parse::<u64>().is_ok().then_some(MoodleName { student, participant, file })
    }
}

/// The words and numbers of a name, in lower case and without accents or apostrophes.
pub fn words(name: &str) -> Vec<String> {
    let is_dropped = |c: &char| is_combining_mark(*c) || matches!(c, '\'' | '’' | '`');
    let letters: Vec<char> = name.nfkd().filter(|c| !is_dropped(c)).flat_map(char::to_lowercase).collect();
    let runs =
        letters.chunk_by(|a, b| (a.is_alphabetic(), a.is_numeric()) == (b.is_alphabetic(), b.is_numeric()));
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

/// The same for every way to write one person's name, whichever of her names comes first.
pub fn name_key(name: &str) -> Vec<String> {
    let mut words = words(name);
    words.sort();
    words
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn has_any(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

/// Whether any student might have chosen this name, as for `small21_v2` or `tests`. `612345` is somebody's.
pub fn is_impersonal(stem: &str) -> bool {
    let lists = [INTERPRETER_WORDS, ACCESSORY_WORDS, OLD_WORDS, FINAL_WORDS, COPY_WORDS, JOINING_WORDS];
    let is_common = |word: &String| lists.iter().any(|list| is_among(word, list));
    let words = words(stem);
    words.iter().any(is_common) && words.iter().all(|word| is_common(word) || small_number(word).is_some())
}

/// Whether it names what comes with an interpreter, such as `tests` or `slides_small21`, and no person.
pub fn is_accessory(stem: &str) -> bool {
    is_impersonal(stem) && has_any(stem, ACCESSORY_WORDS)
}

pub fn says_old(path: &str) -> bool {
    has_any(path, OLD_WORDS)
}

pub fn says_final(path: &str) -> bool {
    has_any(path, FINAL_WORDS)
}

pub fn says_copy(path: &str) -> bool {
    has_any(path, COPY_WORDS)
}

/// The numbers that may count versions. A name without one is the first, and a browser's `name (1)` the second.
pub fn version(path: &str) -> Vec<u8> {
    let path = path.to_lowercase().replace("small21", "").replace("small20", "");
    let count = |number: u8| number + u8::from(path.contains(&format!("({number})")));
    let numbers: Vec<_> = words(&path).iter().filter_map(|word| small_number(word)).map(count).collect();
    if numbers.is_empty() { vec![1] } else { numbers }
}

/// A year or a student's number is too large.
fn small_number(word: &str) -> Option<u8> {
    word.parse().ok().filter(|number| *number < 100)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moodles_additions_are_told_from_the_students_names() {
        let parts = |name| MoodleName::parse(name).map(|name| [name.student, name.participant, name.file]);
        assert_eq!(parts("Élève B_12_assignsubmission_file"), Some(["Élève B", "12", ""]));
        assert_eq!(parts("Élève B_12_assignsubmission_onlinetext_"), Some(["Élève B", "12", ""]));
        assert_eq!(parts("A_B_7_assignsubmission_file_my_file_2.ml"), Some(["A_B", "7", "my_file_2.ml"]));
        assert_eq!(parts("A_1_assignsubmission_file_B_2_assignsubmission_file_x").unwrap()[0], "A");
        assert_eq!(parts("student_12_main.ml"), None);
    }

    #[test]
    fn a_stem_keeps_the_dots_of_a_name() {
        let names =
            ["a.b.ml", "a.b.ML.txt", "a.b.tar.gz", "a.b.ml~", "#a.b.ml#", "a.b.ml.bak", "a.b.small21"];
        assert_eq!(names.map(stem), ["a.b"; 7]);
    }

    #[test]
    fn a_name_is_impersonal_only_if_all_of_it_is() {
        assert_eq!(["Small21_v2", "main - Copia", "tests"].map(is_impersonal), [true; 3]);
        assert_eq!(["small21_a", "612345", "7", "test_612345"].map(is_impersonal), [false; 4]);
    }

    #[test]
    fn versions_are_ordered_by_number() {
        let names =
            ["small21_2021.ml", "small21 (1).ml", "v2.1/small21.ml", "small21_v9.ml", "small21v10.ml"];
        assert!(names.map(version).is_sorted_by(|earlier, later| earlier < later));
    }
}
