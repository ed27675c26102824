(* Linguaggi di Programmazione con Laboratorio - progetto d'esame
   Interprete di Small21. Si carica nel toplevel con #use.

   An example submission for small21, in the shape and the style that
   students hand in. It is a correct interpreter of the core language. *)

open String;;
open List;;
open Printf;;

let storeSize = 1000;;
let tracer = true;;   (* false: stampa solo lo stato finale *)


(* ==================== SINTASSI ASTRATTA ==================== *)

type ide = string;;
type lab = string;;
type num = int;;
type unit = Null;;

type bool = True | False

and tye =
    Int
  | Bool
  | Void
  | Arr of tye * num
  | Lab
  | Mut of tye
  | Terr
  | Abs of tye * tye list
  | Unit

and dcl =
    Var of tye * ide * exp
  | Const of tye * ide * exp
  | Array of tye * ide
  | Pcd of tye * ide * fpars * blockP
  | SeqD of dcl * dcl
  | ED

and fpars = EFP | FP of ppf * tye * ide

and ppf = Value | Ref

and blockP = BlockP of dcl * stm

and exp =
    N of num
  | B of bool
  | Val of ide
  | Arrow1 of ide * exp
  | Plus of exp * exp
  | Minus of exp * exp
  | LT of exp * exp
  | GT of exp * exp
  | Eq of exp * exp
  | Or of exp * exp
  | Apply of ide * apars
  | EE

and apars = EAP | AP of exp

and stm =
    Upd of exp * exp
  | IfT of exp * stm
  | Goto of lab
  | BlockS of dcl * stm
  | Call of ide * apars
  | Return of exp
  | SeqS of stm * stm
  | ES

and cmd = UnL of stm | LabC of lab * stm | SeqC of cmd * cmd

and block = Block of dcl * cmd

and prog = Prog of ide * block;;


(* ==================== DOMINI SEMANTICI ==================== *)

type loc = Loc of int;;

(* valori esprimibili *)
type aval =
    Ival of int
  | Bval of bool
  | Null;;

(* valori memorizzabili *)
type mval = Undef | Def of aval;;

(* ciò che resta da fare in un frame: un comando, oppure il return lasciato
   da un blocco interno, con il valore già calcolato *)
type next = Do of cmd | Ret of tye * aval;;

(* valori denotabili; l'intero in DAbs è l'altezza dello stack alla dichiarazione *)
type dval =
    DConst of tye * aval
  | DVar of tye * loc
  | DArr of tye * loc
  | DAbs of tye * fpars * blockP * int
  | DLab of next list;;

type head = NoName | InBlock | Name of ide;;

(* intestazione, catena statica, ambiente locale, continuazione, risultato *)
type frame = Frame of head * int * (ide * dval) list * next list * aval option;;

type stack = Stack of frame list;;

(* prima locazione libera, contenuto *)
type store = Store of int * (loc -> mval);;

exception TypeErrorI of string * ide;;
exception TypeErrorE of string * exp;;
exception TypeErrorS of string * stm;;
exception TypeErrorT of string;;
exception UnboundIde of string * ide;;
exception UndefinedLoc of string * loc;;
exception StoreSizeExceeded of string * int * int;;
exception InvalidInvocationReturnedValue;;
exception SystemErrorE of string;;
exception SystemError of string;;
exception IllegalStoreAddress of string * loc;;
exception EmptyStack of string;;
exception InvalidUseOfStack of string;;


(* ==================== TIPI E VALORI ==================== *)

let rec isSimple t = match t with
  | Int | Bool -> true
  | _ -> false;;

let isNum t = (t = Int);;

(* un valore di tipo te può stare dove si aspetta un t? *)
let fits te t = (te = t);;

let toBool b = if b then Bval True else Bval False;;

let isTrue v = (v = Bval True);;

let toInt v = match v with
  | Ival n -> n
  | _ -> raise (SystemError "toInt: atteso un intero");;


(* ==================== MEMORIA ==================== *)

let emptyStore = Store (0, fun l -> Undef);;

let allocate (Store (free, f)) n =
  if n > storeSize - free then raise (StoreSizeExceeded ("allocate", free, n))
  else (Loc free, Store (free + n, f));;

let upd (Store (free, f)) (Loc a) v =
  if a < 0 || a >= free then raise (IllegalStoreAddress ("upd", Loc a))
  else Store (free, fun (Loc b) -> if a = b then Def v else f (Loc b));;

