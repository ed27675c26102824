(* What the two bases share. Each defines the error functions that are used here. *)

(*@fill common*)
(* ---------- Types ---------- *)

(*@default simple*)
let isSimple = function
(*@end*)
  | Int | Bool -> true
(*@slot simple-types*)
  | _ -> false

(*@default fits*)
let fits (actual : tye) wanted = actual = wanted
(*@end*)
let isNumber t = fits t Int

let rec showType = function
  | Int -> "int"
  | Bool -> "bool"
  | Void -> "void"
  | Arr _ as t -> showArrayType "" t
(*@default show-internal-types*)
  | Lab -> "lab"
  | Mut t -> "M" ^ showType t
  | Terr -> "terr"
  | Abs (result, formals) ->
      "[" ^ showType result ^ "::" ^ String.concat "," (List.map showType formals) ^ "]"
  | Unit -> "unit"
(*@end*)
(*@slot show-type*)

and showArrayType lengths = function
  | Arr (t, n) -> showArrayType (lengths ^ "[" ^ string_of_int n ^ "]") t
  | t -> showType t ^ lengths

(* ---------- Values ---------- *)

type value =
  | VNum of num
  | VBool of bool
  | VNull
(*@slot value*)

let number = function VNum n -> n | _ -> invalid_arg "number"
let truth holds = VBool (if holds then True else False)
let showLoc (Loc l) = "L" ^ string_of_int l

(*@default show-value-start*)
let showValue = function
(*@end*)
  | VNum n -> string_of_int n
  | VBool True -> "true"
  | VBool False -> "false"
  | VNull -> "Null"
(*@slot show-value*)

let rec findBinding x = function
  | [] -> None
  | (y, denotation) :: older -> if String.equal x y then Some denotation else findBinding x older

(* ---------- The store ---------- *)

module Cells = Map.Make (Int)

(* A cell that is allocated but not in the map is undefined. *)
type store = { used : int; cells : value Cells.t }

let emptyStore = { used = 0; cells = Cells.empty }
let offset (Loc l) n = Loc (l + n)

let allocate count store =
  if count > storeSize - store.used then storeFull store.used count;
  (Loc store.used, { store with used = store.used + count })

let getStore (Loc l) store =
  match Cells.find_opt l store.cells with Some v -> v | None -> undefinedCell (Loc l)

let setStore (Loc l) v store = { store with cells = Cells.add l v store.cells }

let showStore store =
  let showCell l =
    showLoc (Loc l) ^ "<-"
    ^ match Cells.find_opt l store.cells with Some v -> showValue v | None -> "Undef"
  in
  "[" ^ String.concat "," (List.init store.used showCell) ^ "]"
(*@slot store-functions*)

(* ---------- Operators ---------- *)

let arithmetic op e (t1, v1) (t2, v2) =
  if not (isNumber t2) then rightOperandError e;
  if not (isNumber t1) then leftOperandError e;
  let n = op (number v1) (number v2) in
(*@default arithmetic-result*)
  (Int, VNum n)
(*@end*)

let comparison holds e (t1, v1) (t2, v2) =
  if not (isNumber t1) then leftOperandError e;
  if not (isNumber t2) then rightOperandError e;
  (Bool, truth (holds (number v1) (number v2)))

let equality e (t1, v1) (t2, v2) =
  if not (isSimple t1) then leftOperandError e;
  if not (fits t1 t2 || fits t2 t1) then rightOperandError e;
  (Bool, truth (v1 = v2))

let disjunction e (t1, v1) (t2, v2) =
  if t1 <> Bool then leftOperandError e;
  if t2 <> Bool then rightOperandError e;
  (Bool, truth (v1 = VBool True || v2 = VBool True))

(*@fill operator-rules*)
  | Plus (e1, e2) -> binary (arithmetic ( + ) e) e1 e2 frame store
  | Minus (e1, e2) -> binary (arithmetic ( - ) e) e1 e2 frame store
  | LT (e1, e2) -> binary (comparison ( < ) e) e1 e2 frame store
  | GT (e1, e2) -> binary (comparison ( > ) e) e1 e2 frame store
  | Eq (e1, e2) -> binary (equality e) e1 e2 frame store
  | Or (e1, e2) -> binary (disjunction e) e1 e2 frame store

(*@fill binary*)
and binary operator e1 e2 frame store =
  let t1, v1, afterLeft = expSem e1 frame store in
  let t2, v2, afterRight = expSem e2 frame afterLeft in
  let t, v = operator (t1, v1) (t2, v2) in
  (t, v, afterRight)

(*@fill show-exp*)
  | N n -> string_of_int n
  | B b -> showValue (VBool b)
  | Val x -> x
  | Plus (e1, e2) -> showBinary e1 "+" e2
  | Minus (e1, e2) -> showBinary e1 "-" e2
  | LT (e1, e2) -> showBinary e1 "<" e2
  | GT (e1, e2) -> showBinary e1 ">" e2
  | Eq (e1, e2) -> showBinary e1 "==" e2
  | Or (e1, e2) -> showBinary e1 "or" e2

(*@fill show-binary*)
and showBinary e1 symbol e2 = "(" ^ showExp e1 ^ " " ^ symbol ^ " " ^ showExp e2 ^ ")"
