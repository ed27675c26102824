//! Archives made to order, and the rows that `validate` makes of them.

use std::io::{Cursor, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;

use crate::test_dir::{Ran, TestDir};

/// Enough of an interpreter to be told from other files.
pub const INTERPRETER: &[u8] = b"type prog = Prog of string;; let progSem p = ();;";
pub const TESTS: &[u8] = b"let p = Prog \"p\";; progSem p;;";

pub fn zip<N: AsRef<str>, C: AsRef<[u8]>>(files: impl IntoIterator<Item = (N, C)>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name.as_ref(), SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each file comes with the time at which it was saved.
pub fn tar_gz(files: &[(&str, &[u8], u64)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for &(name, content, saved) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mtime(saved);
        tar.append_data(&mut header, name, content).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

/// The name that Moodle gives to a student's folder.
pub fn moodle(student: &str, number: usize) -> String {
    format!("{student}_{number}_assignsubmission_file")
}

impl TestDir {
    /// Runs `validate` where there is no OCaml: who handed in what is settled before that is needed.
    pub fn sorted_out(&self, arguments: &[&str]) -> (Vec<Value>, Ran) {
        let mut command = self.command(&[&["validate", "--json"], arguments].concat());
        command.env("PATH", self.path("nowhere"));
        let ran = Ran::from(command);
        let summary: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"));
        (summary["targets"].as_array().unwrap().clone(), ran)
    }

    /// Each student, with the file that is taken for her interpreter or the reason why none is.
    pub fn rows(&self, arguments: &[&str]) -> Vec<String> {
        self.sorted_out(arguments).0.iter().map(row).collect()
    }
}

pub fn row(report: &Value) -> String {
    let taken = match &report["handed_in"]["judged"] {
        _ if report["verdict"] == "unusable" => &report["reason"],
        Value::Null => &report["target"],
        judged => judged,
    };
    format!("{}: {}", report["student"].as_str().unwrap(), taken.as_str().unwrap().replace('\n', " / "))
}
