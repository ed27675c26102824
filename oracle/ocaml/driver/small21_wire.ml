(* Trees as bytes, in prefix order: a 16-bit tag, then what the tag calls for. The decoder and the
   encoder that are generated for a file's own types are made of these parts. *)

(* The tree does not fit the file's types. *)
exception Unbuildable

let int_tag = 0
and string_tag = 1
and float_tag = 2
and char_tag = 3
and list_tag = 4
and tuple_tag = 5

module Read = struct
  let source = ref Bytes.empty
  let position = ref 0
  let[@inline] advance count = let at = !position in position := at + count; at
  let tag () = Bytes.get_uint16_le !source (advance 2)
  let size () = Int32.to_int (Bytes.get_int32_le !source (advance 4))
  let word () = Bytes.get_int64_le !source (advance 8)
  let refuse () = raise_notrace Unbuildable
  let expect wanted = if tag () <> wanted then refuse ()
  let int () = expect int_tag; Int64.to_int (word ())
  let float () = expect float_tag; Int64.float_of_bits (word ())
  let char () = expect char_tag; Bytes.get !source (advance 1)
  let tuple length = expect tuple_tag; if size () <> length then refuse ()

  let string () =
    expect string_tag;
    let length = size () in
    Bytes.sub_string !source (advance length) length

  let array item () = expect list_tag; Array.init (size ()) (fun _ -> item ())
  let list item () = Array.to_list (array item ())
end

module Write = struct
  let sink = Buffer.create 1024
  let tag = Buffer.add_uint16_le sink
  let size length = Buffer.add_int32_le sink (Int32.of_int length)
  let refuse _ = raise_notrace Unbuildable
  let int value = tag int_tag; Buffer.add_int64_le sink (Int64.of_int value)
  let float value = tag float_tag; Buffer.add_int64_le sink (Int64.bits_of_float value)
  let char value = tag char_tag; Buffer.add_char sink value
  let tuple length = tag tuple_tag; size length
  let string text = tag string_tag; size (String.length text); Buffer.add_string sink text
  let list item items = tag list_tag; size (List.length items); List.iter item items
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
