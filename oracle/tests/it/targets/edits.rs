//! Small edits that undo a slip.

use small21_oracle::target::{Edit, OpenOptions, SourceLine, Spec, Target, Unusable};
use small21_testbed::require_ocaml;

use super::{answer, assert_passes_alone, classroom, is_alone, open, toy};

fn edits(target: &Target, file: Option<&str>, lines: std::ops::RangeInclusive<usize>) -> Vec<Edit> {
    let lines: Vec<_> = lines.map(|number| SourceLine { file: file.map(Into::into), number }).collect();
    target.variants(&lines, 200).unwrap().edits().to_vec()
}

#[test]
fn the_edit_that_undoes_a_slip_is_among_the_first() {
    require_ocaml!();
    // The right text, the slip, and how far down the line's edits the cure may be.
    let slips = [
        ("      (pop sk1, mu1)", "      (pop sk1, mu)", 1),
        ("(result sk2, (pop sk2, mu2))", "(result sk2, (sk2, mu2))", 8),
        ("i < 0 || i >= size", "i < 0 || i > size", 4),
        ("if height sk > 1 then", "if height sk > 2 then", 8),
        ("\"E39: stmSem", "\"E40: stmSem", 4),
        ("if not (fits ta t) then", "if not (fits t ta) then", 8),
        ("if isTrue v then stmSem", "if not (isTrue v) then stmSem", 8),
        ("if t <> Bool then", "if t <> Int then", 20),
    ];
    let correct = classroom();
    let target =
        open(slips.iter().fold(correct.clone(), |source, (right, slip, _)| source.replace(right, slip)));
    for (right, slip, worst_place) in slips {
        let (text, line) = correct.lines().zip(1..).find(|(text, _)| text.contains(right)).unwrap();
        let edits = edits(&target, None, line..=line);
        assert!(edits.iter().all(|edit| edit.line == line && edit.before.contains(slip)), "{edits:#?}");
        let bare = |text: &str| text.replace(['(', ')', ' '], "");
        let place = edits.iter().position(|edit| bare(&edit.after) == bare(text));
        assert!(place.is_some_and(|place| place < worst_place), "{slip}: {place:?} of {edits:#?}");
    }
}

#[test]
fn an_edited_copy_is_built_apart_from_the_file_and_the_cache() {
    require_ocaml!();
    let folder = tempfile::tempdir().unwrap();
    if !is_alone() {
        assert_passes_alone(&[("SMALL21_CACHE", folder.path().as_ref())]);
        // The reader, the text before and after `#use` is followed, and the two builds.
        return assert_eq!(folder.path().read_dir().unwrap().count(), 5);
    }
    let used = "(* perché *)\nlet next n = let n1 = n + 1 in n\nlet test = next 2";
    let main = toy("#use \"next.ml\"", "Printf.printf \"Store: [L0<-%d]\" (next 1)")
        + "let printProg (Prog (s, _)) = s";
    std::fs::write(folder.path().join("next.ml"), used).unwrap();
    std::fs::write(folder.path().join("main.ml"), main).unwrap();
    let target = Target::open(&Spec::File(folder.path().join("main.ml")), &OpenOptions::default()).unwrap();

    let edits = edits(&target, Some("next.ml"), 1..=9);
    assert!(edits.iter().all(|edit| edit.line == 2), "a test is edited: {edits:#?}");
    assert_eq!(edits[0].after, "let next n = let n1 = n + 1 in n1");
    assert_eq!(answer(&target.edited(&edits[0]).unwrap(), ""), "ok [L0<-2]");
    assert_eq!(answer(&target, ""), "ok [L0<-1]");
    assert_eq!(std::fs::read_to_string(folder.path().join("next.ml")).unwrap(), used);

    let before = "let printProg (Prog (s, _)) = s".to_owned();
    let ill_typed = Edit { file: None, line: 5, after: format!("{before} + 1"), before };
    assert!(matches!(target.edited(&ill_typed), Err(Unusable::DoesNotCompile { .. })));
    assert!(matches!(target.edited(&Edit { line: 4, ..ill_typed }), Err(Unusable::Unreadable(_))));
}
