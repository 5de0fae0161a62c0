use anyhow::Result;
use fgt_formats::Decomposition;
use fgt_formats::internal::Content;
use serde_json::{Map, json};

use super::Output;
use super::options::{InputOptions, Operands, TransformOptions};
use crate::energy::band_shares;

/// Decompose a signal into framelet bands, stored as .npz
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt decompose roads.csv traffic.csv --bank sharp -o bands.npz\n  fgt decompose roads.csv traffic.csv --undecimated --scales 3 -o bands.npz"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: Operands,
    #[command(flatten)]
    transform: TransformOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        let (file, signal, _) = self.operands.read(&self.input, Content::Decomposition)?;
        let transform = self.transform.plan(&file, &self.input, seed)?;
        let decomposition = Decomposition::new(transform, &signal, file.ids)?;
        let output = self.operands.destination.write(|path| decomposition.write(path))?;
        let transform = decomposition.transform();
        let shares = band_shares(decomposition.coefficients(), 0..signal.channels());
        Ok(Output::new(json!({
            "vertices": transform.vertex_count(),
            "channels": signal.names().len(),
            "coefficients": transform.coefficient_count(),
            "frame_bounds": <[f64; 2]>::from(transform.frame_bounds()),
            "bands": transform.bands().map(|(band, length)| (band.to_string(), json!(length))).collect::<Map<_, _>>(),
            "energy_shares": shares.iter().map(|(band, share)| (band.to_string(), json!(share))).collect::<Map<_, _>>(),
            "output": output,
        })))
    }
}
