use anyhow::Result;
use fgt_formats::Content;
use fgt_transform::{Denoiser, Rule};
use serde_json::json;

use super::Output;
use super::options::{BasisOption, ChainOptions, InputOptions, Operands, count, one_of, within};

/// Remove white noise by shrinking detail coefficients, averaged over chains
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt denoise roads.csv traffic.csv -o clean.csv\n  fgt denoise roads.csv traffic.csv --sigma 0.5 --rule soft -o clean.csv"
)]
pub(super) struct Args {
    #[command(flatten)]
    operands: Operands,
    /// The standard deviation of the noise [default: estimated for each channel]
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
    chain: ChainOptions,
    #[command(flatten)]
    basis: BasisOption,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        let (file, signal) = self.operands.read(&self.input, Content::Signal)?;
        let (kind, source) =
            (self.basis.kind(&file)?, self.chain.source(&file, &self.input, true)?);
        let chains = if self.chain.chain.is_some() { 1 } else { self.chains };
        kind.ensure_fits(file.graph.vertex_count(), chains)?;
        let denoiser = Denoiser::default().chains(chains).rule(self.rule).wiener(!self.no_wiener);
        let denoiser = self.sigma.into_iter().fold(denoiser, Denoiser::sigma);
        let transforms =
            denoiser.plan_with(&file.graph, seed, |seed| Ok(kind.build(&source.chain(seed)?)?))?;
        let denoised = denoiser.apply(&transforms, signal.values(), signal.channels())?;
        let output = self.operands.write(&signal.with_values(denoised.signal), &file.ids)?;
        let sigma =
            if let [only] = denoised.sigmas[..] { json!(only) } else { json!(denoised.sigmas) };
        Ok(Output::new(json!({ "sigma": sigma, "chains": chains, "output": output })))
    }
}
