(* multiparam (E. Calandrini, 2021): any number of formals and arguments. *)

(*@fill procedure-tree*)
  | Pcd of tye * ide * seqfpars * blockP

(*@fill apply-tree*)
  | Apply of ide * seqapars

(*@fill call-tree*)
  | Call of ide * seqapars

(*@fill parameter-trees*)
and fpars = FP of ppf * tye * ide
and seqfpars = ESFP | SFP of fpars * seqfpars
and apars = AP of exp
and seqapars = ESAP | SAP of apars * seqapars

(*@fill parameter-lists*)
let rec formalList = function
  | ESFP -> []
  | SFP (FP (mode, t, x), rest) -> (mode, t, x) :: formalList rest

let rec argumentList = function
  | ESAP -> []
  | SAP (AP e, rest) -> e :: argumentList rest

(*@fill check-formals*)
let checkFormals f formals =
  let check earlier (_, t, x) =
    if not (isSimple t) then dclError "E70.1" f;
    if List.mem x earlier then dclError "E70.2" f;
    x :: earlier
  in
  ignore (List.fold_left check [] formals)
