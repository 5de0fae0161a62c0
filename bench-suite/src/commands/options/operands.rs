//! The files that a command reads and writes: a graph, a signal, and one result.

use std::path::{Path, PathBuf};

use anyhow::Result;
use fgt_formats::internal::{Content, InputLayout, check_replaceable};
use fgt_formats::{GraphFile, Ids, Signal, write_signal};

use super::{InputOptions, one_of};
use crate::system::console::warn;
use crate::system::interrupt;

#[derive(clap::Args)]
pub(crate) struct Operands {
    /// A graph file, or the name of a built-in graph: minnesota or toy
    graph: PathBuf,
    /// The signal: a .npy array, or a table with the vertex ids in a column or in its header
    signal: PathBuf,
    #[command(flatten)]
    pub(crate) destination: Destination,
}

impl Operands {
    /// Checks that the destination can take an `output` of this kind, and then reads both files.
    pub(crate) fn read(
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
pub(crate) struct SignalOperands {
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
    pub(crate) fn read(&mut self, input: &InputOptions) -> Result<(GraphFile, Signal)> {
        let (file, signal, layout) = self.files.read(input, Content::Signal)?;
        self.input_layout = self.keeps_layout.then_some(layout);
        Ok((file, signal))
    }

    /// Writes `signal` in the chosen layout, and returns the path as text.
    pub(crate) fn write(&self, signal: &Signal, ids: &Ids) -> Result<String> {
        self.files.destination.write(|path| match &self.input_layout {
            Some(layout) => {
                layout.write(path, signal, ids).map(|own| own.into_iter().for_each(warn))
            }
            None => write_signal(path, signal, ids),
        })
    }
}

#[derive(clap::Args)]
pub(crate) struct OperandsWithGaps {
    #[command(flatten)]
    pub(crate) files: SignalOperands,
    /// Treat the channels as the steps of one time series. Their labels give the times; without
    /// labels, the steps are equally spaced
    #[arg(long)]
    pub(crate) time: bool,
    #[command(flatten)]
    pub(crate) input: InputOptions,
}

impl OperandsWithGaps {
    pub(crate) fn read(&mut self) -> Result<(GraphFile, Signal)> {
        self.files.read(&self.input.for_signal(true, self.time))
    }
}

#[derive(clap::Args)]
pub(crate) struct Destination {
    /// The file to write; its extension chooses the format
    #[arg(short, long, alias = "out", value_name = "FILE")]
    output: PathBuf,
}

impl Destination {
    /// Checks that the file may be replaced, and returns its path. Commands call this before their
    /// work, so that they do not fail at its end.
    pub(crate) fn checked(&self) -> Result<&Path> {
        check_replaceable(&self.output)?;
        Ok(&self.output)
    }

    /// As [`Destination::checked`], and also checks that the extension suits `content`.
    pub(crate) fn check_for(&self, content: Content) -> Result<()> {
        Ok(content.check_name(self.checked()?)?)
    }

    /// Calls `write` with the path, and returns the path as text. Ctrl-C is deferred meanwhile, so
    /// that no temporary file is left behind.
    pub(crate) fn write(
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