let getStore (Store (free, f)) l = match f l with
  | Def v -> v
  | Undef -> raise (UndefinedLoc ("getStore", l));;

let shift (Loc a) k = Loc (a + k);;


(* ==================== STACK DEI FRAME ==================== *)

let frame h link env = Frame (h, link, env, [], None);;

let push (Stack fs) f = Stack (f :: fs);;

let top (Stack fs) = match fs with
  | f :: _ -> f
  | [] -> raise (EmptyStack "top");;

let pop (Stack fs) = match fs with
  | _ :: r -> Stack r
  | [] -> raise (EmptyStack "pop");;

let height (Stack fs) = length fs;;

let head sk = let Frame (h, _, _, _, _) = top sk in h;;
let locals sk = let Frame (_, _, env, _, _) = top sk in env;;
let pending sk = let Frame (_, _, _, k, _) = top sk in k;;
let result sk = let Frame (_, _, _, _, r) = top sk in r;;

let setHead sk h =
  let Frame (_, link, env, k, r) = top sk in
  push (pop sk) (Frame (h, link, env, k, r));;

let setPending sk k =
  let Frame (h, link, env, _, r) = top sk in
  push (pop sk) (Frame (h, link, env, k, r));;

let addPending sk c = setPending sk (Do c :: pending sk);;

let setResult sk v =
  let Frame (h, link, env, k, _) = top sk in
  push (pop sk) (Frame (h, link, env, [], Some v));;

let bind sk id d =
  let Frame (h, link, env, k, r) = top sk in
  push (pop sk) (Frame (h, link, (id, d) :: env, k, r));;

let declared sk id = mem_assoc id (locals sk);;

let rec popN sk n = if n = 0 then sk else popN (pop sk) (n - 1);;

(* scope statico: si risale la catena statica, non quella dinamica *)
let rec staticGetS sk id =
  let Frame (_, link, env, _, _) = top sk in
  if mem_assoc id env then assoc id env
  else if link = 0 then raise (UnboundIde ("staticGetS", id))
  else staticGetS (popN sk link) id;;

(* la continuazione che parte dal primo comando con etichetta l *)
let rec findLabel l k = match k with
  | [] -> []
  | Do (SeqC (c1, c2)) :: r -> findLabel l (Do c1 :: Do c2 :: r)
  | Do (LabC (l1, _)) :: r when l1 = l -> k
  | _ :: r -> findLabel l r;;


(* ==================== STAMPA DEI PROGRAMMI ==================== *)

let indent n = String.make n ' ';;

let rec toStringTye t = match t with
  | Int -> "int"
  | Bool -> "bool"
  | Void -> "void"
  | Arr (t1, n) when isSimple t1 -> sprintf "%s[%d]" (toStringTye t1) n
  | _ -> raise (TypeErrorT "toStringTye: tipo non ammesso in un programma");;

let rec toStringExp e = match e with
  | N n -> string_of_int n
  | B True -> "true"
  | B False -> "false"
  | Val id -> id
  | Arrow1 (id, e1) -> id ^ "[" ^ toStringExp e1 ^ "]"
  | Plus (e1, e2) -> infix e1 "+" e2
  | Minus (e1, e2) -> infix e1 "-" e2
  | LT (e1, e2) -> infix e1 "<" e2
  | GT (e1, e2) -> infix e1 ">" e2
  | Eq (e1, e2) -> infix e1 "==" e2
  | Or (e1, e2) -> infix e1 "or" e2
  | Apply (id, ap) -> id ^ "(" ^ toStringApars ap ^ ")"
  | EE -> ""

and infix e1 op e2 = "(" ^ toStringExp e1 ^ " " ^ op ^ " " ^ toStringExp e2 ^ ")"

and toStringApars ap = match ap with
  | EAP -> ""
  | AP e -> toStringExp e;;

let toStringGuard e =
  let g = toStringExp e in
  match e with
  | LT _ | GT _ | Eq _ | Or _ -> g
  | _ -> "(" ^ g ^ ")";;

let toStringInit e = if e = EE then "" else " = " ^ toStringExp e;;

let toStringPpf m = match m with
  | Value -> "value"
  | Ref -> "ref";;

let rec toStringFpars fp = match fp with
  | EFP -> ""
  | FP (m, t, id) -> toStringPpf m ^ " " ^ toStringTye t ^ " " ^ id;;

