(* A reference interpreter for Small21, in the shape of a course file. *)

let storeSize = 1000;;
let tracer = true;;

(* ---------- Trees ---------- *)

type ide = string
and lab = string
and num = int
and bool = True | False
and tye =
  | Int
  | Bool
  | Void
  | Arr of tye * num
  | Lab
  | Mut of tye
  | Terr
  | Abs of tye * tye list
  | Unit
(*@slot tye*)
and dcl =
  | Var of tye * ide * exp
  | Const of tye * ide * exp
  | Array of tye * ide
(*@default procedure-tree*)
  | Pcd of tye * ide * fpars * blockP
(*@end*)
  | SeqD of dcl * dcl
  | ED
(*@slot dcl*)
(*@default parameter-trees*)
and fpars = EFP | FP of ppf * tye * ide
and apars = EAP | AP of exp
(*@end*)
and ppf = Value | Ref
and blockP = BlockP of dcl * stm
and exp =
  | N of num
  | B of bool
  | Val of ide
  | Arrow1 of ide * exp
  | Plus of exp * exp
  | Minus of exp * exp
  | LT of exp * exp
  | GT of exp * exp
  | Eq of exp * exp
  | Or of exp * exp
(*@default apply-tree*)
  | Apply of ide * apars
(*@end*)
  | EE
(*@slot exp*)
and stm =
  | Upd of exp * exp
  | IfT of exp * stm
  | Goto of lab
  | BlockS of dcl * stm
(*@default call-tree*)
  | Call of ide * apars
(*@end*)
  | Return of exp
  | SeqS of stm * stm
  | ES
(*@slot stm*)
and cmd = UnL of stm | LabC of lab * stm | SeqC of cmd * cmd
and block = Block of dcl * cmd
and prog = Prog of ide * block

(*@default parameter-lists*)
let formalList = function EFP -> [] | FP (mode, t, x) -> [ (mode, t, x) ]
let argumentList = function EAP -> [] | AP e -> [ e ]
(*@end*)

(* ---------- Errors ---------- *)

type loc = Loc of int

exception TypeErrorI of string * ide
exception TypeErrorE of string * exp
exception TypeErrorS of string * stm
exception TypeErrorT of string
exception UnboundIde of string * ide
exception UndefinedLoc of string * loc
exception SystemErrorE of string
exception StoreSizeExceeded of string * int * int
exception InvalidInvocationReturnedValue
(*@slot exceptions*)

let dclError code x = raise (TypeErrorI (code ^ ": dclSem", x))
let expError code e = raise (TypeErrorE (code ^ ": expSem - ", e))
let stmError code s = raise (TypeErrorS (code ^ ": stmSem", s))
let passError code why = raise (TypeErrorT (code ^ ": transmit: " ^ why))
let leftOperandError e = expError "E25" e
let rightOperandError e = expError "E26" e
let undefinedCell loc = raise (UndefinedLoc ("getStore", loc))
let storeFull used wanted = raise (StoreSizeExceeded ("allocate", used, wanted))

(*@slot common*)

(* ---------- The stack ---------- *)

type head = Named of ide | InnerBlock | Unnamed

(* Frames change in place, so a lookup sees each as it is at that moment. *)
type frame = {
  mutable head : head;
  height : int;
  below : frame option;
  enclosing : frame option;
  mutable bindings : (ide * denotation) list;
  mutable pending : task list;
  mutable result : value option;
}

and denotation =
  | DConst of tye * value
  | DVar of tye * loc
  | DArray of tye * num * loc
  | DProc of procedure
  | DLabel of task list

and procedure = {
  resultType : tye;
  formals : (ppf * tye * ide) list;
  body : blockP;
  home : frame;
}

and task =
  | Statement of stm
  | Labelled of lab * stm
  | Returning of tye * value

let outermostFrame () =
  { head = Unnamed; height = 1; below = None; enclosing = None;
    bindings = []; pending = []; result = None }

let pushFrame head ~enclosing top =
  { head; height = top.height + 1; below = Some top; enclosing = Some enclosing;
    bindings = []; pending = []; result = None }

let bind x denotation frame = frame.bindings <- (x, denotation) :: frame.bindings
let isBound x frame = Option.is_some (findBinding x frame.bindings)

let rec lookup x frame =
  match (findBinding x frame.bindings, frame.enclosing) with
  | Some denotation, _ -> denotation
  | None, Some outer -> lookup x outer
  | None, None -> raise (UnboundIde ("lookup", x))

(* ---------- The trace ---------- *)

let showDenotation x = function
  | DConst (t, v) -> showType t ^ "," ^ showValue v
  | DVar (t, loc) -> showType (Mut t) ^ "," ^ showLoc loc
  | DArray (t, n, loc) -> ":" ^ showType (Arr (Mut t, n)) ^ "," ^ showLoc loc
  | DLabel _ -> showType Lab ^ ",:cmd:"
  | DProc p ->
      let whole = Abs (p.resultType, List.map (fun (_, t, _) -> t) p.formals) in
      let again = if p.formals = [] then p.resultType else whole in
      Printf.sprintf "%s,$%s,%s,:fpar:,:cmd:,%d$"
        (showType whole) x (showType again) p.home.height

