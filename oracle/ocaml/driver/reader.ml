(* Prints an outline of an OCaml file as JSON. Each item is parsed and type-checked in turn, as the
   toplevel would, but none is run. Given [edits FIRST LAST], it prints instead the small edits that
   can be made between those offsets. *)

open Json

let problem { Phrases.offset; message } = Object [ ("offset", Int offset); ("message", String message) ]
let value (name, role) = Object [ ("name", String name); ("role", role) ]
let untyped names = list value (List.map (fun name -> (name, String "other")) names)

let values env signature =
  let typed = function
    | Types.Sig_value (name, description, _) -> Some (Ident.name name, Shapes.role env description.val_type)
    | _ -> None
  in
  list value (List.filter_map typed signature)

(* The names that a compiled module may define only once. *)
let unique_names signature =
  let unique = function
    | Types.Sig_type (name, _, _, _) -> Some ("type " ^ Ident.name name)
    | Sig_typext (name, _, _, _) -> Some ("exception " ^ Ident.name name)
    | Sig_module (name, _, _, _, _) -> Some ("module " ^ Ident.name name)
    | Sig_modtype (name, _, _) -> Some ("module type " ^ Ident.name name)
    | _ -> None
  in
  strings (List.filter_map unique signature)

(* A failed check must not leave its guesses in the types of earlier items. *)
let attempt check =
  let snapshot = Btype.snapshot () in
  try Ok (check ()) with error -> Btype.backtrack snapshot; Error error

let inline_program env (scope, (expression : Parsetree.expression)) =
  let describe (definitions, closed) =
    attempt (fun () -> Typecore.type_expression env closed)
    |> Result.to_option
    |> Option.map (fun (typed : Typedtree.expression) ->
           Object
             [ ("definitions", list span definitions); ("span", span (Phrases.span expression.pexp_loc));
               ("uses", strings (Facts.of_expression closed).uses); ("role", Shapes.role env typed.exp_type) ])
  in
  Option.bind (Facts.close scope ([], expression)) describe

let switch (name, (word, at)) = Object [ ("name", String name); ("word", String word); ("span", span at) ]

let branch { Facts.owner; head; body; lone_condition } =
  let located at = span (Phrases.span at) in
  Object
    [ ("function", String owner); ("start", Int head.loc_start.pos_cnum); ("body", located body);
      ("lone_condition", option located lone_condition) ]

let parsed env (item : Parsetree.structure_item) =
  let facts = Facts.of_item item and at = Phrases.span item.pstr_loc in
  let is_declaration, names =
    match item.pstr_desc with
    | Pstr_value (_, bindings) -> (false, Facts.bound_by bindings)
    | Pstr_eval _ | Pstr_attribute _ -> (false, [])
    | _ -> (true, [])
  in
  let syntax =
    [ ("span", span at); ("is_declaration", Bool is_declaration);
      ("uses", strings facts.uses); ("builds", strings facts.builds); ("mutates", strings facts.mutates);
      ("computes", Bool facts.computes); ("is_imperative", Bool facts.is_imperative);
      ("branches", list branch facts.branches); ("watched", list (fun at -> span (Phrases.span at)) facts.watched);
      ("switches", list switch (Facts.switch item)) ]
  in
  match attempt (fun () -> Compat.type_item env item) with
  | Error error ->
      let failure = Phrases.problem ~default:(fst at) error in
      (env, Object (("problem", problem failure) :: ("values", untyped names) :: syntax))
  | Ok (_, signature, next) ->
      let programs = List.filter_map (inline_program env) (List.rev facts.programs) in
      let typed =
        [ ("values", values next signature); ("unique_names", unique_names signature);
          ("exceptions", List (Shapes.exceptions next signature)) ]
      in
      (next, Object ((("programs", List programs) :: typed) @ syntax))

let item env = function
  | Phrases.Parsed item -> let env, described = parsed env item in (env, Some described)
  | Directive _ -> (env, None)
  | Malformed { span = at; problem = failure; values; is_type } ->
      let fields = [ ("span", span at); ("problem", problem failure); ("values", untyped values) ] in
      (env, Some (Object (("is_declaration", Bool is_type) :: fields)))

let outline tokens phrases =
  let _, items = List.fold_left_map item (Compmisc.initial_env ()) phrases in
  let literals = list (fun text -> String text) (Phrases.string_literals tokens) in
  Object [ ("items", List (List.filter_map Fun.id items)); ("types", Shapes.definitions ()); ("strings", literals) ]

let edits text tokens phrases ranges =
  let last = List.fold_left (fun last (_, stop) -> max last stop) 0 ranges in
  let step env = function
    | Phrases.Parsed item when fst (Phrases.span item.pstr_loc) < last -> (
        match attempt (fun () -> Compat.type_item env item) with
        | Ok (typed, _, next) ->
            let start, stop = Phrases.span item.pstr_loc in
            let cut (first, last) = if first < stop && start < last then Some (max start first, min stop last) else None in
            (next, match List.filter_map cut ranges with [] -> [] | inside -> Edits.within inside text tokens typed next)
        | Error _ -> (env, []))
    | _ -> (env, [])
  in
  List (List.concat (snd (List.fold_left_map step (Compmisc.initial_env ()) phrases)))

let () =
  let channel = open_in_bin Phrases.file_name in
  let text = really_input_string channel (in_channel_length channel) in
  ignore (Warnings.parse_options false "-a");
  Location.formatter_for_warnings := Format.make_formatter (fun _ _ _ -> ()) ignore;
  Clflags.error_style := Some Misc.Error_style.Short;
  Clflags.include_dirs := List.map (Filename.concat Config.standard_library) [ "str"; "unix" ];
  Compmisc.init_path ();
  let tokens = Phrases.tokens text in
  let phrases = Phrases.split text tokens in
  match (Sys.argv, Rewrites.needed tokens phrases) with
  | [| _; "edits"; ranges |], _ ->
      let range text = Scanf.sscanf text "%d-%d" (fun first last -> (first, last)) in
      print (edits text tokens phrases (List.map range (String.split_on_char ',' ranges)))
  | _, [] -> print (tagged "outline" (outline tokens phrases))
  | _, rewrites -> print (tagged "rewrites" (List rewrites))
