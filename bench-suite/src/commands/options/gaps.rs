//! The operands of a command that takes a signal with gaps.

use anyhow::Result;
use fgt_formats::{GraphFile, Signal};

use super::{InputOptions, SignalOperands};

#[derive(clap::Args)]
pub(in crate::commands) struct GappyOperands {
    #[command(flatten)]
    pub(in crate::commands) files: SignalOperands,
    /// The channels are time steps, placed by their labels; without labels they are equally spaced
    #[arg(long)]
    pub(in crate::commands) time: bool,
    #[command(flatten)]
    pub(in crate::commands) input: InputOptions,
}

impl GappyOperands {
    pub(in crate::commands) fn read(&mut self) -> Result<(GraphFile, Signal)> {
        self.input.allow_gaps(self.time);
        self.files.read(&self.input)
    }
}
