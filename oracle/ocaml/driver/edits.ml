(* Small changes to a stretch of an item that are likely to keep it well typed. Each names the kind of
   slip that it would undo, by which the harness ranks them. *)

open Typedtree

type edit = { span : int * int; text : string; slip : string }

let located expression = Phrases.span expression.exp_loc
let same_type env a b = try Ctype.is_equal env false [ a ] [ b ] with _ -> false
let is_of path env ty =
  match Compat.desc (Shapes.expand env ty) with Tconstr (other, _, _) -> Path.same path other | _ -> false
let arrow env ty =
  match Compat.desc (Shapes.expand env ty) with Tarrow (_, from, into, _) -> Some (from, into) | _ -> None

let each_expression visit typed =
  let default = Tast_iterator.default_iterator in
  let iterator = { default with expr = (fun self expression -> visit expression; default.expr self expression) } in
  iterator.structure iterator typed

(* In the order of the text. The function of an application is left out. *)
let operands expression =
  let found = ref [] and default = Tast_iterator.default_iterator in
  let parts () =
    default.expr { default with expr = (fun _ part -> found := part :: !found) } expression;
    List.rev !found
  in
  let all =
    match expression.exp_desc with
    | Texp_apply _ -> List.tl (parts ())
    | Texp_construct _ | Texp_tuple _ -> parts ()
    | _ -> []
  in
  List.sort (fun a b -> compare (located a) (located b)) (List.filter (fun part -> not part.exp_loc.loc_ghost) all)

let callee expression =
  match expression.exp_desc with Texp_apply ({ exp_desc = Texp_ident (path, _, _); _ }, _) -> Path.last path | _ -> ""

(* The likeliest to have been meant, and then the others. *)
let operators = function
  | "<" -> ([ "<=" ], [ ">"; ">="; "<>"; "=" ])
  | "<=" -> ([ "<" ], [ ">="; ">"; "=" ])
  | ">" -> ([ ">=" ], [ "<"; "<="; "<>"; "=" ])
  | ">=" -> ([ ">" ], [ "<="; "<"; "=" ])
  | "=" -> ([], [ "<>"; "<="; ">="; "<"; ">" ])
  | "<>" -> ([], [ "="; "<"; ">" ])
  | "==" -> ([ "=" ], [ "<>" ])
  | "!=" -> ([ "<>" ], [ "=" ])
  | "+" -> ([ "-" ], [ "*" ])
  | "-" -> ([ "+" ], [])
  | "*" -> ([], [ "+"; "/" ])
  | "/" -> ([], [ "mod"; "*" ])
  | "mod" -> ([], [ "/" ])
  | "&&" | "&" -> ([ "||" ], [])
  | "||" | "or" -> ([ "&&" ], [])
  | "min" -> ([ "max" ], [])
  | "max" -> ([ "min" ], [])
  | "for_all" -> ([ "exists" ], [])
  | "exists" -> ([ "for_all" ], [])
  | _ -> ([], [])

