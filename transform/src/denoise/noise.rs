//! Estimates the noise's standard deviation σ from the finest details.
//!
//! White noise gives the details of every level the same deviation σ. A signal adds little to most
//! of the finest details, so their median magnitude, over that of a standard normal variable,
//! estimates σ. The median ignores the few large details at a signal's jumps. Call that quotient a
//! level's *deviation*. Three corrections follow:
//!
//! 1. A flat region, such as masked zeros, has no noise. Its zero details are left out of the
//!    median ([`flat_shares`]).
//! 2. A signal's own details grow towards coarser levels, and noise's do not. The growth over the
//!    three finest levels tells how much of the finest level's variance is signal, and that part is
//!    subtracted ([`from_levels`]).
//! 3. Signal can only enlarge the details. So σ is taken from the smooth frames if their details
//!    are clearly smaller than the blocky frames' ([`estimate`]).
//!
//! For example, let the three finest levels have the variances 1.5, 3 and 9. They rise by 1.5 and
//! then by 6, so the signal's part grows fourfold with each level: 0.5, 2 and 8. That leaves σ²
//! = 1. (The code shrinks the rise a little, since some of it may be chance, and finds 1.001.)
//! So steep a rise also marks the estimate as not reliable.

use std::ops::Range;

use super::frame::Frame;
use super::frames::Frames;
use super::sure::Rule;
use crate::Error;

/// The median of |z| for a standard normal z.
const NORMAL_MEDIAN: f64 = 0.674_489_750_196_081_7;
/// Fewer details than this give no usable median.
const MIN_SAMPLE: usize = 16;
/// A coarser level needs this many details to be extrapolated from. With fewer, a single jump in
/// the signal could move their median.
const MIN_COARSE_SAMPLE: usize = 64;
/// The least factor by which a signal's variance is taken to grow from one level to the next.
const MIN_GROWTH: f64 = 1.6;
/// The largest such factor. It is that of a slope in the plane, whose details grow in proportion to
/// their clusters' masses, and so 2.5 times a level.
const MAX_GROWTH: f64 = 6.25;
/// A rise in variance over two levels is put down to chance if it is under this share of the finest
/// level's variance.
const MIN_RISE: f64 = 0.25;
/// Extrapolation is uncertain, so at least this share of the finest level's variance always counts
/// as noise.
const MIN_NOISE: f64 = 0.5;
/// The smooth frames give σ only if their details are under this share of the blocky frames'. A
/// smaller difference may be chance.
const CLEARLY_SMALLER: f64 = 0.97;
/// If a larger share of the blocky frames' finest details is zero, those frames give σ. Only they
/// can leave flat regions out, since a smooth basis's details there are small but not zero.
const MAX_ZEROS: f64 = 0.02;
/// If the second or third level's deviation is this many times the finest's, the signal counts as
/// rough: its finest details may be mostly signal too.
const ROUGH: f64 = 1.5;
/// A share of the details counts as steady if it changes by at most this factor over the three
/// levels. For comparison, the share that straddles a jump grows with the clusters' width, by about
/// 2.5 times over those levels in the plane.
const STEADY: f64 = 1.35;
/// In a signal that is scaled to at most 1, a detail this small is zero up to rounding.
const FLAT: f64 = 64.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(super) struct NoiseLevel {
    pub(super) sigma: f64,
    /// False if the signal is rough, so that σ may be too high.
    pub(super) is_reliable: bool,
}

/// The statistics of one level's details in one frame.
struct Level {
    /// Their median magnitude, over [`NORMAL_MEDIAN`].
    deviation: f64,
    /// The number of details in the sample.
    details: usize,
    /// The share of the details that are zero.
    zero_share: f64,
}

