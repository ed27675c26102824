(* The reader's output. The standard library has no JSON, and nothing else can be assumed. *)

type t =
  | Null
  | Bool of bool
  | Int of int
  | String of string
  | List of t list
  | Object of (string * t) list

let list item items = List (List.map item items)
let option item = function None -> Null | Some value -> item value
let strings names = list (fun name -> String name) (List.sort_uniq compare names)
let tagged tag value = Object [ (tag, value) ]
let span (start, stop) = Object [ ("start", Int start); ("end", Int stop) ]

let print_escaped char =
  if char < ' ' || char = '"' || char = '\\' then Printf.printf "\\u%04x" (Char.code char)
  else print_char char

let print_between opening closing print items =
  print_char opening;
  List.iteri (fun index item -> if index > 0 then print_char ','; print item) items;
  print_char closing

let rec print = function
  | Null -> print_string "null"
  | Bool value -> print_string (string_of_bool value)
  | Int value -> print_int value
  | String text -> print_char '"'; String.iter print_escaped text; print_char '"'
  | List items -> print_between '[' ']' print items
  | Object fields -> print_between '{' '}' print_field fields

and print_field (name, value) = print (String name); print_char ':'; print value
