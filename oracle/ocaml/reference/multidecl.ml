(* multidecl (E. Calandrini, 2021): several variables in one declaration. *)

(*@fill dcl*)
  | Mvar of tye * ideSeq
and ideSeq = ide list

(*@fill dcl-rules*)
  | Mvar (t, names) ->
      if not (isSimple t) then dclError "E4.1" (String.concat ", " names);
      List.fold_left (fun store x -> dclSem (Var (t, x, EE)) frame store) store names

(*@fill show-dcl*)
  | Mvar (t, names) -> [ showType t ^ " " ^ String.concat ", " names ^ ";" ]
