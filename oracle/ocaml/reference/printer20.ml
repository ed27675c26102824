(* Small20's concrete syntax, and its smaller set of types. *)

(*@fill show-internal-types*)

(*@fill printer*)
(* ---------- Concrete syntax ---------- *)

let rec showExp = function
(*@slot show-exp*)
  | GetArrow (a, index) -> a ^ "[" ^ showExp index ^ "]"
  | Upd (place, source) -> showBinary place "=" source
  | Neg operand -> "-(" ^ showExp operand ^ ")"

(*@slot show-binary*)

let showItem = function
  | StmD (Const (t, x, e)) -> Printf.sprintf "final %s %s = %s" (showType t) x (showExp e)
  | StmD (Var (t, x, e)) -> Printf.sprintf "var %s %s = %s" (showType t) x (showExp e)
  | StmD (VarN (t, x)) -> Printf.sprintf "var %s %s" (showType t) x
  | StmD (Array (t, a, length)) -> Printf.sprintf "%s array %s[%d]" (showType t) a length
  | StmC (Cmd (Upd (place, source))) -> showExp place ^ " = " ^ showExp source
  | StmC (Cmd e) -> showExp e

let printProg (Prog (name, Seq items)) =
  Printf.printf "Program %s {\n" name;
  List.iter (fun item -> Printf.printf "  %s;\n" (showItem item)) items;
  print_endline "}"
;;
