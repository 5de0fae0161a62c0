//! How the command spells an option, shows a warning, and ends after a wrong call.

use fgt_frontend::FrontEnd;

use crate::system::console;
use fgt_frontend::Error;

pub(in crate::commands) struct Terminal;

impl FrontEnd for Terminal {
    fn option(&self, name: &str) -> String {
        format!("--{name}")
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("--{name} {value}")
    }

    fn warn(&self, message: String) {
        console::warn(message);
    }
}

/// Prints `message` and exits with status 2, as clap does for its own errors.
pub(in crate::commands) fn usage_error(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Exits with a usage error if `result` reports conflicting options. Otherwise it is passed on.
pub(in crate::commands) fn exit_on_conflict<T>(
    result: fgt_frontend::Result<T>,
) -> anyhow::Result<T> {
    match result {
        Err(Error::Conflict(message)) => usage_error(&message),
        other => Ok(other?),
    }
}