let showFrame frame =
  let showBinding (x, denotation) = x ^ "/(" ^ showDenotation x denotation ^ ")" in
  Printf.sprintf "{%s,%d,[%s],:cmdNext:,%s}\n"
    (match frame.head with Named name -> name | InnerBlock -> "[IB]" | Unnamed -> "[N]")
    (match frame.enclosing with Some outer -> frame.height - outer.height | None -> 0)
    (String.concat ";\n " (List.map showBinding frame.bindings))
    (match frame.result with Some v -> showValue v | None -> "[N]")

let rec printFrames frame =
  print_string (showFrame frame);
  Option.iter printFrames frame.below

let printState frame store =
  print_string "\nStack:\n>";
  printFrames frame;
  print_string "]\nStore:\n";
  print_string (showStore store);
  print_string "\n\n"

let trace frame store = if tracer then printState frame store

(* ---------- Semantics ---------- *)

(*@default check-formals*)
let checkFormals f formals =
  List.iter (fun (_, t, _) -> if not (isSimple t) then dclError "E13" f) formals
(*@end*)

let assign s (valueType, v) (placeType, loc) store =
(*@slot assign-checks*)
(*@default assign*)
  if not (fits valueType placeType) then stmError "E39" s;
  setStore loc v store
(*@end*)

let rec findLabel l = function
  | [] -> None
  | Labelled (other, _) :: _ as target when other = l -> Some target
  | _ :: later -> findLabel l later

(* An expression gives its type, its value and the store that it leaves. *)
let rec expSem e frame store =
  match e with
(*@slot exp-rules*)
  | N n -> (Int, VNum n, store)
  | B b -> (Bool, VBool b, store)
  | EE -> (Unit, VNull, store)
  | Val x -> (
      match lookup x frame with
(*@slot name-as-value*)
      | DConst (t, v) -> (t, v, store)
      | DVar (t, loc) -> (t, getStore loc store, store)
      | _ -> raise (SystemErrorE ("expSem: not a value: " ^ x)))
  | Arrow1 (a, index) ->
      let t, loc, after = element ("E28", "E30", "E31") a index frame store in
      (t, getStore loc after, after)
(*@slot operator-rules*)
  | Apply (f, arguments) -> (
      match lookup f frame with
      | DProc { resultType = Void; _ } -> expError "E34.1" e
      | DProc p -> (
          match invoke f p (argumentList arguments) frame store with
          | Some v, store -> (p.resultType, v, store)
          | None, _ -> raise InvalidInvocationReturnedValue)
      | _ -> expError "E32" e)

(*@slot binary*)

(* A place gives its type, its cell and the store that it leaves. *)
and dexpSem e frame store =
  match e with
(*@slot place-rules*)
  | Val x -> (
      match lookup x frame with
(*@slot name-as-place*)
      | DVar (t, loc) -> (t, loc, store)
      | _ -> expError "E17" e)
  | Arrow1 (a, index) -> element ("E28.1", "E30.1", "E31.1") a index frame store
  | _ -> raise (SystemErrorE "dexpSem: not a place")

and element (notArray, notNumber, outside) a index frame store =
  match lookup a frame with
  | DArray (t, length, first) ->
      let indexType, i, store = expSem index frame store in
      if not (isNumber indexType) then expError notNumber (Arrow1 (a, index));
      if number i < 0 || number i >= length then expError outside (Arrow1 (a, index));
      (t, offset first (number i), store)
  | _ -> expError notArray (Arrow1 (a, index))

and dclSem d frame store =
  match d with
(*@slot dcl-rules*)
  | ED -> store
  | SeqD (d1, d2) -> dclSem d2 frame (dclSem d1 frame store)
  | Const (t, x, e) ->
      let valueType, v, after = expSem e frame store in
      if isBound x frame then dclError "E3" x;
      if not (isSimple valueType) then dclError "E1" x;
      if not (isSimple t && fits valueType t) then dclError "E2" x;
      bind x (DConst (t, v)) frame;
      after
  | Var (t, x, EE) ->
      if isBound x frame then dclError "E6" x;
      if not (isSimple t) then dclError "E5" x;
      let loc, store = allocate 1 store in
      bind x (DVar (t, loc)) frame;
      store
  | Var (t, x, e) ->
      let valueType, v, store = expSem e frame store in
      if isBound x frame then dclError "E6" x;
      if not (isSimple t && fits valueType t) then dclError "E4" x;
      let loc, store = allocate 1 store in
      bind x (DVar (t, loc)) frame;
      setStore loc v store
  | Array (Arr (t, length), a) ->
      if not (isSimple t) then dclError "E7" a;
      if length <= 0 then dclError "E8" a;
      if isBound a frame then dclError "E9" a;
      let first, store = allocate length store in
      bind a (DArray (t, length, first)) frame;
      store
  | Array (_, a) -> dclError "E7" a
  | Pcd (resultType, f, parameters, body) ->
      if not (isSimple resultType || resultType = Void) then dclError "E12" f;
      if isBound f frame then dclError "E14" f;
      let formals = formalList parameters in
      checkFormals f formals;
      bind f (DProc { resultType; formals; body; home = frame }) frame;
      store

