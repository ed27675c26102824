//! Files as students save them.

use small21_oracle::target::{OpenOptions, RunLimits, Spec, Target, Unusable};
use small21_testbed::require_ocaml;

use super::{answer, answers, classroom, open, open_patch, toy, try_open};

const SHOW: &str = "let show n = Printf.printf \"Store: [L0<-%d]\" n";

#[test]
fn every_encoding_gives_the_same_answer_and_line() {
    require_ocaml!();
    let text = format!("(* perché *)\n{}let broken = 1 + true;;", toy(SHOW, "show 7"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let encodings = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ];
    for bytes in encodings {
        let target = open(bytes);
        assert_eq!(answer(&target, ""), "ok [L0<-7]");
        assert_eq!(
            target.profile().warnings.iter().map(|warning| warning.line.number).collect::<Vec<_>>(),
            [6]
        );
    }
}

#[test]
fn a_file_may_have_any_name_and_is_left_unchanged() {
    require_ocaml!();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("-2 Niccolò \"finale\".ml");
    std::fs::write(&path, classroom()).unwrap();
    let target = Target::open(&Spec::File(path.clone()), &OpenOptions::default()).unwrap();
    assert_eq!(answer(&target, "int x = 3;"), "ok [L0<-3]");
    assert_eq!(std::fs::read_to_string(path).unwrap(), classroom());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn what_is_not_a_submission_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("absent.ml")] {
        assert!(matches!(
            Target::open(&Spec::File(path), &OpenOptions::default()),
            Err(Unusable::Unreadable(_))
        ));
    }
    assert!(matches!(try_open(vec![b' '; 5 << 20]), Err(Unusable::TooLarge(4))));
    require_ocaml!();
    for text in [&b""[..], b"let x = (;;", b"%PDF-1.4\n\x80\x01\"(*", b"let progSem n = n + 1"] {
        assert!(matches!(try_open(text), Err(Unusable::NoEntryPoint)), "{}", text.escape_ascii());
    }
    assert!(matches!(try_open(toy("", "print_string \"done\"")), Err(Unusable::NoFinalStore)));
}

#[test]
fn a_broken_interpreter_is_blamed_at_its_first_cause() {
    require_ocaml!();
    let cases = [
        ("let test = 1 + true;;\nlet helper = 1 + \"x\"", "ignore helper", 4, "string"),
        ("let test = (;;\ntype t = A of nothing;;\nlet helper = A 1", "ignore helper", 4, "nothing"),
        ("let helper x =\n  (x + ;;\nlet other = 1", "helper 1", 4, "Syntax error"),
        ("(* never closed", "()", 3, "omment"),
    ];
    for (declarations, action, expected, word) in cases {
        let Err(Unusable::DoesNotCompile { line, message }) = try_open(toy(declarations, action)) else {
            panic!("{declarations} was not refused as broken");
        };
        assert!(line.number == expected && message.contains(word), "{declarations}: {line}: {message}");
    }
}

#[test]
fn phrases_that_fill_in_globals_are_kept_and_tests_are_not() {
    require_ocaml!();
    let declarations = format!(
        "{SHOW};; let forward = ref (fun () -> 0);; let table = Hashtbl.create 1;;
         let register key value = Hashtbl.add table key value;;
         register \"k\" 20;; forward := (fun () -> 1);;
         module Tests = struct let () = exit 3 end;; let name : int = exit 4"
    );
    let file = toy(&declarations, "ignore name; show (!forward () + Hashtbl.find table \"k\")");
    let tests = "progSem (Prog (\"t\", Block (ED, UnL ES)));; forward := (fun () -> 5);;";
    assert_eq!(answer(&open(file + tests), ""), "ok [L0<-21]");
}

#[test]
fn a_global_may_be_filled_in_any_usual_way() {
    require_ocaml!();
    let cases = [
        ("let a = Array.make 8 0 let i = 7;; for i = 0 to i do a.(i) <- i done", "a.(7)"),
        ("let a = Array.make_matrix 1 1 0;; a.(0).(0) <- 7", "a.(0).(0)"),
        ("let a = [| 0 |];; Array.blit [| 7 |] 0 a 0 1", "a.(0)"),
        ("type hooks = { n : int ref } let hooks = { n = ref 0 };; hooks.n := 7", "!(hooks.n)"),
        ("let q = Queue.create ();; Queue.add 7 q", "Queue.peek q"),
        ("let n = ref 0 let () = n := 7; failwith \"on purpose\"", "!n"),
        ("let n = ref 0 let tried = n := 7; 1 / 0", "!n"),
        ("let n = 7 let copy = ref 0 let () = copy := n; exit 1", "n"),
    ];
    for (declarations, value) in cases {
        let file = toy(&format!("{SHOW};; {declarations}"), &format!("show ({value})"));
        assert_eq!(answer(&open(file), ""), "ok [L0<-7]", "{declarations}");
    }
}

