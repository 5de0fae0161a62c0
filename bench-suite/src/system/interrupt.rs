//! Handles Ctrl-C, SIGTERM and SIGHUP.
//!
//! They end the command at once, unless it is writing files or running another program. That work
//! is wrapped in [`deferred`], so that it can clean up first.

use std::process::{Child, Command};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use anyhow::{Result, ensure};

/// How many calls of [`deferred`] are under way.
static DEFERRING: AtomicUsize = AtomicUsize::new(0);
/// Whether one of the signals has arrived.
static REQUESTED: AtomicBool = AtomicBool::new(false);
/// Whether a call of [`study`] is under way.
static IN_STUDY: AtomicBool = AtomicBool::new(false);

/// Installs the handlers. This must run before any other thread starts, so that all threads inherit
/// the blocked signals.
pub(crate) fn install() {
    #[cfg(unix)]
    super::signals::watch(request);
    // Without the handler Ctrl-C still ends the process, only less tidily.
    let _ = ctrlc::set_handler(request);
}

/// Handles a signal: exits, unless the exit is deferred. A second signal always exits.
fn request() {
    let repeated = REQUESTED.swap(true, SeqCst);
    if DEFERRING.load(SeqCst) == 0 || repeated {
        super::console::say("error", "interrupted");
        std::process::exit(1);
    }
    if IN_STUDY.load(SeqCst) {
        super::console::warn(
            "stopping after this step, to keep what is finished; a second Ctrl-C stops at once",
        );
    }
}

/// Starts a program without the blocked signals that it would otherwise inherit.
pub(crate) fn spawn(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    return super::signals::unblocked(|| command.spawn());
    #[cfg(not(unix))]
    command.spawn()
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Runs `work` to its end even if a signal arrives meanwhile. The signal then makes this function
/// return an error.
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

/// Runs a study that stops by itself once a signal is [`requested`]. The signal is then forgotten,
/// so that what was finished can be written.
pub(crate) fn study<T>(work: impl FnOnce() -> T) -> T {
    DEFERRING.fetch_add(1, SeqCst);
    IN_STUDY.store(true, SeqCst);
    let result = work();
    IN_STUDY.store(false, SeqCst);
    REQUESTED.store(false, SeqCst);
    DEFERRING.fetch_sub(1, SeqCst);
    result
}
