//! One finding, with all that its reader needs.

use small21_oracle::summary::{Divergence, Finding, Raise};

use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen};
use crate::report::{text, wording};

const STATE_WIDTH: usize = 80;
const DIFF_LINES: usize = 12;

pub fn describe(screen: &mut Screen, finding: &Finding) {
    screen.prose(BOLD, wording::sentence(finding));
    if let Some(rule) = &finding.rule {
        screen.prose(PLAIN, &format!("The rule: {rule}"));
    }
    if finding.inherited {
        screen.prose(DOUBT, wording::INHERITED);
    }
    screen.gap();
    screen.code(&finding.program);
    screen.gap();
    outcomes(screen, &finding.expected, &finding.actual);
    if let Some(raise) = &finding.raised {
        raised(screen, raise);
    }
    if let Some(divergence) = &finding.divergence {
        diff(screen, divergence);
    }
    screen.gap();
    for (lead_in, code) in [
        ("To see it in the OCaml toplevel, after loading the file:", &finding.ocaml),
        ("To replay it:", &finding.replay),
        ("If this is on purpose, run again with:", &finding.excuse),
    ] {
        if let Some(code) = code {
            screen.prose(DIM, lead_in);
            screen.code(code);
        }
    }
}

pub fn outcomes(screen: &mut Screen, expected: &str, actual: &str) {
    let (expected, actual) = text::contrast(expected, actual, STATE_WIDTH);
    screen.line(&[(DIM, "  expected  "), (GOOD, &expected)]);
    screen.line(&[(DIM, "  actual    "), (BAD, &actual)]);
}

fn raised(screen: &mut Screen, raise: &Raise) {
    let place = raise.line.map(|line| format!(" at line {line}")).unwrap_or_default();
    screen.line(&[
        (DIM, "  raised    "),
        (PLAIN, &text::clip(&raise.exception, STATE_WIDTH)),
        (PLAIN, &place),
    ]);
    if let Some(source) = &raise.source {
        screen.code(&text::clip(source.trim(), 2 * STATE_WIDTH));
    }
}

fn diff(screen: &mut Screen, divergence: &Divergence) {
    screen.gap();
    screen.prose(DIM, &format!("{} (- expected, + actual):", text::clip(&wording::parting(divergence), 200)));
    let first = |sign| divergence.diff.lines().find_map(|line| line.strip_prefix(sign)).unwrap_or_default();
    let focus = text::shared_start(first('-'), first('+'));
    for line in divergence.diff.lines().take(DIFF_LINES) {
        let (sign, state) = line.split_at_checked(1).unwrap_or((" ", line));
        let style = match sign {
            "-" => GOOD,
            "+" => BAD,
            _ => DIM,
        };
        screen.line(&[(style, &format!("    {sign} {}", text::window(state, focus, STATE_WIDTH)))]);
    }
    if divergence.diff.lines().count() > DIFF_LINES {
        screen.code("…");
    }
}
