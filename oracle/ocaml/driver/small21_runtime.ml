(* Serves batches of programs to the interpreter that is linked after it.

   A program costs no system call. Its number goes into a file that is mapped in memory, so the
   harness can tell which one killed the process. The timer's signal is left to kill, since an
   exception could be swallowed by the interpreter. *)

module Wire = Small21_wire

(* Each function decodes a program, and gives the action to take on it. *)
type interpreter = { constants : int list; run : unit -> unit -> unit; print : unit -> unit -> unit }

(* Requests come on standard input, which the interpreter must not be able to consume. *)
let requests =
  let channel = Unix.in_channel_of_descr (Unix.dup ~cloexec:true Unix.stdin) in
  Unix.dup2 (Unix.openfile "/dev/null" [ O_RDONLY ] 0) Unix.stdin;
  channel

(* The harness makes this file: the place of the running program, then a byte for each branch. *)
let shared ~pos kind length =
  let file = Unix.openfile "progress" [ O_RDWR; O_CLOEXEC ] 0 in
  Bigarray.array1_of_genarray (Unix.map_file file ~pos kind Bigarray.c_layout true [| length |])

let progress : (int32, Bigarray.int32_elt, Bigarray.c_layout) Bigarray.Array1.t = shared ~pos:0L Bigarray.int32 1
let marks : (char, Bigarray.int8_unsigned_elt, Bigarray.c_layout) Bigarray.Array1.t = shared ~pos:4L Bigarray.char (-1)

(* A copy of the marks, which is quicker to test and to send. *)
let taken = Bytes.make (Bigarray.Array1.dim marks) '\000'
let mark branch =
  if Bytes.unsafe_get taken branch = '\000' then (Bytes.unsafe_set taken branch '\001'; marks.{branch} <- '\001')

let is_instrumented = Bytes.length taken > 0
let clear_marks () =
  if is_instrumented then (Bytes.fill taken 0 (Bytes.length taken) '\000'; Bigarray.Array1.fill marks '\000')
let reply kind payload = Wire.reply kind (if is_instrumented then Bytes.to_string taken ^ payload else payload)

(* An argument such as [tracer=false] overrides a top-level flag of the file. *)
let is_given argument = Array.exists (String.equal argument) Sys.argv

(* A build may hold many edits of the file. An argument such as [edit:17] switches one on. *)
let edit =
  let number found argument = try Scanf.sscanf argument "edit:%d%!" Fun.id with _ -> found in
  Array.fold_left number (-1) Sys.argv

let keeps number = number <> edit

let set_timer timer ~every seconds = ignore (Unix.setitimer timer { it_interval = every; it_value = seconds })

(* Reading the clock is far cheaper than setting the timer, so one setting serves all the programs
   that start within [slack] of it. *)
let slack = 0.001
let timer_set_at = ref 0.

let allow seconds =
  let now = Unix.gettimeofday () in
  if Float.abs (now -. !timer_set_at) > slack then begin
    timer_set_at := now;
    set_timer ITIMER_PROF ~every:0. (seconds +. slack)
  end

let fields block = List.init (Obj.size block) (Obj.field block)
let has tag value = Obj.is_block value && Obj.tag value = tag
let operands error = if has 0 (Obj.repr error) then List.tl (fields (Obj.repr error)) else []

let first_string error =
  let arguments =
    match operands error with [ tuple ] when has 0 tuple && Obj.size tuple > 1 -> fields tuple | several -> several
  in
  match List.find_opt (has Obj.string_tag) arguments with Some text -> (Obj.obj text : string) | None -> ""

let raising_line backtrace =
  let line slot =
    match Printexc.Slot.location slot with
    | Some { filename = "submission.ml"; line_number; _ } -> Some (string_of_int line_number)
    | _ -> None
  in
  let slots = Option.value (Printexc.backtrace_slots backtrace) ~default:[||] in
  Option.value (List.find_map line (Array.to_list slots)) ~default:""

