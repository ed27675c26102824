//! What Ctrl-C, `kill` and a closed terminal do to a command that has children.

use std::io;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use small21_oracle::process;

use crate::status::Status;

/// `timeout` signals a command and then its group, so signals this close together count as one.
const SAME_INTERRUPT: Duration = Duration::from_millis(250);

/// The first signal ends every child and lets the command save what it has. The second ends the command.
pub fn stop_children_on_interrupt() -> io::Result<()> {
    let hang_up = (!is_under_nohup()).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    std::thread::spawn(move || {
        let mut first = None;
        for _ in &mut signals {
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_INTERRUPT {
                std::process::exit(Status::NoVerdict as i32);
            }
            process::interrupt();
        }
    });
    Ok(())
}

/// `nohup` starts us with the signal ignored, and a handler would undo that.
fn is_under_nohup() -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
