use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::internal::Content;
use fgt_formats::{Decomposition, write_signal};
use serde_json::json;

use super::Output;
use super::options::Destination;

/// Rebuild a signal from the file that `fgt decompose` wrote; the graph is not needed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fgt reconstruct bands.npz -o traffic-again.csv")]
pub(super) struct Args {
    /// A file from `fgt decompose`. You may have edited its bands
    #[arg(value_name = "FILE.npz")]
    decomposition: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub(super) fn run(self) -> Result<Output> {
        self.destination.check_for(Content::Signal)?;
        let decomposition = Decomposition::read(&self.decomposition)?;
        let signal = decomposition.reconstruct()?;
        let output =
            self.destination.write(|path| write_signal(path, &signal, decomposition.ids()))?;
        Ok(Output::new(
            json!({ "vertices": decomposition.ids().count(), "channels": signal.names().len(), "output": output }),
        ))
    }
}
