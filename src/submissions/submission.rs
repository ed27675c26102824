//! One row of a run: whose it is, what is to be judged, and what her report must say of that.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use serde_json::Value;
use sha2::{Digest, Sha256};
use small21_oracle::campaign::RUST_ALONE;
use small21_oracle::summary::{HandedIn, TargetReport};
use small21_oracle::target::{OwnFolder, Spec};

use super::choice::{self, Choice};
use super::container::composed;
use super::layout::Share;
use super::names::{self, FileKind, MoodleName};
use super::unpack::{Content, Unpacked};
use crate::options::{Options, OptionsFile, Remarks};

const FILES_LISTED: usize = 30;
const FILES_IN_A_REASON: usize = 8;

pub struct Submission {
    /// Its name in reports.
    pub target: String,
    pub student: Option<String>,
    interpreter: Interpreter,
    pub handed_in: HandedIn,
    /// From the roster. With a roster, even one that does not list her, no options file is read.
    pub options: Option<Options>,
    pub remarks: Remarks,
    /// Files of ours in the copy of her folder. Each loads her interpreter, and then one file of her tests.
    pub test_loaders: Vec<PathBuf>,
}

enum Interpreter {
    /// A student's file. Nothing outside `folder` is hers.
    File { path: PathBuf, folder: PathBuf, options_file: PathBuf, is_a_copy: bool },
    /// The reference or a command.
    Other(Spec),
    /// The Rust side's own checks, with no target.
    RustAlone,
    /// With the reason.
    Missing(String),
}

impl Submission {
    fn new(target: String, interpreter: Interpreter) -> Submission {
        let (handed_in, options, remarks) = Default::default();
        Submission {
            target,
            student: None,
            interpreter,
            handed_in,
            options,
            remarks,
            test_loaders: Vec::new(),
        }
    }

    pub(super) fn rust_alone() -> Submission {
        Submission::new(RUST_ALONE.to_owned(), Interpreter::RustAlone)
    }

    pub(super) fn other(spec: Spec) -> Submission {
        Submission::new(spec.to_string(), Interpreter::Other(spec))
    }

    /// A student of the roster who is not among the submissions.
    pub(super) fn absent(student: &str) -> Submission {
        let reason = "nothing was handed in under this name".to_owned();
        let submission = Submission::new(student.to_owned(), Interpreter::Missing(reason));
        let handed_in = HandedIn { is_absent: true, ..HandedIn::default() };
        Submission { student: Some(student.to_owned()), handed_in, ..submission }
    }

    /// A file that has its folder to itself, and is judged where it is. Among others, a `main.ml` takes
    /// the name of its folder.
    pub(super) fn in_place(path: &Path, is_among_others: bool) -> Submission {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let interpreter = if path.is_symlink() && OptionsFile::resolve_within(&folder, path).is_none() {
            Interpreter::Missing("it is a link that leads out of its folder: name the file itself".to_owned())
        } else {
            let options_file = path.with_extension(OptionsFile::EXTENSION);
            Interpreter::File { path: path.into(), folder: folder.clone(), options_file, is_a_copy: false }
        };
        let (name, folder_name) = (last_name(path), last_name(&folder));
        let stem = names::stem(&name);
        let moodle = MoodleName::parse(&folder_name);
        let mut submission = Submission::new(path.display().to_string(), interpreter);
        match moodle {
            Some(moodle) => submission.belongs_to(moodle.student, Some(moodle.participant), &folder),
            None if is_among_others && names::is_impersonal(stem) && !folder_name.is_empty() => {
                submission.belongs_to(&folder_name, None, &folder.join(".."));
            }
            None => submission.belongs_to(stem, None, &folder),
        }
        submission
    }

    /// `class` is the folder or archive that the share is in, and `named` what the user asked for by name.
    pub(super) fn unpacked(share: &Share, class: &Path, unpacked: Unpacked, named: &[&Path]) -> Submission {
        let Unpacked { folder, files, refusal, .. } = unpacked;
        let listed = files.iter().take(FILES_LISTED).map(|file| file.name.clone());
        let more = (files.len() > FILES_LISTED).then(|| format!("and {} more", files.len() - FILES_LISTED));
        let mut handed_in = HandedIn { files: listed.chain(more).collect(), ..HandedIn::default() };
        let unreadable = files.iter().filter_map(|file| match &file.content {
            Content::Unreadable(cause) => Some(format!("{} was not read: {cause}", file.name)),
            _ => None,
        });
        let mut warnings: Vec<_> = unreadable.take(FILES_IN_A_REASON).collect();

        let mut submission = match choice::choose(&files, named).filter(|_| refusal.is_none()) {
            Some(Choice { file, explanation, tests }) => {
                (handed_in.judged, handed_in.choice) = (Some(file.name.clone()), explanation);
                let (path, options_file) = (folder.join(&file.name), choice::options_file_name(&file.name));
                let options_file = folder.join(options_file);
                let test_loaders = tests.into_iter().zip(1..).filter_map(|((tests, loads_it), number)| {
                    write_test_loader(&path, &file.name, (&tests.name, loads_it), number).ok()
                });
                let test_loaders = test_loaders.collect();
                let interpreter = Interpreter::File { path, folder, options_file, is_a_copy: true };
                Submission { test_loaders, ..Submission::new(file.origin.display().to_string(), interpreter) }
            }
            None => {
                let reason = refusal.unwrap_or_else(|| why_no_interpreter(&handed_in, &mut warnings));
                Submission::new(share.origin(class).display().to_string(), Interpreter::Missing(reason))
            }
        };
        (submission.handed_in, submission.remarks.warnings) = (handed_in, warnings);
        submission.belongs_to(&share.student, share.participant.as_deref(), class);
        submission
    }

