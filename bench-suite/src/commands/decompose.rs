use anyhow::Result;
use fgt_formats::Decomposition;
use fgt_formats::internal::Content;
use fgt_transform::Band;
use fgt_transform::internal::{energy_shares, variance_shares};
use serde_json::{Map, Value, json};

use super::Output;
use super::options::{InputOptions, Operands, TransformOptions};

/// Decompose a signal into framelet bands, and write them to an .npz file
///
/// The band v0 is the coarse approximation. The band wJ_N holds the details from high-pass filter N
/// between the levels J and J+1, so w0_1 is among the coarsest.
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
        let (transform, coefficients) = (decomposition.transform(), decomposition.coefficients());
        let variances = variance_shares(transform, coefficients, 0..signal.channels())?;
        let output = self.operands.destination.write(|path| decomposition.write(path))?;
        Ok(Output::new(json!({
            "vertices": transform.vertex_count(),
            "channels": signal.names().len(),
            "coefficients": transform.coefficient_count(),
            "frame_bounds": <[f64; 2]>::from(transform.frame_bounds()),
            "bands": transform.bands().map(|(band, length)| (band.to_string(), json!(length))).collect::<Map<_, _>>(),
            "energy_shares": by_band(energy_shares(coefficients, 0..signal.channels())),
            "variance_shares": by_band(variances),
            "output": output,
        })))
    }
}

fn by_band(shares: Vec<(Band, f64)>) -> Map<String, Value> {
    shares.into_iter().map(|(band, share)| (band.to_string(), json!(share))).collect()
}