let rec toStringDcl n d = match d with
  | Var (t, id, e) -> indent n ^ toStringTye t ^ " " ^ id ^ toStringInit e ^ ";\n"
  | Const (t, id, e) -> indent n ^ "const " ^ toStringTye t ^ " " ^ id ^ toStringInit e ^ ";\n"
  | Array (t, id) -> indent n ^ toStringTye t ^ " " ^ id ^ ";\n"
  | Pcd (t, id, fp, BlockP (d1, body)) ->
      let m = n + 7 in
      indent n ^ toStringTye t ^ " " ^ id ^ "(" ^ toStringFpars fp ^ "){\n"
      ^ toStringDcl m d1 ^ indent m ^ toStringStm m body ^ "\n\n" ^ indent m ^ "}\n"
  | SeqD (d1, d2) -> toStringDcl n d1 ^ toStringDcl n d2
  | ED -> ""

and toStringStm n st = match st with
  | Upd (p, e) -> toStringExp p ^ " = " ^ toStringExp e ^ ";"
  | IfT (e, st1) -> "if " ^ toStringGuard e ^ " " ^ toStringStm n st1
  | Goto l -> "goto " ^ l ^ ";"
  | BlockS (d, body) ->
      let m = n + 4 in
      "   {\n" ^ toStringDcl m d ^ "\n" ^ indent m ^ toStringStm m body ^ "\n" ^ indent (m - 1) ^ "}"
  | Call (id, ap) -> id ^ "(" ^ toStringApars ap ^ ");"
  | Return e -> if e = EE then "return;" else "return " ^ toStringExp e ^ ";"
  | SeqS (st1, st2) -> toStringStm n st1 ^ "\n" ^ indent n ^ toStringStm n st2
  | ES -> ";";;

let rec toStringCmd n c = match c with
  | UnL st -> indent n ^ toStringStm n st
  | LabC (l, st) -> indent n ^ l ^ ": " ^ toStringStm n st
  | SeqC (c1, c2) -> toStringCmd n c1 ^ "\n" ^ toStringCmd n c2;;

let printProg (Prog (id, Block (d, c))) =
  printf "\nProgram %s{\n%s%s%s}\n\n" id (toStringDcl 5 d) (toStringCmd 5 c) (indent 5);;


(* ==================== STAMPA DELLA TRACCIA ==================== *)

let rec showTye t = match t with
  | Mut t1 -> "M" ^ showTye t1
  | Arr (t1, n) -> sprintf ":%s[%d]" (showTye t1) n
  | Abs (tr, ts) -> "[" ^ showTye tr ^ "::" ^ String.concat "," (map showTye ts) ^ "]"
  | Lab -> "lab"
  | _ -> toStringTye t;;

let showLoc (Loc a) = "L" ^ string_of_int a;;

let rec showVal v = match v with
  | Ival n -> string_of_int n
  | Bval True -> "true"
  | Bval False -> "false"
  | Null -> "Null";;

let showBinding (id, d) = id ^ "/(" ^ (match d with
  | DConst (t, v) -> showTye t ^ "," ^ showVal v
  | DVar (t, l) | DArr (t, l) -> showTye t ^ "," ^ showLoc l
  | DAbs (t, _, _, h) ->
      let t1 = (match t with Abs (tr, []) -> tr | _ -> t) in
      sprintf "%s,$%s,%s,:fpar:,:cmd:,%d$" (showTye t) id (showTye t1) h
  | DLab _ -> showTye Lab ^ ",:cmd:") ^ ")";;

let showFrame (Frame (h, link, env, _, r)) =
  sprintf "{%s,%d,[%s],:cmdNext:,%s}\n"
    (match h with NoName -> "[N]" | InBlock -> "[IB]" | Name id -> id)
    link
    (String.concat ";\n " (map showBinding env))
    (match r with None -> "[N]" | Some v -> showVal v);;

let printStack (Stack fs) =
  printf "\nStack:\n>%s]\n" (String.concat "" (map showFrame fs));;

let printStore (Store (free, f)) =
  printf "Store:\n[";
  for a = 0 to free - 1 do
    if a > 0 then printf ",";
    printf "%s<-%s" (showLoc (Loc a)) (match f (Loc a) with Undef -> "Undef" | Def v -> showVal v)
  done;
  printf "]\n\n";;

let printState (sk, mu) = printStack sk; printStore mu;;

let trace s = if tracer then printState s;;


