//! Loops that count, and C's `for`.

use crate::catalogue::choice::{Setting, choices};
use crate::catalogue::construct::{optional, role};
use crate::catalogue::exits::looping;
use crate::catalogue::operands::{Operands, is_literal, mentions};
use crate::catalogue::{Construct, Family, Position, Sort};
use crate::form::{self, branch, equal, less, not, refuse, scope, typed, unless, var};
use crate::tree::{Decl, Expr, ExprKind, Name, Node, Stmt, Type, Walk};

choices! {
    End "end" {
        Included "The end is included.",
        Excluded "The end is excluded.",
    }
    Index "index" {
        New "The index is new, and ends with the loop.",
        Existing "The index is a variable that exists already.",
    }
    EndRuns "end-evaluated" {
        Once "The end is evaluated once.",
        EachTurn "The end is evaluated before each turn.",
    }
    StepRuns "step-evaluated" {
        Once "",
        EachTurn "The step is evaluated at each turn.",
    }
    StepComes "step-comes" {
        AfterEnd "",
        BeforeEnd "",
    }
    /// What the index's name means in the end and the step, where that is not plain.
    BoundsSee "bounds-see" {
        Outside "",
        Index "The end can see the index.",
    }
    Writes "writes" {
        Refused "The body cannot assign the index.",
        Steer "An assignment to the index moves the loop.",
        Forgotten "An assignment to the index lasts for that turn.",
    }
    Shadowing "shadowing" {
        Allowed "",
        Refused "The body may not declare the index again.",
    }
    Afterwards "afterwards" {
        Past "It is left one step past its last value.",
        Last "It keeps its last value.",
    }
    NoTurn "no-turn" {
        Assigned "",
        Untouched "",
    }
    Backwards "backwards" {
        NoTurn "",
        TurnsRound "It counts the other way if the start is past the end.",
        Refused "A start past the end is refused.",
    }
    NegativeStep "negative-step" {
        TurnsRound "A negative step counts the other way.",
        Refused "A negative step is refused.",
        Unspecified "",
    }
    ZeroStep "zero-step" {
        Refused "",
        Unspecified "",
    }
    NegativeCount "negative" {
        NoTurn "",
        Refused "A negative count is refused.",
    }
}

const START: &str = "%start";
const END: &str = "%end";
const STEP: &str = "%step";
/// The step, with the sign of the direction.
const BY: &str = "%by";
const COUNT: &str = "%count";
const INDEX: &str = "%index";

fn number(number: i64) -> Expr {
    Expr::number(number)
}

/// The declarations of the end and the step.
fn bounds(end: Expr, step: Expr, setting: &mut Setting) -> (Vec<Decl>, bool) {
    let end_each_turn = !is_literal(&end) && setting.is(EndRuns::EachTurn);
    let step_each_turn = !is_literal(&step) && setting.is(StepRuns::EachTurn);
    // Textbooks evaluate such a step once or twice in a turn.
    let has_call = step.any_node(|node| {
        matches!(node, Node::Expr(Expr { kind: ExprKind::Apply { .. } | ExprKind::Unknown(_), .. }))
    });
    setting.give_up_if(step_each_turn && has_call);
    let is_step_first = !is_literal(&end) && !is_literal(&step) && setting.is(StepComes::BeforeEnd);
    let bind = |name, value, each_turn| match each_turn {
        true => form::define(name, typed(Type::INT, value), refuse()),
        false => form::value(name, typed(Type::INT, value)),
    };
    let mut decls = vec![bind(END, end, end_each_turn), bind(STEP, step, step_each_turn)];
    if is_step_first {
        decls.reverse();
    }
    (decls, end_each_turn || step_each_turn)
}

