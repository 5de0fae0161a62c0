use anyhow::Result;
use fgt_transform::Fourier;
use serde_json::json;

use super::Output;
use super::options::{BasisOption, ChainOptions, InputOptions, Operands};

/// A signal's coefficients in the chain's basis, or back
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt dft roads.csv traffic.csv -o spectrum.npy\n  fgt dft roads.csv spectrum.npy --inverse -o traffic-again.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: Operands,
    /// From a spectrum back to the signal; give the same chain, basis and seed
    #[arg(long)]
    inverse: bool,
    #[command(flatten)]
    chain: ChainOptions,
    #[command(flatten)]
    basis: BasisOption,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read(&self.input)?;
        let basis =
            self.basis.build(&file, &self.chain.source(&file, &self.input, false)?, seed)?;
        let transform = if self.inverse { Fourier::adft } else { Fourier::dft };
        let result = signal.with_values(transform(
            &Fourier::new(&*basis),
            signal.values(),
            signal.channels(),
        )?);
        let output = self.operands.write(&result, &file.ids)?;
        Ok(Output::new(
            json!({ "sizes": basis.sizes(), "channels": signal.names().len(), "output": output }),
        ))
    }
}
