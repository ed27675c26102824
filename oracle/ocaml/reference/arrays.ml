(* arrays (L. Demeio, 2020): array literals, and whole arrays as values and places. *)

(*@fill exp*)
  | ArrayE of exp list

(*@fill value*)
  | VArray of value list

(*@fill show-value-start*)
let rec showValue = function

(*@fill show-value*)
  | VArray values -> "{" ^ String.concat "," (List.map showValue values) ^ "}"

(*@fill store-functions*)

let getCells first length store = List.init length (fun i -> getStore (offset first i) store)

let rec setCells loc values store =
  match values with
  | [] -> store
  | v :: later -> setCells (offset loc 1) later (setStore loc v store)

let assignArray fail (valueType, v) (wanted, length, first) store =
  match (valueType, v) with
  | Arr (elementType, count), VArray values ->
      if not (fits elementType wanted) then fail "E19.1"
      else if count <> length then fail "E19.2"
      else setCells first values store
  | _ -> fail "E19.3"

(*@fill assign*)
  match placeType with
  | Arr (t, length) -> assignArray (fun code -> stmError code s) (valueType, v) (t, length, loc) store
  | _ ->
      if not (fits valueType placeType) then stmError "E39" s;
      setStore loc v store

(*@fill assign-expression*)
  match placeType with
  | Arr (t, length) -> assignArray (fun code -> expError code e) (valueType, v) (t, length, loc) store
  | _ ->
      if not (fits valueType placeType) then expError "E19" e;
      setStore loc v store

(*@fill name-as-value*)
      | DArray (t, length, first) -> (Arr (t, length), VArray (getCells first length store), store)

(*@fill name-as-place*)
      | DArray (t, length, first) -> (Arr (t, length), first, store)

(*@fill address-checks*)
      | Arr _, _, _ -> expError "E103" e

(*@fill exp-rules*)
  | ArrayE [] -> expError "E39" e
  | ArrayE (first :: later) ->
      let t, v, after = expSem first frame store in
      if not (isSimple t) then expError "E37" e;
      literal e t [ v ] later frame after

(*@fill rules*)

(* The elements so far have type [t], which a later one may widen. *)
and literal e t values elements frame store =
  match elements with
  | [] -> (Arr (t, List.length values), VArray (List.rev values), store)
  | next :: later ->
      let nextType, v, after = expSem next frame store in
      if not (fits nextType t || fits t nextType) then expError "E38" e;
      literal e (if fits nextType t then t else nextType) (v :: values) later frame after

(*@fill show-exp*)
  | ArrayE elements -> "{" ^ String.concat ", " (List.map showExp elements) ^ "}"

(*@fill show-stm*)
  (* A statement that starts with a brace would be read as a block. *)
  | Upd ((ArrayE _ as place), e) -> [ "(" ^ showExp place ^ ") = " ^ showExp e ^ ";" ]
