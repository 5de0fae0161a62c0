//! The operands of a command that takes a signal with gaps.

use anyhow::{Result, bail, ensure};
use fgt_formats::{Content, GraphFile, Signal};

use super::{InputOptions, Operands};
use crate::system::console::warn;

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
        let (file, signal) = self.files.read(&self.input, Content::Signal)?;
        ensure!(
            !(self.time && signal.is_complex()),
            "--time takes real signals; give the real and the imaginary part one at a time"
        );
        ensure!(
            signal.values().iter().any(|value| !value.is_nan()),
            "the signal has no value at all"
        );
        let channels = signal.channels();
        let is_empty = |channel: &usize| {
            signal.values()[*channel..].iter().step_by(channels).all(|value| value.is_nan())
        };
        if let Some(channel) = (0..channels).find(is_empty).filter(|_| !self.time) {
            // A complex signal has two channels for each name.
            let name = &signal.names()[channel * signal.names().len() / channels];
            bail!(
                "the channel '{name}' has no value at all; --time fills it from the steps around it, and --signal-columns leaves it out"
            );
        }
        Ok((file, signal))
    }
}

pub(in crate::commands) fn warn_of_unreached(gaps: usize) {
    if gaps > 0 {
        warn(format!("gaps in components without any reading got their channel's mean ({gaps})"));
    }
}
