//! The operands of a command that takes a signal on a graph to a file.

use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::internal::Content;
use fgt_formats::{GraphFile, Ids, Signal, write_signal};

use super::{Destination, InputOptions};

#[derive(clap::Args)]
pub(in crate::commands) struct Operands {
    /// A graph file, minnesota or toy
    graph: PathBuf,
    /// A .npy array, or a table with a column for each channel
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
    ) -> Result<(GraphFile, Signal)> {
        self.destination.check_for(output)?;
        let mut file = input.graph(&self.graph)?;
        let signal = input.signal(&self.signal, &mut file)?;
        Ok((file, signal))
    }

    /// Returns the path as text.
    pub(in crate::commands) fn write(&self, signal: &Signal, ids: &Ids) -> Result<String> {
        self.destination.write(|path| write_signal(path, signal, ids))
    }
}
