//! The operands of a command that takes a signal with gaps.

use anyhow::Result;
use fgt_formats::internal::Content;
use fgt_formats::{GraphFile, Signal};

use super::{InputOptions, Operands};

#[derive(clap::Args)]
pub(in crate::commands) struct GappyOperands {
    #[command(flatten)]
    pub(in crate::commands) files: Operands,
    /// The channels are equally spaced time steps
    #[arg(long)]
    pub(in crate::commands) time: bool,
    #[command(flatten)]
    pub(in crate::commands) input: InputOptions,
}

impl GappyOperands {
    pub(in crate::commands) fn read(&mut self) -> Result<(GraphFile, Signal)> {
        self.input.allow_gaps(self.time);
        self.files.read(&self.input, Content::Signal)
    }
}
