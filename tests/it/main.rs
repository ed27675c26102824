//! The `small21` command, run as its users run it.

mod archives;
mod campaigns;
mod check;
mod class_reports;
mod compatibility;
#[cfg(target_os = "linux")]
mod confinement;
mod corpus;
#[cfg(unix)]
mod downloads;
mod explain;
mod features;
mod findings;
mod fmt;
mod help;
mod keeping;
mod layers;
mod library;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod manual;
mod mending;
mod merge;
mod mistakes;
#[cfg(unix)]
mod new_constructs;
#[cfg(unix)]
mod options_files;
#[cfg(target_os = "linux")]
mod oversized;
mod page;
mod replay;
mod reports;
mod results;
mod roster;
mod run;
mod submissions;
mod summaries;
mod test_dir;
mod validate;
mod verdicts;
mod watching;
