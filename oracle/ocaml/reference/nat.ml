(* nat (M. Correddu, 2020): the natural numbers, as a subtype of int. *)

(*@fill tye*)
  | Nat

(*@fill exp*)
  | Cast of tye * exp

(*@fill simple-types*)
  | Nat -> true

(*@fill fits*)
let fits actual wanted = actual = wanted || (actual = Nat && wanted = Int)

(*@fill show-type*)
  | Nat -> "nat"

(*@fill arithmetic-result*)
  let t = if t1 = Nat && t2 = Nat then Nat else Int in
  if t = Nat && n < 0 then expError "E14.5" e;
  (t, VNum n)

(*@fill exp-rules*)
  | N n when n >= 0 -> (Nat, VNum n, store)
  | Cast (target, operand) ->
      if not (isNumber target) then expError "E37" e;
      let t, v, after = expSem operand frame store in
      if not (isNumber t) then expError "E38" e;
      if target = Nat && number v < 0 then expError "E39" e;
      (target, v, after)

(*@fill bounds-error*)
        expError (if indexType = Nat then "E13.1" else "E13") e;

(*@fill show-exp*)
  | Cast (target, operand) -> "cast(" ^ showType target ^ ", " ^ showExp operand ^ ")"
