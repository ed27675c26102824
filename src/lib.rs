//! Finds faults in an interpreter of Small21, a C-like teaching language, by comparing it with
//! small21's own on generated programs. No OCaml is needed.
//!
//! An interpreter is a function from a program's text to an *outcome line*: `ok [L0<-1,L1<-Undef]`
//! with the final store, or `error E19` with the course's code. Here is one that reads `<` as `>`:
//!
//! ```
//! let mine = |program: &str| small21::run(&program.replace(" < ", " > ")).unwrap();
//!
//! let report = small21::Fuzzer::new().dialect("small21+for")?.count(3000).run(mine);
//!
//! println!("{report}");
//! assert_eq!(report.verdict(), small21::Verdict::Fail);
//! assert!(report.findings().iter().any(|finding| finding.program().contains(" < ")));
//! # Ok::<(), small21::Error>(())
//! ```
#![deny(missing_docs)]

mod library;

pub use library::{Error, Finding, Fuzzer, Report, Verdict, run};

#[cfg(doctest)]
#[doc = include_str!("../docs/maintainers.md")]
struct MaintainersPage;
