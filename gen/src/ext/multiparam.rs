//! Several formals. The core's signatures grow under `Feature::Multiparam`; a very long one and the new errors are here.

use small21_interp::Error::{FormalDuplicate, FormalType, ProcDuplicate, ProcResultType};
use small21_interp::tree::{Command, Decl, Formal};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{Builder, Defects, Extent, Feature, Planter, Signature, Site, Unit, always, production};
use crate::rules::extremes::{MOST_NAMES, command};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::Multiparam),
    extremes: &[production(3, Feature::Multiparam, always, many_formals)],
    planters: &[Planter::new(
        &[ProcResultType, ProcDuplicate, FormalType, FormalDuplicate],
        Site::Decl(faulty_formals),
    )],
    ..Unit::EMPTY
};

fn many_formals(builder: &mut Builder, count: Extent) -> Option<Vec<Command>> {
    let formals = (0..count.min(MOST_NAMES)).map(|_| (builder.passing(), builder.sort())).collect();
    let signature = Signature { formals, ..builder.signature() };
    let name = builder.helper_proc(&signature, true);
    let args = builder.with_levels(0, |builder| builder.args(&signature, None));
    command(builder.invocation(name, args, signature.result))
}

/// Formals are checked from the left, so those after the faulty one may have either defect.
fn faulty_formals(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let mut formals: Vec<Formal> = (0..builder.between(1, 3)).map(|_| builder.formal_unless(false)).collect();
    let mut add = |builder: &mut Builder, wrong_type, repeated| {
        let mut formal = builder.formal_unless(wrong_type);
        if repeated {
            formal.name = formals[builder.below(formals.len())].name;
        }
        formals.push(formal);
    };
    add(builder, defects.has(FormalType), defects.has(FormalDuplicate));
    if builder.one_in(2) {
        let (wrong_type, repeated) = (builder.one_in(2), builder.one_in(2));
        add(builder, wrong_type, repeated);
    }
    Some(builder.faulty_proc(defects, formals))
}