(* [mu] for [mu], [mu1], [muF] and [mu']. *)
let stem name =
  let rec stop at =
    if at < String.length name && (at = 0 || ('a' <= name.[at] && name.[at] <= 'z')) then stop (at + 1) else at
  in
  String.sub name 0 (stop 0)

(* Where a name stands in the span of its expression, which takes in any parentheses and module. *)
let name_span text expression name =
  let start, stop = located expression and length = String.length name in
  let rec search at =
    if at < start then None else if String.sub text at length = name then Some (at, at + length) else search (at - 1)
  in
  search (stop - length)

let defined_at (description : Types.value_description) = description.val_loc.loc_start.pos_cnum

(* A function from a type to itself, such as [pop], that takes this type. *)
let adapts env ty (description : Types.value_description) =
  match arrow env description.val_type with
  | Some (from, into) when same_type env from into -> (
      let from = Shapes.expand env from in
      match Compat.desc from with Tvar _ -> false | _ -> ( try Ctype.is_moregeneral env false from ty with _ -> false))
  | _ -> false

let name_edits text ~is_used expression span name description =
  let env = expression.exp_env and ty = expression.exp_type and edit slip text = { span; text; slip } in
  let start, stop = span and is_function = Option.is_some (arrow expression.exp_env expression.exp_type) in
  let is_delimited =
    start > 0 && stop < String.length text && String.contains "(," text.[start - 1] && String.contains ")," text.[stop]
  in
  let enclosed code = if is_delimited then code else "(" ^ code ^ ")" in
  let replacement other path (found : Types.value_description) edits =
    let is_namesake = stem other = stem name and is_unused = not (is_used (defined_at found)) in
    let slip =
      if is_function then "function"
      else if is_namesake && is_unused then "unused_namesake"
      else if is_namesake && defined_at found > defined_at description then "newer_namesake"
      else if is_namesake then "older_namesake"
      else if is_unused then "unused_variable"
      else "variable"
    in
    match path with
    | Path.Pident _ when other = name || not (Char.lowercase_ascii other.[0] >= 'a' && other.[0] <= 'z') -> edits
    | Path.Pident _ when same_type env ty found.val_type -> (defined_at found, edit slip other) :: edits
    | Path.Pident _ when (not is_function) && adapts env ty found ->
        (defined_at found, edit "missing_call" (enclosed (other ^ " " ^ name))) :: edits
    | _ -> edits
  in
  let newest_first =
    List.map snd (List.sort (fun (a, _) (b, _) -> compare b a) (Env.fold_values replacement None env []))
  in
  let near, far = operators name in
  let shifted = if is_of Predef.path_int env ty then [ enclosed (name ^ " + 1"); enclosed (name ^ " - 1") ] else [] in
  newest_first
  @ List.map (edit "near_operator") near
  @ List.map (edit "operator") far
  @ List.map (edit "off_by_one") shifted

let shape_edits text expression =
  let env = expression.exp_env and parts = operands expression in
  let between start stop = String.sub text start (max 0 (stop - start)) in
  let source part = let start, stop = located part in between start stop in
  let rec swaps = function
    | left :: (right :: _ as rest) when same_type env left.exp_type right.exp_type ->
        let start, gap = located left and next, stop = located right in
        { span = (start, stop); text = source right ^ between gap next ^ source left; slip = "swap" } :: swaps rest
    | _ :: rest -> swaps rest
    | [] -> []
  in
  let is_in names = List.mem (callee expression) names in
  (* Keeping one side of [&&] or [||] would switch a check off. *)
  let can_stand_alone part =
    same_type env part.exp_type expression.exp_type && not (is_in [ ""; "&&"; "||"; "&"; "or"; "^" ])
  in
  let alone part =
    let is_simple = not (String.contains (source part) ' ') || (source part).[0] = '(' in
    { span = located expression; text = (if is_simple then source part else "(" ^ source part ^ ")");
      slip = "extra_call" }
  in
  let negation =
    match expression.exp_desc with
    | Texp_ifthenelse (condition, _, _) when callee condition <> "not" ->
        [ { span = located condition; text = "not (" ^ source condition ^ ")"; slip = "negation" } ]
    | _ -> []
  in
  (if is_in [ "+"; "*"; "="; "<>"; "=="; "!=" ] then [] else swaps parts)
  @ List.map alone (List.filter can_stand_alone parts)
  @ negation

(* The code that starts a string literal: [E31.1] in ["E31.1: dexpSem"]. *)
let code_of literal =
  try Scanf.sscanf literal "E%[A-Z]%[0-9]%[.0-9]"
        (fun letters number rest -> Some ("E" ^ letters, int_of_string number, rest))
  with Scanf.Scan_failure _ | Failure _ | End_of_file -> None

let spelled (letters, number, rest) = letters ^ string_of_int number ^ rest

(* Constructors that have the same type as this one. *)
let siblings env name =
  (* The record's module differs between versions, so its fields are found through its type. *)
  let typed =
    Env.fold_constructors (fun each found -> (each.cstr_name, each.cstr_res :: each.cstr_args) :: found) None env []
  in
  match List.assoc_opt name typed with
  | Some own when not (is_of Predef.path_exn env (List.hd own)) ->
      let is_sibling (other, types) =
        other <> name && List.compare_lengths own types = 0 && try Ctype.is_equal env true own types with _ -> false
      in
      List.map fst (List.filter is_sibling typed)
  | _ -> []

(* How far from a code, in bytes, others are taken to be its neighbours. *)
let neighbourhood = 600

let token_edits env tokens ({ token; start; stop } : Phrases.token) =
  let edit slip text = { span = (start, stop); text; slip } in
  let number value = if value < 0 then "(" ^ string_of_int value ^ ")" else string_of_int value in
  match token with
  | INT (digits, None) -> (
      match int_of_string_opt digits with
      | Some value -> List.map (fun other -> edit "constant" (number other)) [ value - 1; value + 1 ]
      | None -> [])
  | TRUE -> [ edit "constant" "false" ]
  | FALSE -> [ edit "constant" "true" ]
  | UIDENT name ->
      List.map (edit (if name = "True" || name = "False" then "constant" else "constructor")) (siblings env name)
  | STRING (literal, _, None) -> (
      match code_of literal with
      | Some ((letters, value, rest) as code) ->
          let recode slip other =
            { span = (start + 1, start + 1 + String.length (spelled code)); text = spelled other; slip }
          in
          let nearby (other : Phrases.token) =
            match other.token with
            | STRING (text, _, _) when abs (other.start - start) < neighbourhood -> code_of text
            | _ -> None
          in
          List.map (fun value -> recode "next_code" (letters, value, rest))
            (List.filter (( < ) 0) [ value - 1; value + 1 ])
          @ List.map (recode "nearby_code") (List.filter_map nearby tokens)
      | None -> [])
  | _ -> []

(* A pattern that binds a name again hides the variable that its body may have meant.
   [around] has inner expressions before outer ones. *)
let binder_edits text around (binder : Types.value_description) =
  let ((start, stop) as span) = Phrases.span binder.val_loc in
  let encloses expression = let first, last = located expression in first < start && stop <= last in
  match List.find_opt encloses around with
  | Some { exp_env = env; _ } when binder.val_loc.loc_start.pos_fname = Phrases.file_name -> (
      let name = String.sub text start (stop - start) in
      match Env.find_value_by_name (Longident.Lident name) env with
      | _, hidden when defined_at hidden <> start && same_type env hidden.val_type binder.val_type ->
          [ { span; text = name ^ "'"; slip = "older_namesake" } ]
      | _ | (exception Not_found) -> [])
  | _ -> []

(* [env] is the environment after the item. *)
let within ranges text tokens typed env =
  let is_inside (start, stop) = List.exists (fun (first, last) -> first <= start && stop <= last) ranges in
  let used = Hashtbl.create 64 and edits = ref [] and hosts = ref [] and around = ref [] and callees = ref [] in
  let note_use expression =
    match expression.exp_desc with Texp_ident (_, _, found) -> Hashtbl.replace used (defined_at found) found | _ -> ()
  in
  each_expression note_use typed;
  let item_start = match typed.str_items with item :: _ -> fst (Phrases.span item.str_loc) | [] -> 0 in
  let is_used at = at < item_start || Hashtbl.mem used at in
  let visit expression =
    let start, stop = located expression in
    if List.exists (fun (first, last) -> start < last && first < stop) ranges && not expression.exp_loc.loc_ghost then begin
      hosts := (start, stop) :: !hosts;
      around := expression :: !around;
      (match expression.exp_desc with Texp_apply (callee, _) -> callees := located callee :: !callees | _ -> ());
      match expression.exp_desc with
      | Texp_ident (path, _, found) ->
          let name = Path.last path in
          let add span = edits := name_edits text ~is_used expression span name found :: !edits in
          Option.iter add (name_span text expression name)
      | _ -> edits := shape_edits text expression :: !edits
    end
  in
  each_expression visit typed;
  let inside = List.filter (fun (token : Phrases.token) -> is_inside (token.start, token.stop)) tokens in
  let binders = Hashtbl.fold (fun _ found all -> found :: all) used [] in
  let binders = List.sort (fun a b -> compare (defined_at a) (defined_at b)) binders in
  let all = List.concat (List.rev !edits) @ List.concat_map (binder_edits text !around) binders @ List.concat_map (token_edits env tokens) inside in
  (* The smallest expression around an edit that parentheses can enclose. An operator alone is none. *)
  let hosts = List.filter (fun host -> not (List.mem host !callees)) !hosts in
  let hosts = List.sort (fun (a, b) (c, d) -> compare (b - a) (d - c)) hosts in
  let describe { span = (start, stop) as span; text; slip } =
    let fields host = [ ("span", Json.span span); ("host", Json.span host); ("text", Json.String text); ("slip", String slip) ] in
    Option.map (fun host -> Json.Object (fields host)) (List.find_opt (fun (first, last) -> first <= start && stop <= last) hosts)
  in
  List.filter_map describe (List.filter (fun edit -> is_inside edit.span) all)
