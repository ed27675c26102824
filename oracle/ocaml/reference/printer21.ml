(* Small21's concrete syntax. *)

(*@fill printer*)
(* ---------- Concrete syntax ---------- *)

let rec showExp = function
(*@slot show-exp*)
  | Arrow1 (a, index) -> a ^ "[" ^ showExp index ^ "]"
  | Apply (f, arguments) -> showCall f arguments
  | EE -> ""

(*@slot show-binary*)

and showCall f arguments =
  f ^ "(" ^ String.concat ", " (List.map showExp (argumentList arguments)) ^ ")"

let showFormal (mode, t, x) =
  (match mode with Value -> "value " | Ref -> "ref ") ^ showType t ^ " " ^ x

let showInitialiser = function EE -> ";" | e -> " = " ^ showExp e ^ ";"
let indented lines = List.map (fun line -> "  " ^ line) lines
let prefixed text = function first :: rest -> (text ^ first) :: rest | [] -> [ text ]

let rec dclLines = function
(*@slot show-dcl*)
  | ED -> []
  | SeqD (d1, d2) -> dclLines d1 @ dclLines d2
  | Const (t, x, e) -> [ "const " ^ showType t ^ " " ^ x ^ showInitialiser e ]
  | Var (t, x, e) -> [ showType t ^ " " ^ x ^ showInitialiser e ]
  | Array (t, a) -> [ showType t ^ " " ^ a ^ ";" ]
  | Pcd (t, f, parameters, BlockP (d, s)) ->
      let formals = String.concat ", " (List.map showFormal (formalList parameters)) in
      prefixed (showType t ^ " " ^ f ^ "(" ^ formals ^ ") ") (blockLines d s)

and blockLines d s = ("{" :: indented (dclLines d @ stmLines s)) @ [ "}" ]

and stmLines = function
(*@slot show-stm*)
  | ES -> [ ";" ]
  | SeqS (s1, s2) -> stmLines s1 @ stmLines s2
  | Upd (place, e) -> [ showExp place ^ " = " ^ showExp e ^ ";" ]
  | IfT (condition, body) -> prefixed ("if (" ^ showExp condition ^ ") ") (bodyLines body)
  | Call (f, arguments) -> [ showCall f arguments ^ ";" ]
  | BlockS (d, body) -> blockLines d body
  | Return EE -> [ "return;" ]
  | Return e -> [ "return " ^ showExp e ^ ";" ]
  | Goto l -> [ "goto " ^ l ^ ";" ]

(* Where one statement is expected, a sequence needs brackets. *)
and bodyLines = function
  | SeqS _ as s -> ("[" :: indented (stmLines s)) @ [ "]" ]
  | s -> stmLines s

let rec cmdLines = function
  | UnL s -> stmLines s
  | LabC (l, s) -> prefixed (l ^ ": ") (bodyLines s)
  | SeqC (c1, c2) -> cmdLines c1 @ cmdLines c2

let printProg (Prog (name, Block (d, c))) =
  let body = indented (dclLines d @ cmdLines c) in
  List.iter print_endline ((("Program " ^ name ^ " {") :: body) @ [ "}" ])
;;
