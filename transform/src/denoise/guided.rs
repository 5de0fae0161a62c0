//! A second pass, on chains that follow the jumps of a first estimate.
//!
//! The first pass's chains are blind to the signal, so their clusters straddle its jumps. Weakening
//! the edges along which its estimate changes much makes new clusters end at those jumps. The
//! original signal is then denoised again. Chains that follow noise would cost a smooth signal a
//! little, so the result is drawn back towards the first estimate by half of its smooth share.

use fgt_chain::internal::reweighted;
use fgt_chain::{Graph, derive_seed};

use super::counts::root;
use super::{Denoised, Noise};

/// An edge's weight falls by the factor e where the squared difference along it is this many times
/// σ², plus [`OF_MEDIAN`] times its median over the edges. The latter spares a steep, smooth signal.
const OF_VARIANCE: f64 = 6.0;
const OF_MEDIAN: f64 = 75.0;
/// Every edge keeps this share of its weight, so that the graph does not fall apart.
const LEAST_SHARE: f64 = 1e-4;

/// Runs `denoise` on `graph`, and again with another seed on the weights that its result suggests.
pub fn in_two_passes<E>(
    graph: &Graph,
    seed: u64,
    noise: Noise,
    denoise: impl Fn(&Graph, u64) -> Result<Denoised, E>,
) -> Result<Denoised, E> {
    let first = denoise(graph, seed)?;
    let mut second = denoise(&following(graph, &first, noise), derive_seed(seed, u64::MAX))?;
    let share = first.smooth_share / 2.0;
    for (value, &first) in second.signal.iter_mut().zip(&first.signal) {
        // Halving keeps the difference from overflowing.
        *value += 2.0 * share * (first / 2.0 - *value / 2.0);
    }
    Ok(second)
}

/// `graph` with the edges weakened along which the `first` estimate jumps.
fn following(graph: &Graph, first: &Denoised, noise: Noise) -> Graph {
    let channels = first.sigmas.len();
    let stable = |value: f64| if noise == Noise::Poisson { root(value) } else { value };
    // A channel without noise was left as it is, and has no say.
    let noisy = Vec::from_iter((0..channels).filter(|&channel| first.sigmas[channel] > 0.0));
    let mean_square = |from: usize, to: usize| {
        let square = |&channel: &usize| {
            let [one, other] = [from, to].map(|end| stable(first.signal[end * channels + channel]));
            ((one - other) / first.sigmas[channel]).powi(2)
        };
        (noisy.iter().map(square).sum::<f64>() / noisy.len().max(1) as f64).min(1e300)
    };
    let links = graph.edges().filter(|edge| edge.0 != edge.1);
    let mut squares: Vec<f64> = links.map(|(from, to, _)| mean_square(from, to)).collect();
    let middle = squares.len() / 2;
    if squares.is_empty() {
        return graph.clone();
    }
    let scale = OF_VARIANCE + OF_MEDIAN * *squares.select_nth_unstable_by(middle, f64::total_cmp).1;
    reweighted(graph, |from, to, weight| {
        let share = LEAST_SHARE + (1.0 - LEAST_SHARE) * (-mean_square(from, to) / scale).exp();
        (share * weight).max(f64::MIN_POSITIVE)
    })
}
