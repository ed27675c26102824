(* What an item's syntax says about it. The Parsetree changes between versions of OCaml, so this
   walks it with the default iterator and matches only the few nodes that have stayed the same. *)

open Parsetree

(* What brought a local name into scope. *)
type binder = Parameter of string | Let of Asttypes.rec_flag * value_binding list

(* An arm, a side of an [if], or a function's body. [head] is its pattern or first parameter, if it has one. *)
type branch = { owner : string; head : Location.t; body : Location.t; lone_condition : Location.t option }

type t = {
  mutable uses : string list;  (** Free names. *)
  mutable builds : string list;  (** Constructors, outside the cases that take them apart. *)
  mutable mutates : string list;  (** Free names whose contents are changed. *)
  mutable computes : bool;  (** Loading the item may allocate mutable state. *)
  mutable is_imperative : bool;  (** Some code in it may change a mutable value. *)
  mutable branches : branch list;
  mutable watched : Location.t list;  (** What a handler guards, and calls that may raise. *)
  mutable programs : (binder list * expression) list;  (** Expressions that look like programs. *)
}

let default = Ast_iterator.default_iterator

let in_pattern select pattern =
  let found = ref [] in
  let pat self pattern = found := select pattern.ppat_desc @ !found; default.pat self pattern in
  pat { default with pat } pattern;
  !found

let variables = in_pattern (function Ppat_var name | Ppat_alias (_, name) -> [ name.txt ] | _ -> [])

(* Those that a matching value is sure to have. [A | B] may be how [A] turns into a private [B]. *)
let constructors pattern =
  let all = in_pattern (function Ppat_construct (name, _) -> [ Longident.last name.txt ] | _ -> []) in
  let one_sided left right = List.filter (fun name -> not (List.mem name (all right))) (all left) in
  let unsure =
    in_pattern (function Ppat_or (left, right) -> one_sided left right @ one_sided right left | _ -> []) pattern
  in
  List.filter (fun name -> not (List.mem name unsure)) (all pattern)

let bound_by bindings = List.concat_map (fun binding -> variables binding.pvb_pat) bindings
let names = function Parameter name -> [ name ] | Let (_, bindings) -> bound_by bindings
let path expression = match expression.pexp_desc with Pexp_ident name -> Longident.flatten name.txt | _ -> []

(* Which of its arguments a function changes, from 0. *)
let changed_argument = function
  | [ (":=" | "incr" | "decr") ] | [ ("Array" | "Bytes"); ("set" | "fill") ] | [ "Hashtbl"; ("add" | "replace") ] -> Some 0
  | [ ("Queue" | "Stack"); ("add" | "push") ] -> Some 1
  | [ ("Array" | "Bytes"); "blit" ] -> Some 2
  | _ -> None

(* The value that holds a place: [hooks] in [hooks.eval], [!hooks] and [hooks.(0)]. *)
let rec holder place =
  match place.pexp_desc with
  | Pexp_field (whole, _) -> holder whole
  | Pexp_apply (callee, (_, whole) :: _) when List.mem (path callee) [ [ "!" ]; [ "Array"; "get" ] ] -> holder whole
  | _ -> place

let mutable_modules = [ "Array"; "Atomic"; "Buffer"; "Bytes"; "Dynarray"; "Hashtbl"; "Queue"; "Stack"; "Weak" ]
let is_imperative = List.exists (fun name -> changed_argument [ name ] <> None || List.mem name mutable_modules)
let is_pure = function [ ("+" | "-" | "*" | "/" | "^" | "@") ] -> true | _ -> false

let handles case = in_pattern (function Ppat_exception _ -> [ () ] | _ -> []) case.pc_lhs <> []

(* The functions of the library that are most often seen to raise. *)
let may_raise path =
  match List.rev path with
  | ("failwith" | "invalid_arg" | "hd" | "tl" | "nth" | "assoc" | "find" | "combine" | "int_of_string") :: _ -> true
  | ("map2" | "iter2" | "fold_left2" | "fold_right2" | "for_all2" | "exists2") :: _ -> true
  | [ ("get" | "sub" | "make"); ("Option" | "String") ] -> true
  | _ -> false

(* The patterns, cases and expressions right under a node, each from the last. *)
let parts expression =
  let patterns = ref [] and cases = ref [] and expressions = ref [] in
  let keep found _ part = found := part :: !found in
  (match expression.pexp_desc with
  | Pexp_let _ | Pexp_match _ | Pexp_try _ | Pexp_for _ | Pexp_letop _ | Pexp_object _ -> ()
  | _ ->
      let skip _ _ = () and pat = keep patterns and case = keep cases and expr = keep expressions in
      default.expr { default with pat; case; expr; module_expr = skip; structure_item = skip } expression);
  (!patterns, !cases, !expressions)

(* Whatever this version calls their nodes, [function] is left as the one that has cases, and [fun]
   as the one that has patterns. *)
let is_by_cases expression = match parts expression with _, _ :: _, _ -> true | _ -> false

(* The first parameter and the body of a [fun]. *)
let head_and_body expression =
  match parts expression with
  | (_ :: _ as patterns), [], body :: _ -> Some ((List.hd (List.rev patterns)).ppat_loc, body)
  | _ -> None

(* Runs [visit] on an iterator that fills in the facts. *)
let gather visit =
  let facts =
    { uses = []; builds = []; mutates = []; computes = false; is_imperative = false; branches = [];
      watched = []; programs = [] }
  in
  let scope = ref [] and matched = ref [] and in_function = ref false in
  let nested action =
    let outer = (!scope, !matched, !in_function) in
    action ();
    let outer_scope, outer_matched, outer_function = outer in
    scope := outer_scope; matched := outer_matched; in_function := outer_function
  in
  let free = function
    | [ name ] when not (List.exists (fun binder -> List.mem name (names binder)) !scope) -> [ name ]
    | _ -> []
  in
  let uses path = facts.uses <- free path @ facts.uses in
  let computes () = if not !in_function then facts.computes <- true in
  let mutates target = facts.mutates <- free (path (holder target)) @ facts.mutates in
  let program expression = facts.programs <- (!scope, expression) :: facts.programs in
  let watch { pexp_loc; _ } = if not pexp_loc.loc_ghost then facts.watched <- pexp_loc :: facts.watched in
  let owner = ref "" in
  let rec branch ?head ?lone_condition { pexp_desc; pexp_loc = body; _ } =
    match pexp_desc with
    | Pexp_unreachable -> ()
    | Pexp_constraint (inner, _) when body.loc_ghost -> branch ?head ?lone_condition inner
    | _ when body.loc_ghost -> ()
    | _ ->
        facts.branches <- { owner = !owner; head = Option.value head ~default:body; body; lone_condition } :: facts.branches
  in
  let rec function_body head expression =
    match head_and_body expression with
    | Some (_, body) -> function_body head body
    | None -> if not (is_by_cases expression) then branch ~head expression
  in
  let curried = ref [] in
  let note expression =
    match expression.pexp_desc with
    | Pexp_ident _ ->
        uses (path expression);
        if is_imperative (path expression) then facts.is_imperative <- true
    | Pexp_construct (name, _) ->
        let name = Longident.last name.txt in
        if not (List.mem name !matched) then facts.builds <- name :: facts.builds;
        if name = "Prog" then program expression
    | Pexp_apply (callee, arguments) ->
        let callee = path callee and arguments = List.map snd arguments in
        if not (is_pure callee) then computes ();
        if may_raise callee && (List.length callee > 1 || free callee <> []) then watch expression;
        Option.iter mutates (Option.bind (changed_argument callee) (List.nth_opt arguments));
        if callee = [ "progSem" ] || callee = [ "run" ] then List.iter program arguments
    | Pexp_try (body, _) -> watch body
    | Pexp_match (subject, cases) when List.exists handles cases -> watch subject
    | Pexp_setfield (target, _, _) -> mutates target; computes (); facts.is_imperative <- true
    | Pexp_record _ | Pexp_array _ | Pexp_lazy _ -> computes ()
    | Pexp_ifthenelse (_, yes, Some no) -> branch yes; branch no
    | Pexp_ifthenelse (condition, yes, None) -> branch ~lone_condition:condition.pexp_loc yes
    | _ ->
        head_and_body expression
        |> Option.iter (fun (head, body) ->
               if not (List.memq expression !curried) then function_body head body;
               curried := [ body ])
  in
  let bind (self : Ast_iterator.iterator) recursive bindings =
    let enter () = scope := Let (recursive, bindings) :: !scope in
    if recursive = Asttypes.Recursive then enter ();
    let is_outermost = !owner = "" in
    let visit binding =
      if is_outermost then owner := String.concat ", " (variables binding.pvb_pat);
      self.expr self binding.pvb_expr
    in
    List.iter visit bindings;
    if is_outermost then owner := "";
    if recursive = Asttypes.Nonrecursive then enter ()
  in
  let parameters pattern = scope := List.map (fun name -> Parameter name) (variables pattern) @ !scope in
  let arm (self : Ast_iterator.iterator) { pc_lhs; pc_guard; pc_rhs } =
    nested (fun () ->
        parameters pc_lhs;
        matched := constructors pc_lhs @ !matched;
        branch ~head:pc_lhs.ppat_loc pc_rhs;
        Option.iter (self.expr self) pc_guard;
        self.expr self pc_rhs)
  in
  let expr (self : Ast_iterator.iterator) expression =
    note expression;
    nested (fun () ->
        match expression.pexp_desc with
        | Pexp_let (recursive, bindings, body) -> bind self recursive bindings; self.expr self body
        | Pexp_match (subject, cases) | Pexp_try (subject, cases) ->
            self.expr self subject; List.iter (arm self) cases
        | Pexp_for (index, first, last, _, body) ->
            self.expr self first; self.expr self last; parameters index; self.expr self body
        | Pexp_letop { let_; ands; body } ->
            List.iter (fun step -> uses [ step.pbop_op.txt ]; self.expr self step.pbop_exp) (let_ :: ands);
            List.iter (fun step -> parameters step.pbop_pat) (let_ :: ands);
            computes (); self.expr self body
        | _ -> default.expr self expression)
  in
  (* Any other pattern or case opens a function, whatever this version calls that node. *)
  let pat _ pattern = in_function := true; parameters pattern in
  let case self case = in_function := true; arm self case in
  let structure_item self item =
    match item.pstr_desc with
    | Pstr_value (recursive, bindings) -> bind self recursive bindings
    | _ -> default.structure_item self item
  in
  (* [open Hashtbl] and [Hashtbl.Make] bring mutators in under other names. *)
  let module_expr self body =
    (match body.pmod_desc with
    | Pmod_ident name when is_imperative [ List.hd (Longident.flatten name.txt) ] -> facts.is_imperative <- true
    | _ -> ());
    nested (fun () -> default.module_expr self body)
  in
  visit { default with expr; pat; case; structure_item; module_expr };
  facts

let of_item item = gather (fun self -> self.structure_item self item)
let of_expression expression = gather (fun self -> self.expr self expression)

(* Wraps an expression in the local definitions that it needs, and gives their spans, outermost
   first. An expression that depends on a parameter cannot stand alone. *)
let rec close scope (spans, expression) =
  match scope with
  | [] -> Some (spans, expression)
  | binder :: outer -> (
      let uses = (of_expression expression).uses in
      match binder with
      | _ when not (List.exists (fun name -> List.mem name uses) (names binder)) -> close outer (spans, expression)
      | Parameter _ -> None
      | Let (recursive, bindings) ->
          let edges = List.map (fun binding -> Phrases.span binding.pvb_loc) bindings in
          let span = (fst (List.hd edges), snd (List.hd (List.rev edges))) in
          close outer (span :: spans, Ast_helper.Exp.let_ recursive bindings expression))

(* The name and the literal in [let x = true], [let x = ref true] or [x := true]. *)
let switch item =
  let rec literal expression =
    match expression.pexp_desc with
    | Pexp_construct ({ txt = Lident ("true" | "false" | "True" | "False" as word); _ }, None) ->
        Some (word, Phrases.span expression.pexp_loc)
    | Pexp_constraint (inner, _) -> literal inner
    | Pexp_apply (callee, [ (_, inner) ]) when path callee = [ "ref" ] -> literal inner
    | _ -> None
  in
  let named names value = match (names, literal value) with [ name ], Some found -> [ (name, found) ] | _ -> [] in
  let setting names expression =
    match expression.pexp_desc with
    | Pexp_apply (callee, [ (_, target); (_, value) ]) when path callee = [ ":=" ] -> named (path target) value
    | _ -> named names expression
  in
  match item.pstr_desc with
  | Pstr_value (_, bindings) -> List.concat_map (fun b -> setting (variables b.pvb_pat) b.pvb_expr) bindings
  | Pstr_eval (expression, _) -> setting [] expression
  | _ -> []
