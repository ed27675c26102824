//! The `small21` command.

mod commands;
mod corpus;
mod input;
mod options;
mod report;
mod results;
mod status;

use std::process::ExitCode;

use clap::Parser;

use crate::status::Status;

// Generating a program is mostly small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(status) => status,
        Err(error) => {
            report::diagnostic::show_error(&error);
            Status::BadInput
        }
    }
    .into()
}
