(* The tree types as the type checker sees them: aliases expanded, parameters filled in. *)

open Types

(* A type that grows at each level of recursion would never finish. *)
let max_types = 200

(* The types met so far, newest first. A definition is filled in after its number is known. *)
let table : ((Path.t * Json.t list) * Json.t ref) list ref = ref []
let definitions () = Json.List (List.rev_map (fun (_, definition) -> !definition) !table)

let rec number_of key = function
  | [] -> None
  | ((path, arguments), _) :: older ->
      if Path.same path (fst key) && arguments = snd key then Some (List.length older) else number_of key older

let children ty =
  let found = ref [] in
  Btype.iter_type_expr (fun child -> found := child :: !found) ty;
  List.rev !found

let primitives =
  Predef.
    [ (path_int, "int"); (path_string, "string"); (path_float, "float"); (path_char, "char"); (path_bool, "bool") ]

let containers = Predef.[ (path_list, "list"); (path_array, "array"); (path_option, "option") ]
let lookup path known = Option.map snd (List.find_opt (fun (other, _) -> Path.same path other) known)
let opaque = Json.String "opaque"

let can_build declaration =
  declaration.type_private = Asttypes.Public
  &&
  match declaration.type_kind with
  | Type_variant (constructors, _) -> List.for_all (fun { cd_res; _ } -> Option.is_none cd_res) constructors
  | Type_record _ -> true
  | _ -> false

(* From OCaml 5.5, the argument of every arrow is a [Tpoly] with no variables. *)
let rec expand env ty =
  let ty = Ctype.expand_head env ty in
  match Compat.desc ty with Tpoly (inner, []) -> expand env inner | _ -> ty

let rec shape env ty =
  let ty = expand env ty in
  match Compat.desc ty with
  | Ttuple _ -> Json.tagged "tuple" (Json.list (shape env) (children ty))
  | Tconstr (path, _, _) when Path.same path Predef.path_unit -> Json.tagged "tuple" (List [])
  | Tconstr (path, arguments, _) -> (
      match (lookup path primitives, lookup path containers) with
      | Some name, _ -> Json.String name
      | _, Some name -> Json.tagged name (shape env (List.hd arguments))
      | None, None -> named env path arguments)
  | _ -> opaque

and named env path arguments =
  match Env.find_type path env with
  | declaration -> declared env path declaration arguments
  | exception Not_found -> opaque

and declared env path declaration arguments =
  let key = (path, List.map (shape env) arguments) in
  match number_of key !table with
  | Some number -> Json.tagged "named" (Int number)
  | None when List.length !table >= max_types || not (can_build declaration) -> opaque
  | None ->
      let number = List.length !table and slot = ref Json.Null in
      table := (key, slot) :: !table;
      slot := definition env path declaration arguments;
      Json.tagged "named" (Int number)

and definition env path declaration arguments =
  let operand ty = shape env (Ctype.apply env declaration.type_params ty arguments) in
  let fields labels =
    [ ("operands", Json.list (fun label -> operand label.ld_type) labels);
      ("labels", Json.list (fun label -> Json.String (Ident.name label.ld_id)) labels) ]
  in
  let constructor { cd_id; cd_args; _ } =
    let operands =
      match cd_args with
      | Cstr_tuple types -> [ ("operands", Json.list operand types); ("labels", List []) ]
      | Cstr_record labels -> fields labels
    in
    Json.Object (("name", String (Ident.name cd_id)) :: operands)
  in
  let body =
    match declaration.type_kind with
    | Type_variant (constructors, _) -> Json.tagged "variant" (Json.list constructor constructors)
    | Type_record (labels, _) -> Json.tagged "record" (Object (fields labels))
    | _ -> assert false
  in
  let start = declaration.type_loc.loc_start and is_local = not (Ident.global (Path.head path)) in
  Object
    [ ("name", String (Path.name path)); ("parameters", Int (List.length arguments));
      ("declared_at", if is_local then Int start.pos_cnum else Null); ("body", body) ]

(* The operands of each exception that a signature declares. *)
let exceptions env signature =
  let declared = function
    | Sig_typext (name, { ext_args; _ }, _, _) ->
        let types =
          match ext_args with Cstr_tuple types -> types | Cstr_record labels -> List.map (fun l -> l.ld_type) labels
        in
        [ Json.Object [ ("name", String (Ident.name name)); ("operands", Json.list (shape env) types) ] ]
    | _ -> []
  in
  List.concat_map declared signature

let is_program env ty =
  match Compat.desc (expand env ty) with
  | Tconstr (path, _, _) -> (
      match (Env.find_type path env).type_kind with
      | Type_variant (constructors, _) -> List.exists (fun { cd_id; _ } -> Ident.name cd_id = "Prog") constructors
      | _ -> false)
  | _ -> false

(* What use a value of this type may be to the harness. *)
let role env ty =
  let head ty = Compat.desc (expand env ty) in
  let is path ty = match head ty with Tconstr (other, _, _) -> Path.same path other | _ -> false in
  let is_function ty = match head ty with Tarrow _ -> true | _ -> false in
  let rec classify ty =
    match head ty with
    | Tarrow (Optional _, _, result, _) -> classify result
    | Tarrow (Nolabel, argument, result, _) when is_program env argument && not (is_function result) ->
        Json.tagged "takes_program"
          (Object [ ("program", shape env argument); ("gives_string", Bool (is Predef.path_string result)) ])
    | _ when is_program env ty -> Json.tagged "program" (shape env ty)
    | _ when is Predef.path_int ty -> String "int"
    | _ -> String "other"
  in
  try classify ty with Not_found | Ctype.Cannot_apply -> String "other"
