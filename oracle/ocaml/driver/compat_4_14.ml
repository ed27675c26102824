(* The two calls into compiler-libs that changed in OCaml 4.14, as they are since. *)

let desc = Types.get_desc

let type_item env item =
  let typed, signature, _, _, env = Typemod.type_toplevel_phrase env [ item ] in
  (typed, signature, env)
