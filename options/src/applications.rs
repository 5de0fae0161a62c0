//! Denoising, filling and compression.

use fgt_formats::Signal;
use fgt_formats::internal::with_only_given_steps;
use fgt_transform::{Budget, Compressed, Denoised, Denoiser, Filled, Filler, Graph, Rule};

use crate::error::{exclude, invalid};
use crate::markers::warn_of_markers;
use crate::{ChainOptions, Depth, FrontEnd, Result};

/// The chains that denoising averages over.
pub const DEFAULT_CHAINS: usize = 16;
/// The share of the coefficients that compression keeps.
pub const DEFAULT_KEEP: f64 = 0.05;

/// The options of denoising, other than the chain's.
pub struct DenoiseOptions {
    /// The noise's deviation, unless it is to be estimated.
    pub sigma: Option<f64>,
    /// The chains to average over, unless the user brings one.
    pub chains: usize,
    /// The shrinkage rule.
    pub rule: Rule,
    /// Whether to run the Wiener pass.
    pub wiener: bool,
    /// Whether the channels are time steps.
    pub time: bool,
}

impl DenoiseOptions {
    /// The number of chains that are used.
    pub fn chain_count(&self, chain: &ChainOptions) -> usize {
        if chain.chain.is_some() { 1 } else { self.chains }
    }
}

/// Denoises on the chains that the options ask for, and on the denoiser's own if they ask for none.
pub fn denoise(
    graph: &Graph,
    signal: &Signal,
    options: &DenoiseOptions,
    chain: &ChainOptions,
    seed: u64,
    front: &dyn FrontEnd,
) -> Result<Denoised> {
    check_gaps(signal, options.time, front)?;
    let chains = options.chain_count(chain);
    let mut denoiser = Denoiser::default()
        .chains(chains)
        .rule(options.rule)
        .wiener(options.wiener)
        .time(options.time);
    if let Some(sigma) = options.sigma {
        denoiser = denoiser.sigma(sigma);
    }
    let denoised = if chain.is_given() {
        let coarsening = chain.coarsening(Depth::ToRoot, front)?;
        let kind = chain.kind(graph, chains, front)?;
        let basis = |seed| Ok(kind.build(&*chain.quiet_chain(graph, &coarsening, seed)?)?);
        let transforms = denoiser.plan_with(graph, seed, basis)?;
        denoiser.apply_with_gaps(graph, &transforms, signal.values(), signal.channels(), seed)?
    } else {
        denoiser.denoise(graph, signal.values(), signal.channels(), seed)?
    };
    warn_of_unreached(denoised.unreached, front);
    if !denoised.is_reliable() {
        let doubtful = denoised.reliable.iter().filter(|&&is_reliable| !is_reliable).count();
        let scope = if doubtful < signal.channels() {
            format!(" in {doubtful} of {} channels", signal.channels())
        } else {
            String::new()
        };
        front.warn(format!(
            "roughness cannot be told from noise{scope}, so σ is only an upper bound and signal may be lost: {:.1}% of the variance was removed; give the noise's deviation with {}",
            100.0 * denoised.removed_variance(signal.values()),
            front.option("sigma")
        ));
    }
    Ok(denoised)
}

/// Fills the gaps in `signal`, whose channels are time steps if `time` says so.
pub fn fill(
    graph: &Graph,
    signal: &Signal,
    time: bool,
    seed: u64,
    front: &dyn FrontEnd,
) -> Result<Filled> {
    check_gaps(signal, time, front)?;
    let mut filled =
        Filler::default().time(time).fill(graph, signal.values(), signal.channels(), seed)?;
    filled.filled = count_gaps(signal);
    warn_of_unreached(filled.unreached, front);
    let is_silent = |row: &&[f64]| row.iter().all(|value| value.is_nan());
    let silent = signal.values().chunks_exact(signal.channels()).filter(is_silent).count();
    if time && silent > 0 && filled.validation_rmse.is_some() {
        front.warn(format!(
            "validation_rmse is uncertain, since some vertices have no value at any step ({silent}); their error can only be judged from other vertices"
        ));
    }
    Ok(filled)
}

/// Keeps the share `keep` of the coefficients, or the fewest that reach the relative `error`.
pub fn compress(
    graph: &Graph,
    signal: &Signal,
    [keep, error]: [Option<f64>; 2],
    chain: &ChainOptions,
    seed: u64,
    front: &dyn FrontEnd,
) -> Result<Compressed> {
    exclude(front, ("keep", keep.is_some()), &[("error", error.is_some())])?;
    let budget = error.map_or(Budget::Share(keep.unwrap_or(DEFAULT_KEEP)), Budget::RelativeError);
    let basis = chain.basis(graph, Depth::ToRoot, seed, front)?;
    Ok(fgt_transform::compress(&*basis, signal.values(), signal.channels(), budget)?)
}

/// The number of missing values in the steps that were given. A complex value counts once, though it
/// is two channels.
pub fn count_gaps(signal: &Signal) -> usize {
    let signal = with_only_given_steps(signal);
    let values = signal.values().chunks_exact(1 + usize::from(signal.is_complex()));
    values.filter(|parts| parts.iter().any(|part| part.is_nan())).count()
}

/// Refuses a signal whose gaps cannot be filled, and warns of gaps that may have been missed.
fn check_gaps(signal: &Signal, time: bool, front: &dyn FrontEnd) -> Result<()> {
    let time_option = front.option("time");
    if time && signal.is_complex() {
        return Err(invalid(format!(
            "{time_option} takes real signals; give the real and the imaginary part one at a time"
        )));
    }
    if signal.values().iter().all(|value| value.is_nan()) {
        return Err(invalid("the signal has no value at all".into()));
    }
    let channels = signal.channels();
    let is_empty = |channel: &usize| {
        signal.values()[*channel..].iter().step_by(channels).all(|value| value.is_nan())
    };
    if let Some(channel) = (0..channels).find(is_empty).filter(|_| !time) {
        // A complex signal has two channels for each name.
        let name = &signal.names()[channel * signal.names().len() / channels];
        return Err(invalid(format!(
            "the channel '{name}' has no value at all; {time_option} fills it from the steps around it, and {} leaves it out",
            front.option("signal-columns")
        )));
    }
    warn_of_markers(signal, time, front);
    Ok(())
}

fn warn_of_unreached(gaps: usize, front: &dyn FrontEnd) {
    if gaps > 0 {
        front.warn(format!(
            "gaps in components without any reading got their channel's mean ({gaps})"
        ));
    }
}
