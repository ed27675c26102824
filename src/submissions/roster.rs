//! The instructor's list of students, each with her options, as a spreadsheet saves it.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;
use small21_interp::limits::FILE_BYTES;
use small21_oracle::capped;

use super::container::composed;
use super::gather::Submissions;
use super::names::{MoodleName, name_key, words};
use super::submission::Submission;
use crate::options::{Options, decode_saved};

/// Which of them a spreadsheet writes depends on the country that it is set to.
const DELIMITERS: [u8; 3] = *b",;\t";
const MOST_ROWS: usize = 5000;

pub struct Roster {
    rows: Vec<Row>,
}

struct Row {
    line: usize,
    student: String,
    options: Options,
}

/// From the surest. `Rossi Maria` is `maria rossi` in other words, and holds `rossi`.
const WAYS_TO_MATCH: [fn(&Name, &Name) -> bool; 3] = [
    |listed, handed| listed.text == handed.text,
    |listed, handed| listed.words == handed.words || handed.words_with_number.as_ref() == Some(&listed.words),
    |listed, handed| listed.is_part_of(handed) || handed.is_part_of(listed),
];

struct Name {
    text: String,
    words: Vec<String>,
    /// With Moodle's number, by which a roster can tell two students of one name apart.
    words_with_number: Option<Vec<String>>,
}

impl Name {
    fn new(text: &str, participant: Option<&str>) -> Name {
        let words_with_number = participant.map(|number| name_key(&format!("{text} {number}")));
        Name { text: text.to_owned(), words: name_key(text), words_with_number }
    }

    fn is_part_of(&self, other: &Name) -> bool {
        let fewer = (1..other.words.len()).contains(&self.words.len());
        fewer && self.words.iter().all(|word| other.words.contains(word))
    }
}

impl Roster {
    /// Paths in it start from its own folder.
    pub fn read(path: &Path) -> Result<Roster> {
        let bytes =
            capped::read_file(path, FILE_BYTES).with_context(|| format!("cannot read {}", path.display()))?;
        let mut roster =
            Roster::parse(&decode_saved(&bytes)).with_context(|| format!("in {}", path.display()))?;
        for file in roster.rows.iter_mut().flat_map(|row| row.options.files_mut()) {
            *file = path.with_file_name("").join(&*file);
        }
        Ok(roster)
    }

    fn parse(text: &str) -> Result<Roster> {
        let Some(Table { columns: [student, options], width, records }) = Table::find(text) else {
            bail!("no row has the headings `student` and `options`; save the sheet as CSV, with both");
        };
        let mut rows = Vec::new();
        for record in records {
            let line = record.position().map_or(0, |position| position.line() as usize);
            let (student, options) = (record.get(student).unwrap_or(""), record.get(options).unwrap_or(""));
            ensure!(
                record.iter().skip(width).all(str::is_empty),
                "line {line} has more cells than there are headings: put a name with a comma in quotes"
            );
            ensure!(
                !(options.starts_with('#') && options.ends_with(['?', '!'])),
                "line {line}: the spreadsheet took the options for a formula, and saved {options}; \
                 type an apostrophe before them"
            );
            ensure!(!student.is_empty() || options.is_empty(), "line {line} has options, but no student");
            if !student.is_empty() {
                rows.push(Row {
                    line,
                    student: listed_name(student),
                    options: Options::parse_cell(options, line)?,
                });
            }
            ensure!(rows.len() <= MOST_ROWS, "it has more than the limit of {MOST_ROWS} students");
        }
        ensure!(!rows.is_empty(), "it lists no student");
        Ok(Roster { rows })
    }

    /// The options of each row, with its line.
    pub fn options(&self) -> impl Iterator<Item = (usize, &Options)> {
        self.rows.iter().map(|row| (row.line, &row.options))
    }

    /// Gives each submission its options, and adds the students who handed in nothing.
    pub fn apply(&self, submissions: &mut Submissions) {
        let Submissions { list, notes, is_a_class, .. } = submissions;
        list.iter_mut().for_each(|submission| submission.options = Some(Options::default()));
        let listed: Vec<_> = self.rows.iter().map(|row| Name::new(&row.student, None)).collect();
        let handed: Vec<_> = list
            .iter()
            .map(|it| {
                Name::new(it.student.as_ref().unwrap_or(&it.target), it.handed_in.participant.as_deref())
            })
            .collect();
        let (mut rows, mut unlisted) = (Vec::from_iter(0..listed.len()), Vec::from_iter(0..handed.len()));
        for matches in WAYS_TO_MATCH {
            let all_pairs = rows.iter().flat_map(|&row| unlisted.iter().map(move |&student| (row, student)));
            let pairs: Vec<_> =
                all_pairs.filter(|&(row, student)| matches(&listed[row], &handed[student])).collect();
            for &(row, student) in &pairs {
                let repeats = |other: usize| {
                    listed[other].words == listed[row].words
                        && self.rows[other].options == self.rows[row].options
                };
                let has_rival = pairs
                    .iter()
                    .any(|&(other, theirs)| if theirs == student { !repeats(other) } else { other == row });
                let is_partial =
                    listed[row].is_part_of(&handed[student]) || handed[student].is_part_of(&listed[row]);
                let note = self.rows[row].give_to(&mut list[student], has_rival, is_partial);
                notes.extend(note);
            }
            rows.retain(|row| pairs.iter().all(|pair| pair.0 != *row));
            unlisted.retain(|student| pairs.iter().all(|pair| pair.1 != *student));
        }
        for student in unlisted {
            notes.push(format!("{} is not in the roster", handed[student].text));
            list[student].remarks.warnings.push("the roster does not list this student".to_owned());
        }
        for Row { line, student, .. } in rows.iter().map(|&row| &self.rows[row]).filter(|_| *is_a_class) {
            notes.push(format!("{student}, on line {line} of the roster, matches no submission"));
            if list.iter().all(|other| other.target != *student) {
                list.push(Submission::absent(student));
            }
        }
    }
}

