//! The `small21` command.

mod commands;
mod corpus;
mod input;
mod options;
mod report;
mod results;
mod status;
mod submissions;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::status::Status;

// Generating a program is mostly small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = commands::Cli::parse();
    start_log(cli.debug);
    match cli.run() {
        Ok(status) => status,
        Err(error) => {
            report::diagnostic::show_error(&error);
            Status::BadInput
        }
    }
    .into()
}

/// `SMALL21_LOG` takes a level, or a level for each module: `small21_oracle::triage=debug`.
fn start_log(debug: bool) {
    let filter = env_logger::Env::new().filter_or("SMALL21_LOG", "off");
    let mut log = env_logger::Builder::from_env(filter);
    if debug {
        log.filter_level(log::LevelFilter::Debug);
    }
    // A line may quote a student's file.
    log.format(|out, record| {
        let message = report::text::line(&record.args().to_string());
        writeln!(out, "[{} {}] {message}", record.level(), record.target())
    });
    log.init();
}