#[test]
fn what_the_toplevel_accepts_compiles() {
    require_ocaml!();
    let cases = [
        ("let six () = ignore 1; 6; ;; let one = 1", "show (six () + one)"),
        ("type t = A let a = A type t = B | A let b = A", "ignore (a, b); show 7"),
        ("let unused = ref [] let used = ref []", "ignore !used; show 7"),
        ("type other = ES | Prog of int type again = prog = Prog of string * block", "show 7"),
        ("type unit = Null type string = S let ignore = 7 let print_string = 0", "show ignore"),
        ("module M = struct let n = 7 end open M [@@@warning \"@A\"]", "let idle = 0 in show n"),
        ("let ( let* ) x f = f x let n = 6", "let* n = n + 1 in show n"),
        ("include struct let n = 7 exception E end exception E", "show n"),
    ];
    for (declarations, action) in cases {
        let file = format!("# 1 \"other.ml\"\n{}", toy(&format!("{SHOW};; {declarations}"), action));
        assert_eq!(answer(&open(file), ""), "ok [L0<-7]", "{declarations}");
    }
}

#[test]
fn the_last_entry_point_is_the_one_that_runs() {
    require_ocaml!();
    let wrapped = toy(SHOW, "show 1") + "let progSem p = progSem p; show 2;; let run p = progSem p; show 3;;";
    assert_eq!(answer(&open(wrapped), ""), "ok [L0<-2]");
}

#[test]
fn no_program_sees_what_an_earlier_one_left_in_a_global() {
    require_ocaml!();
    let counters = [
        "let count = ref 0 let next () = incr count; !count",
        "let next = let count = ref 0 in fun () -> count := !count + 1; !count",
        "type c = { mutable n : int } let c = { n = 0 } let next () = c.n <- c.n + 1; c.n",
        "open Queue let make () = create () let q = make () let next () = add 0 q; length q",
    ];
    for counter in counters {
        let target = open(toy(&format!("{SHOW};; {counter}"), "show (next ())"));
        assert!(target.profile().is_isolated);
        assert_eq!(answers(&target, &["", "", ""], RunLimits::CONFIRM), ["ok [L0<-1]"; 3], "{counter}");
    }
    assert!(!open(classroom()).profile().is_isolated);
}

#[test]
fn text_printed_through_format_belongs_to_its_own_program() {
    require_ocaml!();
    assert_eq!(answer(&open(toy("", "Format.printf \"Store: [L0<-%d]\" 4")), ""), "ok [L0<-4]");
}

#[test]
fn the_store_size_is_what_the_file_means_it_to_be() {
    require_ocaml!();
    for (quirk, size) in [("smaller", 150), ("computed", 2000), ("in-tests", 1000)] {
        assert_eq!(open_patch(&format!("quirks/store-size-{quirk}")).profile().store_size, size, "{quirk}");
    }
    let off_by_one =
        |size: &str| classroom().replace("n > storeSize", "n >= storeSize").replace("storeSize = 1000", size);
    assert_eq!(open(off_by_one("storeSize = 77")).profile().store_size, 77);
    assert_eq!(open(off_by_one("celle = 300").replace("storeSize", "celle")).profile().store_size, 300);
    let unnamed = classroom().replace("n > storeSize", "n > 123");
    assert_eq!(open(unnamed).profile().store_size, 123);
}

#[test]
fn a_store_without_a_practical_limit_is_given_ours() {
    require_ocaml!();
    let target = open(classroom().replace("storeSize = 1000", "storeSize = max_int"));
    assert_eq!(target.profile().store_size, 1_000_000);
    assert_eq!(answer(&target, "int[1000000] a; int x = true;"), "error E4");
    assert_eq!(answer(&target, "int[1000001] a;"), "error StoreSizeExceeded");
}

#[test]
fn a_flag_that_is_not_the_trace_keeps_its_value() {
    require_ocaml!();
    let flags = format!("{SHOW};; let strict = true;; let verbose = ref false;; verbose := true");
    let action = "let n = if strict then 1 else 2 in if !verbose && strict then show 0; show n";
    let target = open(toy(&flags, action));
    assert!(target.profile().trace_is_off && target.profile().can_trace);
    assert_eq!(answer(&target, ""), "ok [L0<-1]");
}
