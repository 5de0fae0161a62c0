//! Blocks SIGTERM and SIGHUP in every thread, and lets one thread wait for them.
//!
//! An ordinary handler would not work. While METIS runs, it installs its own handler for SIGTERM,
//! which calls `longjmp` on a buffer that is valid only in METIS's thread. A blocked signal never
//! reaches that handler.

use nix::sys::signal::{SigSet, Signal};

fn watched() -> SigSet {
    let hang_up = (!ignores_hang_up()).then_some(Signal::SIGHUP);
    [Signal::SIGTERM].into_iter().chain(hang_up).collect()
}

/// SIGXFSZ is blocked too. A write past `ulimit -f` then fails with an ordinary error instead of
/// killing the process, so its temporary file is removed.
fn blocked() -> SigSet {
    watched() | Signal::SIGXFSZ
}

/// Whether SIGHUP is ignored, as under `nohup`. It must not be watched then, because Linux passes
/// even an ignored signal to a thread that waits for it. Other systems discard it.
fn ignores_hang_up() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    // Bit n − 1 of the mask stands for signal n.
    let hang_up = 1 << (Signal::SIGHUP as u32 - 1);
    ignored & hang_up != 0
}

/// Calls `request` for each watched signal. Threads that start later inherit the block.
pub(super) fn watch(request: fn()) {
    let watched = watched();
    let wait = move || {
        while watched.wait().is_ok() {
            request();
        }
    };
    if blocked().thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
        // With nobody to wait for them, the signals must keep their usual effect.
        let _ = watched.thread_unblock();
    }
}

/// Runs `start` with the signals unblocked, since a child process would inherit the block.
pub(super) fn unblocked<T>(start: impl FnOnce() -> std::io::Result<T>) -> std::io::Result<T> {
    let before = SigSet::thread_get_mask()?;
    blocked().thread_unblock()?;
    let started = start();
    before.thread_set_mask()?;
    started
}
