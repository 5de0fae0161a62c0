//! Ctrl-C, SIGTERM and SIGHUP end the command at once, unless files are being written or another
//! program is running.

use std::process::{Child, Command};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use anyhow::{Result, ensure};

/// How many calls of [`deferred`] are under way.
static DEFERRING: AtomicUsize = AtomicUsize::new(0);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Must run before any other thread starts.
pub(crate) fn install() {
    #[cfg(unix)]
    super::signals::watch(request);
    // Without the handler Ctrl-C still ends the process, only less tidily.
    let _ = ctrlc::set_handler(request);
}

/// A second request is not deferred.
fn request() {
    let repeated = REQUESTED.swap(true, SeqCst);
    if DEFERRING.load(SeqCst) == 0 || repeated {
        super::console::say("error", "interrupted");
        std::process::exit(1);
    }
}

/// Starts a program that signals reach as usual.
pub(crate) fn spawn(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    return super::signals::unblocked(|| command.spawn());
    #[cfg(not(unix))]
    command.spawn()
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Lets `work` finish and clean up before a Ctrl-C takes effect, as an error.
pub(crate) fn deferred<T, E: Into<anyhow::Error>>(
    work: impl FnOnce() -> Result<T, E>,
) -> Result<T> {
    DEFERRING.fetch_add(1, SeqCst);
    let result =
        if requested() { Err(anyhow::anyhow!("interrupted")) } else { work().map_err(Into::into) };
    DEFERRING.fetch_sub(1, SeqCst);
    let value = result?;
    ensure!(!requested(), "interrupted");
    Ok(value)
}
