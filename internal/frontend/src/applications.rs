//! Denoising, filling and compression.

use std::sync::Arc;

use fgt_formats::Signal;
use fgt_formats::internal::with_only_given_steps;
use fgt_transform::chain::{Distance, derive_seed};
use fgt_transform::internal::{basis_counts, in_two_passes, may_be_counts};
use fgt_transform::{
    BasisKind, Budget, Compressed, Denoised, Denoiser, Filled, Filler, Graph, Noise, Rule,
    Transform,
};

use crate::error::{exclude, invalid};
use crate::markers::warn_of_markers;
use crate::{ChainOptions, Depth, FrontEnd, Result};

/// The default number of chains that denoising averages over.
pub const DEFAULT_CHAINS: usize = 16;
/// The default share of the coefficients that compression keeps.
pub const DEFAULT_KEEP: f64 = 0.05;

/// The options of denoising, other than the chain's.
pub struct DenoiseOptions {
    /// The noise's standard deviation, or `None` to estimate it.
    pub sigma: Option<f64>,
    /// The number of chains to average over, unless the user supplies a chain.
    pub chains: usize,
    /// The shrinkage rule.
    pub rule: Rule,
    /// Whether to run the Wiener pass.
    pub wiener: bool,
    /// Whether the channels are time steps.
    pub time: bool,
    /// The kind of noise.
    pub noise: Noise,
    /// Whether to run a second pass, on chains that follow the first estimate.
    pub guided: bool,
}

impl DenoiseOptions {
    /// The number of chains that are used.
    pub fn chain_count(&self, graph: &Graph, chain: &ChainOptions) -> usize {
        if chain.is_given() {
            self.chains_asked_for(chain)
        } else {
            basis_counts(self.chains, graph.vertex_count()).0
        }
    }

