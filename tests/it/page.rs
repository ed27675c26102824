//! The HTML page, as headless Chromium lays it out.

use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};
use small21_oracle::summary::TargetReport;

use crate::summaries::{failing, finding, hostile_class, passing, student};
use crate::test_dir::TestDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync";

/// The page allows no script, so it is measured from outside, in frames of each width and scheme.
const MEASURE: &str = r##"<script>onload = () => {
  document.body.textContent = "MEASURED" + JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    all("details").forEach(folded => folded.open = true);
    const [expected, actual] = all(".parting td").map(cell => cell.getBoundingClientRect());
    return {
      overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
      injected: all("script, img").length,
      shows_markup: page.body.innerText.includes("<script>alert(1)"),
      rows: all('#class tbody tr').length,
      dead_links: all("a").filter(link => !page.getElementById(link.getAttribute("href").slice(1))).length,
      features_shown: all("#class .standing div").filter(status => status.checkVisibility()).length,
      names_have_room: all("#class td:first-child").every(cell => cell.offsetWidth >= 250),
      side_by_side: expected.top == actual.top && expected.right <= actual.left,
      dark: parseInt(getComputedStyle(page.body).backgroundColor.slice(4)) < 128,
    };
  })) + "MEASURED";
}</script>"##;

fn chromium() -> Option<Command> {
    let is_installed =
        |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|ran| ran.status.success());
    let found = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(is_installed);
    if found.is_none() {
        assert!(std::env::var_os("CI").is_none(), "CI is set, so Chromium is required");
        let thread = std::thread::current();
        // The test runner would hide what `eprintln!` prints.
        let _ =
            writeln!(std::io::stderr(), "skipped {}: it needs Chromium", thread.name().unwrap_or("a test"));
    }
    found.map(Command::new)
}

/// Opens a file of the folder, and gives what Chromium prints.
fn open(mut chromium: Command, dir: &TestDir, file: &str, action: &str) -> String {
    chromium.args(FLAGS.split_whitespace()).arg(format!("--user-data-dir={}", dir.path("profile").display()));
    // Chromium refuses to start its sandbox as root.
    if std::os::unix::fs::MetadataExt::uid(&dir.path(file).metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let ran = chromium.arg(action).arg(format!("file://{}", dir.path(file).display())).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8_lossy(&ran.stdout).into_owned()
}

/// Students with long names, of whom `failures` have a finding, and the others add nothing.
fn class(size: u64, failures: u64) -> Vec<TargetReport> {
    let report = |number| if number < failures { failing("", [finding(number)]) } else { passing("") };
    (0..size)
        .map(|number| student(&format!("Élève à la Longue Signature {number}"), report(number)))
        .collect()
}

#[test]
fn a_class_of_100_fits_any_screen_and_paper_and_shows_students_text_as_text() {
    let Some(chromium) = chromium() else { return };
    let dir = TestDir::new();
    dir.report([hostile_class(), class(98, 40)].concat());
    let page = dir.read("out/report.html").replace('&', "&amp;").replace('"', "&quot;");
    // A frame cannot be put in print, so the page's rules for the two media change places. 718 is A4, less its margins.
    let printed = page.replace("@media screen", "@media speech").replace("@media print", "@media all");
    let views = [(&page, 1200, "light", false), (&page, 340, "dark", true), (&printed, 718, "dark", false)];
    let frames = views.map(|(page, width, scheme, _)| {
        format!(r#"<iframe width="{width}" style="color-scheme:{scheme}" srcdoc="{page}"></iframe>"#)
    });
    dir.write("frames.html", format!("<!doctype html><meta charset=utf-8>{}{MEASURE}", frames.concat()));

    let dom = open(chromium, &dir, "frames.html", "--dump-dom");
    let measured = dom.split("MEASURED").nth(1).and_then(|json| serde_json::from_str::<Value>(json).ok());
    let expected = views.map(|(.., is_dark)| {
        json!({"overflows": false, "injected": 0, "shows_markup": true, "rows": 100, "dead_links": 0,
               "features_shown": 99, "names_have_room": true, "side_by_side": true, "dark": is_dark})
    });
    assert_eq!(measured, Some(json!(expected)));
}

#[test]
fn in_print_the_table_takes_a_few_sheets_and_each_student_one() {
    let Some(chromium) = chromium() else { return };
    let dir = TestDir::new();
    dir.report(class(100, 40));
    open(chromium, &dir, "out/report.html", &format!("--print-to-pdf={}", dir.path("class.pdf").display()));
    let pdf = std::fs::read(dir.path("class.pdf")).unwrap();
    let sheets = String::from_utf8_lossy(&pdf).matches("/Type /Page\n").count();
    assert!((103..=110).contains(&sheets), "{sheets} sheets");
}
