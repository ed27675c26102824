//! A program as a value that the file's toplevel accepts.

use small21_interp::Dialect;
use small21_interp::syntax::parse;
use small21_testbed::require_ocaml;

use super::open;

#[test]
fn records_arrays_and_ocamls_truths_are_spelled_as_the_file_has_them() {
    require_ocaml!();
    let source = "type exp = B of bool | EE and arm = { test : exp; weights : int array }
        and stm = ES | Pick of arm option and dcl = ED and cmd = UnL of stm
        and block = Block of dcl * cmd and prog = Prog of string * block
        let progSem (Prog _) = print_string \"Store: []\"";
    let target = open(source);
    let program = parse("Program p { @Pick(#Some(#(true, #[#-1]))); }", Dialect::SMALL21).unwrap();
    assert_eq!(
        target.ocaml_value(&program),
        "Prog (\"p\", Block (ED, UnL (Pick (Some ({ test = B (true); weights = [|(-1)|] })))))"
    );
}