impl Row {
    /// Gives the note for the instructor, if the match was not a plain one.
    fn give_to(&self, submission: &mut Submission, has_rival: bool, is_partial: bool) -> Option<String> {
        let row = format!("{}, on line {} of the roster,", self.student, self.line);
        if !has_rival {
            submission.options = Some(self.options.clone());
            submission.handed_in.listed_as = Some(self.student.clone());
            let is_by_number =
                submission.handed_in.participant.as_ref().is_some_and(|id| self.student.ends_with(id));
            return (is_partial && !is_by_number)
                .then(|| format!("{row} was taken to be {}", submission.target));
        }
        // Her report is handed back, so it does not say who else was matched.
        let doubt = "the roster's options were not used, because her name there is ambiguous".to_owned();
        if self.options != Options::default() && !submission.remarks.doubts.contains(&doubt) {
            submission.remarks.doubts.push(doubt);
        }
        let student = submission.student.as_ref().unwrap_or(&submission.target);
        let number = submission.handed_in.participant.as_ref().map(|id| format!("_{id}")).unwrap_or_default();
        Some(format!(
            "{row} is ambiguous: it matches more than one submission, or another line matches too. \
             For {}, write `{student}{number}` on one line",
            submission.target
        ))
    }
}

/// The name of her folder may have been pasted whole.
fn listed_name(cell: &str) -> String {
    let cell = cell.trim_start_matches('\'').split_whitespace().collect::<Vec<_>>().join(" ");
    composed(
        &MoodleName::parse(&cell)
            .map_or(cell.clone(), |name| format!("{}_{}", name.student, name.participant)),
    )
}

/// What stands below the headings. Titles above them, and other columns, are passed over.
struct Table {
    /// Those of the student and of the options.
    columns: [usize; 2],
    width: usize,
    records: Vec<StringRecord>,
}

impl Table {
    fn find(text: &str) -> Option<Table> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let mut reader = csv::ReaderBuilder::new();
            reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
            let mut records = reader.from_reader(text.as_bytes()).into_records().flatten();
            let (columns, width) = records.find_map(|record| {
                let column =
                    |names: &[&str]| record.iter().position(|cell| names.contains(&&*words(cell).concat()));
                let student = column(&["student", "students", "studente"])?;
                Some(([student, column(&["options", "option", "opzioni"])?], record.len()))
            })?;
            Some(Table { columns, width, records: records.collect() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Vec<(String, Options)> {
        Roster::parse(text).unwrap().rows.into_iter().map(|row| (row.student, row.options)).collect()
    }

    #[test]
    fn a_sheet_is_read_however_it_was_saved() {
        let options = Options::parse("--changed or\n--laws my own.laws").unwrap();
        let wanted = [("B, Élève".to_owned(), options), ("Student A".to_owned(), Options::default())];
        for text in [
            "student,options\n\"B, Élève\",--changed or --laws my own.laws\nStudent A\n",
            "sep=;\nExam, June;;\n;;\nId; Options ;STUDENT\n1;'--changed or, --laws \"my own.laws\";B, Élève\n;;\n2;;Student  A",
            "student\toptions\nB, Élève\t\"changed or\nlaws: my own.laws\"\t\t\nStudent\u{a0}A\t",
            "studente;opzioni\nB, E\u{301}le\u{300}ve;=\u{2013}changed or \u{2014}laws “my own.laws”\nStudent A;",
        ] {
            assert_eq!(rows(text), wanted, "{text}");
        }
    }

    #[test]
    fn what_cannot_be_read_surely_is_refused_with_its_line() {
        for (text, cause) in [
            ("name,options\nA,", "no row has the headings"),
            ("student,options\nA,\nB, C,--changed or", "line 3 has more cells"),
            ("student;options\nA;#NOME?", "line 2: the spreadsheet took the options for a formula"),
            ("student,options\n,--changed or", "line 2 has options, but no student"),
            ("student,options\nA,\nB,--chagned or", "line 3: `chagned` is not an option"),
        ] {
            let refusal = format!("{:#}", Roster::parse(text).err().unwrap());
            assert!(refusal.starts_with(cause), "{refusal}");
        }
    }
}
