//! Warnings and progress, on stderr.

use std::io::Write;

use fgt_frontend::FrontEnd;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Prints `kind: message`. Unlike `eprintln!`, this does not panic when stderr is closed.
pub(crate) fn say(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

pub(crate) fn warn(message: impl std::fmt::Display) {
    say("warning", message);
}

/// A progress bar, which shows only on a terminal. It is not redrawn by a background thread, since
/// that would disturb the timings.
pub(crate) fn progress(title: &'static str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {pos}/{len} {wide_msg}")
        .expect("the template is valid")
        .progress_chars("=> ");
    ProgressBar::new(steps as u64)
        .with_style(style)
        .with_prefix(title)
        .with_finish(ProgressFinish::AndClear)
}

/// How the command spells an option, and shows a warning.
pub(crate) struct Terminal;

impl FrontEnd for Terminal {
    fn option(&self, name: &str) -> String {
        format!("--{name}")
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("--{name} {value}")
    }

    fn switch(&self, name: &str) -> String {
        self.option(name)
    }

    fn warn(&self, message: String) {
        warn(message);
    }
}
