(* The two calls into compiler-libs that changed in OCaml 4.14, as they were before. *)

let desc ty = (Btype.repr ty).Types.desc

let type_item env item =
  let typed, signature, _, env = Typemod.type_toplevel_phrase env [ item ] in
  (typed, signature, env)
