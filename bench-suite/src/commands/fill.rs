use anyhow::Result;
use fgt_frontend::fill;
use serde_json::{Map, json};

use super::Output;
use super::options::{OperandsWithGaps, Terminal, exit_on_conflict};

/// Estimate a signal's missing values from the known ones, which stay unchanged
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt fill roads.csv traffic.csv -o whole.csv\n  fgt fill stations.csv hourly.csv --time --missing -9999 -o whole.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: OperandsWithGaps,
}

impl Args {
    pub(super) fn run(mut self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read()?;
        let filled =
            exit_on_conflict(fill(&file.graph, &signal, self.operands.time, seed, &Terminal))?;
        let method = filled.method();
        let output = self.operands.files.write(&signal.with_values(filled.signal), &file.ids)?;
        let share =
            |&(name, share): &(&str, f64)| (name.to_owned(), json!((share * 1e3).round() / 1e3));
        Ok(Output::new(json!({
            "filled": filled.filled,
            "method": method,
            "shares": filled.methods.iter().map(share).collect::<Map<_, _>>(),
            "validation_rmse": filled.validation_rmse,
            "output": output,
        })))
    }
}
