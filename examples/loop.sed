# Adds a loop to correct.ml, as a student would: a constructor, its printing and its meaning.
# It has one slip, which simple tests do not show.
/^  | IfT of exp \* stm$/a\
  | Finche of stm * exp
/^  | Goto l -> "goto "/i\
  | Finche (body, e) -> "until " ^ toStringGuard e ^ " " ^ toStringStm n body
/^  | IfT (e, st1) ->$/i\
  | Finche (body, e) ->\
      let (t, v, s1) = expSem e s in\
      if t <> Bool then raise (TypeErrorS ("E80: stmSem", st));\
      if isTrue v then s else stmSem (SeqS (body, st)) s1