(* The layout of an exception's arguments as JSON, cut short if it is large. The harness knows their types. *)
let arguments error =
  let room = ref 100 in
  let literal text = Printf.sprintf "%S" text in
  let rec list values =
    "[" ^ String.concat "," (List.map layout (List.filteri (fun index _ -> index < 50) values)) ^ "]"
  and layout value =
    decr room;
    if Obj.is_int value then string_of_int (Obj.obj value)
    else if has Obj.string_tag value then
      let text : string = Obj.obj value in
      literal (literal (String.sub text 0 (min 1000 (String.length text))))
    else if has Obj.double_tag value then literal (string_of_float (Obj.obj value))
    else if !room < 0 || Obj.tag value > Obj.last_non_constant_constructor_tag then "null"
    else Printf.sprintf "[%d,%s]" (Obj.tag value) (list (fields value))
  in
  list (operands error)

(* With a backtrace, the description is the full one. *)
let describe error backtrace =
  let line =
    match (error, backtrace) with
    | (Match_failure (_, line, _) | Assert_failure (_, line, _)), _ -> string_of_int line
    | _, Some backtrace -> raising_line backtrace
    | _, None -> ""
  in
  let arguments = if Option.is_some backtrace then arguments error else "" in
  String.concat "\000" [ Printexc.exn_slot_name error; line; arguments; first_string error ]

let in_full = ref false
let backtrace () = if !in_full then Some (Printexc.get_raw_backtrace ()) else None

external reraise : exn -> 'a = "%reraise"

(* The last exception that reached one of the file's handlers, and how much had been printed by then. *)
let caught = ref None
let passing error = caught := Some (error, backtrace (), pos_out stdout); reraise error

let returned ~is_printing =
  match !caught with
  | Some (error, backtrace, position) when not is_printing ->
      let since = Bytes.create 4 in
      Bytes.set_int32_le since 0 (Int32.of_int (pos_out stdout - position));
      reply 'C' (Bytes.to_string since ^ describe error backtrace)
  | _ -> reply 'K' ""

let answer ~is_printing prepare =
  match clear_marks (); let action = prepare () in clear_marks (); caught := None; action () with
  | () -> returned ~is_printing
  | exception Wire.Unbuildable -> reply 'U' ""
  | exception error -> (
      reply 'E' (describe error (backtrace ()));
      match error with Stack_overflow | Out_of_memory -> flush stdout | _ -> ())

(* Keeps the trace of a program that will never end. *)
let watch_closely () =
  Sys.set_signal Sys.sigvtalrm (Signal_handle (fun _ -> flush stdout));
  set_timer ITIMER_VIRTUAL ~every:0.005 0.005

(* Where each program starts, the last one first. *)
let read_batch () =
  let length = input_binary_int requests in
  if Bytes.length !Wire.Read.source < length then Wire.Read.source := Bytes.create (2 * length);
  really_input requests !Wire.Read.source 0 length;
  Wire.Read.position := 0;
  let rec starts found =
    if !Wire.Read.position >= length then found
    else
      let size = Int32.to_int (Bytes.get_int32_le !Wire.Read.source (Wire.Read.advance 4)) in
      starts (Wire.Read.advance size :: found)
  in
  starts []

let serve_batch load mode =
  let seconds = float_of_int (input_binary_int requests) /. 1000. in
  let prepare start () =
    Wire.Read.position := start;
    if mode = 'P' then (load ()).print () else (load ()).run ()
  in
  let programs = List.rev_map prepare (read_batch ()) in
  timer_set_at := 0.;
  in_full := mode <> 'R';
  Printexc.record_backtrace !in_full;
  if mode = 'I' then watch_closely ();
  List.iteri
    (fun index program ->
      progress.{0} <- Int32.of_int index;
      allow seconds;
      answer ~is_printing:(mode = 'P') program)
    programs;
  progress.{0} <- -1l;
  set_timer ITIMER_PROF ~every:0. 0.;
  flush stdout

(* [load] gives the interpreter, afresh if it has state. The greeting lists its integer constants. *)
let serve load =
  reply 'H' (String.concat " " (List.map string_of_int (load ()).constants));
  flush stdout;
  set_timer ITIMER_PROF ~every:0. 0.;
  let rec loop () =
    match input_char requests with
    | mode -> serve_batch load mode; loop ()
    | exception End_of_file -> ()
  in
  loop ()

(* The file's own definitions are evaluated next. They may raise or loop, and must not fill the disk
   through standard error. *)
let () =
  Unix.dup2 (Unix.openfile "/dev/null" [ O_WRONLY ] 0) Unix.stderr;
  Printexc.set_uncaught_exception_handler (fun error _ -> reply 'E' (describe error None); flush stdout);
  progress.{0} <- -1l;
  allow 2.
