use anyhow::Result;
use fgt_frontend::{DEFAULT_CHAINS, DenoiseOptions, count_gaps, denoise, names};
use fgt_transform::{Noise, Rule};
use serde_json::json;

use super::Output;
use super::options::{
    BasisOption, ChainOptions, OperandsWithGaps, Terminal, count, exit_on_conflict, one_of, within,
};

/// Remove noise from a signal, by shrinking its detail coefficients
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoise roads.csv traffic.csv -o clean.csv\n  fgt denoise roads.csv traffic.csv --sigma 0.5 --rule soft -o clean.csv\n  fgt denoise stations.csv hourly.csv --time -o clean.csv\n  fgt denoise spots.csv counts.csv --noise poisson -o rates.csv"
)]
pub(super) struct Args {
    /// The standard deviation of the noise [default: estimated for each channel, or for all
    /// channels together with --time]
    #[arg(long, value_name = "S", value_parser = within(0.0, 1e308), allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// The kind of noise. Use poisson for counts; the output is then their estimated rates
    #[arg(long, default_value = "gaussian", value_parser = one_of(names::NOISES))]
    noise: Noise,
    /// The number of chains whose estimates are averaged. From about 260,000 vertices on, the
    /// default chains are fewer, down to half. With --chain, only that chain is used
    #[arg(long, default_value_t = DEFAULT_CHAINS, value_parser = count)]
    chains: usize,
    /// The rule by which coefficients are shrunk towards zero
    #[arg(long, default_value = "james-stein", value_parser = one_of(names::RULES))]
    rule: Rule,
    /// Skip the empirical Wiener filter that refines the first estimate
    #[arg(long)]
    no_wiener: bool,
    /// Denoise a second time, on chains that follow the first estimate's jumps. It takes twice as
    /// long, and gains several dB on a signal with jumps, but can lose 1 dB on others
    #[arg(long)]
    guided: bool,
    #[command(flatten)]
    operands: OperandsWithGaps,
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
            guided: self.guided,
        };
        let denoised =
            exit_on_conflict(denoise(&file.graph, &signal, &options, &chain, seed, &Terminal))?;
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
            "chains": options.chain_count(&file.graph, &chain),
            "output": output,
        })))
    }
}
