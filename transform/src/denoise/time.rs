//! Denoises time steps together, in the product of the graph's frames and a DCT along time.
//!
//! Each vertex's series goes through an orthonormal DCT, whose outputs are called *components*.
//! White noise stays white, with the same σ in every component, while a signal that changes slowly
//! gathers in the first few. The components are then denoised like channels, except that:
//!
//! - components within half an octave of frequency share their thresholds ([`groups`]), since one
//!   alone has too few coefficients to choose them from;
//! - the Wiener pass averages its powers over neighbouring components ([`super::powers`]);
//! - each component's low-pass band is shrunk too, since at high frequencies even the mean over the
//!   vertices is mostly noise;
//! - one σ serves all, and is estimated from the *upper* half of the components, which has the
//!   least signal.
//!
//! The error of a guess in the gaps is treated as noise. Each pass denoises the whole signal and
//! puts the given values back, so only the gaps change. σ falls geometrically from pass to pass:
//! the early passes fix the large features, and the later ones add detail.

use std::ops::Range;

use fgt_chain::Graph;
use fgt_runtime::{largest, threads};

use super::channels::{Channels, Finding};
use super::ensemble::Ensemble;
use super::frames::Frames;
use super::noise::NoiseLevel;
use super::union::Problem;
use super::{Denoiser, noise};
use crate::Error;
use crate::dct::Dct;

/// The first pass puts a smooth estimate in the gaps, for the second to start from. More passes
/// would begin to fit the noise.
const PASSES_WITH_GAPS: usize = 2;
/// Half-octaves below this component would have too few coefficients to choose a threshold from.
const LOWEST_CUT: usize = 4;
/// This share of the vertices, those with the least energy in the upper components, is taken to
/// hold only noise there.
const QUIET_SHARE: f64 = 0.1;
/// That share of a normal distribution lies more than this many deviations below its mean.
const QUIET_DEVIATIONS: f64 = 1.281_552;
/// With fewer upper components, a vertex's energy is too uncertain to be used.
const MIN_COMPONENTS: usize = 8;
/// Noise has the same σ in all octaves. If a lower octave's estimate is this many times the highest
/// octave's, the highest probably holds signal too.
const ROUGH_IN_TIME: f64 = 1.2;
/// Beyond this many values, frames are worked on one at a time, which saves memory. Each transform
/// then has the threads to itself.
pub(super) const MANY_VALUES: usize = 1 << 22;