(* Pairs formals with arguments from the left. Arguments see only the caller. *)
and transmit formals arguments caller callee store =
  match (formals, arguments) with
  | [], [] -> store
  | [], _ -> passError "E62" "too many arguments"
  | _, [] -> passError "E63" "too few arguments"
  | (mode, t, x) :: formals, argument :: arguments ->
      let loc, store = pass mode t argument caller store in
      bind x (DVar (t, loc)) callee;
      transmit formals arguments caller callee store

and pass mode t argument caller store =
  match mode with
  | Value ->
      let valueType, v, store = expSem argument caller store in
      if not (fits valueType t) then passError "E61.1" "the value has another type";
      let loc, store = allocate 1 store in
      (loc, setStore loc v store)
  | Ref ->
      let placeType, loc, after = dexpSem argument caller store in
      if placeType <> t then passError "E61.1" "the place has another type";
      (loc, after)

and invoke f p arguments caller store =
  let callee = pushFrame (Named f) ~enclosing:p.home caller in
  let store = transmit p.formals arguments caller callee store in
  let (BlockP (d, s)) = p.body in
  let store = runBody d s callee store in
  (callee.result, store)

and runBody d s frame store =
  let store = dclSem d frame store in
  frame.pending <- [ Statement s ];
  runSteps trace frame store

and stmSem s frame store =
  match s with
(*@slot stm-rules*)
  | ES -> store
  | SeqS (s1, s2) ->
      frame.pending <- Statement s2 :: frame.pending;
      stmSem s1 frame store
  | Upd (place, e) ->
      let valueType, v, store = expSem e frame store in
      let placeType, loc, store = dexpSem place frame store in
      assign s (valueType, v) (placeType, loc) store
  | IfT (condition, body) ->
      let t, v, after = expSem condition frame store in
      if t <> Bool then stmError "E41" s;
      if v = VBool True then stmSem body frame after else after
  | Call (f, arguments) -> (
      match lookup f frame with
      | DProc ({ resultType = Void; _ } as p) ->
          snd (invoke f p (argumentList arguments) frame store)
      | _ -> stmError "E45" s)
  | BlockS (d, body) -> runBody d body (pushFrame InnerBlock ~enclosing:frame frame) store
  | Return e -> returnSem (expSem e frame) frame store
  | Goto l ->
      if frame.height > 1 then stmError "E45" s;
      let target =
        match findBinding l frame.bindings with
        | Some (DLabel target) -> Some target
        | Some _ -> None
        | None -> findLabel l frame.pending
      in
      (match target with
      | Some (command :: later) ->
          frame.pending <- later;
          taskSem command frame store
      | _ -> stmError "E43" s)

(* A block hands its result to the frame below, until a frame with a name takes it. *)
and returnSem evaluate frame store =
  match frame.head with
  | Named name ->
      let owner = lookup name frame in
      let t, v, after = evaluate store in
      (match owner with
      | DProc p when fits (if t = Unit then Void else t) p.resultType -> ()
      | _ -> raise (TypeErrorI ("E65: stmSem", name)));
      frame.pending <- [];
      frame.result <- Some v;
      after
  | InnerBlock | Unnamed ->
      let t, v, store = evaluate store in
      frame.pending <- [];
      Option.iter (fun outer -> outer.pending <- [ Returning (t, v) ]) frame.below;
      store

and taskSem task frame store =
  match task with
  | Statement s -> stmSem s frame store
  | Labelled (l, s) ->
      if not (isBound l frame) then bind l (DLabel (task :: frame.pending)) frame;
      stmSem s frame store
  | Returning (t, v) -> returnSem (fun store -> (t, v, store)) frame store

and runSteps afterStep frame store =
  match frame.pending with
  | [] -> store
  | task :: rest ->
      frame.pending <- rest;
      let store = taskSem task frame store in
      afterStep frame store;
      runSteps afterStep frame store
(*@slot rules*)

let rec commandTasks c later =
  match c with
  | UnL s -> Statement s :: later
  | LabC (l, s) -> Labelled (l, s) :: later
  | SeqC (c1, c2) -> commandTasks c1 (commandTasks c2 later)

let progSem (Prog (name, Block (d, c))) =
  let frame = outermostFrame () in
  let store = dclSem d frame emptyStore in
  frame.head <- Named name;
  frame.pending <- commandTasks c [];
  trace frame store;
  let store = runSteps trace frame store in
  if not tracer then printState frame store;
  print_string "\nSUCCESSFUL_TERMINATION\n"

(*@slot printer*)
