//! The `small21` command.

mod commands;
mod corpus;
mod input;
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
        Err(error) if is_closed_pipe(&error) => Status::Success,
        Err(error) => {
            report::diagnostic::show_error(&error);
            Status::BadInput
        }
    }
    .into()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
