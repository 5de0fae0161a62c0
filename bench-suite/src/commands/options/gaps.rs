//! The arguments of a command that accepts a signal with missing values.

use anyhow::Result;
use fgt_formats::{GraphFile, Signal};

use super::{InputOptions, SignalOperands};

#[derive(clap::Args)]
pub(in crate::commands) struct OperandsWithGaps {
    #[command(flatten)]
    pub(in crate::commands) files: SignalOperands,
    /// Treat the channels as the steps of one time series. Their labels give the times; without
    /// labels, the steps are equally spaced
    #[arg(long)]
    pub(in crate::commands) time: bool,
    #[command(flatten)]
    pub(in crate::commands) input: InputOptions,
}

impl OperandsWithGaps {
    pub(in crate::commands) fn read(&mut self) -> Result<(GraphFile, Signal)> {
        self.input.allow_gaps(self.time);
        self.files.read(&self.input)
    }
}
