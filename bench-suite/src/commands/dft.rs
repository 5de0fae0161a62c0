use anyhow::Result;
use fgt_frontend::Depth;
use fgt_transform::{BasisKind, Fourier};
use serde_json::json;

use super::Output;
use super::options::{
    BasisOption, ChainOptions, InputOptions, SignalOperands, Terminal, exit_on_conflict,
};
use crate::system::console::warn;

/// Compute a signal's spectrum (its coefficients in the chain's basis), or invert one
///
/// The spectrum's file does not contain the chain, which is needed to invert it. For a given seed,
/// the clusterers matching, pairs, kmedoids and random build the same chain on every machine and in
/// every release. With any other clusterer, store the chain with `fgt chain` and pass it as
/// --chain.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt dft roads.csv traffic.csv -o spectrum.npy\n  fgt dft roads.csv spectrum.npy --inverse -o traffic-again.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: SignalOperands,
    /// Turn a spectrum back into the signal. Use the same chain, basis and seed as for the spectrum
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
        let basis = exit_on_conflict(chain.basis(&file.graph, Depth::Paper, seed, &Terminal))?;
        let transform = if self.inverse { Fourier::adft } else { Fourier::dft };
        let values = transform(&Fourier::new(&*basis), signal.values(), signal.channels())?;
        let result = signal.with_values(values);
        let output = self.operands.write(&result, &file.ids)?;
        self.warn_if_tied_to_this_machine();
        Ok(Output::new(
            json!({ "sizes": basis.sizes(), "channels": signal.names().len(), "output": output }),
        ))
    }

    /// Warns if another machine might build a different chain or basis. A spectrum holds neither,
    /// so it would then be inverted wrongly.
    fn warn_if_tied_to_this_machine(&self) {
        if let Some(cause) = self.chain.machine_dependence() {
            warn(format!(
                "{cause}, so another machine may not be able to invert this spectrum; store \
                 the chain with `fgt chain`, and pass it as --chain in both directions"
            ));
        }
        if self.basis.kind.is_some_and(BasisKind::is_dense) {
            warn(
                "where eigenvalues repeat, the Laplacian basis depends on the processor's rounding; `fgt decompose --bank sharp --domain spectral` stores the spectrum with its basis",
            );
        }
    }
}
