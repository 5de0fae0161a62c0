//! Tells `fgt-options` how the command spells an option, and where it shows a warning.

use fgt_options::FrontEnd;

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