/// The noise in each of the `groups` of channels. The channels of a group are pooled, and `signal`
/// must be scaled to about 1.
pub(super) fn estimate(
    frames: &mut Frames<'_>,
    signal: &[f64],
    channels: usize,
    groups: &[Range<usize>],
) -> Result<Vec<NoiseLevel>, Error> {
    // For each group: the size of details that the second kind of frames must stay under to be
    // preferred, and the estimate so far.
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
            let is_partly_flat = zeros > MAX_ZEROS * kind.len() as f64;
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

/// Clamps the `sigma` of a signal that is scaled to 1, so that its square and its reciprocal
/// neither overflow nor vanish.
pub(super) fn usable(sigma: f64) -> f64 {
    sigma.clamp(f64::EPSILON, f64::MAX.cbrt())
}

/// Estimates the noise from each frame's finest levels, whose deviations are averaged over the
/// frames. The first result is the size by which two kinds of frames are compared: the geometric
/// mean of the three deviations, or the finest alone if the others have too few details.
///
/// The model is that level k = 0, 1, 2 has the variance σ² + s·gᵏ, where s is the signal's part at
/// the finest level and g its growth. The ratio of the two rises gives g. The whole rise is s·(g² −
/// 1), which gives s, and so σ².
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
        |level| deviation(level, MIN_SAMPLE / 2).is_some_and(|coarser| coarser >= ROUGH * finest);
    let is_reliable = finest == 0.0 || !(is_rough(1) || is_rough(2));
    let [Some(second), Some(third)] = [1, 2].map(|level| deviation(level, MIN_COARSE_SAMPLE))
    else {
        return (finest, NoiseLevel { sigma: finest, is_reliable });
    };
    let [finest, second, third] = [finest, second, third].map(|deviation| deviation * deviation);
    let first_rise = (second - finest).max(f64::MIN_POSITIVE);
    let growth = ((third - second) / first_rise).clamp(MIN_GROWTH, MAX_GROWTH);
    let rise = Rule::JamesStein.apply((third - finest).max(0.0), MIN_RISE * finest);
    let variance = (finest - rise / (growth * growth - 1.0)).max(MIN_NOISE * finest);
    ((finest * second * third).powf(1.0 / 6.0), NoiseLevel { sigma: variance.sqrt(), is_reliable })
}

/// The statistics of up to three levels of `frame`, finest first. `coefficients` gives the values
/// in one row.
///
/// A level with several bands is judged by its highest, which has the least signal. Lower bands are
/// added only while the sample is too small.
fn finest_levels<'a>(frame: &Frame<'_>, coefficients: impl Fn(usize) -> &'a [f64]) -> Vec<Level> {
    let mut levels: Vec<Vec<f64>> = Vec::new();
    for bands in frame.details.chunk_by(|a, b| a.0.node_level() == b.0.node_level()).rev() {
        // A finest level with too few details is joined by the next.
        if levels.first().is_none_or(|finest| finest.len() >= MIN_SAMPLE) {
            if levels.len() == 3 {
                break;
            }
            levels.push(Vec::new());
        }
        let sizes = levels.last_mut().expect("a level was begun");
        for (_, rows) in bands.iter().rev() {
            if sizes.len() < MIN_SAMPLE {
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
        // The zeros that are left out sort first, so this is the median of the others.
        let middle = (((1.0 + flat_share) / 2.0 * details as f64) as usize).min(details - 1);
        let median = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
        Level { deviation: median / NORMAL_MEDIAN, details, zero_share: zero_share(&sizes) }
    };
    levels.into_iter().zip(flat_shares).map(level).collect()
}

/// The share of each level's details to leave out of its median, given the share that is zero.
///
/// A flat region has no noise, and its zero details would drag the median down. But zeros have two
/// other causes, and those must count: noisy neighbours that happen to be equal, and the constant
/// pieces of a clean signal. The levels tell them apart. Chance ties become much rarer at coarser
/// levels, and a clean signal's jumps touch a much larger share of the details there. A flat region
/// beside a noisy one keeps about the same share at every level.
///
/// So all zeros are left out if their share is steady. Otherwise only the least share that any
/// level has is left out.
fn flat_shares(zero_shares: Vec<f64>) -> Vec<f64> {
    let least = zero_shares.iter().copied().fold(1.0, f64::min);
    let most = zero_shares.iter().copied().fold(0.0, f64::max);
    let is_steady = most <= STEADY * least && 1.0 - least <= STEADY * (1.0 - most);
    if is_steady { zero_shares } else { vec![least; zero_shares.len()] }
}