/// The ranges of components that share thresholds: the constant one alone, and then half-octaves.
/// For 16 steps they are 0..1, 1..4, 4..5, 5..8, 8..11 and 11..16.
fn groups(steps: usize) -> Vec<Range<usize>> {
    let halvings = (0..)
        .map(|half_octaves| (steps as f64 / 2f64.powf(f64::from(half_octaves) / 2.0)) as usize);
    let mut cuts: Vec<usize> =
        halvings.take_while(|&cut| cut >= LOWEST_CUT).chain([0, 1, steps]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// A signal as its DCT components, in the order of the frames' rows.
pub(super) struct Components<'a> {
    channels: Channels<'a>,
    dct: &'a Dct,
    values: Vec<f64>,
    /// The signal was divided by this, so that its squares neither overflow nor vanish.
    unit: f64,
    /// This mean of the scaled signal was then subtracted.
    mean: f64,
}

impl<'a> Components<'a> {
    pub(super) fn new(channels: Channels<'a>, dct: &'a Dct, signal: &[f64]) -> Self {
        let unit = largest(signal);
        let mean = signal.iter().map(|value| value / unit).sum::<f64>() / signal.len() as f64;
        let mut values = vec![0.0; signal.len()];
        for (vertex, row) in signal.chunks_exact(channels.count).enumerate() {
            let own = &mut values[channels.row(vertex) * channels.count..];
            own.iter_mut().zip(row).for_each(|(slot, value)| *slot = value / unit - mean);
        }
        dct.forward(&mut values);
        Self { channels, dct, values, unit, mean }
    }

    fn frames(&self) -> Frames<'a> {
        let threads = if self.values.len() > MANY_VALUES { 1 } else { threads::available() };
        Frames::new(self.channels.frames, threads)
    }

    /// Writes the denoised signal to `signal`, and returns the smooth frames' share in each
    /// component.
    pub(super) fn denoise(
        &self,
        denoiser: &Denoiser,
        noise: NoiseLevel,
        signal: &mut [f64],
    ) -> Result<Vec<f64>, Error> {
        let steps = self.channels.count;
        let sigmas = vec![noise::usable(noise.sigma / self.unit); steps];
        if sigmas[0] <= f64::EPSILON {
            return Ok(vec![0.0; steps]);
        }
        let problem = Problem {
            signal: &self.values,
            sigmas: &sigmas,
            reliable: &vec![noise.is_reliable; steps],
            groups: &groups(steps),
            is_time: true,
            rule: denoiser.rule,
        };
        let mut estimate = problem.solve(&mut self.frames(), denoiser.wiener)?;
        self.dct.inverse(&mut estimate.signal);
        for (vertex, row) in signal.chunks_exact_mut(steps).enumerate() {
            let own = &estimate.signal[self.channels.row(vertex) * steps..];
            for (slot, value) in row.iter_mut().zip(own) {
                *slot = (value + self.mean) * self.unit;
            }
        }
        Ok(estimate.smooth_shares)
    }

    /// Estimates σ from the upper components. `given` has NaN in the gaps, whose filled values
    /// carry no noise.
    ///
    /// There are two estimates: one from the graph's finest details, and one from the quietest
    /// vertices. Signal can only raise either, so the smaller is taken. But if the gaps hold a
    /// first guess, which was interpolated from noisy neighbours, the details understate the noise.
    /// The larger is then taken, so that the next guess is smooth.
    ///
    /// The result is not reliable if the upper components are rough on the graph, or if a lower
    /// octave gives a clearly larger σ than the highest.
    fn noise(&self, given: &[f64], is_first_guess: bool) -> Result<NoiseLevel, Error> {
        let steps = self.channels.count;
        let octave_count = if steps < MIN_COMPONENTS { 1 } else { 3 };
        let octaves: Vec<Range<usize>> =
            (0..octave_count).map(|octave| steps >> (octave + 1)..steps >> octave).collect();
        let levels = noise::estimate(&mut self.frames(), &self.values, steps, &octaves)?;
        let upper = levels[0];
        // About two standard errors of the lowest octave, which has an eighth of the values.
        let chance = 3.0 / (self.values.len() as f64 / 8.0).sqrt();
        let is_rough_in_time =
            levels[1..].iter().any(|level| level.sigma > (ROUGH_IN_TIME + chance) * upper.sigma);
        let from_details = upper.sigma / share_given(given).sqrt();
        let sigma = match self.quiet_deviation(given) {
            Some(quiet) if is_first_guess => quiet.max(from_details),
            Some(quiet) => quiet.min(from_details),
            None => from_details,
        };
        Ok(NoiseLevel {
            sigma: sigma * self.unit,
            is_reliable: upper.is_reliable && !is_rough_in_time,
        })
    }

    /// Estimates σ from the quietest vertices, or returns `None` if there are too few data.
    ///
    /// A vertex's *energy* is the mean square of its upper components. For pure noise that is σ²
    /// times a χ² variable over its degrees of freedom, so a low quantile of the energies, over the
    /// same quantile of that variable, estimates σ². Constant vertices have no noise, and are left
    /// out; so are those of which half or more is gaps.
    fn quiet_deviation(&self, given: &[f64]) -> Option<f64> {
        let steps = self.channels.count;
        let upper = steps / 2..steps;
        let energy = |(vertex, row): (usize, &[f64])| {
            let mut values = row.iter().filter(|value| !value.is_nan());
            let first = values.next()?;
            let share = share_given(row);
            let components = &self.values[self.channels.row(vertex) * steps..][upper.clone()];
            let squares: f64 = components.iter().map(|value| value * value).sum();
            (share > 0.5 && values.any(|value| value != first))
                .then(|| squares / (share * upper.len() as f64))
        };
        let mut energies: Vec<f64> =
            given.chunks_exact(steps).enumerate().filter_map(energy).collect();
        let rank = (QUIET_SHARE * energies.len() as f64) as usize;
        if energies.is_empty() || upper.len() < MIN_COMPONENTS {
            return None;
        }
        // Wilson and Hilferty's approximation to the quantile of χ² over its degrees of freedom.
        let spread = 2.0 / (9.0 * share_given(given) * upper.len() as f64);
        let of_pure_noise = (1.0 - spread - QUIET_DEVIATIONS * spread.sqrt()).powi(3);
        let quantile = *energies.select_nth_unstable_by(rank, f64::total_cmp).1;
        (of_pure_noise > 0.0).then(|| (quantile / of_pure_noise).sqrt())
    }
}