/// The value of [`BY`].
fn direction(sign: i64, step: Option<&Expr>, may_be_backwards: bool, setting: &mut Setting) -> Expr {
    let forwards = form::product(number(sign), var(STEP));
    match step.map(|step| &step.kind) {
        None if may_be_backwards => {
            let is_backwards =
                less(form::product(number(sign), Expr::difference(var(END), var(START))), number(0));
            match setting.pick() {
                Backwards::NoTurn => forwards,
                Backwards::TurnsRound => branch(is_backwards, number(-sign), forwards),
                Backwards::Refused => branch(is_backwards, refuse(), forwards),
            }
        }
        None | Some(ExprKind::Number(1..)) => forwards,
        Some(_) => {
            let negative = match setting.pick() {
                NegativeStep::TurnsRound => forwards.clone(),
                NegativeStep::Refused => refuse(),
                NegativeStep::Unspecified => form::unspecified(),
            };
            let zero = if setting.is(ZeroStep::Refused) { refuse() } else { form::unspecified() };
            branch(less(var(STEP), number(0)), negative, branch(equal(var(STEP), number(0)), zero, forwards))
        }
    }
}

/// Whether the count has not yet passed the end.
fn goes_on(setting: &mut Setting) -> Expr {
    let before =
        |one, other| branch(less(number(0), var(BY)), less(var(one), var(other)), less(var(other), var(one)));
    if setting.is(End::Included) { not(before(END, COUNT)) } else { before(COUNT, END) }
}

fn counted(sign: i64, it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let (ty, index, start, end, step, mut body) =
        (it.ty(), it.name()?, it.expr()?, it.expr()?, it.expr(), it.stmt()?);
    let is_new = setting.is(Index::New);
    let shadows = body.any_node(|node| matches!(node, Node::Decl(decl) if decl.names() == [index]));
    let is_unspecified = ty.is_some_and(|ty| ty != Type::INT) || (shadows && setting.is(Shadowing::Refused));
    setting.give_up_if(is_unspecified);
    let writes = if mentions(&body, index) { setting.pick() } else { Writes::Steer };
    let names_index = mentions(&end, index) || step.as_ref().is_some_and(|step| mentions(step, index));
    let is_plainly_forwards = matches!((&start.kind, &end.kind), (ExprKind::Number(start), ExprKind::Number(end)) if sign * start <= sign * end);

    let (bounds, are_repeated) = bounds(end, step.clone().unwrap_or(number(1)), setting);
    let by = direction(sign, step.as_ref(), !is_plainly_forwards && !are_repeated, setting);
    let sees_index = names_index && is_new == are_repeated && setting.is(BoundsSee::Index);
    let set_index = || Stmt::assign(var(INDEX), var(COUNT));
    let mut own = vec![Decl::var(Type::INT, COUNT.into(), Some(var(START)))];
    own.extend(is_new.then(|| Decl::var(Type::INT, index, Some(var(START)))));
    own.push(form::alias(INDEX, var(index)));
    own.push(form::run(unless(form::has_type(var(INDEX), Type::INT), refuse())));
    own.extend((is_new || setting.is(NoTurn::Assigned)).then(|| form::run(set_index())));
    let (outer, inner) = if sees_index { (own, bounds) } else { (bounds, own) };

    let (goes_on, ends_past) = (goes_on(setting), is_new || setting.is(Afterwards::Past));
    if writes == Writes::Refused {
        body = scope(vec![form::value(index, var(COUNT))], body);
    }
    let turns = looping(body, setting, |body, end| {
        let last = var(if writes == Writes::Steer { INDEX } else { COUNT });
        let advance = Stmt::assign(var(COUNT), Expr::sum(last, var(BY)));
        [unless(goes_on, end), set_index(), body, advance]
            .into_iter()
            .chain(ends_past.then(set_index))
            .collect()
    });
    let first = form::value(START, typed(Type::INT, start));
    let inner = [inner, vec![form::define(BY, by, refuse())]].concat();
    Some(scope([vec![first], outer].concat(), scope(inner, turns)))
}

fn c_for(it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let (mut decls, mut first) = (it.decls().unwrap_or_default(), vec![it.stmt().unwrap_or_default()]);
    let (ty, index, start, test) = (it.ty(), it.name(), it.expr(), it.expr()?);
    let assign = |index: Option<Name>, value| Some(Stmt::assign(var(index?), value));
    let step = match (it.stmt(), it.expr()) {
        (Some(step), _) => step,
        (None, next) => assign(index, next?)?,
    };
    match start {
        Some(start) if setting.is(Index::New) => {
            decls.push(Decl::var(ty.unwrap_or(Type::INT), index?, Some(start)))
        }
        Some(start) => first.push(assign(index, start)?),
        None => {}
    }
    first.push(looping(it.stmt()?, setting, |body, end| vec![unless(test, end), body, step]));
    Some(scope(decls, Stmt::sequence(first)))
}

