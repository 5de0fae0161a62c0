use anyhow::Result;
use fgt_options::Depth;
use fgt_transform::{BasisKind, Fourier};
use serde_json::json;

use super::Output;
use super::options::{BasisOption, ChainOptions, InputOptions, SignalOperands, Terminal, settled};
use crate::system::console::warn;

/// A signal's coefficients in the chain's basis, or back
///
/// A spectrum does not hold its chain. matching, pairs, kmedoids and random give the same chain for a seed
/// on every machine and in every release; with any other clusterer, keep the chain and use --chain.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt dft roads.csv traffic.csv -o spectrum.npy\n  fgt dft roads.csv spectrum.npy --inverse -o traffic-again.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: SignalOperands,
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
    pub(super) fn run(mut self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read(&self.input)?;
        let chain = self.chain.get(self.basis.kind, &file, &self.input)?;
        let basis = settled(chain.basis(&file.graph, Depth::Paper, seed, &Terminal))?;
        let transform = if self.inverse { Fourier::adft } else { Fourier::dft };
        let values = transform(&Fourier::new(&*basis), signal.values(), signal.channels())?;
        let result = signal.with_values(values);
        let output = self.operands.write(&result, &file.ids)?;
        self.warn_if_tied_to_this_machine();
        Ok(Output::new(
            json!({ "sizes": basis.sizes(), "channels": signal.names().len(), "output": output }),
        ))
    }

    /// A spectrum holds neither its chain nor its basis, and another one would invert it wrongly.
    fn warn_if_tied_to_this_machine(&self) {
        if let Some(cause) = self.chain.machine_dependence() {
            warn(format!(
                "{cause}, so this spectrum may not invert on another machine; store the chain with `fgt chain`, and give it as --chain both ways"
            ));
        }
        if self.basis.kind.is_some_and(BasisKind::is_dense) {
            warn(
                "where eigenvalues repeat, the Laplacian basis depends on the processor's rounding; `fgt decompose --bank sharp --domain spectral` stores the spectrum with its basis",
            );
        }
    }
}
