//! Lines of the student's file: suspects, a fix, and the slips that survived.

use small21_oracle::summary::{Finding, Fix, Strength};

use super::screen::{BAD, BOLD, DIM, GOOD, PLAIN, Screen};
use crate::report::wording;

/// With a fix, its one line says more than the stretches do.
pub fn describe(screen: &mut Screen, finding: &Finding) {
    for (rank, suspect) in
        finding.suspects.iter().enumerate().take(if finding.fix.is_some() { 1 } else { usize::MAX })
    {
        screen.gap();
        let lead_in = if rank == 0 { "The fault is likeliest in" } else { "Or in" };
        screen.prose(DIM, &format!("{lead_in} {}:", wording::stretch(suspect)));
        for (number, line) in wording::numbered_source(suspect) {
            screen.line(&[(DIM, &format!("  {number:>6}  ")), (PLAIN, &line)]);
        }
    }
    if let Some(fix) = &finding.fix {
        screen.gap();
        screen.prose(BOLD, &wording::fix(fix));
        change(screen, fix);
    }
}

pub fn strength(screen: &mut Screen, strength: &Strength) {
    screen.field(DIM, "Strength", &wording::strength(strength));
    for survivor in &strength.survivors {
        screen.field(DIM, "Survived", &survivor.place().to_string());
        change(screen, survivor);
    }
}

fn change(screen: &mut Screen, fix: &Fix) {
    screen.line(&[(BAD, "       -  "), (BAD, fix.before.trim())]);
    screen.line(&[(GOOD, "       +  "), (GOOD, fix.after.trim())]);
}
