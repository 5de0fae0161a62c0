//! The operands of a command that takes a signal on a graph to a file.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::internal::{Content, InputLayout};
use fgt_formats::{GraphFile, Ids, Signal, write_signal};

use super::{Destination, InputOptions, one_of};
use crate::system::console::warn;

#[derive(clap::Args)]
pub(in crate::commands) struct Operands {
    /// A graph file, minnesota or toy
    graph: PathBuf,
    /// A .npy array, or a table with the ids in a column or in the header
    signal: PathBuf,
    #[command(flatten)]
    pub(in crate::commands) destination: Destination,
}

impl Operands {
    /// `output` is what the command will write.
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
    /// Write a row for each vertex, or lay the result out as the signal's file was
    #[arg(long = "layout", value_name = "LAYOUT", default_value = "vertices", action = clap::ArgAction::Set, value_parser = one_of(&[("vertices", false), ("input", true)]))]
    keeps_layout: bool,
    /// That layout, once it has been read, if it is to be kept.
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

    /// Returns the path as text.
    pub(in crate::commands) fn write(&self, signal: &Signal, ids: &Ids) -> Result<String> {
        self.files.destination.write(|path| match &self.input_layout {
            Some(layout) => {
                layout.write(path, signal, ids).map(|notice| notice.into_iter().for_each(warn))
            }
            None => write_signal(path, signal, ids),
        })
    }
}
