//! Shows that `small21 validate` grows in step with a class, and what it costs to run one again.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use wait4::Wait4;
use zip::write::SimpleFileOptions;

const CORRECT: &[u8] = include_bytes!("../examples/correct.ml");
const FAULTY: &[u8] = include_bytes!("../examples/faulty.ml");

/// Moodle's download of a class in which one student in five has a fault.
fn download(students: usize) -> TempDir {
    let folder = TempDir::new().unwrap();
    let mut zip = zip::ZipWriter::new(File::create(folder.path().join("class.zip")).unwrap());
    for number in 0..students {
        let name = format!("Student {number}_{number}_assignsubmission_file/small21.ml");
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(if number % 5 == 0 { FAULTY } else { CORRECT }).unwrap();
    }
    zip.finish().unwrap();
    folder
}

/// Seconds of processor time, children included, and the MiB of the largest process at its peak.
fn validate(folder: &Path) -> (f64, u64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_small21"));
    command.args(["validate", "class.zip", "--count", "2200", "--jobs", "2"]).current_dir(folder);
    let ended = command.stdout(Stdio::null()).spawn().unwrap().wait4().unwrap();
    assert_eq!(ended.status.code(), Some(1), "the faulty files must fail");
    ((ended.rusage.utime + ended.rusage.stime).as_secs_f64(), ended.rusage.maxrss >> 20)
}

fn main() {
    // Both files are compiled here, once, so that the compiler is not what is measured.
    validate(download(2).path());
    println!("| Run | Time, as a multiple of the first | Memory, MiB |\n|---|---|---|");
    let (small, large) = (download(10), download(100));
    let runs = [("10 students", &small), ("100 students", &large), ("The same 100 again", &large)];
    let costs = runs.map(|(run, folder)| (run, validate(folder.path())));
    for (run, (seconds, mebibytes)) in costs {
        println!("| {run} | {:.1} | {mebibytes} |", seconds / costs[0].1.0);
    }
}
