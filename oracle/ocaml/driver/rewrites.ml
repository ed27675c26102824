(* Changes that make a file one flat list of phrases. The harness makes them, and has the result read again. *)

open Parsetree

let text span text = Json.tagged "text" (Object [ ("span", Json.span span); ("text", String text) ])

let module_of file =
  let name = String.capitalize_ascii (Filename.remove_extension (Filename.basename file)) in
  match Phrases.tokens name with [ { token = UIDENT word; _ } ] when word = name -> name | _ -> "Unnamed"

(* Each [#use], with the folders in which the toplevel would also look. *)
let uses phrases =
  let step (folders, found) = function
    | Phrases.Directive { name = "directory" | "cd"; argument; _ } when List.length folders < 16 ->
        (argument :: folders, found)
    | Directive { name = ("use" | "mod_use") as kind; argument; span } ->
        let fields =
          [ ("span", Json.span span); ("name", String argument); ("folders", Json.strings folders);
            ("module", if kind = "use" then Null else String (module_of argument)) ]
        in
        (folders, Json.tagged "use" (Object fields) :: found)
    | _ -> (folders, found)
  in
  List.rev (snd (List.fold_left step ([], []) phrases))

(* The items between [struct] and [end], whatever signature is put on them. *)
let rec structure body =
  match body.pmod_desc with
  | Pmod_structure items -> Some (items, Phrases.span body.pmod_loc)
  | Pmod_constraint (inner, _) -> structure inner
  | _ -> None

let as_module item =
  match item.pstr_desc with
  | Pstr_module { pmb_name = { txt = Some name; _ }; pmb_expr; _ } ->
      Option.map (fun (items, span) -> (name, items, span)) (structure pmb_expr)
  | _ -> None

let binds name item =
  match item.pstr_desc with Pstr_value (_, bindings) -> List.mem name (Facts.bound_by bindings) | _ -> false

let rec holds name item =
  binds name item || match as_module item with Some (_, items, _) -> List.exists (holds name) items | None -> false

(* Takes a module's items out to the top level. An empty module keeps its name for [open], and the
   name is struck from paths, as is that of an alias. *)
let unwrap (tokens : Phrases.token list) item (name, _, (first, last)) =
  let start, stop = Phrases.span item.pstr_loc in
  let rec paths names found : Phrases.token list -> _ = function
    | { token = UIDENT word; start; _ } :: { token = DOT; stop; _ } :: rest when List.mem word names ->
        paths names (text (start, stop) " " :: found) rest
    | { token = MODULE; _ } :: { token = UIDENT alias; _ } :: { token = EQUAL; _ }
      :: ({ token = UIDENT word; _ } :: { token = next; _ } :: _ as rest)
      when List.mem word names && next <> DOT -> paths (alias :: names) found rest
    | _ :: rest -> paths names found rest
    | [] -> found
  in
  text (start, first + String.length "struct") (";; module " ^ name ^ " = struct end;;")
  :: text (last - String.length "end", stop) ";;"
  :: paths [ name ] [] (List.filter (fun (token : Phrases.token) -> token.start >= stop) tokens)

(* The module that holds the interpreter, unwrapped. Beside an entry point at the top level, a module
   that nothing opens or calls is taken for a draft, and left as it is. *)
let interpreter_module (tokens : Phrases.token list) phrases =
  let items = List.filter_map (function Phrases.Parsed item -> Some item | _ -> None) phrases in
  let entry = if List.exists (holds "progSem") items then "progSem" else "run" in
  let rec is_used name : Phrases.token list -> _ = function
    | { token = OPEN | INCLUDE; _ } :: { token = UIDENT word; _ } :: _ when word = name -> true
    | { token = MODULE; _ } :: { token = UIDENT alias; _ } :: { token = EQUAL; _ } :: { token = UIDENT word; _ } :: rest
      when word = name -> is_used alias rest || is_used name rest
    | { token = UIDENT word; _ } :: { token = DOT; _ } :: { token = LIDENT value; _ } :: _
      when word = name && value = entry -> true
    | _ :: rest -> is_used name rest
    | [] -> false
  in
  let with_module item = Option.map (fun found -> (item, found)) (as_module item) in
  let candidates = List.filter_map with_module (List.filter (holds entry) items) in
  let used = List.filter (fun (_, (name, _, _)) -> is_used name tokens) candidates in
  match (used, List.rev candidates) with
  | (item, found) :: _, _ -> unwrap tokens item found
  | [], (item, found) :: _ when not (List.exists (binds entry) items) -> unwrap tokens item found
  | _ -> []

let needed tokens phrases = match uses phrases with [] -> interpreter_module tokens phrases | found -> found
