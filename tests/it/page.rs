//! The HTML page, as headless Chromium lays it out.

use std::io::Write;
use std::process::Command;

use serde_json::{Value, json};

use crate::summaries::{failing, finding, hostile_class};
use crate::test_dir::TestDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
    --disable-component-update --disable-sync --dump-dom";

/// The page allows no script, so it is measured from outside, in frames of each width and scheme.
const MEASURE: &str = r#"<script>onload = () => {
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
      side_by_side: expected.top == actual.top && expected.right <= actual.left,
      dark: parseInt(getComputedStyle(page.body).backgroundColor.slice(4)) < 128,
    };
  })) + "MEASURED";
}</script>"#;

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

#[test]
fn the_page_fits_any_screen_and_shows_students_text_as_text() {
    let Some(mut chromium) = chromium() else { return };
    let dir = TestDir::new();
    dir.report([hostile_class(), vec![failing("rossi.ml", [finding(1)])]].concat());
    let page = dir.read("out/report.html").replace('&', "&amp;").replace('"', "&quot;");
    let views = [(1200, "light"), (340, "dark")];
    let frames = views.map(|(width, scheme)| {
        format!(r#"<iframe width="{width}" style="color-scheme:{scheme}" srcdoc="{page}"></iframe>"#)
    });
    dir.write("frames.html", format!("<!doctype html><meta charset=utf-8>{}{MEASURE}", frames.concat()));

    chromium.args(FLAGS.split_whitespace()).arg(format!("--user-data-dir={}", dir.path("profile").display()));
    // Chromium refuses to start its sandbox as root.
    if std::os::unix::fs::MetadataExt::uid(&dir.path("frames.html").metadata().unwrap()) == 0 {
        chromium.arg("--no-sandbox");
    }
    let ran = chromium.arg(format!("file://{}", dir.path("frames.html").display())).output().unwrap();
    let dom = String::from_utf8_lossy(&ran.stdout);
    let measured = dom.split("MEASURED").nth(1).and_then(|json| serde_json::from_str::<Value>(json).ok());
    let expected = views.map(|(_, scheme)| {
        json!({"overflows": false, "injected": 0, "shows_markup": true, "rows": 3, "dead_links": 0,
               "side_by_side": true, "dark": scheme == "dark"})
    });
    assert_eq!(measured, Some(json!(expected)), "{}", String::from_utf8_lossy(&ran.stderr));
}
