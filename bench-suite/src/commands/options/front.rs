//! The command as the library of options sees it.

use fgt_options::{Error, FrontEnd};

use crate::commands::wrong_call;
use crate::system::console;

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

/// Exits as for any wrong call if options conflict, and passes other failures on.
pub(in crate::commands) fn settled<T>(result: fgt_options::Result<T>) -> anyhow::Result<T> {
    match result {
        Err(Error::Conflict(message)) => wrong_call(&message),
        other => Ok(other?),
    }
}
