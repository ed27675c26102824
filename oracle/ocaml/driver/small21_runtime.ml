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
let clear_marks () = if is_instrumented then (Bytes.fill taken 0 (Bytes.length taken) '\000'; Bigarray.Array1.fill marks '\000')
let reply kind payload = Wire.reply kind (if is_instrumented then Bytes.to_string taken ^ payload else payload)

(* An argument such as [tracer=false] overrides a top-level flag of the file. *)
let is_given argument = Array.exists (String.equal argument) Sys.argv

(* Opened before the file, to spare a system call for each line. *)
module Unflushed = struct
  let print_newline () = print_char '\n'
  let print_endline line = print_string line; print_char '\n'
  let flush channel = if channel != stdout then flush channel
end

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

let first_string error =
  let fields block = List.init (Obj.size block) (Obj.field block) in
  let has tag value = Obj.is_block value && Obj.tag value = tag in
  let arguments =
    match if has 0 (Obj.repr error) then List.tl (fields (Obj.repr error)) else [] with
    | [ tuple ] when has 0 tuple && Obj.size tuple > 1 -> fields tuple
    | arguments -> arguments
  in
  match List.find_opt (has Obj.string_tag) arguments with Some text -> (Obj.obj text : string) | None -> ""

let raising_line () =
  let line slot =
    match Printexc.Slot.location slot with
    | Some { filename = "submission.ml"; line_number; _ } -> Some (string_of_int line_number)
    | _ -> None
  in
  let slots = Option.value (Printexc.backtrace_slots (Printexc.get_raw_backtrace ())) ~default:[||] in
  Option.value (List.find_map line (Array.to_list slots)) ~default:""

let describe ~in_full error =
  let line =
    match error with
    | Match_failure (_, line, _) | Assert_failure (_, line, _) -> string_of_int line
    | _ -> if in_full then raising_line () else ""
  in
  let printed = if in_full then Printexc.to_string error else "" in
  String.concat "\000" [ Printexc.exn_slot_name error; line; printed; first_string error ]

let answer ~in_full prepare =
  match clear_marks (); let action = prepare () in clear_marks (); action () with
  | () -> reply 'K' ""
  | exception Wire.Unbuildable -> reply 'U' ""
  | exception ((Stack_overflow | Out_of_memory) as error) -> reply 'E' (describe ~in_full error); flush stdout
  | exception error -> reply 'E' (describe ~in_full error)

(* Keeps the trace of a program that will never end. *)
let watch_closely () =
  Sys.set_signal Sys.sigvtalrm (Signal_handle (fun _ -> flush stdout));
  set_timer ITIMER_VIRTUAL ~every:0.005 0.005

(* Answers with the programs that the interpreter alone runs in a second. They are decoded a few at
   a time, because a heap that held them all would slow it down. *)
let measure programs =
  let programs = Array.of_list programs and group = 64 in
  let count = ref 0 and seconds = ref 0. and output = Unix.dup Unix.stdout in
  Unix.dup2 (Unix.openfile "/dev/null" [ O_WRONLY ] 0) Unix.stdout;
  for number = 0 to (Array.length programs - 1) / group do
    let first = number * group in
    let some = Array.to_list (Array.sub programs first (min group (Array.length programs - first))) in
    let actions = List.filter_map (fun prepare -> try Some (prepare ()) with _ -> None) some in
    let start = Sys.time () in
    List.iter (fun action -> try action () with _ -> ()) actions;
    seconds := !seconds +. (Sys.time () -. start);
    count := !count + List.length actions
  done;
  flush stdout;
  Unix.dup2 output Unix.stdout;
  reply 'M' (Printf.sprintf "%f" (float_of_int !count /. !seconds))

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
  let load = if mode = 'M' then Fun.const (load ()) else load in
  let prepare start () =
    Wire.Read.position := start;
    if mode = 'P' then (load ()).print () else (load ()).run ()
  in
  let programs = List.rev_map prepare (read_batch ()) in
  timer_set_at := 0.;
  Printexc.record_backtrace (mode = 'I' || mode = 'P');
  if mode = 'I' then watch_closely ();
  if mode = 'M' then (allow seconds; measure programs)
  else
    List.iteri
      (fun index program ->
        progress.{0} <- Int32.of_int index;
        allow seconds;
        answer ~in_full:(mode <> 'R') program)
      programs;
  progress.{0} <- -1l;
  set_timer ITIMER_PROF ~every:0. 0.;
  flush stdout

(* [load] gives the interpreter, afresh if it has state. The greeting lists its integer constants. *)
let serve load =
  reply 'H' (String.concat " " (List.map string_of_int (load ()).constants));
  flush stdout;
  Unix.dup2 (Unix.openfile "/dev/null" [ O_WRONLY ] 0) Unix.stderr;
  set_timer ITIMER_PROF ~every:0. 0.;
  let rec loop () =
    match input_char requests with
    | mode -> serve_batch load mode; loop ()
    | exception End_of_file -> ()
  in
  loop ()

(* The file's own definitions are evaluated next, and may loop too. *)
let () = allow 2.
