(* Faster versions of some of the standard library. The generated server opens this before the student's file. *)

(* The runtime flushes once for each batch, which spares a system call for each line. *)
let print_newline () = print_char '\n'
let print_endline line = print_string line; print_char '\n'
let flush channel = if channel != stdout then flush channel

(* An interpreter spends a third of its time in the polymorphic comparison of names. If one key is a
   string, so are all, and [String.equal] says the same. Bytecode, which confirms failures, is left alone. *)
module List = struct
  include List

  (* In a structure of their own, so that they hide none of the file's names when it opens [List]. *)
  open struct
    let is_string key = Sys.backend_type = Native && Obj.tag (Obj.repr key) = Obj.string_tag

    (* Even the empty string has a first byte in memory. *)
    let[@inline] same one other =
      let one : string = Obj.magic one and other : string = Obj.magic other in
      String.unsafe_get one 0 = String.unsafe_get other 0 && String.equal one other

    let rec has key = function [] -> false | other :: rest -> same key other || has key rest

    let rec value key = function
      | [] -> None
      | (other, found) :: rest -> if same key other then Some found else value key rest
  end

  let mem key items = if is_string key then has key items else mem key items
  let assoc_opt key pairs = if is_string key then value key pairs else assoc_opt key pairs
  let mem_assoc key pairs = Option.is_some (assoc_opt key pairs)
  let assoc key pairs = match assoc_opt key pairs with Some found -> found | None -> raise Not_found
end
