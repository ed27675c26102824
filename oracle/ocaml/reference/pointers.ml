(* pointers (D. Canzoneri, 2021): addresses of cells, with no null and no arithmetic. *)

(*@fill tye*)
  | Ptr of tye

(*@fill exp*)
  | Deref of exp
  | Addr of exp
  | New of tye

(*@fill simple*)
let rec isSimple = function

(*@fill simple-types*)
  | Ptr t -> isSimple t

(*@fill show-type*)
  | Ptr t -> showType t ^ "*"

(*@fill value*)
  | VLoc of loc

(*@fill show-value*)
  | VLoc loc -> showLoc loc

(*@fill exp-rules*)
  | New t ->
      if not (isSimple t) then expError "E104" e;
      let loc, store = allocate 1 store in
      (Ptr t, VLoc loc, store)
  | Addr place -> (
      match dexpSem place frame store with
(*@slot address-checks*)
      | t, loc, after -> (Ptr t, VLoc loc, after))
  | Deref pointer -> (
      match expSem pointer frame store with
      | Ptr t, VLoc loc, after -> (t, getStore loc after, after)
      | _ -> expError "E102.1" e)

(*@fill place-rules*)
  | Deref pointer -> (
      match expSem pointer frame store with
      | Ptr t, VLoc loc, after -> (t, loc, after)
      | _ -> expError "E101.1" e)

(*@fill show-exp*)
  | New t -> "new " ^ showType t
  | Addr place -> "&" ^ showExp place
  | Deref pointer -> "*" ^ showExp pointer
