(* A reference interpreter for Small20, in the shape of a course file. *)

let storeSize = 1000;;

(* ---------- Trees ---------- *)

type ide = string
and num = int
and bool = True | False
and tye =
  | Int
  | Bool
  | Void
  | Arr of tye * num
(*@slot tye*)
and dcl =
  | Const of tye * ide * exp
  | Var of tye * ide * exp
  | VarN of tye * ide
  | Array of tye * ide * num
and exp =
  | N of num
  | B of bool
  | Val of ide
  | GetArrow of ide * exp
  | Plus of exp * exp
  | Minus of exp * exp
  | LT of exp * exp
  | GT of exp * exp
  | Eq of exp * exp
  | Or of exp * exp
  | Upd of exp * exp
  | Neg of exp
(*@slot exp*)
and cmd = Cmd of exp
and stm = StmD of dcl | StmC of cmd
and body = Seq of stm list
and prog = Prog of ide * body

(* ---------- Errors ---------- *)

type loc = Loc of int

exception TypeErrorI of string
exception TypeErrorE of string
exception TypeErrorS of string
exception UnboundIde of string
exception SystemErrorE of string
exception StoreSizeExceeded of string

(* Small20 has published codes for only some errors. The others are our own choice. *)
let dclError code x = raise (TypeErrorI (code ^ ": dclSem - " ^ x))
let expError code (_ : exp) = raise (TypeErrorE (code ^ ": expSem"))
let leftOperandError e = expError "E14" e
let rightOperandError e = expError "E15" e
let undefinedCell (Loc l) = raise (SystemErrorE (Printf.sprintf "getStore: L%d is undefined" l))

let storeFull used wanted =
  raise (StoreSizeExceeded (Printf.sprintf "allocate: %d used, %d wanted" used wanted))

(* An outer construct puts its own code before that of the cause. *)
let chained code action =
  try action ()
  with TypeErrorI cause | TypeErrorE cause | TypeErrorS cause ->
    raise (TypeErrorS (code ^ ": " ^ cause))

(*@slot common*)

(* ---------- The one frame ---------- *)

type denotation =
  | DConst of tye * value
  | DVar of tye * loc
  | DArray of tye * num * loc

let isBound x frame = Option.is_some (findBinding x frame)

let lookup x frame =
  match findBinding x frame with
  | Some denotation -> denotation
  | None -> raise (UnboundIde ("lookup: " ^ x))

let showBinding = function
  | x, DConst (t, v) -> Printf.sprintf "%s/(%s, %s)" x (showType t) (showValue v)
  | x, DVar (t, loc) -> Printf.sprintf "%s/(%s,%s)" x (showType t) (showLoc loc)
  | x, DArray (t, n, loc) -> Printf.sprintf "%s/(%s,%s)" x (showType (Arr (t, n))) (showLoc loc)

(* ---------- Semantics ---------- *)

let assign e (valueType, v) (placeType, loc) store =
(*@default assign-expression*)
  if not (fits valueType placeType) then expError "E19" e;
  setStore loc v store
(*@end*)

(* An expression gives its type, its value and the store that it leaves. *)
let rec expSem e frame store =
  match e with
(*@slot exp-rules*)
  | N n -> (Int, VNum n, store)
  | B b -> (Bool, VBool b, store)
  | GetArrow (a, index) ->
      let t, loc, after = element a index frame store in
      (t, getStore loc after, after)
  | Val x -> (
      match lookup x frame with
      | DConst (t, v) -> (t, v, store)
      | DVar (t, loc) -> (t, getStore loc store, store)
(*@default name-as-value*)
      | DArray _ -> raise (SystemErrorE ("expSem: not a value: " ^ x))
(*@end*)
    )
(*@slot operator-rules*)
  | Neg operand ->
      let t, v, after = expSem operand frame store in
      if not (isNumber t) then expError "E16" e;
      (Int, VNum (-number v), after)
  | Upd (place, source) ->
      let valueType, v, store = expSem source frame store in
      let placeType, loc, store = dexpSem place frame store in
      (placeType, v, assign e (valueType, v) (placeType, loc) store)

(*@slot binary*)

(* A place gives its type, its cell and the store that it leaves. *)
and dexpSem e frame store =
  match e with
  | GetArrow (a, index) -> element a index frame store
  | Val x -> (
      match lookup x frame with
(*@slot name-as-place*)
      | DVar (t, loc) -> (t, loc, store)
      | _ -> expError "E7" e)
  | _ -> raise (SystemErrorE "dexpSem: not a place")

and element a index frame store =
  let e = GetArrow (a, index) in
  match lookup a frame with
  | DArray (t, length, first) ->
      let indexType, i, store = expSem index frame store in
      if not (isNumber indexType) then expError "E11" e;
      if number i < 0 || number i >= length then
(*@default bounds-error*)
        expError "E13" e;
(*@end*)
      (t, offset first (number i), store)
  | _ -> expError "E10" e
(*@slot rules*)

let dclSem d frame store =
  match d with
  | Const (t, x, e) ->
      let valueType, v, after = expSem e frame store in
      if isBound x frame then dclError "E1" x;
      if not (isSimple valueType) then dclError "E1.1" x;
      if not (fits valueType t) then dclError "E2" x;
      ((x, DConst (t, v)) :: frame, after)
  | Var (t, x, e) ->
      let valueType, v, store = expSem e frame store in
      if isBound x frame then dclError "E3" x;
      if not (fits valueType t) then dclError "E4" x;
      let loc, store = allocate 1 store in
      ((x, DVar (t, loc)) :: frame, setStore loc v store)
  | VarN (t, x) ->
      if isBound x frame then dclError "E3" x;
      let loc, store = allocate 1 store in
      ((x, DVar (t, loc)) :: frame, store)
  | Array (t, a, length) ->
      if length <= 0 then dclError "E5" a;
      if isBound a frame then dclError "E6" a;
      let first, store = allocate length store in
      ((a, DArray (t, length, first)) :: frame, store)

let stmSem s frame store =
  match s with
  | StmD d -> chained "E32" (fun () -> dclSem d frame store)
  | StmC (Cmd e) ->
      let _, _, store = chained "E33" (fun () -> expSem e frame store) in
      (frame, store)

let rec seqSem items frame store =
  match items with
  | [] -> (frame, store)
  | s :: later ->
      chained "E34/35" (fun () ->
          let frame, store = stmSem s frame store in
          seqSem later frame store)

let run (Prog (name, Seq items)) =
  let frame, store = chained "E36" (fun () -> seqSem items [] emptyStore) in
  Printf.printf "===== Traccia del Programma %s =====\n" name;
  Printf.printf "Stack: [%s]\n" (String.concat "; " (List.map showBinding frame));
  Printf.printf "Store: %s\n" (showStore store);
  print_string "===== Traccia: Fine =====\n"

(*@slot printer*)
