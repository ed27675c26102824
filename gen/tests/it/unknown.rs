use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::unknown::{
    Access, Construct, Context, Fill, Form, Manner, Position, Slot, Typing, UnknownGenerator, Use, ValueKind,
    Vocabulary,
};
use small21_interp::Dialect;
use small21_interp::machine::Config;

use crate::fuzz_input::repeating_inputs;
use crate::main_dialects;

/// A loop and an expression with a list of operands, each of which can hold itself.
fn vocabulary(dialect: Dialect) -> Vocabulary {
    let mut repeat = Construct::new("While".into(), Position::Stmt);
    repeat.operands = vec![repeat.slot(Slot::Expr), repeat.slot(Slot::Stmt)];
    let mut sum = Construct::new("SumOf".into(), Position::Expr);
    sum.operands = vec![Form::List(Box::new(sum.slot(Slot::Expr)))];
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
