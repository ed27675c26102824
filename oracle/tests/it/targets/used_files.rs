//! Interpreters that are spread over files joined by `#use`.

use std::fs;
use std::os::unix::fs::symlink;

use small21_oracle::target::{OpenOptions, OwnFolder, SourceLine, Spec, Target, Unusable};
use small21_testbed::require_ocaml;
use tempfile::TempDir;

use super::{answer, program, toy};

const SHOW: &str = "let show n = Printf.printf \"Store: [L0<-%d]\" n";

/// A class in which `a/main.ml` is the file under test.
fn class(files: &[(&str, &str)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    root
}

fn open_in(root: &TempDir, own_folder: OwnFolder) -> Result<Target, Unusable> {
    Target::open(
        &Spec::File(root.path().join("a/main.ml")),
        &OpenOptions { own_folder, ..OpenOptions::default() },
    )
}

#[test]
fn used_files_are_part_of_the_interpreter_and_keep_their_own_lines() {
    require_ocaml!();
    let action = "\nmatch c with UnL _ -> show Numbers.seven | SeqC (UnL _, UnL _) -> refuse ()";
    let main = toy("#use \"lib/show.ml\";; #directory \"lib\";; #mod_use\n\"numbers.ml\"", action);
    let root = class(&[
        ("a/main.ml", &(main.replace("(name, _)", "(_, Block (_, c))") + "let bad = 1 + true")),
        ("a/lib/show.ml", &format!("{SHOW};;\r\n#use \"C:\\\\Users\\\\a\\\\refuse.ml\";;\r\nlet test = (;;")),
        ("a/refuse.ml", "\n\nlet refuse () =\n  failwith \"E1: no\""),
        ("a/lib/numbers.ml", "let seven = 7"),
    ]);
    let target = open_in(&root, OwnFolder::Parent).unwrap();
    assert_eq!(answer(&target, ""), "ok [L0<-7]");
    assert_eq!(answer(&target, "; ; ;"), "crash: raised Match_failure at line 6");
    let line = target.engine().inspect(&program("; ;")).raised_at.unwrap();
    assert_eq!(line, SourceLine { file: Some("refuse.ml".into()), number: 4 });
    assert_eq!(target.source_line(line).unwrap(), "failwith \"E1: no\"");
    let warned: Vec<_> = target.profile().warnings.iter().map(|warning| warning.line.to_string()).collect();
    assert_eq!(warned, ["line 3 of lib/show.ml", "line 7"]);

    let instrumented = target.instrumented().unwrap();
    let taken = instrumented.run(&[&program("; ;")]).remove(0).1;
    let taken: Vec<_> = taken.ones().map(|number| &instrumented.branches()[number]).collect();
    let lines: Vec<_> =
        taken.iter().map(|branch| (branch.file.as_deref(), branch.first_line, branch.last_line)).collect();
    assert_eq!(lines, [(Some("refuse.ml"), 3, 4), (None, 5, 6), (None, 6, 6)]);

    fs::write(root.path().join("a/lib/numbers.ml"), "let seven = 8").unwrap();
    let changed = open_in(&root, OwnFolder::Parent).unwrap();
    assert_eq!(answer(&changed, ""), "ok [L0<-8]");
    assert_ne!(changed.digest(), target.digest());
}

#[test]
fn a_used_file_may_define_the_entry_point_again() {
    require_ocaml!();
    let main = toy(SHOW, "show 1") + "#use \"later.ml\";;";
    let root =
        class(&[("a/main.ml", &main), ("a/later.ml", "#use \"main.ml\";; let progSem (Prog _) = show 2")]);
    let target = open_in(&root, OwnFolder::Parent).unwrap();
    assert_eq!(answer(&target, ""), "ok [L0<-2]");
    assert!(target.profile().warnings[0].to_string().ends_with("that file is being loaded already"));
}

#[test]
fn nothing_outside_the_students_folder_is_read() {
    require_ocaml!();
    let root = class(&[("b/theirs.ml", &toy(SHOW, "show 1")), ("a/beside.ml", &toy(SHOW, "show 2"))]);
    symlink("../b/theirs.ml", root.path().join("a/link.ml")).unwrap();
    symlink("../b", root.path().join("a/linked")).unwrap();
    let using = |name: &str, own_folder| {
        fs::write(root.path().join("a/main.ml"), format!("\n#use {name:?};;")).unwrap();
        open_in(&root, own_folder)
            .map(|target| answer(&target, ""))
            .unwrap_or_else(|refusal| refusal.to_string())
    };
    let whole_path = root.path().join("b/theirs.ml").display().to_string();
    for name in
        ["../b/theirs.ml", "../b/absent.ml", "link.ml", "linked/theirs.ml", "linked/absent.ml", &whole_path]
    {
        let said = using(name, OwnFolder::Parent);
        assert!(
            said.starts_with("line 2: `#use") && said.contains("inside the student's own folder"),
            "{said}"
        );
    }
    assert!(using("absent.ml", OwnFolder::Parent).contains("there is no such file"));
    assert!(using("beside.ml", OwnFolder::None).contains("no folder of its own"));
    assert_eq!(using("../a/beside.ml", OwnFolder::Parent), "ok [L0<-2]");
    assert_eq!(using("../b/theirs.ml", OwnFolder::At(root.path().to_owned())), "ok [L0<-1]");
}

#[test]
fn files_that_multiply_are_cut_short() {
    require_ocaml!();
    let many = |name: &str| format!("#use \"{name}\";;\n").repeat(50);
    let main = toy(SHOW, "show 1") + &many("one.ml");
    let root = class(&[("a/main.ml", &main), ("a/one.ml", &many("two.ml")), ("a/two.ml", "")]);
    let target = open_in(&root, OwnFolder::Parent).unwrap();
    assert!(target.profile().warnings[0].to_string().contains("64 files is the limit"));
    fs::write(root.path().join("a/one.ml"), " ".repeat(1 << 20)).unwrap();
    assert!(matches!(open_in(&root, OwnFolder::Parent), Err(Unusable::TooLarge(_))));
}
