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
    /// The path, checked before the work rather than after it.
    pub(in crate::commands) fn checked(&self) -> Result<&Path> {
        check_replaceable(&self.output)?;
        Ok(&self.output)
    }

    /// Checks the name too.
    pub(in crate::commands) fn check_for(&self, content: Content) -> Result<()> {
        Ok(content.check_name(self.checked()?)?)
    }

    /// Calls `write` so that Ctrl-C leaves no temporary file, and returns the path as text.
    pub(in crate::commands) fn write(
        &self,
        write: impl FnOnce(&Path) -> Result<(), fgt_formats::Error>,
    ) -> Result<String> {
        // A pipe leaves no such file, and may wait for its reader for ever.
        if self.output.metadata().is_ok_and(|existing| !existing.is_file()) {
            write(&self.output)?;
        } else {
            interrupt::deferred(|| write(&self.output))?;
        }
        Ok(self.output.display().to_string())
    }
}
