//! SIGTERM and SIGHUP are blocked in every thread, and one thread waits for them.
//!
//! A handler would not do. While METIS runs, it puts in its own for SIGTERM, which jumps through a
//! buffer that only its thread has; a blocked signal reaches no handler.

use nix::sys::signal::{SigSet, Signal};

fn watched() -> SigSet {
    let hang_up = (!ignores_hang_up()).then_some(Signal::SIGHUP);
    [Signal::SIGTERM].into_iter().chain(hang_up).collect()
}

/// With SIGXFSZ blocked, a write past `ulimit -f` is an error like any other, and is cleaned up.
fn blocked() -> SigSet {
    watched() | Signal::SIGXFSZ
}

/// Whether `nohup` is in force. Linux would hand an ignored signal to the waiting thread; other
/// systems discard it.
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

/// Runs `start` without the block, which a child process would inherit.
pub(super) fn unblocked<T>(start: impl FnOnce() -> std::io::Result<T>) -> std::io::Result<T> {
    let before = SigSet::thread_get_mask()?;
    blocked().thread_unblock()?;
    let started = start();
    before.thread_set_mask()?;
    started
}
