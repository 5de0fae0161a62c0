//! The process's surroundings: the terminal, signals and the machine.

pub(crate) mod console;
pub(crate) mod interrupt;
pub(crate) mod machine;
pub(crate) mod restart;
#[cfg(unix)]
mod signals;
