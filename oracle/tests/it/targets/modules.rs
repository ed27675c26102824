//! Interpreters that are wrapped in modules.

use small21_testbed::require_ocaml;

use super::{answer, classroom, open, program, toy};

const TESTS: &str = "(* ==================== PROVE";

#[test]
fn a_module_is_driven_as_its_items_would_be() {
    require_ocaml!();
    let plain = classroom().replace("storeSize = 1000", "storeSize = 77");
    let wrapped =
        |head: &str, tail: &str| format!("{head} {}", plain.replace(TESTS, &format!("{tail} {TESTS}")));
    let sources = [
        format!("module M = struct {plain} end"),
        wrapped("module A = struct module B = struct", "end end;; open A.B;;"),
        wrapped(
            "module type S = sig type prog val progSem : prog -> unit end module M : S = struct",
            "end include M;;",
        ),
        wrapped(
            "module M = struct",
            "end module N = M let progSem p = try N.progSem p with _ -> ();; open N;;",
        ),
    ];
    let expected = open(plain.clone()).engine().inspect(&program("int x; x = true;")).raised_at;
    for (number, source) in sources.into_iter().enumerate() {
        let target = open(source);
        let profile = target.profile();
        assert!(profile.store_size == 77 && profile.trace_is_off && profile.has_printer, "{number}");
        assert_eq!(profile.warnings, [], "{number}");
        assert_eq!(answer(&target, "int x = 3;"), "ok [L0<-3]");
        assert_eq!(target.engine().inspect(&program("int x; x = true;")).raised_at, expected);
        assert_eq!(target.test_programs().unwrap().len(), 3);
    }
}

#[test]
fn other_modules_stay_as_they_are() {
    require_ocaml!();
    let types = toy("", "()").replace("let progSem (Prog (name, _)) = ();;", "");
    let source = format!(
        "module Syntax = struct {types} end
         let n = 7
         module Draft = struct let n = 1 let progSem (Syntax.Prog _) = print_string \"Store: [L0<-1]\" end
         module Key = struct type t = int let compare = compare end module Table = Map.Make (Key)
         open Syntax
         let progSem (Prog _) = Printf.printf \"Store: [L0<-%d]\" (Table.find 0 (Table.singleton 0 n))"
    );
    assert_eq!(answer(&open(source), ""), "ok [L0<-7]");
}
