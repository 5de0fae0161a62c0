use anyhow::Result;
use fgt_transform::{Denoiser, Rule};
use serde_json::json;

use super::Output;
use super::options::{
    BasisOption, ChainOptions, GappyOperands, count, one_of, warn_of_unreached, within,
};
use crate::system::console::warn;

/// Remove white noise by shrinking detail coefficients, averaged over chains
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoise roads.csv traffic.csv -o clean.csv\n  fgt denoise roads.csv traffic.csv --sigma 0.5 --rule soft -o clean.csv\n  fgt denoise stations.csv hourly.csv --time -o clean.csv"
)]
pub(super) struct Args {
    /// The standard deviation of the noise [default: estimated for each channel, or once with --time]
    #[arg(long, value_name = "S", value_parser = within(0.0, 1e308), allow_negative_numbers = true)]
    sigma: Option<f64>,
    /// Chains to average over; with --chain there is only that one
    #[arg(long, default_value_t = 16, value_parser = count)]
    chains: usize,
    /// The shrinkage rule
    #[arg(long, default_value = "james-stein", value_parser = one_of(&[("james-stein", Rule::JamesStein), ("soft", Rule::Soft), ("hard", Rule::Hard)]))]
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
        let graph = &file.graph;
        let values = signal.values();
        let chains = if self.chain.chain.is_some() { 1 } else { self.chains };
        let mut denoiser = Denoiser::default()
            .chains(chains)
            .rule(self.rule)
            .wiener(!self.no_wiener)
            .time(self.operands.time);
        if let Some(sigma) = self.sigma {
            denoiser = denoiser.sigma(sigma);
        }
        let denoised = if self.chain.is_given() || self.basis.basis.is_some() {
            let kind = self.basis.kind(&file)?;
            kind.ensure_fits(graph.vertex_count(), chains)?;
            let source = self.chain.source(&file, &self.operands.input, true)?;
            let transforms =
                denoiser.plan_with(graph, seed, |seed| Ok(kind.build(&source.chain(seed)?)?))?;
            denoiser.apply_with_gaps(graph, &transforms, values, signal.channels(), seed)?
        } else {
            denoiser.denoise(graph, values, signal.channels(), seed)?
        };
        warn_of_unreached(denoised.unreached);
        let removed = denoised.removed_variance(values);
        let doubtful = denoised.reliable.iter().filter(|&&is_reliable| !is_reliable).count();
        let is_reliable = denoised.is_reliable();
        if !is_reliable {
            let scope = if doubtful < signal.channels() {
                format!(" in {doubtful} of {} channels", signal.channels())
            } else {
                String::new()
            };
            warn(format!(
                "roughness cannot be told from noise{scope}, so σ is only an upper bound and signal may be lost: {:.1}% of the variance was removed; give the noise's deviation with --sigma",
                100.0 * removed
            ));
        }
        let output = self.operands.files.write(&signal.with_values(denoised.signal), &file.ids)?;
        let has_one_sigma = self.operands.time || signal.channels() == 1;
        Ok(Output::new(json!({
            "sigma": if has_one_sigma { json!(denoised.sigmas[0]) } else { json!(denoised.sigmas) },
            "sigma_reliable": is_reliable,
            "variance_removed": removed,
            "filled": values.iter().filter(|value| value.is_nan()).count(),
            "chains": chains,
            "output": output,
        })))
    }
}
