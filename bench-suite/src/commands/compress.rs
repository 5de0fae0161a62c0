use anyhow::Result;
use fgt_frontend::compress;
use serde_json::json;

use super::Output;
use super::options::{
    BasisOption, ChainOptions, InputOptions, SignalOperands, Terminal, exit_on_conflict, within,
};

/// Approximate a signal by its largest coefficients in the chain's basis
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt compress roads.csv traffic.csv --keep 0.05 -o approximation.csv\n  fgt compress roads.csv traffic.csv --error 0.01 -o approximation.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: SignalOperands,
    /// The fraction of the coefficients to keep in each channel [default: 0.05]
    #[arg(long, value_name = "SHARE", value_parser = within(0.0, 1.0), allow_negative_numbers = true)]
    keep: Option<f64>,
    /// Instead of --keep, keep as few coefficients as give at most this relative error in each
    /// channel
    #[arg(long, value_parser = within(0.0, 1.0), allow_negative_numbers = true)]
    error: Option<f64>,
    #[command(flatten)]
    chain: ChainOptions,
    #[command(flatten)]
    basis: BasisOption,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(mut self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read(&self.input)?;
        let chain = self.chain.get(self.basis.kind, &file, &self.input)?;
        let budget = [self.keep, self.error];
        let compressed =
            exit_on_conflict(compress(&file.graph, &signal, budget, &chain, seed, &Terminal))?;
        let output = self.operands.write(&signal.with_values(compressed.signal), &file.ids)?;
        Ok(Output::new(json!({
            "relative_error": compressed.relative_error,
            "kept": compressed.kept.iter().sum::<usize>(),
            "coefficients": signal.values().len(),
            "output": output,
        })))
    }
}
