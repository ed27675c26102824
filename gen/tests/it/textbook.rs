use std::collections::HashSet;

use small21_gen::textbook::{Repertoire, TextbookGenerator};
use small21_gen::with_seeded_bytes;
use small21_interp::catalogue::{self, FAMILIES, Prediction};
use small21_interp::machine::Config;
use small21_interp::{Case, Dialect, Extension};

const PROGRAMS: u64 = 600;

#[test]
fn each_family_gets_programs_that_use_all_of_it_and_mostly_end_well() {
    let config = Config::new(Dialect::SMALL21.with(Extension::Multiparam).unwrap());
    for family in FAMILIES.iter() {
        let generator = TextbookGenerator::new(Repertoire::usual(family, config.dialect), config);
        let draw = |number| with_seeded_bytes(0, number, |bytes| generator.generate(family, |_| true, bytes));
        let (programs, predictions): (Vec<_>, Vec<_>) = (0..PROGRAMS).filter_map(draw).unzip();
        let well = predictions.iter().filter(|it| matches!(it, Prediction::Ends(_))).count() as u64;
        assert!(2 * well > PROGRAMS && well < programs.len() as u64, "{}: {well}", family.name);
        let used: HashSet<_> = programs.iter().flat_map(catalogue::constructs_in).map(|it| it.name).collect();
        let unused: Vec<_> =
            family.constructs.iter().map(|it| it.name).filter(|it| !used.contains(it)).collect();
        assert_eq!(unused, [""; 0]);
        for program in programs.into_iter().step_by(10) {
            let case = Case::new(program, config.dialect);
            assert_eq!(Case::parse(&case.to_string()).as_ref(), Ok(&case));
        }
    }
}
