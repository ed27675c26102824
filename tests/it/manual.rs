//! The README and the pages under `docs/`: what they show is what happens, and their links lead somewhere.
//!
//! The commands in a page's `console` blocks run in order, in one folder that holds a copy of `examples/`.
//! A block that opens with `s21 NAME` is saved there as NAME.
//! In a command's output, `...` stands for any lines and `[..]` for any part of a line.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use snapbox::Assert;

use crate::test_dir::{Ran, TestDir, checkout};

/// The numbers after these words are times and counts, which change with the machine and the generator.
const BEFORE_VARYING_NUMBERS: [&str; 4] = ["(seen in ", "  Compared  ", "  Ended  ", "  Excused  "];
const NEED_OCAML: [&str; 4] = [".ml", "reference", "small21 validate", "small21 fuzz"];

struct Page {
    path: PathBuf,
    text: String,
}

/// A command after `$ `, and the lines shown below it.
struct Example {
    command: String,
    output: String,
}

impl Page {
    fn read(path: PathBuf) -> Page {
        Page { text: fs::read_to_string(&path).unwrap(), path }
    }

    fn events(&self) -> Parser<'_> {
        Parser::new_ext(&self.text, Options::ENABLE_TABLES)
    }

    /// Each element that `is_wanted` picks, with the text inside it.
    fn contents(&self, is_wanted: impl Fn(&Tag) -> bool) -> Vec<(Tag<'_>, String)> {
        let (mut events, mut contents) = (self.events(), Vec::new());
        while let Some(event) = events.next() {
            if let Event::Start(tag) = event
                && is_wanted(&tag)
            {
                let inside = events.by_ref().take_while(|event| *event != Event::End(tag.to_end()));
                let texts = inside.filter_map(|event| match event {
                    Event::Text(text) | Event::Code(text) => Some(text.into_string()),
                    _ => None,
                });
                let text = texts.collect();
                contents.push((tag, text));
            }
        }
        contents
    }

    /// The fenced blocks in this language, each with the rest of its opening line.
    fn blocks(&self, language: &str) -> Vec<(String, String)> {
        let blocks = self.contents(|tag| matches!(tag, Tag::CodeBlock(_))).into_iter();
        let in_language = blocks.filter_map(|(tag, text)| match tag {
            Tag::CodeBlock(CodeBlockKind::Fenced(opening)) => {
                Some((opening.strip_prefix(language)?.trim().to_owned(), text))
            }
            _ => None,
        });
        in_language.collect()
    }

    fn examples(&self) -> Vec<Example> {
        let mut examples: Vec<Example> = Vec::new();
        for (_, block) in self.blocks("console") {
            assert!(block.starts_with("$ "), "{}: a block starts without a command", self.path.display());
            for line in block.lines() {
                match line.strip_prefix("$ ") {
                    Some(command) => {
                        examples.push(Example { command: command.into(), output: String::new() })
                    }
                    None => examples.last_mut().unwrap().output += &format!("{line}\n"),
                }
            }
        }
        examples
    }

    fn needs_ocaml(&self) -> bool {
        self.examples().iter().any(|example| NEED_OCAML.iter().any(|word| example.command.contains(word)))
    }

    /// Runs the examples, and describes the first whose output is not as shown.
    fn follow(&self) -> Result<(), String> {
        let (dir, mut status) = (desk_with_examples(), 0);
        self.blocks("s21").iter().for_each(|(name, text)| dir.write(name, text));
        for Example { command, output } in self.examples() {
            let ran = run_in_shell(&dir, &command, status);
            status = ran.status;
            let shown: String = output.lines().map(|line| with_any_numbers(line) + "\n").collect();
            let compared = Assert::new().try_eq(None, ran.out.into(), shown.into());
            compared.map_err(|difference| format!("{}\n$ {command}\n{difference}", self.path.display()))?;
        }
        Ok(())
    }

    fn broken_links(&self) -> Vec<String> {
        let targets = self.events().filter_map(|event| match event {
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => Some(dest_url),
            _ => None,
        });
        let broken = targets.filter(|target| !target.contains("://") && !self.leads_somewhere(target));
        broken.map(|target| format!("{}: {target}", self.path.display())).collect()
    }

    fn leads_somewhere(&self, link: &str) -> bool {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let path = if file.is_empty() { self.path.clone() } else { self.path.with_file_name(file) };
        path.exists() && (anchor.is_empty() || Page::read(path).anchors().iter().any(|own| own == anchor))
    }

    fn anchors(&self) -> Vec<String> {
        let is_kept = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
        let anchor = |(_, heading): &(Tag, String)| {
            heading.to_lowercase().replace(' ', "-").replace(|c| !is_kept(c), "")
        };
        self.contents(|tag| matches!(tag, Tag::Heading { .. })).iter().map(anchor).collect()
    }
}

