//! Errors on standard error.

pub fn show_error(error: &anyhow::Error) {
    eprintln!("error: {error:#}");
}
