//! The process's surroundings: the terminal, Ctrl-C and the machine.

pub(crate) mod console;
pub(crate) mod interrupt;
pub(crate) mod machine;