(* ==================== SEMANTICA ====================
   Lo stato s è la coppia (stack, store), e ogni funzione restituisce
   quello nuovo: attenzione a passare sempre l'ultimo! *)

let rec dclSem d s = match d with
  | Const (t, id, e) ->
      let (te, v, (sk1, mu1)) = expSem e s in
      if declared sk1 id then raise (TypeErrorI ("E3: dclSem", id));
      if not (isSimple te) then raise (TypeErrorI ("E1: dclSem", id));
      if not (isSimple t && fits te t) then raise (TypeErrorI ("E2: dclSem", id));
      (bind sk1 id (DConst (t, v)), mu1)
  | Var (t, id, e) ->
      let (te, v, (sk2, mu2)) = expSem e s in
      if declared sk2 id then raise (TypeErrorI ("E6: dclSem", id));
      if not (isSimple t) then raise (TypeErrorI ((if e = EE then "E5: dclSem" else "E4: dclSem"), id));
      if e <> EE && not (fits te t) then raise (TypeErrorI ("E4: dclSem", id));
      let (l, mu3) = allocate mu2 1 in
      (bind sk2 id (DVar (Mut t, l)), if e = EE then mu3 else upd mu3 l v)
  | Array (Arr (t, n), id) when isSimple t ->
      let (sk, mu) = s in
      if n <= 0 then raise (TypeErrorI ("E8: dclSem", id));
      if declared sk id then raise (TypeErrorI ("E9: dclSem", id));
      let (l, mu1) = allocate mu n in
      (bind sk id (DArr (Arr (Mut t, n), l)), mu1)
  | Array (_, id) -> raise (TypeErrorI ("E7: dclSem", id))
  | Pcd (t, id, fp, body) ->
      let (sk, mu) = s in
      if not (isSimple t || t = Void) then raise (TypeErrorI ("E12: dclSem", id));
      if declared sk id then raise (TypeErrorI ("E14: dclSem", id));
      let ts = formalTypes fp in
      (bind sk id (DAbs (Abs (t, ts), fp, body, height sk)), mu)
  | SeqD (d1, d2) -> dclSem d2 (dclSem d1 s)
  | ED -> s

and formalTypes fp = match fp with
  | EFP -> []
  | FP (_, t, id) -> if isSimple t then [t] else raise (TypeErrorI ("E13: dclSem", id))

(* espressioni: tipo, valore, nuovo stato *)
and expSem e s = match e with
  | N n -> (Int, Ival n, s)
  | B b -> (Bool, Bval b, s)
  | Val id ->
      (match staticGetS (fst s) id with
       | DConst (t, v) -> (t, v, s)
       | DVar (Mut t, l) -> (t, getStore (snd s) l, s)
       | _ -> raise (SystemErrorE ("expSem: " ^ id ^ " non ha un valore")))
  | Arrow1 (id, e1) ->
      (match staticGetS (fst s) id with
       | DArr (Arr (Mut t, n), l) ->
           let (ti, vi, s1) = expSem e1 s in
           if not (isNum ti) then raise (TypeErrorE ("E30: expSem - ", e));
           let k = toInt vi in
           if k < 0 || k >= n then raise (TypeErrorE ("E31: expSem - ", e));
           (t, getStore (snd s1) (shift l k), s1)
       | _ -> raise (TypeErrorE ("E28: expSem - ", e)))
  | Plus (e1, e2) -> arith e (+) e1 e2 s
  | Minus (e1, e2) -> arith e (-) e1 e2 s
  | LT (e1, e2) -> relop e (<) e1 e2 s
  | GT (e1, e2) -> relop e (>) e1 e2 s
  | Eq (e1, e2) ->
      let (t1, v1, t2, v2, s2) = operands e1 e2 s in
      if not (isSimple t1) then raise (TypeErrorE ("E25: expSem - ", e));
      if t1 <> t2 then raise (TypeErrorE ("E26: expSem - ", e));
      (Bool, toBool (v1 = v2), s2)
  | Or (e1, e2) ->
      (* non è corto-circuitato *)
      let (t1, v1, t2, v2, s2) = operands e1 e2 s in
      if t1 <> Bool then raise (TypeErrorE ("E25: expSem - ", e));
      if t2 <> Bool then raise (TypeErrorE ("E26: expSem - ", e));
      (Bool, toBool (isTrue v1 || isTrue v2), s2)
  | Apply (id, ap) ->
      (match staticGetS (fst s) id with
       | DAbs (Abs (Void, _), _, _, _) -> raise (TypeErrorE ("E34.1: expSem - ", e))
       | DAbs (Abs (t, _), fp, body, h) ->
           (match invoke id fp body h ap s with
            | (Some v, s1) -> (t, v, s1)
            | (None, _) -> raise InvalidInvocationReturnedValue)
       | _ -> raise (TypeErrorE ("E32: expSem - ", e)))
  | EE -> (Unit, Null, s)

and operands e1 e2 s =
  let (t1, v1, s1) = expSem e1 s in
  let (t2, v2, s2) = expSem e2 s1 in
  (t1, v1, t2, v2, s2)

and arith e op e1 e2 s =
  let (t1, v1, t2, v2, s2) = operands e1 e2 s in
  if not (isNum t2) then raise (TypeErrorE ("E26: arith - ", e));
  if not (isNum t1) then raise (TypeErrorE ("E25: arith - ", e));
  let n = op (toInt v1) (toInt v2) in
  (Int, Ival n, s2)

and relop e op e1 e2 s =
  let (t1, v1, t2, v2, s2) = operands e1 e2 s in
  if not (isNum t1) then raise (TypeErrorE ("E25: relop - ", e));
  if not (isNum t2) then raise (TypeErrorE ("E26: relop - ", e));
  (Bool, toBool (op (toInt v1) (toInt v2)), s2)

(* espressioni denotabili (l-valori): tipo, locazione, nuovo stato *)
and dexpSem e s = match e with
  | Val id ->
      (match staticGetS (fst s) id with
       | DVar (t, l) -> (t, l, s)
       | _ -> raise (TypeErrorE ("E17: dexpSem - ", e)))
  | Arrow1 (id, e1) ->
      (match staticGetS (fst s) id with
       | DArr (Arr (t, size), base) ->
           let (ti, vi, s1) = expSem e1 s in
           if not (isNum ti) then raise (TypeErrorE ("E30.1: dexpSem - ", e));
           let i = toInt vi in
           if i < 0 || i >= size then raise (TypeErrorE ("E31.1: dexpSem - ", e));
           (t, shift base i, s1)
       | _ -> raise (TypeErrorE ("E28.1: dexpSem - ", e)))
  | _ -> raise (SystemErrorE "dexpSem: espressione non denotabile")

(* trasmissione di un parametro: il legame per il nuovo frame, nuovo stato *)
and passOne m t id e s = match m with
  | Value ->
      let (ta, v, (sk1, mu1)) = expSem e s in
      if not (fits ta t) then raise (TypeErrorT ("E61.1: Trasmission: " ^ id));
      let (l, mu2) = allocate mu1 1 in
      ((id, DVar (Mut t, l)), (sk1, upd mu2 l v))
  | Ref ->
      let (ta, l, s1) = dexpSem e s in
      if ta <> Mut t then raise (TypeErrorT ("E61.1: Trasmission: ref " ^ id));
      ((id, DVar (ta, l)), s1)

and transmit fp ap s = match (fp, ap) with
  | (EFP, EAP) -> ([], s)
  | (FP (m, t, id), AP e) -> let (b, s1) = passOne m t id e s in ([b], s1)
  | (EFP, _) -> raise (TypeErrorT "E62: Trasmission: troppi argomenti")
  | (_, EAP) -> raise (TypeErrorT "E63: Trasmission: mancano argomenti")

and invoke id fp (BlockP (d, body)) h ap s =
  let (env, (sk1, mu1)) = transmit fp ap s in
  let callee = frame (Name id) (height sk1 + 1 - h) env in
  let (sk2, mu2) = runBody d body (push sk1 callee, mu1) in
  (result sk2, (pop sk2, mu2))

and runBody d body s =
  let (sk, mu) = dclSem d s in
  run (addPending sk (UnL body), mu)

and stmSem st s = match st with
  | Upd (p, e) ->
      (* prima il valore, poi la locazione *)
      let (te, v, s1) = expSem e s in
      let (tp, l, (sk2, mu2)) = dexpSem p s1 in
      (match tp with
       | Mut t when fits te t -> (sk2, upd mu2 l v)
       | _ -> raise (TypeErrorS ("E39: stmSem", st)))
  | IfT (e, st1) ->
      let (t, v, s1) = expSem e s in
      if t <> Bool then raise (TypeErrorS ("E41: stmSem", st));
      if isTrue v then stmSem st1 s1 else s1
  | Goto l ->
      let (sk, mu) = s in
      if height sk > 1 then raise (TypeErrorS ("E45: stmSem - goto", st));
      let target =
        if not (declared sk l) then findLabel l (pending sk)
        else (match staticGetS sk l with DLab k -> k | _ -> []) in
      (match target with
       | n :: k -> step n (setPending sk k, mu)
       | [] -> raise (TypeErrorS ("E43: stmSem", st)))
  | BlockS (d, body) ->
      let (sk, mu) = s in
      let (sk1, mu1) = runBody d body (push sk (frame InBlock 1 []), mu) in
      (pop sk1, mu1)
  | Call (id, ap) ->
      (match staticGetS (fst s) id with
       | DAbs (Abs (Void, _), fp, body, h) -> snd (invoke id fp body h ap s)
       | _ -> raise (TypeErrorS ("E45: stmSem - call", st)))
  | Return e -> returnSem (expSem e) s
  | SeqS (st1, st2) -> stmSem st1 (addPending (fst s) (UnL st2), snd s)
  | ES -> s

and returnSem value s = match head (fst s) with
  | InBlock ->
      let (t, v, (sk1, mu1)) = value s in
      let below = setPending (pop sk1) [Ret (t, v)] in
      (setPending (push below (top sk1)) [], mu1)
  | Name id ->
      let den = staticGetS (fst s) id in
      let (t, v, (sk1, mu1)) = value s in
      (match den with
       | DAbs (Abs (tr, _), _, _, _) when fits t tr || (tr = Void && t = Unit) -> (setResult sk1 v, mu1)
       | _ -> raise (TypeErrorI ("E65: stmSem", id)))
  | NoName -> raise (InvalidUseOfStack "returnSem")

and cmdSem c s = match c with
  | UnL st -> stmSem st s
  | LabC (l, st) ->
      (* l'etichetta si lega solo quando la si incontra *)
      let (sk, mu) = s in
      let sk1 = if declared sk l then sk else bind sk l (DLab (Do c :: pending sk)) in
      stmSem st (sk1, mu)
  | SeqC (c1, c2) -> cmdSem c1 (addPending (fst s) c2, snd s)

and step n s = match n with
  | Do c -> cmdSem c s
  | Ret (t, v) -> returnSem (fun s1 -> (t, v, s1)) s

(* esegue un passo alla volta la continuazione del frame in cima *)
and run (sk, mu) = match pending sk with
  | [] -> (sk, mu)
  | n :: k ->
      let s1 = step n (setPending sk k, mu) in
      trace s1;
      run s1;;

let progSem (Prog (id, Block (d, c))) =
  let (sk, mu) = dclSem d (Stack [frame NoName 0 []], emptyStore) in
  let start = (addPending (setHead sk (Name id)) c, mu) in
  trace start;
  let final = run start in
  if not tracer then printState final;
  printf "\nSUCCESSFUL_TERMINATION\n";;


(* ==================== PROVE ==================== *)

(* somma dei primi cinque naturali, con goto *)
let somma =
  Prog ("somma",
    Block (SeqD (Var (Int, "i", N 0), SeqD (Var (Int, "tot", N 0), ED)),
      SeqC (SeqC (LabC ("ciclo", Upd (Val "i", Plus (Val "i", N 1))),
                  UnL (Upd (Val "tot", Plus (Val "tot", Val "i")))),
            UnL (IfT (LT (Val "i", N 5), Goto "ciclo")))));;

printProg somma;;
progSem somma;;

(* ricorsione e return da un blocco: r vale 6 *)
let doppio =
  let formale = FP (Value, Int, "n") in
  let chiama e = Apply ("doppio", AP e) in
  let corpo =
    SeqS (IfT (Eq (Val "n", N 0), BlockS (ED, Return (N 0))),
          Return (Plus (N 2, chiama (Minus (Val "n", N 1))))) in
  Prog ("prova",
    Block (SeqD (Pcd (Int, "doppio", formale, BlockP (ED, corpo)), Var (Int, "r", EE)),
      UnL (Upd (Val "r", chiama (N 3)))));;

printProg doppio;;
progSem doppio;;

(* deve sollevare E31.1: l'indice è fuori dall'array *)
let fuori =
  Prog ("fuori",
    Block (SeqD (Const (Int, "k", N 3), Array (Arr (Bool, 3), "v")),
      UnL (Upd (Arrow1 ("v", Val "k"), B True))));;

printProg fuori;;
progSem fuori;;
