//! The noise level, from the median sizes of the finest details.

use std::ops::Range;

use super::frame::Frame;
use super::frames::Frames;
use super::sure::Rule;
use crate::Error;

/// The median of |z| for a standard normal z.
const NORMAL_MEDIAN: f64 = 0.674_489_750_196_081_7;
/// Fewer details than this give no usable median.
const LEAST_SAMPLE: usize = 16;
/// With fewer details on a coarser level, a single edge in the signal passes for roughness.
const LEAST_COARSE_SAMPLE: usize = 64;
/// How many times a signal's variance is taken to grow from one level to the next, at least and most.
/// The most is that of a slope in the plane, whose details grow with their clusters, 2.5 times a level.
const GROWTH: (f64, f64) = (1.6, 6.25);
/// A rise over two levels of less than this share is taken for chance.
const LEAST_RISE: f64 = 0.25;
/// Extrapolation is uncertain, so the noise is left at least this share of the finest details' variance.
const LEAST_NOISE: f64 = 0.5;
/// The smooth basis gives σ only if its details are under this share of Haar's. A smaller
/// difference is chance.
const CLEARLY_SMALLER: f64 = 0.97;
/// With a larger share of zeros among its finest details, Haar gives σ. It alone can leave flat regions
/// out, since their smooth details are small but not zero.
const MOST_ZEROS: f64 = 0.02;
/// Where a coarser level's details are this many times the finest, those may be signal for the most part.
const ROUGH: f64 = 1.5;
/// A share that changes by less than this factor over two levels is steady. The share of details that
/// straddle a jump grows with the clusters' width, by about 2.5 times in the plane.
const STEADY: f64 = 1.35;
/// In a signal of size 1, a smaller detail is the rounding of a zero.
const FLAT: f64 = 64.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(super) struct NoiseLevel {
    pub(super) sigma: f64,
    /// If not, σ may be too high.
    pub(super) is_reliable: bool,
}

/// The robust deviation of one level's details in one frame.
struct Level {
    deviation: f64,
    details: usize,
    /// The share of the details that are zero.
    zero_share: f64,
}

/// The noise in each of the `groups` of the channels of `signal`.
///
/// Signal can only enlarge the details, so σ comes from the kind of frames that leaves the least of it.
pub(super) fn estimate(
    frames: &mut Frames<'_>,
    signal: &[f64],
    channels: usize,
    groups: &[Range<usize>],
) -> Result<Vec<NoiseLevel>, Error> {
    // The first kind's noise, with the size of details that the second kind must stay under to replace it.
    let mut best: Vec<(f64, NoiseLevel)> = Vec::new();
    for kind in frames.kinds() {
        let levels = frames.measure(&kind, signal, channels, |frame, coefficients| -> Vec<_> {
            let of_group = |group: &Range<usize>| {
                finest_levels(frame, |row| &coefficients[row * channels..][group.clone()])
            };
            groups.iter().map(of_group).collect()
        })?;
        for group in 0..groups.len() {
            let (size, noise) = from_levels(levels.iter().map(|frame| &frame[group][..]));
            let zeros: f64 =
                levels.iter().filter_map(|frame| Some(frame[group].first()?.zero_share)).sum();
            let is_partly_flat = zeros > MOST_ZEROS * kind.len() as f64;
            match best.get_mut(group) {
                None => {
                    best.push((if is_partly_flat { 0.0 } else { CLEARLY_SMALLER * size }, noise))
                }
                Some((to_beat, first)) if size < *to_beat => *first = noise,
                Some(_) => {}
            }
        }
    }
    Ok(best.into_iter().map(|(_, noise)| noise).collect())
}

/// `sigma`, for a signal of the size 1, within the range in which its powers are numbers.
pub(super) fn usable(sigma: f64) -> f64 {
    sigma.clamp(f64::EPSILON, f64::MAX.cbrt())
}

