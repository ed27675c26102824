//! Nothing is lost: several runs into one results folder, kills, hang-ups and a faulty machine.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use small21_testbed::require_ocaml;

use crate::summaries::{failing, finding, passing};
use crate::test_dir::{Ran, TestDir};

/// Each target in a folder's summary, with its verdict.
fn verdicts(dir: &TestDir, folder: &str) -> Vec<String> {
    let summary = dir.json(&format!("{folder}/summary.json"));
    let row = |report: &Value| format!("{} {}", report["target"], report["verdict"]).replace('"', "");
    summary["targets"].as_array().unwrap().iter().map(row).collect()
}

fn signal(name: &str, child: &Child) {
    assert!(Command::new("kill").args([name, &child.id().to_string()]).status().unwrap().success());
}

/// A run that goes on until it is stopped.
struct Endless(Child);

impl Endless {
    /// A correct interpreter that needs no OCaml.
    fn target() -> String {
        format!("cmd:'{}' run", env!("CARGO_BIN_EXE_small21"))
    }

    fn arguments(target: &str) -> [&str; 9] {
        ["fuzz", "--against", target, "--count", "1000000000", "--jobs", "1", "--out", "out"]
    }

    fn start(mut command: Command) -> Endless {
        Endless(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap())
    }

    fn until(&mut self, is_so: impl Fn() -> bool) {
        while !is_so() {
            assert_eq!(self.0.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

impl Drop for Endless {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// How many programs the last run into `out` has saved.
fn saved_programs(dir: &TestDir) -> u64 {
    let record = "out/.small21/last-run.json";
    let report = dir.path(record).exists().then(|| dir.json(record)["targets"][0].take());
    let running = report.filter(|report| report["run"]["finished"] == false);
    running.map_or(0, |report| report["programs"].as_u64().unwrap())
}

#[test]
fn a_later_run_keeps_the_others_in_every_report_and_answers_for_its_own() {
    let dir = TestDir::new();
    dir.report([failing("anna.ml", [finding(1)]), failing("bruna.ml", [finding(2)])]);
    let before = dir.read("out/anna/report.html");
    let ran = dir.report([passing("carla.ml"), passing("bruna.ml")]);
    assert!(
        ran.status == 0 && ran.out.contains("Kept from earlier") && ran.out.contains("anna.ml"),
        "{ran:?}"
    );
    assert_eq!(verdicts(&dir, "out"), ["carla.ml pass", "bruna.ml pass", "anna.ml fail"]);
    for file in ["out/class.csv", "out/junit.xml", "out/report.html"] {
        let places = ["anna.ml", "bruna.ml", "carla.ml"].map(|name| dir.read(file).find(name));
        assert!(places[0].is_some() && places.is_sorted(), "{file}");
    }
    assert_eq!(
        (dir.read("out/anna/report.html"), dir.read("out/anna/finding-1.s21")),
        (before, finding(1).case)
    );
    assert!(!dir.path("out/bruna/finding-1.s21").exists());

    std::fs::remove_file(dir.path("out/summary.json")).unwrap();
    dir.report([passing("carla.ml")]);
    assert_eq!(verdicts(&dir, "out"), ["carla.ml pass", "anna.ml fail", "bruna.ml pass"]);
}

#[test]
fn files_of_one_name_that_were_judged_from_their_own_folders_stay_apart() {
    let dir = TestDir::new();
    for (student, value) in [("anna", 1), ("bruna", 2), ("anna", 3)] {
        dir.write(&format!("{student}/main.ml"), "");
        dir.store("in", [failing("main.ml", [finding(value)])]);
        let mut command = dir.command(&["merge", "../in", "--out", "../out"]);
        command.current_dir(dir.path(student));
        assert_eq!(Ran::from(command).status, 1);
    }
    assert_eq!(verdicts(&dir, "out"), ["main.ml fail", "../bruna/main.ml fail"]);
    let cases = dir.files("out").into_iter().filter(|file| file.ends_with(".s21"));
    let mut cases: Vec<_> = cases.map(|file| dir.read(&format!("out/{file}"))).collect();
    cases.sort();
    assert_eq!(cases, [finding(2).case, finding(3).case]);
}

#[test]
fn a_machine_without_ocaml_blames_no_one_and_loses_nothing() {
    let dir = TestDir::new();
    ["class/a.ml", "class/b.ml"].iter().for_each(|file| dir.submit_with(file, &[]));
    dir.report([failing("class/a.ml", [finding(1)])]);
    let mut command = dir.command(&["validate", "class", "--out", "out", "--json"]);
    command.env("PATH", dir.path("nowhere"));
    let ran = Ran::from(command);
    let own = &serde_json::from_str::<Value>(&ran.out).unwrap()["targets"][0];
    assert_eq!(
        (ran.status, &own["verdict"], &own["machine_fault"]),
        (2, &"inconclusive".into(), &true.into())
    );
    assert!(own["reason"].as_str().unwrap().contains("OCaml was not found"), "{own}");
    assert_eq!(verdicts(&dir, "out"), ["class/a.ml fail", "class/b.ml inconclusive"]);
    assert_eq!(dir.read("out/a/finding-1.s21"), finding(1).case);
    assert!(dir.read("out/a/report.html").contains("from an earlier run"));

    // As a shard, the folder gives what the last run did, not the older verdict.
    assert_eq!(dir.run(&["merge", "out", "--out", "merged"]).status, 2);
    assert_eq!(verdicts(&dir, "merged"), ["class/a.ml inconclusive", "class/b.ml inconclusive"]);
}

#[test]
fn a_temporary_folder_that_cannot_be_used_is_the_machines_fault() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("a.ml", &[]);
    let mut command = dir.command(&["validate", "a.ml", "--out", "out"]);
    command.env("TMPDIR", dir.path("absent"));
    let ran = Ran::from(command);
    assert!(ran.status == 2 && !ran.out.contains("unusable"), "{ran:?}");
    assert_eq!(dir.json("out/summary.json")["targets"][0]["machine_fault"], true);
}

#[test]
fn a_killed_run_takes_nothing_away_and_a_second_run_waits_for_the_first() {
    let (dir, target) = (TestDir::new(), Endless::target());
    dir.report([failing("a.ml", [finding(1)]), passing(&target)]);
    let files = dir.files("out");
    let mut first = Endless::start(dir.command(&Endless::arguments(&target)));
    first.until(|| saved_programs(&dir) > 0);
    assert_eq!(dir.files("out"), files);

    dir.store("in", [passing("b.ml")]);
    let mut second = dir.command(&["merge", "in", "--out", "out"]);
    let mut second = second.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let note = BufReader::new(second.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(note.contains("waiting for another run") && !dir.path("out/b").exists(), "{note}");
    dir.write("out/a/.small21-AbCdEf.draft", "half");
    drop(first);
    assert!(second.wait().unwrap().success());
    assert_eq!(verdicts(&dir, "out"), ["b.ml pass", &format!("{target} pass"), "a.ml fail"]);
    assert_eq!(dir.read("out/a/finding-1.s21"), finding(1).case);
    assert!(!dir.path("out/a/.small21-AbCdEf.draft").exists());
}

#[test]
fn nohup_protects_a_campaign_from_a_hang_up() {
    let (dir, target) = (TestDir::new(), Endless::target());
    let mut command = Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_small21")).args(Endless::arguments(&target)).current_dir(dir.path(""));
    let mut run = Endless::start(command);
    run.until(|| saved_programs(&dir) > 0);
    signal("-HUP", &run.0);
    for _ in 0..2 {
        let before = saved_programs(&dir);
        run.until(|| saved_programs(&dir) > before);
    }
    assert!(!dir.path("out/report.html").exists());
    signal("-TERM", &run.0);
    assert_eq!(run.0.wait().unwrap().code(), Some(3));
    assert!(dir.path("out/report.html").exists());
}

#[test]
fn the_next_run_clears_the_temporary_folders_of_a_killed_one_and_no_others() {
    let dir = TestDir::new();
    dir.write("p.s21", "Program p { }");
    let mine = ["tmp/small21-course/a.ml", "tmp/small21-scratch-0123456789/notes"];
    mine.iter().for_each(|file| dir.write(file, "mine"));
    let replay = |script: &str| {
        let mut command = dir.command(&["replay", "p.s21", "--against", &format!("cmd:sh -c '{script}'")]);
        command.env("TMPDIR", dir.path("tmp"));
        command
    };
    let programs = || {
        let entries = dir.path("tmp").read_dir().unwrap().flatten();
        entries.filter(|entry| entry.path().join("work/program.s21").exists()).count()
    };
    let mut waiting = Endless::start(replay("exec sleep 1000"));
    waiting.until(|| programs() == 1);
    signal("-STOP", &waiting.0);
    assert_eq!((Ran::from(replay("echo ok []")).status, programs()), (0, 1));
    drop(waiting);
    assert_eq!(Ran::from(replay("echo ok []")).status, 0);
    assert_eq!(dir.path("tmp").read_dir().unwrap().count(), mine.len());
    assert_eq!(mine.map(|file| dir.read(file)), ["mine"; 2]);
}
