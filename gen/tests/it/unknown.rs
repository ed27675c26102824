use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::unknown::{
    Access, Construct, Context, Fill, Manner, OperandForm, Position, Slot, Typing, UnknownGenerator, Use,
    ValueKind, Vocabulary,
};
use small21_gen::with_seeded_bytes;
use small21_interp::machine::Config;
use small21_interp::tree::{Decl, DeclKind, ExprKind, Node, Operand, Stmt, StmtKind, Walk};
use small21_interp::{Dialect, Name, Program};

use crate::fuzz_input::repeating_inputs;
use crate::main_dialects;

/// A loop and an expression with a list of operands, each of which can hold itself.
fn vocabulary(dialect: Dialect) -> Vocabulary {
    let mut repeat = Construct::new("While".into(), Position::Stmt);
    repeat.operands = vec![repeat.slot(Slot::Expr), repeat.slot(Slot::Stmt)];
    let mut sum = Construct::new("SumOf".into(), Position::Expr);
    sum.operands = vec![OperandForm::List(Box::new(sum.slot(Slot::Expr)))];
    let gives_int = Context::Gives(Use(Access::Read, ValueKind::Int));
    let mut typings = vec![
        Typing::new(&Arc::new(repeat), vec![Fill::Value(ValueKind::Bool), Fill::Any], Context::Plain),
        Typing::new(&Arc::new(sum), vec![Fill::Value(ValueKind::Int)], gives_int),
    ];
    // Small20's text has no statements.
    typings.retain(|typing| !dialect.is_small20() || typing.construct.position == Position::Expr);
    Vocabulary { typings, ..Vocabulary::default() }
}

#[test]
fn long_repeating_inputs_give_programs_with_unknown_constructs_that_parse() {
    for dialect in main_dialects() {
        let generator = UnknownGenerator::new(Config::new(dialect), vocabulary(dialect));
        for (input, subject) in repeating_inputs(100).zip(generator.vocabulary.typings.iter().cycle()) {
            let program = generator.program(subject, Manner::Woven, |_| true, &mut Unstructured::new(&input));
            assert!(
                program.unknown_names().contains(&subject.construct.name),
                "{dialect} on {:?}…",
                &input[..9]
            );
            assert!(program.is_expressible_in(dialect), "{dialect} on {:?}…", &input[..9]);
        }
    }
}

/// `Find(a, e)`, in which `a` names an array, as the subject of 1,000 small programs.
fn searches() -> Vec<Program> {
    let mut find = Construct::new("Find".into(), Position::Expr);
    find.operands = vec![find.slot(Slot::Text), find.slot(Slot::Expr)];
    let fills = vec![Fill::Name(ValueKind::Ints), Fill::Value(ValueKind::Int)];
    let typing = Typing::new(&Arc::new(find), fills, Context::Gives(Use(Access::Read, ValueKind::Int)));
    let vocabulary = Vocabulary { typings: vec![typing.clone()], ..Vocabulary::default() };
    let generator = UnknownGenerator::new(Config::new(Dialect::SMALL21), vocabulary);
    let program =
        |case| with_seeded_bytes(0, case, |it| generator.program(&typing, Manner::Last, |_| true, it));
    (0..1000).map(program).collect()
}

/// Whether an operand of `Find` calls a function in which `is_met` holds of some node, given the array's name.
fn has_call(program: &Program, is_met: impl Fn(Node<'_>, Name) -> bool) -> bool {
    program.any_node(|node| {
        let Node::Unknown(find) = node else { return false };
        let Operand::Text(array) = find.operands[0] else { return false };
        let is_called = |name| find.any_node(|part| matches!(part, Node::Name(it) if *it == name));
        program.any_node(|node| {
            matches!(node, Node::Decl(Decl { kind: DeclKind::Proc(proc), .. })
                if is_called(proc.name) && proc.body.any_node(|node| is_met(node, array)))
        })
    })
}

#[test]
fn one_operand_often_writes_to_the_array_that_another_names() {
    let writes = |node: Node<'_>, name| {
        matches!(node, Node::Stmt(Stmt { kind: StmtKind::Assign { place, .. }, .. })
            if matches!(place.kind, ExprKind::Element { array, .. } if array == name))
    };
    let count = searches().iter().filter(|program| has_call(program, writes)).count();
    assert!(count >= 40, "{count}");
}

#[test]
fn an_operand_sometimes_calls_the_procedure_that_holds_its_construct() {
    let reenters = |program: &&Program| {
        let holders = program.gather(|node| match node {
            Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
                proc.body.stmts.any_node(|it| matches!(it, Node::Unknown(_))).then_some(proc.name)
            }
            _ => None,
        });
        has_call(program, |node, _| matches!(node, Node::Name(name) if holders.contains(name)))
    };
    let count = searches().iter().filter(reenters).count();
    assert!(count >= 10, "{count}");
}

#[test]
fn a_new_array_is_indexed_only_by_numbers_that_ocaml_has() {
    let mut array = Construct::new("Sized".into(), Position::Decl);
    array.operands = vec![array.slot(Slot::Text), array.slot(Slot::Expr)];
    let typing =
        Typing::new(&Arc::new(array), vec![Fill::Fresh(None), Fill::Value(ValueKind::Int)], Context::Plain);
    let generator = UnknownGenerator::new(Config::new(Dialect::SMALL21), Vocabulary::default());
    let index = |node: Node<'_>| {
        let Node::Expr(expr) = node else { return None };
        let ExprKind::Element { index, .. } = &expr.kind else { return None };
        if let ExprKind::Number(number) = index.kind { Some(number) } else { None }
    };
    let indices = |case| {
        with_seeded_bytes(0, case, |it| generator.program(&typing, Manner::Last, |_| true, it)).gather(index)
    };
    let all: Vec<i64> = (0..20_000).flat_map(indices).collect();
    assert!(all.contains(&-1), "no index lies beside a bound");
    assert_eq!(all.iter().find(|index| !(-(1 << 62)..1 << 62).contains(*index)), None);
}

#[test]
fn a_new_name_is_often_used_where_a_variable_that_it_read_is_hidden() {
    let mut lazy = Construct::new("Lazy".into(), Position::Decl);
    lazy.operands = vec![lazy.slot(Slot::Text), lazy.slot(Slot::Expr)];
    let fills = vec![Fill::Fresh(Some(Use(Access::Read, ValueKind::Int))), Fill::Value(ValueKind::Int)];
    let typing = Typing::new(&Arc::new(lazy), fills, Context::Plain);
    let generator = UnknownGenerator::new(Config::new(Dialect::SMALL21), Vocabulary::default());
    let is_met = |program: &Program| {
        let lazy = program.gather(|node| if let Node::Unknown(it) = node { Some(it) } else { None })[0];
        let Operand::Text(declared) = lazy.operands[0] else { return false };
        let is_read = |name: &Name| lazy.any_node(|node| matches!(node, Node::Name(it) if it == name));
        program.any_node(|node| {
            matches!(node, Node::Block(block)
                if !block.any_node(|part| matches!(part, Node::Unknown(_)))
                    && block.decls.iter().any(|decl| decl.names().iter().any(is_read))
                    && block.any_node(|part| matches!(part, Node::Name(it) if *it == declared)))
        })
    };
    let program =
        |case| with_seeded_bytes(0, case, |it| generator.program(&typing, Manner::Last, |_| true, it));
    let count = (0..1000).map(program).filter(is_met).count();
    assert!(count >= 25, "{count} of 1,000");
}
