use std::path::PathBuf;

use anyhow::Result;
use fgt_formats::Decomposition;
use serde_json::{Map, json};

use super::Output;
use super::options::{Destination, InputOptions, TransformOptions};

/// Decompose a signal into framelet bands, stored as .npz
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt decompose roads.csv traffic.csv -o bands.npz\n  fgt decompose roads.csv traffic.csv --undecimated --scales 3 -o bands.npz"
)]
pub(super) struct Args {
    /// A graph file, minnesota or toy
    graph: PathBuf,
    /// A .npy array, or a table with a column for each channel
    signal: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    transform: TransformOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        self.destination.checked()?;
        let file = self.input.graph(&self.graph)?;
        let signal = self.input.signal(&self.signal, &file.ids)?;
        let decomposition =
            Decomposition::new(self.transform.plan(&file, &self.input, seed)?, &signal, file.ids)?;
        let (output, transform) =
            (self.destination.write(|path| decomposition.write(path))?, decomposition.transform());
        Ok(Output::new(json!({
            "vertices": transform.vertex_count(),
            "channels": signal.names().len(),
            "coefficients": transform.coefficient_count(),
            "frame_bounds": <[f64; 2]>::from(transform.frame_bounds()),
            "bands": transform.bands().map(|(band, length)| (band.to_string(), json!(length))).collect::<Map<_, _>>(),
            "output": output,
        })))
    }
}