    fn chains_asked_for(&self, chain: &ChainOptions) -> usize {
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
    exclude(front, ("guided", options.guided), &[("chain", chain.chain.is_some())])?;
    let is_fraction = |value: &f64| value.fract() > 0.0;
    if options.noise == Noise::Poisson && signal.values().iter().any(is_fraction) {
        front.warn(format!(
            "{} is for counts, but some values are not whole numbers; the result is smoothed as if their variance were their mean, and can be 0.2 too high",
            front.setting("noise", "poisson")
        ));
    }
    let chains = options.chains_asked_for(chain);
    let mut denoiser = Denoiser::default()
        .chains(chains)
        .rule(options.rule)
        .wiener(options.wiener)
        .time(options.time)
        .noise(options.noise);
    if let Some(sigma) = options.sigma {
        denoiser = denoiser.sigma(sigma);
    }
    let (values, channels) = (signal.values(), signal.channels());
    let on_given_chains = |graph: &Graph, seed| -> Result<Denoised> {
        let transforms = transforms(graph, chains, chain, seed, front)?;
        Ok(denoiser.apply_with_gaps(graph, &transforms, values, channels, seed)?)
    };
    let denoised = match (chain.is_given(), options.guided) {
        (true, true) => in_two_passes(graph, seed, options.noise, on_given_chains)?,
        (true, false) => on_given_chains(graph, seed)?,
        (false, guided) => {
            denoiser.clone().guided(guided).denoise(graph, values, channels, seed)?
        }
    };
    warn_of_unreached(denoised.unreached, front);
    warn_of_unreliable_sigma(&denoised, signal, options.time, front);
    Ok(denoised)
}

/// Builds a transform on each of `chains` chains. If the user names a basis, all use that one.
/// Otherwise half of them, rounded down, use the smooth basis and the rest use Haar.
fn transforms(
    graph: &Graph,
    chains: usize,
    options: &ChainOptions,
    seed: u64,
    front: &dyn FrontEnd,
) -> Result<Vec<Transform>> {
    let coarsening = options.coarsening(Depth::ToRoot, front)?;
    let plan = |kind: BasisKind, chains: usize, seed: u64| {
        let basis =
            |own_seed| Ok(kind.build(&*options.build(graph, &coarsening, own_seed, None)?)?);
        Denoiser::default().chains(chains).plan_with(graph, seed, basis)
    };
    let smooth = if options.basis.is_some() { 0 } else { chains / 2 };
    BasisKind::Smooth.ensure_fits(graph.vertex_count(), smooth)?;
    let mut transforms = plan(options.kind(graph, chains - smooth, front)?, chains - smooth, seed)?;
    if smooth > 0 {
        transforms.extend(plan(BasisKind::Smooth, smooth, derive_seed(seed, chains as u64))?);
    }
    Ok(transforms)
}

/// Warns of the channels whose estimate of σ is unreliable. Either it is near 0 on what may be
/// counts, or it may be too high.
fn warn_of_unreliable_sigma(
    denoised: &Denoised,
    signal: &Signal,
    time: bool,
    front: &dyn FrontEnd,
) {
    if denoised.is_reliable() {
        return;
    }
    let channels = signal.channels();
    let is_counts = |channel: &usize| {
        let (first, step) = if time { (0, 1) } else { (*channel, channels) };
        let values = signal.values()[first..].iter().step_by(step).copied();
        may_be_counts(denoised.sigmas[*channel], values)
    };
    // Time steps share one estimate.
    let estimates = if time { 1 } else { channels };
    let doubtful = (0..estimates).filter(|&channel| !denoised.reliable[channel]);
    let (unchanged, overestimated): (Vec<usize>, Vec<usize>) = doubtful.partition(is_counts);
    let scope = |count: usize| match time || count == channels {
        true => String::new(),
        false => format!(" in {count} of {channels} channels"),
    };
    if !unchanged.is_empty() {
        front.warn(format!(
            "σ came out as 0 or nearly so{}, and little or nothing was removed, but the values are whole numbers; if they are counts, use {}",
            scope(unchanged.len()),
            front.setting("noise", "poisson")
        ));
    }
    if !overestimated.is_empty() {
        front.warn(format!(
            "σ may be too high{}: the signal varies at the finest scales too, or has few readings, and is then hard to tell from noise. The estimate is often good all the same, but treat it as an upper bound. {:.1}% of the variance was removed; if you know the noise's deviation, give it with {}",
            scope(overestimated.len()),
            100.0 * denoised.removed_variance(signal.values()),
            front.option("sigma")
        ));
    }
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
    let has_no_value = |row: &&[f64]| row.iter().all(|value| value.is_nan());
    let empty_vertices =
        signal.values().chunks_exact(signal.channels()).filter(has_no_value).count();
    if time && empty_vertices > 0 && filled.validation_rmse.is_some() {
        front.warn(format!(
            "validation_rmse is uncertain, since some vertices have no value at any step ({empty_vertices}); their error can only be judged from other vertices"
        ));
    }
    let steps = signal.channels();
    let is_empty =
        |&step: &usize| signal.values()[step..].iter().step_by(steps).all(|own| own.is_nan());
    let outside =
        (0..steps).take_while(is_empty).count() + (0..steps).rev().take_while(is_empty).count();
    if outside > 0 {
        front.warn(format!("steps before the first value or after the last were extrapolated ({outside}), and validation_rmse does not cover them; their error can be far larger"));
    }
    if filled.clipped > 0 {
        front.warn(format!("values were clipped to the range of the given ones ({}), and validation_rmse does not cover them; a rise or fall beyond that range is not followed", filled.clipped));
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

/// The number of missing values, not counting time steps that the input lacked altogether. A
/// complex value counts once, though it is two channels.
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
    if !time && let Some(channel) = (0..channels).find(is_empty) {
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

/// Warns of the `gaps` that lie in components of the graph where their channel has no value.
fn warn_of_unreached(gaps: usize, front: &dyn FrontEnd) {
    if gaps > 0 {
        front.warn(format!(
            "gaps in components without any reading got their channel's mean ({gaps})"
        ));
    }
}

/// The default number of nearest neighbours that each point is joined to.
pub const DEFAULT_NEIGHBOURS: usize = 8;

/// As [`Graph::from_points`], with a warning if the graph is not connected.
pub fn graph_from_points(
    coordinates: &[f64],
    distance: Distance,
    neighbours: usize,
    front: &dyn FrontEnd,
) -> Result<Graph> {
    let graph = Graph::from_points(coordinates, distance, neighbours)?;
    let mut points: Vec<&[f64]> =
        coordinates.chunks(coordinates.len() / graph.vertex_count()).collect();
    points.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    let repeats = points.windows(2).filter(|pair| pair[0] == pair[1]).count();
    if 4 * repeats >= points.len() {
        front.warn(format!(
            "{repeats} points lie exactly on others, and were joined to them; if they are of several samples, make a graph of each"
        ));
    }
    let components = graph.components().count();
    if components > 1 {
        let option = front.option("neighbours");
        front.warn(format!(
            "the graph has {components} components; a larger {option} may join them"
        ));
    }
    Ok(graph)
}

/// The edges that a figure draws, which are all but the self-loops.
pub fn links(graph: &Graph) -> Arc<[[u32; 2]]> {
    let edges = graph.edges().filter(|edge| edge.0 != edge.1);
    edges.map(|(from, to, _)| [from as u32, to as u32]).collect()
}
