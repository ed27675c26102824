//! One finding, with all that its reader needs.

use small21_oracle::summary::{Divergence, Finding, Raise};

use super::location;
use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen};
use crate::report::{text, wording};

const STATE_WIDTH: usize = 80;
/// For each side of a diff.
const CHANGED_LINES: usize = 6;

pub fn describe(screen: &mut Screen, finding: &Finding) {
    screen.prose(BOLD, wording::sentence(finding));
    if let Some(rule) = &finding.rule {
        screen.prose(PLAIN, &format!("The rule: {rule}"));
    }
    if finding.inherited {
        screen.prose(DOUBT, wording::INHERITED);
    }
    screen.gap();
    programs(screen, wording::programs(finding));
    screen.gap();
    outcomes(screen, &finding.expected, &finding.actual);
    if let Some(raise) = &finding.raised {
        raised(screen, raise);
    }
    if let Some(divergence) = &finding.divergence {
        diff(screen, divergence, finding);
    }
    location::describe(screen, finding);
    screen.gap();
    for (lead_in, code) in [
        ("To see it, start OCaml with the interpreter alone:", &finding.toplevel),
        ("Paste this into the toplevel:", &finding.ocaml),
        ("To replay it:", &finding.replay),
        ("If this is on purpose, run again with:", &finding.excuse),
    ] {
        if let Some(code) = code {
            screen.prose(DIM, lead_in);
            screen.code(code);
        }
    }
}

/// A difference that fails no one, and the reason why.
pub fn in_brief(screen: &mut Screen, finding: &Finding, why: &str) {
    screen.prose(PLAIN, wording::sentence(finding));
    screen.prose(DOUBT, why);
    screen.gap();
    programs(screen, wording::programs(finding));
    screen.gap();
    outcomes(screen, &finding.expected, &finding.actual);
    screen.gap();
}

/// Two stand side by side if they fit.
fn programs(screen: &mut Screen, programs: &[String]) {
    let [first, second] = programs else { return programs.iter().for_each(|program| screen.code(program)) };
    let titled = [("The first:", first), ("The second:", second)];
    let [left, right] =
        titled.map(|(title, it)| text::block(&format!("{title}\n{}", it.replace('\t', "  "))));
    let width = |block: &str| block.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    if width(&left) + width(&right) > STATE_WIDTH {
        screen.code(&left);
        screen.gap();
        return screen.code(&right);
    }
    for row in 0..left.lines().count().max(right.lines().count()) {
        let [one, other] = [&left, &right].map(|block| block.lines().nth(row).unwrap_or_default());
        screen.code(&format!("{one:0$}    {other}", width(&left)));
    }
}

pub fn outcomes(screen: &mut Screen, expected: &str, actual: &str) {
    let (expected, actual) = text::contrast(expected, actual, STATE_WIDTH);
    screen.line(&[(DIM, "  expected  "), (GOOD, &expected)]);
    screen.line(&[(DIM, "  actual    "), (BAD, &actual)]);
}

fn raised(screen: &mut Screen, raise: &Raise) {
    let place = raise.place().map(|line| format!(" at {line}")).unwrap_or_default();
    screen.line(&[
        (DIM, "  raised    "),
        (PLAIN, &text::clip(&raise.exception, STATE_WIDTH)),
        (PLAIN, &place),
    ]);
    if let Some(source) = &raise.source {
        screen.code(&text::clip(source.trim(), 2 * STATE_WIDTH));
    }
}

fn diff(screen: &mut Screen, divergence: &Divergence, finding: &Finding) {
    let parting = text::clip(&wording::parting(divergence), 200);
    let side = |sign| divergence.diff.lines().filter_map(|line| line.strip_prefix(sign)).collect::<Vec<_>>();
    let (expected, actual) = (side('-'), side('+'));
    screen.gap();
    if expected == [&finding.expected] && actual == [&finding.actual] {
        return screen.prose(DIM, &format!("{parting}, where the program ends."));
    }
    // A state can be long, so the lines that both sides share are left to the page.
    screen.prose(DIM, &format!("{parting} (- expected, + actual):"));
    for (style, sign, lines, others) in [(GOOD, '-', &expected, &actual), (BAD, '+', &actual, &expected)] {
        for (index, line) in lines.iter().enumerate().take(CHANGED_LINES) {
            let focus = text::shared_start(line, others.get(index).unwrap_or(&""));
            screen.line(&[(style, &format!("    {sign} {}", text::window(line, focus, STATE_WIDTH)))]);
        }
        if lines.len() > CHANGED_LINES {
            screen.line(&[(style, &format!("    {sign} …"))]);
        }
    }
}