/// The share of `values` that are not gaps.
fn share_given(values: &[f64]) -> f64 {
    values.iter().filter(|value| !value.is_nan()).count() as f64 / values.len() as f64
}

/// Denoises `signal` in place. Its gaps are NaN in `given`, and hold a first guess in `signal`.
///
/// If a share p of the values is given and the gaps hold a smooth estimate, each component's noise
/// is σ·√p, from which σ can be found. The first guess is not smooth, so a signal with gaps is
/// denoised twice, and the second pass has the first one's result in its gaps.
pub(super) fn denoise(
    denoiser: &Denoiser,
    channels: Channels<'_>,
    given: &[f64],
    signal: &mut [f64],
) -> Result<Finding, Error> {
    let dct = Dct::new(channels.count);
    let mut finding = Finding {
        noise: NoiseLevel { sigma: denoiser.sigma.unwrap_or(0.0), is_reliable: true },
        smooth_share: 0.0,
    };
    let passes = if share_given(given) < 1.0 { PASSES_WITH_GAPS } else { 1 };
    for pass in 1..=passes {
        restore(given, signal);
        let components = Components::new(channels, &dct, signal);
        if denoiser.sigma.is_none() {
            finding.noise = components.noise(given, pass < passes)?;
        }
        let shares = components.denoise(denoiser, finding.noise, signal)?;
        finding.smooth_share = shares.iter().sum::<f64>() / shares.len() as f64;
    }
    Ok(finding)
}

/// Puts the values that `given` has back into `signal`.
pub(super) fn restore(given: &[f64], signal: &mut [f64]) {
    for (value, &given) in signal.iter_mut().zip(given) {
        if !given.is_nan() {
            *value = given;
        }
    }
}

const CHAINS: usize = 4;
const PASSES: usize = 24;
/// The last pass's σ, relative to the first's.
const LAST_SIGMA: f64 = 0.01;

/// The frames and the DCT for filling signals of one graph and one number of steps.
pub(crate) struct Inpainter {
    ensemble: Ensemble,
    dct: Dct,
    steps: usize,
}

impl Inpainter {
    pub(crate) fn new(graph: &Graph, steps: usize, seed: u64) -> Result<Self, Error> {
        Ok(Self { ensemble: Ensemble::of_haar(graph, CHAINS, seed)?, dct: Dct::new(steps), steps })
    }

    /// Improves the guess that `signal` holds wherever `given` is NaN. `first_sigma` is about the
    /// size of that guess's error.
    pub(crate) fn improve(
        &self,
        given: &[f64],
        signal: &mut [f64],
        first_sigma: f64,
    ) -> Result<(), Error> {
        let channels = self.ensemble.channels(self.steps);
        for pass in 0..PASSES {
            let sigma = first_sigma * LAST_SIGMA.powf(pass as f64 / (PASSES - 1) as f64);
            let noise = NoiseLevel { sigma, is_reliable: true };
            let denoiser = Denoiser::default().wiener(false);
            Components::new(channels, &self.dct, signal).denoise(&denoiser, noise, signal)?;
            restore(given, signal);
        }
        Ok(())
    }
}
