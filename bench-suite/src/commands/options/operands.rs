//! The arguments of a command that reads a graph and a signal, and writes one file.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::internal::{Content, InputLayout};
use fgt_formats::{GraphFile, Ids, Signal, write_signal};

use super::{Destination, InputOptions, one_of};
use crate::system::console::warn;

#[derive(clap::Args)]
pub(in crate::commands) struct Operands {
    /// A graph file, or the name of a built-in graph: minnesota or toy
    graph: PathBuf,
    /// The signal: a .npy array, or a table with the vertex ids in a column or in its header
    signal: PathBuf,
    #[command(flatten)]
    pub(in crate::commands) destination: Destination,
}

impl Operands {
    /// Checks that the destination can take an `output` of this kind, and then reads both files.
    pub(in crate::commands) fn read(
        &self,
        input: &InputOptions,
        output: Content,
    ) -> Result<(GraphFile, Signal, InputLayout)> {
        self.destination.check_for(output)?;
        let mut file = input.graph(&self.graph)?;
        let (signal, layout) = input.signal_and_layout(&self.signal, &mut file)?;
        Ok((file, signal, layout))
    }
}

/// The operands of a command whose result is a signal too.
#[derive(clap::Args)]
pub(in crate::commands) struct SignalOperands {
    #[command(flatten)]
    files: Operands,
    /// The layout of the output: a row for each vertex (vertices), or the same layout as the
    /// signal's file (input)
    #[arg(long = "layout", value_name = "LAYOUT", default_value = "vertices", action = clap::ArgAction::Set, value_parser = one_of(&[("vertices", false), ("input", true)]))]
    keeps_layout: bool,
    /// The layout of the signal's file. [`SignalOperands::read`] sets it if `keeps_layout` is true.
    #[arg(skip)]
    input_layout: Option<InputLayout>,
}

impl SignalOperands {
    pub(in crate::commands) fn read(
        &mut self,
        input: &InputOptions,
    ) -> Result<(GraphFile, Signal)> {
        let (file, signal, layout) = self.files.read(input, Content::Signal)?;
        self.input_layout = self.keeps_layout.then_some(layout);
        Ok((file, signal))
    }

    /// Writes `signal` in the chosen layout, and returns the path as text.
    pub(in crate::commands) fn write(&self, signal: &Signal, ids: &Ids) -> Result<String> {
        self.files.destination.write(|path| match &self.input_layout {
            Some(layout) => {
                if let Some(notice) = layout.write(path, signal, ids)? {
                    warn(notice);
                }
                Ok(())
            }
            None => write_signal(path, signal, ids),
        })
    }
}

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
