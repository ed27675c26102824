//! Joining shards.

use serde_json::{Value, json};
use small21_oracle::summary::{Finding, TargetReport, Verdict};
use small21_testbed::require_ocaml;

use crate::summaries::{failing, finding, passing, shard};
use crate::test_dir::TestDir;

/// The exit status, the merged target, and the terminal's text on one line.
fn merged(shards: &[TargetReport]) -> (i32, Value, String) {
    let dir = TestDir::new();
    let folders: Vec<_> = (0..shards.len()).map(|index| format!("part{index}")).collect();
    folders.iter().zip(shards).for_each(|(folder, report)| dir.store(folder, [report.clone()]));
    let mut arguments = vec!["merge", "--out", "out"];
    arguments.extend(folders.iter().map(String::as_str));
    let ran = dir.run(&arguments);
    let text = ran.out.split_whitespace().collect::<Vec<_>>().join(" ");
    (ran.status, dir.json("out/summary.json")["targets"][0].take(), text)
}

fn third(index: u64) -> TargetReport {
    shard(index, 3, passing("a.ml"))
}

#[test]
fn counts_add_up_and_can_make_a_pass() {
    let small = |index| TargetReport { compared: 700, verdict: Verdict::Inconclusive, ..third(index) };
    let (status, target, _) = merged(&[small(2), small(0), small(1)]);
    assert_eq!((status, &target["verdict"]), (0, &json!("pass")));
    assert_eq!(
        [&target["programs"], &target["compared"], &target["tally"]["errors"]["unbound"]],
        [9000, 2100, 2970]
    );
}

#[test]
fn findings_join_through_their_keys() {
    let keyed = |value, keys: &str| Finding {
        keys: keys.split(' ').map(small21_oracle::summary::Key::own).collect(),
        ..finding(value)
    };
    let shards = [
        shard(0, 3, failing("a.ml", [keyed(300, "a"), keyed(4000, "z")])),
        shard(1, 3, failing("a.ml", [Finding { first_seen: 900, ..keyed(7, "c") }])),
        shard(2, 3, failing("a.ml", [keyed(50, "a b"), keyed(60, "b c")])),
    ];
    let (status, target, _) = merged(&shards);
    let findings = target["findings"].as_array().unwrap().iter();
    let findings: Vec<_> =
        findings.map(|found| json!([found["expected"], found["first_seen"], found["count"]])).collect();
    assert_eq!(
        (status, findings),
        (1, vec![json!(["ok [L0<-7]", 50, 4]), json!(["ok [L0<-4000]", 4000, 1])])
    );
}

#[test]
fn shards_that_are_not_one_whole_run_are_named_and_never_pass() {
    let changed = |change: fn(&mut TargetReport)| {
        let mut odd = third(0);
        change(&mut odd);
        vec![odd, third(1), third(2)]
    };
    for (shards, programs, message) in [
        (vec![third(0), third(2)], 6000, "shard 1/3 is missing"),
        (vec![third(1)], 3000, "shards 0/3, 2/3 are missing"),
        (vec![third(0), third(1), third(2), third(1)], 9000, "shard 1/3 is repeated, in part1 and part3"),
        (changed(|odd| odd.run.finished = false), 9000, "shard 0/3 in part0 is unfinished"),
        (changed(|odd| odd.run.seed = 9), 6000, "its seed is 9, not 0"),
        (changed(|odd| odd.run.version = "9.9".into()), 6000, "its version is 9.9"),
        (changed(|odd| odd.run.count = Some(9)), 6000, "its count is 9, not 6000"),
        (changed(|odd| odd.run.shard.of = 4), 6000, "its number of shards is 4, not 3"),
        (changed(|odd| odd.run.fingerprint = "x".into()), 6000, "the target or the options differ"),
        (changed(|odd| odd.verdict = Verdict::Unusable), 6000, "unusable in part0"),
    ] {
        let (status, target, text) = merged(&shards);
        assert_eq!((status, &target["programs"]), (3, &json!(programs)), "{message}");
        assert!(text.contains(message), "no {message:?} in: {text}");
    }
}

#[test]
fn a_missing_shard_is_named_beside_a_finding_too() {
    let (status, _, text) = merged(&[shard(0, 2, failing("a.ml", [finding(1)]))]);
    assert!(status == 1 && text.contains("shard 1/2 is missing"), "{text}");
}

#[test]
fn a_shard_is_never_overwritten_or_passed_over() {
    let dir = TestDir::new();
    dir.report([third(0)]);
    let before = dir.read("out/summary.json");
    for (arguments, message) in [
        (["out", "./out"], "both a shard and --out"),
        (["out/summary.json", "out"], "both a shard and --out"),
        (["absent", "all"], "absent"),
    ] {
        let ran = dir.run(&["merge", arguments[0], "--out", arguments[1]]);
        assert!(ran.status == 2 && ran.err.contains(message), "{ran:?}");
    }
    assert_eq!(dir.read("out/summary.json"), before);
}

#[test]
fn real_shards_give_the_counts_and_faults_of_one_run() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("a.ml", "faults/open/bound-greater");
    let fuzz = |more: &[&str]| dir.run(&[&["fuzz", "--against", "a.ml", "--count", "1500"], more].concat());
    fuzz(&["--out", "whole"]);
    fuzz(&["--out", "even", "--shard", "0/2"]);
    fuzz(&["--out", "odd", "--shard", "1/2"]);
    assert_eq!(dir.run(&["merge", "odd", "even", "--out", "joined"]).status, 1);
    let gist = |folder: &str| {
        let target = dir.json(&format!("{folder}/summary.json"))["targets"][0].take();
        let findings = target["findings"].as_array().unwrap();
        let first_seen: Vec<_> = findings.iter().map(|found| &found["first_seen"]).collect();
        // Most failures are never reduced, so their total is exact but each finding's share is not.
        let failures: u64 = findings.iter().map(|found| found["count"].as_u64().unwrap()).sum();
        json!([
            target["programs"],
            target["compared"],
            target["tally"],
            target["run"]["doubts"],
            first_seen,
            failures
        ])
    };
    assert_eq!(gist("joined"), gist("whole"));
}
