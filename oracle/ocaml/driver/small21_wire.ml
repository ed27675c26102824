(* Trees as bytes, in prefix order: a tag, then what the tag calls for. Tags, sizes and integers are
   numbers: one byte if they are small, otherwise [long] and eight more. The decoder and the encoder
   that are generated for a file's own types are made of these parts. *)

(* The tree does not fit the file's types. *)
exception Unbuildable

let int_tag = 0
and string_tag = 1
and float_tag = 2
and char_tag = 3
and list_tag = 4
and tuple_tag = 5

let long = 255

module Read = struct
  let source = ref Bytes.empty
  let position = ref 0
  let[@inline] advance count = let at = !position in position := at + count; at
  let[@inline never] word () = Bytes.get_int64_le !source (advance 8)

  (* Unchecked: a value says where it ends, and a decoder stops at the first tag that it does not expect. *)
  let[@inline] number () =
    let byte = Char.code (Bytes.unsafe_get !source (advance 1)) in
    if byte <> long then byte else Int64.to_int (word ())

  let[@inline] tag () = number ()
  let refuse () = raise_notrace Unbuildable
  let[@inline] sized wanted = if tag () = wanted then number () else refuse ()
  let int () = sized int_tag
  let char () = Char.chr (sized char_tag)
  let float () = if tag () = float_tag then Int64.float_of_bits (word ()) else refuse ()
  let tuple length = if sized tuple_tag <> length then refuse ()

  (* Each is a copy of its own, as a literal is in the toplevel. Names are too short to repay a blit. *)
  let string () =
    let length = sized string_tag in
    let text = Bytes.create length and start = advance length in
    for offset = 0 to length - 1 do Bytes.unsafe_set text offset (Bytes.get !source (start + offset)) done;
    Bytes.unsafe_to_string text

  let array item () = Array.init (sized list_tag) (fun _ -> item ())
  let list item () = Array.to_list (array item ())
end

module Write = struct
  let sink = Buffer.create 1024

  let number value =
    if value >= 0 && value < long then Buffer.add_uint8 sink value
    else (Buffer.add_uint8 sink long; Buffer.add_int64_le sink (Int64.of_int value))

  let tag = number
  let refuse _ = raise_notrace Unbuildable
  let int value = tag int_tag; number value
  let float value = tag float_tag; Buffer.add_int64_le sink (Int64.bits_of_float value)
  let char value = tag char_tag; number (Char.code value)
  let tuple length = tag tuple_tag; number length
  let string text = tag string_tag; number (String.length text); Buffer.add_string sink text
  let list item items = tag list_tag; number (List.length items); List.iter item items
  let array item items = list item (Array.to_list items)
end

(* A reply follows whatever the file printed, behind a mark that no trace contains. *)
let reply kind payload =
  print_string "\000\255S21";
  print_char kind;
  output_binary_int stdout (String.length payload);
  print_string payload

(* Sends one of the file's own test programs, unless it raises or cannot be encoded. *)
let export name write =
  Buffer.clear Write.sink;
  match write () with
  | () -> reply 'T' (name ^ "\000" ^ Buffer.contents Write.sink); flush stdout
  | exception _ -> ()