fn times(it: &mut Operands, setting: &mut Setting) -> Option<Stmt> {
    let left = Decl::var(Type::INT, COUNT.into(), Some(it.expr()?));
    let if_negative = if setting.is(NegativeCount::Refused) { refuse() } else { Stmt::default() };
    let turns = looping(it.stmt()?, setting, |body, end| {
        let count_down = Stmt::assign(var(COUNT), Expr::difference(var(COUNT), number(1)));
        vec![unless(less(number(0), var(COUNT)), end), count_down, body]
    });
    Some(scope(vec![left], branch(less(var(COUNT), number(0)), if_negative, turns)))
}

pub(super) fn family() -> Family {
    let mut family = Family::new("counted-loop", "A loop that counts from a start to an end, or C's for.");
    add_counted(&mut family, "for_up", 1, "to", "up");
    add_counted(&mut family, "for_down", -1, "downto", "down");
    add_c_for(&mut family);
    let (roles, texts) = (
        [role("e", Sort::Number), role("s", Sort::Stmt)],
        ["repeat ($e) $s", "evaluates e once, and runs s so many times."],
    );
    family
        .add(Construct::new("times", Position::Stmt, roles, texts, times))
        .trial(&["@times(3, tick(););", "@times(1, tick(););"])
        .probe("@times(-1, tick(););")
        .exits_from_loop("@times(3, [ tick(); BODY ]);")
        .cases("stmt: @times($int, ${stmt +loop +turn});");
    family
}

fn add_counted(family: &mut Family, name: &'static str, sign: i64, to: &str, way: &str) {
    let roles = [
        optional("type", Sort::Type),
        role("i", Sort::Name),
        role("start", Sort::Number),
        role("end", Sort::Number),
        optional("step", Sort::Number),
        role("s", Sort::Stmt),
    ];
    let notation = format!("for $i = $start {to} $end<< step $step>> do $s");
    let sentence = format!("runs s with i counting {way} from start to end<<, by $step>>.");
    family.add(Construct::new(name, Position::Stmt, roles, [&notation, &sentence], move |it, setting| {
        counted(sign, it, setting)
    }));
    let with = |index: &str, start: &str, end: &str, step: &str, body: &str| {
        format!("@{name}(#type(int), \"{index}\", {start}, {end}, {step}, {body});")
    };
    let usage = |start: &str, end: &str, step: &str, body: &str| with("i", start, end, step, body);
    // Counting down, the two bounds change places.
    let [low, high, far, moved] =
        if sign > 0 { ["1", "4", "9", "z = 2;"] } else { ["4", "1", "-4", "z = 3;"] };
    let sum = "{ tick(); t = t + t + i; }";
    let set_z = format!("z = {high};");
    family
        .trial(&[usage(low, high, "1", sum), usage(low, far, "2", sum)])
        .probe(usage(high, low, "1", sum))
        .probe(usage(high, low, "#()", sum))
        .probe(format!("{set_z} {}", usage(low, "z", "1", &format!("[ tick(); {moved} ]"))))
        .probe(usage(low, far, "y", "[ tick(); y = 3; ]"))
        .probe(usage(low, &format!("f({high})"), "f(2)", sum))
        .probe(format!("i = {high}; {}", usage(low, "i", "1", "tick();")))
        .probe(usage(low, far, "1", &format!("[ tick(); i = i + {sign}; t = t + i; ]")))
        .probe(usage(low, high, "1", "{ int i = 5; tick(); }"))
        .probe(format!("{{ int i; {} }}", usage(high, low, "-1", "{ int o = i; d = true; }")))
        .probe(usage(high, low, "0", sum))
        .exits_from_loop(&usage(low, high, "1", "[ tick(); BODY ]"));
    let body = "${stmt +loop +turn +i}";
    let two = format!("[ t = t + t + i; {body} {body} ]");
    let ranges =
        [(low, "$small"), ("$int", "$int"), ("$small", "$int"), ("f($small)", "f($small)"), ("$small", "x")];
    for (start, end) in ranges {
        family.cases(format!("stmt -i: {}", usage(start, end, "$step", body)));
        family.cases(format!("stmt -i: [ {} t = t + t + i; ]", usage(start, end, "$step", &two)));
    }
    family.cases(format!(
        "stmt i -j: {nested}
         stmt i -j: {nested}
         stmt i {name}.index=new {name}.shadowing=allowed: {}
         stmt -i: {}
         stmt i {name}.index=new {name}.shadowing=allowed: {{ int i = $int; $stmt }}
         stmt i {name}.writes=steer: i = i + {sign};
         stmt i {name}.writes=steer: inc(i);
         stmt i {name}.writes=forgotten: i = $int;
         stmt i {name}.writes=forgotten: inc(i);
         stmt i {name}.writes=refused wrong: i = $small;
         stmt i {name}.writes=refused wrong: inc(i);
         stmt -i {name}.index=existing wrong: {}
         stmt -i {name}.index=existing wrong: {}
         step {name}.negative-step=turns-round: -1
         step {name}.negative-step=turns-round: -2
         step {name}.negative-step=refused wrong: 0 - y
         step {name}.zero-step=refused wrong: y - y",
        usage("$small", "i", "1", body),
        usage("$small", "i - 4", "$step", body),
        with("b", low, high, "1", "tick();"),
        with("c", low, high, "1", "tick();"),
        nested = with("j", "$int", "$int", "$step", "[ t = t + t + j; ${stmt +loop +turn +j} ]"),
    ));
}