/// The geometric mean of the three finest levels' deviations, and the noise in them.
///
/// Noise has one variance at every level, while a signal's grows towards the coarse ones. So where
/// the three finest levels' variances rise, that rise is extrapolated back, as a geometric series,
/// and taken off the finest.
fn from_levels<'a>(
    frames: impl ExactSizeIterator<Item = &'a [Level]> + Clone,
) -> (f64, NoiseLevel) {
    let deviation = |level: usize, least: usize| {
        let own = |levels: &[Level]| {
            levels.get(level).filter(|level| level.details >= least).map(|level| level.deviation)
        };
        Some(frames.clone().map(own).sum::<Option<f64>>()? / frames.len() as f64)
    };
    let finest = deviation(0, 0).filter(|&finest| finest > FLAT).unwrap_or(0.0);
    let is_rough =
        |level| deviation(level, LEAST_SAMPLE / 2).is_some_and(|coarser| coarser >= ROUGH * finest);
    let is_reliable = finest == 0.0 || !(is_rough(1) || is_rough(2));
    let [Some(second), Some(third)] = [1, 2].map(|level| deviation(level, LEAST_COARSE_SAMPLE))
    else {
        return (finest, NoiseLevel { sigma: finest, is_reliable });
    };
    let [finest, second, third] = [finest, second, third].map(|deviation| deviation * deviation);
    let first_rise = (second - finest).max(f64::MIN_POSITIVE);
    let growth = ((third - second) / first_rise).clamp(GROWTH.0, GROWTH.1);
    let rise = Rule::JamesStein.apply((third - finest).max(0.0), LEAST_RISE * finest);
    let variance = (finest - rise / (growth * growth - 1.0)).max(LEAST_NOISE * finest);
    ((finest * second * third).powf(1.0 / 6.0), NoiseLevel { sigma: variance.sqrt(), is_reliable })
}

/// Up to three levels from the finest, each judged by its highest bands. `coefficients` gives a row's.
fn finest_levels<'a>(frame: &Frame<'_>, coefficients: impl Fn(usize) -> &'a [f64]) -> Vec<Level> {
    let mut levels: Vec<Vec<f64>> = Vec::new();
    for bands in frame.details.chunk_by(|a, b| a.0.node_level() == b.0.node_level()).rev() {
        // A finest level with too few details is joined by the next.
        if levels.first().is_none_or(|finest| finest.len() >= LEAST_SAMPLE) {
            if levels.len() == 3 {
                break;
            }
            levels.push(Vec::new());
        }
        let sizes = levels.last_mut().expect("a level was begun");
        for (_, rows) in bands.iter().rev() {
            if sizes.len() < LEAST_SAMPLE {
                for row in frame.sample(rows) {
                    sizes.extend(
                        coefficients(row).iter().map(|value| value.abs() / frame.norm(row)),
                    );
                }
            }
        }
    }
    levels.retain(|sizes| !sizes.is_empty());
    let zero_share = |sizes: &Vec<f64>| {
        sizes.iter().filter(|&&size| size <= FLAT).count() as f64 / sizes.len() as f64
    };
    let flat_shares = flat_shares(levels.iter().map(zero_share).collect());
    let level = |(mut sizes, flat_share): (Vec<f64>, f64)| {
        let details = sizes.len();
        let middle = (((1.0 + flat_share) / 2.0 * details as f64) as usize).min(details - 1);
        let median = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
        Level { deviation: median / NORMAL_MEDIAN, details, zero_share: zero_share(&sizes) }
    };
    levels.into_iter().zip(flat_shares).map(level).collect()
}

/// The share of each level's details to leave out of its median, given the share that is zero.
///
/// A flat region has no noise, and its zero details would drag the median down. But details are also
/// zero where noisy neighbours happen to be equal, and between the jumps of a clean signal, and those
/// zeros must count. They become much rarer at coarser levels, or the other details much more common.
/// A flat region beside a noisy one keeps about the same share of the details at every level.
fn flat_shares(zero_shares: Vec<f64>) -> Vec<f64> {
    let least = zero_shares.iter().copied().fold(1.0, f64::min);
    let most = zero_shares.iter().copied().fold(0.0, f64::max);
    let is_steady = most <= STEADY * least && 1.0 - least <= STEADY * (1.0 - most);
    if is_steady { zero_shares } else { vec![least; zero_shares.len()] }
}
