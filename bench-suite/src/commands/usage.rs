//! Usage errors: combinations of arguments that are wrong, but that clap cannot rule out itself.

use fgt_options::Error;

/// Prints `message` and exits with status 2, as clap does for its own errors.
pub(super) fn usage_error(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Exits with a usage error if `result` reports conflicting options. Otherwise it is passed on.
pub(super) fn exit_on_conflict<T>(result: fgt_options::Result<T>) -> anyhow::Result<T> {
    match result {
        Err(Error::Conflict(message)) => usage_error(&message),
        other => Ok(other?),
    }
}
