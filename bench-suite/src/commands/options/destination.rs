//! The file that a command writes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use fgt_formats::internal::{Content, check_replaceable};

use crate::system::interrupt;

#[derive(clap::Args)]
pub(in crate::commands) struct Destination {
    /// The file to write; its extension chooses the format
    #[arg(short, long, alias = "out", value_name = "FILE")]
    output: PathBuf,
}

impl Destination {
    /// Checks that the file may be replaced, and returns its path. Commands call this before their
    /// work, so that they do not fail at its end.
    pub(in crate::commands) fn checked(&self) -> Result<&Path> {
        check_replaceable(&self.output)?;
        Ok(&self.output)
    }

    /// As [`Destination::checked`], and also checks that the extension suits `content`.
    pub(in crate::commands) fn check_for(&self, content: Content) -> Result<()> {
        Ok(content.check_name(self.checked()?)?)
    }

    /// Calls `write` with the path, and returns the path as text. Ctrl-C is deferred meanwhile, so
    /// that no temporary file is left behind.
    pub(in crate::commands) fn write(
        &self,
        write: impl FnOnce(&Path) -> Result<(), fgt_formats::Error>,
    ) -> Result<String> {
        // Writing to a pipe needs no temporary file, and may block for ever, so Ctrl-C must still
        // work at once.
        if self.output.metadata().is_ok_and(|existing| !existing.is_file()) {
            write(&self.output)?;
        } else {
            interrupt::deferred(|| write(&self.output))?;
        }
        Ok(self.output.display().to_string())
    }
}