fn docs() -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

fn pages() -> Vec<Page> {
    docs().chain([checkout("README.md").into()]).map(Page::read).collect()
}

fn desk_with_examples() -> TestDir {
    let dir = TestDir::new();
    for entry in walkdir::WalkDir::new(checkout("examples")).into_iter().map(Result::unwrap) {
        if entry.file_type().is_file() {
            let name = entry.path().strip_prefix(checkout("")).unwrap();
            dir.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }
    dir
}

/// As in a terminal, both streams are shown, and `$?` is the status of the command before.
fn run_in_shell(dir: &TestDir, command: &str, last_status: i32) -> Ran {
    let binaries = Path::new(env!("CARGO_BIN_EXE_small21")).parent().unwrap();
    let script = format!("exec 2>&1; PATH=\"$1:$PATH\"; (exit {last_status}); {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, "sh"]).arg(binaries).current_dir(dir.path("")).env("NO_COLOR", "1");
    shell.into()
}

fn with_any_numbers(line: &str) -> String {
    let Some(start) = BEFORE_VARYING_NUMBERS.iter().find_map(|words| line.find(words)) else {
        return line.to_owned();
    };
    let is_number = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let words = line[start..].split(' ').map(|word| if is_number(word) { "[..]" } else { word });
    format!("{}{}", &line[..start], words.collect::<Vec<_>>().join(" "))
}

fn follow_all(needing_ocaml: bool) {
    let mut pages = pages();
    pages.retain(|page| !page.examples().is_empty() && page.needs_ocaml() == needing_ocaml);
    assert!(!pages.is_empty());
    let mistakes: Vec<_> = pages.iter().filter_map(|page| page.follow().err()).collect();
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}

#[test]
fn examples_that_need_only_rust_print_what_is_shown() {
    follow_all(false);
}

#[test]
fn examples_that_need_ocaml_print_what_is_shown() {
    small21_testbed::require_ocaml!();
    follow_all(true);
}

#[test]
fn links_lead_somewhere() {
    assert_eq!(pages().iter().flat_map(Page::broken_links).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read(checkout("README.md").into());
    for path in docs() {
        let link = format!("](docs/{})", path.file_name().unwrap().display());
        assert!(readme.text.lines().any(|line| line.starts_with('|') && line.contains(&link)), "{link}");
    }
}

#[test]
fn a_wrong_page_is_noticed() {
    let page = |text: String| Page { path: checkout("README.md").into(), text };
    let follow = |outcome: &str, status: i32| {
        let command = "echo 'Program p { int x = 1; }' | small21 run -";
        page(format!("```console\n$ {command}\n{outcome}\n$ echo $?\n{status}\n```")).follow()
    };
    assert_eq!(follow("ok [L0<-1]", 0), Ok(()));
    assert!(follow("ok [L0<-2]", 0).is_err() && follow("ok [L0<-1]", 1).is_err());

    let links = "[a](docs/limits.md#running) [b](docs/limits.md#walking) ![c](docs/nothing.png)";
    assert_eq!(page(links.into()).broken_links().len(), 2);
}

#[test]
fn the_family_that_is_shown_is_the_real_one() {
    let page = Page::read(checkout("docs/add-an-extension.md").into());
    let source = fs::read_to_string(checkout("interp/src/catalogue/families/conditional.rs")).unwrap();
    assert_eq!(page.blocks("rust")[0].1, source);
}