    /// Moodle's number is hers in every download. Any other name is hers only in its own class.
    fn belongs_to(&mut self, student: &str, participant: Option<&str>, class: &Path) {
        let student = composed(student);
        let scope =
            participant.map_or_else(|| Path::new(".").join(class).canonicalize().ok(), |id| Some(id.into()));
        self.handed_in.key = format!("{:.16x}", Sha256::digest(format!("{:?}", (scope, &student))));
        self.handed_in.participant = participant.map(String::from);
        self.student = Some(student);
    }

    pub fn is_rust_alone(&self) -> bool {
        matches!(self.interpreter, Interpreter::RustAlone)
    }

    /// What is to be run. The error says why there is nothing.
    pub fn spec(&self) -> Result<Spec> {
        match &self.interpreter {
            Interpreter::File { path, .. } => Ok(Spec::File(path.clone())),
            Interpreter::Other(spec) => Ok(spec.clone()),
            Interpreter::RustAlone => bail!("there is no target"),
            Interpreter::Missing(reason) => bail!("{reason}"),
        }
    }

    /// Where her `#use` may look.
    pub fn own_folder(&self) -> OwnFolder {
        match &self.interpreter {
            Interpreter::File { folder, .. } => OwnFolder::At(folder.clone()),
            _ => OwnFolder::None,
        }
    }

    pub fn options_file(&self) -> Result<Option<OptionsFile>> {
        match &self.interpreter {
            Interpreter::File { path, folder, options_file, .. } if self.options.is_none() => {
                OptionsFile::read(options_file, path, folder)
            }
            _ => Ok(None),
        }
    }

    /// Makes a report hers: it gets her name and these remarks, and no longer says where her files were copied to.
    pub fn sign(&self, mut report: TargetReport, remarks: &Remarks) -> TargetReport {
        (report.target, report.student) = (self.target.clone(), self.student.clone());
        report.handed_in = HandedIn { remarks: report.handed_in.remarks, ..self.handed_in.clone() };
        remarks.put_in(&mut report);
        let Interpreter::File { folder, is_a_copy: true, .. } = &self.interpreter else { return report };
        // Any message may name one of her files, so every text of the report is gone through.
        let mut fields = serde_json::to_value(report).expect("a report is what summaries are made of");
        remove_from_texts(&format!("{}/", folder.display()), &mut fields);
        serde_json::from_value(fields).expect("only texts were changed")
    }

    /// The reason, and what she did hand in, unless that is only the file which the reason is about.
    pub fn with_her_files(&self, reason: &str) -> String {
        let HandedIn { files, judged, .. } = &self.handed_in;
        if !self.handed_in.has_other_files() {
            return reason.to_owned();
        }
        let more = if files.len() > FILES_IN_A_REASON { ", …" } else { "" };
        let files = files[..files.len().min(FILES_IN_A_REASON)].join(", ");
        let about = judged.as_ref().map(|judged| format!("{judged}: ")).unwrap_or_default();
        format!("{about}{reason}\nHanded in: {files}{more}")
    }
}

/// It lies beside the interpreter, where that one's own `#use` lines start from. The names are those in her folder.
fn write_test_loader(
    path: &Path,
    name: &str,
    (tests, loads_it): (&str, bool),
    number: usize,
) -> io::Result<PathBuf> {
    let (folder, own_name) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    let from_the_top = || "../".repeat(folder.matches('/').count()) + tests;
    let tests = tests.strip_prefix(folder).map_or_else(from_the_top, String::from);
    let interpreter = if loads_it { String::new() } else { format!("#use {own_name:?};;\n") };
    let loader = path.with_file_name(format!(".small21-tests-{number}.ml"));
    File::create_new(&loader)?.write_all(format!("{interpreter}#use {tests:?};;\n").as_bytes())?;
    Ok(loader)
}

fn remove_from_texts(unwanted: &str, value: &mut Value) {
    match value {
        Value::String(text) if text.contains(unwanted) => *text = text.replace(unwanted, ""),
        Value::Array(items) => items.iter_mut().for_each(|item| remove_from_texts(unwanted, item)),
        Value::Object(fields) => fields.values_mut().for_each(|field| remove_from_texts(unwanted, field)),
        _ => {}
    }
}

fn why_no_interpreter(handed_in: &HandedIn, unreadable: &mut Vec<String>) -> String {
    let is_foreign_archive =
        |file: &String| [".rar", ".7z", ".xz", ".bz2"].iter().any(|end| file.ends_with(end));
    match &handed_in.files {
        files if files.is_empty() => "nothing was handed in: the folder is empty".to_owned(),
        _ if !unreadable.is_empty() => std::mem::take(unreadable).join("; "),
        files if files.iter().any(is_foreign_archive) => {
            "only .zip and .tar.gz archives can be read".to_owned()
        }
        files if files.iter().any(|file| FileKind::of(file) == FileKind::Text) => {
            "there is no .ml file, and no text file defines progSem".to_owned()
        }
        _ => "there is no .ml file".to_owned(),
    }
}

pub(super) fn last_name(path: &Path) -> String {
    path.file_name().map(|name| small21_interp::decode(name.as_encoded_bytes())).unwrap_or_default()
}