fn add_c_for(family: &mut Family) {
    let roles = [
        optional("decls", Sort::Decls),
        optional("init", Sort::Stmt),
        optional("type", Sort::Type),
        optional("i", Sort::Name),
        optional("start", Sort::Expr),
        role("e", Sort::Expr),
        optional("step", Sort::Stmt),
        optional("next", Sort::Expr),
        role("s", Sort::Stmt),
    ];
    let texts = [
        "for (<<$decls>><<$init>><<$i = $start;>> $e; <<$step>><<i = $next>>) $s",
        "<<declares $decls, >><<runs $init, >><<sets $i to $start, >>and while e is true runs s\
         <<, then $step>><<, then sets i to $next>>.",
    ];
    let with = |index: &str, start: &str, test: &str, next: &str, body: &str| {
        let first = format!("{index} = {start};");
        format!(
            "@c_for(#decls(int {first}), {first}, #type(int), \"{index}\", {start}, {test}, {index} = {next};, {next}, {body});"
        )
    };
    let sum = "{ tick(); t = t + t + i; }";
    let body = "${stmt +loop +turn +i}";
    family
        .add(Construct::new("c_for", Position::Stmt, roles, texts, c_for))
        .trial(&[format!("{{ {} }}", with("i", "1", "i < 4", "i + 1", sum))])
        .exits_from_loop(&with("i", "1", "i < 4", "i + 1", "[ tick(); BODY ]"))
        .cases(format!(
            "stmt -i: [ {} t = t + t + i; ]
             stmt -i: {}
             stmt -i: {}
             stmt -i: {}
             stmt i -j: {}
             stmt i -for_up -for_down: i = i + 1;
             stmt i -for_up -for_down: {{ int i = $int; $stmt }}
             step: #()
             step: 1
             step: 1
             step: 2
             step: 3
             step: y
             step: f(1)
             int i: i
             int j: j
             int: outer()
             int: i
             local: int i = 7; int j = 8;",
            with("i", "$small", "i < $small", "i + 1", body),
            with("i", "$int", "h(i < $int)", "i + f(1)", &format!("[ t = t + t + i; {body} ]")),
            with("i", "f($small)", "${bool +i}", "i + 1", &format!("[ {body} {body} ]")),
            with("i", "i - 6", "i < f(3)", "f(i + 1)", body),
            with("j", "$int", "j < $int", "j + 1", "${stmt +loop +turn +j}"),
        ));
}
