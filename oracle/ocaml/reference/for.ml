(* for (A. Marchetti, 2021): a counted loop whose index cannot be changed. *)

(*@fill tye*)
  | ForIndex

(*@fill stm*)
  | ForInit of ide * exp * exp * stm
  | For of exp * exp * stm

(*@fill exceptions*)
exception StaticErrorS of string * stm

(*@fill show-type*)
  | ForIndex -> "index"

(*@fill name-as-value*)
      | DVar (ForIndex, loc) -> (Int, getStore loc store, store)

(*@fill assign-checks*)
  if placeType = ForIndex then stmError "E38" s;

(*@fill address-checks*)
      | ForIndex, _, _ -> expError "E103.1" e

(*@fill stm-rules*)
  | ForInit (i, start, stop, body) ->
      let startType, first, afterStart = expSem start frame store in
      if not (isNumber startType) then stmError "EU4" s;
      let stopType, limit, afterStop = expSem stop frame afterStart in
      if not (isNumber stopType) then stmError "EU5" s;
      let loop = pushFrame Unnamed ~enclosing:frame frame in
      let loc, store = allocate 1 afterStop in
      bind i (DVar (ForIndex, loc)) loop;
      stmSem (For (Val i, N (number limit), body)) loop (setStore loc first store)
  | For (index, N limit, body) ->
      let _, loc, store = dexpSem index frame store in
      let current = number (getStore loc store) in
      if current < limit then begin
        (* The whole loop is one step, so the body's own steps are not traced. *)
        frame.pending <- [ Statement body ];
        let store = runSteps (fun _ _ -> ()) frame store in
        stmSem s frame (setStore loc (VNum (current + 1)) store)
      end
      else store
  | For _ -> stmError "EU2" s
  (* Statements run in a frame without a name only inside a loop. *)
  | BlockS (d, body) when frame.head = Unnamed ->
      runBody d body (pushFrame Unnamed ~enclosing:frame frame) store
  | Return _ when frame.head = Unnamed -> raise (StaticErrorS ("stmSem: return in a loop", s))

(*@fill show-stm*)
  | ForInit (i, start, stop, body) ->
      let header = Printf.sprintf "For %s from %s to %s do " i (showExp start) (showExp stop) in
      prefixed header (bodyLines body)
  | For _ as s -> raise (StaticErrorS ("printProg: an internal form", s))
