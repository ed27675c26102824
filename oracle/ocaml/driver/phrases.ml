(* Cuts a file into top-level items, and goes on after a syntax error as the toplevel does. *)

type problem = { offset : int; message : string }

type t =
  | Parsed of Parsetree.structure_item
  | Directive of { name : string; argument : string; span : int * int }  (** One that takes a string. *)
  | Malformed of { span : int * int; problem : problem; values : string list; is_type : bool }

type token = { token : Parser.token; start : int; stop : int }

let file_name = "submission.ml"
let span (loc : Location.t) = (loc.loc_start.pos_cnum, loc.loc_end.pos_cnum)

let problem ~default error =
  match Location.error_of_exn error with
  | Some (`Ok report) ->
      let message = Format.asprintf "%a" Location.print_report report in
      { offset = max default (fst (span report.main.loc)); message }
  | _ -> { offset = default; message = "Error: " ^ Printexc.to_string error }

let lexbuf text start stop =
  let line = ref 1 and line_start = ref 0 in
  for index = 0 to start - 1 do
    if text.[index] = '\n' then (incr line; line_start := index + 1)
  done;
  let buffer = Lexing.from_string (String.sub text start (stop - start)) in
  Lexing.set_position buffer
    { pos_fname = file_name; pos_lnum = !line; pos_bol = !line_start; pos_cnum = start };
  Lexing.set_filename buffer file_name;
  buffer

let tokens text =
  let buffer = lexbuf text 0 (String.length text) in
  let rec gather found =
    let before = Lexing.lexeme_end buffer in
    match Lexer.token buffer with
    | Parser.EOF -> found
    | token ->
        gather ({ token; start = Lexing.lexeme_start buffer; stop = Lexing.lexeme_end buffer } :: found)
    | exception Lexer.Error _ -> if Lexing.lexeme_end buffer > before then gather found else found
  in
  Lexer.init ();
  List.rev (gather [])

let string_literals tokens =
  List.filter_map (function { token = Parser.STRING (text, _, _); _ } -> Some text | _ -> None) tokens

(* Where a phrase may begin: after [;;], or at a keyword in the first column. *)
let boundaries text tokens =
  let boundary { token; start; stop } =
    match token with
    | Parser.SEMISEMI -> Some stop
    | (LET | TYPE | EXCEPTION | OPEN | MODULE) when start > 0 && text.[start - 1] = '\n' -> Some start
    | _ -> None
  in
  List.filter_map boundary tokens

(* A malformed phrase has no tree, so the names that it meant to define come from its tokens. *)
let malformed tokens (first, last) problem =
  let inside { token; start; _ } = if start >= first && start < last then Some token else None in
  let rec joined = function
    | Parser.AND :: LIDENT name :: rest -> name :: joined rest
    | _ :: rest -> joined rest
    | [] -> []
  in
  let values, is_type =
    match List.filter_map inside tokens with
    | LET :: REC :: LIDENT name :: rest | LET :: LIDENT name :: rest -> (name :: joined rest, false)
    | (TYPE | EXCEPTION | MODULE) :: _ -> ([], true)
    | _ -> ([], false)
  in
  Malformed { span = (first, last); problem; values; is_type }

let parse text start stop =
  let items = function
    | Parsetree.Ptop_def items -> List.map (fun item -> Parsed item) items
    | Ptop_dir { pdir_name; pdir_arg = Some { pdira_desc = Pdir_string argument; _ }; pdir_loc } ->
        [ Directive { name = pdir_name.txt; argument; span = span pdir_loc } ]
    | Ptop_dir _ -> []
  in
  match Parse.use_file (lexbuf text start stop) with
  | phrases -> Ok (List.concat_map items phrases)
  | exception error -> Error (problem ~default:start error)

let split text tokens =
  let length = String.length text and boundaries = boundaries text tokens in
  let rec longest_prefix start = function
    | [] -> ([], start)
    | stop :: earlier -> (
        match parse text start stop with
        | Ok items -> (items, stop)
        | Error _ -> longest_prefix start earlier)
  in
  let rec from start =
    match parse text start length with
    | Ok items -> items
    | Error problem ->
        let before = List.filter (fun at -> at > start && at <= problem.offset) boundaries in
        let items, first = longest_prefix start (List.rev before) in
        let resumes at = at > first && at >= problem.offset in
        let last = Option.value (List.find_opt resumes boundaries) ~default:length in
        items @ (malformed tokens (first, last) problem :: from last)
  in
  from 0
