use anyhow::Result;
use fgt_options::{DEFAULT_CHAINS, DenoiseOptions, count_gaps, denoise, names};
use fgt_transform::{Noise, Rule};
use serde_json::json;

use super::Output;
use super::options::{
    BasisOption, ChainOptions, GappyOperands, Terminal, count, one_of, settled, within,
};

/// Remove noise by shrinking detail coefficients in the Haar and the smooth basis
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoise roads.csv traffic.csv -o clean.csv\n  fgt denoise roads.csv traffic.csv --sigma 0.5 --rule soft -o clean.csv\n  fgt denoise stations.csv hourly.csv --time -o clean.csv\n  fgt denoise spots.csv counts.csv --noise poisson -o rates.csv"
)]
pub(super) struct Args {
    /// The standard deviation of the noise [default: estimated for each channel, or once with --time]
    #[arg(long, value_name = "S", value_parser = within(0.0, 1e308), allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// The kind of noise; poisson is for counts, and gives their rates
    #[arg(long, default_value = "gaussian", value_parser = one_of(names::NOISES))]
    noise: Noise,
    /// Chains to average over; with --chain there is only that one
    #[arg(long, default_value_t = DEFAULT_CHAINS, value_parser = count)]
    chains: usize,
    /// The shrinkage rule
    #[arg(long, default_value = "james-stein", value_parser = one_of(names::RULES))]
    rule: Rule,
    /// Leave out the second, empirical Wiener pass
    #[arg(long)]
    no_wiener: bool,
    #[command(flatten)]
    operands: GappyOperands,
    #[command(flatten)]
    chain: ChainOptions,
    #[command(flatten)]
    basis: BasisOption,
}

impl Args {
    pub(super) fn run(mut self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read()?;
        let chain = self.chain.get(self.basis.kind, &file, &self.operands.input)?;
        let options = DenoiseOptions {
            sigma: self.sigma,
            chains: self.chains,
            rule: self.rule,
            wiener: !self.no_wiener,
            time: self.operands.time,
            noise: self.noise,
        };
        let denoised = settled(denoise(&file.graph, &signal, &options, &chain, seed, &Terminal))?;
        let removed = denoised.removed_variance(signal.values());
        let is_reliable = denoised.is_reliable();
        let output = self.operands.files.write(&signal.with_values(denoised.signal), &file.ids)?;
        let has_one_sigma = self.operands.time || signal.channels() == 1;
        Ok(Output::new(json!({
            "sigma": if has_one_sigma { json!(denoised.sigmas[0]) } else { json!(denoised.sigmas) },
            "sigma_reliable": is_reliable,
            "variance_removed": removed,
            "smooth_share": denoised.smooth_share,
            "filled": count_gaps(&signal),
            "chains": options.chain_count(&chain),
            "output": output,
        })))
    }
}
