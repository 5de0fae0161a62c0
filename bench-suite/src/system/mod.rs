//! The command's dealings with the operating system: the terminal, signals, environment variables
//! and the hardware.

pub(crate) mod console;
pub(crate) mod interrupt;
pub(crate) mod machine;
pub(crate) mod restart;
#[cfg(unix)]
mod signals;
