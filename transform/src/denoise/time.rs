//! Time steps together: the graph's frames times an orthonormal DCT along the channels.
//!
//! White noise stays white under the DCT, with one σ in every component, while a signal that changes
//! slowly gathers in the first few. Neighbouring components are alike, so they pool their evidence.

use std::ops::Range;

use super::Denoiser;
use super::channels::{Channels, Finding};
use super::frames::Frames;
use super::noise::{self, NoiseLevel};
use super::union::Problem;
use crate::Error;
use crate::dct::Dct;
use crate::scale::largest;

/// The second has a smooth estimate in the gaps. Further ones would begin to fit the noise.
const PASSES_WITH_GAPS: usize = 2;
/// Half-octaves below this component would have too few coefficients to choose a threshold from.
const LOWEST_CUT: usize = 4;
/// One coefficient says little of its own power, so this share is taken from its neighbours instead.
const BORROWED_POWER: f64 = 0.8;
/// Those neighbours lie within this factor of its frequency, and this many components beyond.
const REACH: (f64, usize) = (1.5, 2);
/// The quietest tenth of the vertices is taken to hold nothing but noise in the upper components. A
/// tenth of all normal values lie this many deviations below their mean.
const QUIET: (f64, f64) = (0.1, 1.281_552);
/// With fewer upper components, a vertex's energy is too uncertain to be used.
const LEAST_COMPONENTS: usize = 8;
/// Noise is the same in all octaves. Where a lower one has this many times the highest, that holds signal too.
const ROUGH_IN_TIME: f64 = 1.2;
/// Beyond this many values, frames are worked on one at a time, which saves memory. Each transform
/// then has the threads to itself.
pub(super) const MANY_VALUES: usize = 1 << 22;

/// Runs of components: the constant one, and then half-octaves.
fn groups(steps: usize) -> Vec<Range<usize>> {
    let halvings = (0..)
        .map(|half_octaves| (steps as f64 / 2f64.powf(f64::from(half_octaves) / 2.0)) as usize);
    let mut cuts: Vec<usize> =
        halvings.take_while(|&cut| cut >= LOWEST_CUT).chain([0, 1, steps]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// Mixes each of one coefficient's `powers`, but that of the constant component, with its neighbours'
/// mean. `sums` is scratch space.
pub(super) fn share_powers(powers: &mut [f64], sums: &mut Vec<f64>) {
    // Summed from the top, where the powers are small, so that the large ones swamp none of them.
    sums.clear();
    sums.resize(powers.len() + 1, 0.0);
    for component in (1..powers.len()).rev() {
        sums[component] = sums[component + 1] + powers[component];
    }
    let (factor, beyond) = REACH;
    let count = powers.len();
    for (component, power) in powers.iter_mut().enumerate().skip(1) {
        let start = ((component as f64 / factor) as usize).saturating_sub(beyond).max(1);
        let end = ((component as f64 * factor) as usize + beyond + 1).min(count);
        let mean = (sums[start] - sums[end]) / (end - start) as f64;
        *power += BORROWED_POWER * (mean - *power);
    }
}

/// A signal as its DCT components, in the order of the frames' rows.
pub(super) struct Components<'a> {
    channels: Channels<'a>,
    dct: &'a Dct,
    values: Vec<f64>,
    /// The signal was divided by the unit, so that squares stay in range; then its mean was taken off.
    unit: f64,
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
        let threads =
            if self.values.len() > MANY_VALUES { 1 } else { rayon::current_num_threads() };
        Frames::new(self.channels.frames, threads)
    }

    /// Writes the denoised signal to `signal`, and returns the smooth frames' share in each component.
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
            row.iter_mut()
                .zip(own)
                .for_each(|(slot, value)| *slot = (value + self.mean) * self.unit);
        }
        Ok(estimate.smooth_shares)
    }

    /// Signal can only raise an estimate, so the smaller of two is taken, both from the upper half of the
    /// components. It is in doubt if the signal is rough in space there, or if the estimates still fall
    /// from octave to octave. `given` has NaN in the gaps, whose filled values carry no noise.
    ///
    /// A first guess in the gaps is made from noisy neighbours, and so hides noise from the details. Then
    /// the larger estimate is taken, so that the next guess is smooth.
    fn noise(&self, given: &[f64], is_first_guess: bool) -> Result<NoiseLevel, Error> {
        let steps = self.channels.count;
        let octaves = (0..if steps < LEAST_COMPONENTS { 1 } else { 3 })
            .map(|octave| steps >> (octave + 1)..steps >> octave);
        let levels =
            noise::estimate(&mut self.frames(), &self.values, steps, &octaves.collect::<Vec<_>>())?;
        let upper = levels[0];
        // About two standard errors of the lowest octave, which has an eighth of the values.
        let chance = 3.0 / (self.values.len() as f64 / 8.0).sqrt();
        let is_rough_in_time =
            levels[1..].iter().any(|level| level.sigma > (ROUGH_IN_TIME + chance) * upper.sigma);
        let from_details = upper.sigma / share_given(given).sqrt();
        let pick = if is_first_guess { f64::max } else { f64::min };
        let sigma =
            self.quiet_deviation(given).map_or(from_details, |quiet| pick(quiet, from_details));
        Ok(NoiseLevel {
            sigma: sigma * self.unit,
            is_reliable: upper.is_reliable && !is_rough_in_time,
        })
    }

    /// The noise's deviation at the quietest vertices. Constant ones have none, and are left out; so are
    /// those that are mostly gaps.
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
        let (share, deviations) = QUIET;
        let rank = (share * energies.len() as f64) as usize;
        if energies.is_empty() || upper.len() < LEAST_COMPONENTS {
            return None;
        }
        // The same quantile of χ² over its degrees of freedom, after Wilson and Hilferty.
        let spread = 2.0 / (9.0 * share_given(given) * upper.len() as f64);
        let of_pure_noise = (1.0 - spread - deviations * spread.sqrt()).powi(3);
        let quantile = *energies.select_nth_unstable_by(rank, f64::total_cmp).1;
        (of_pure_noise > 0.0).then(|| (quantile / of_pure_noise).sqrt())
    }
}

fn share_given(values: &[f64]) -> f64 {
    values.iter().filter(|value| !value.is_nan()).count() as f64 / values.len() as f64
}

/// Denoises `signal`, whose gaps are NaN in `given` and hold a first guess here.
///
/// Only the share p of given values carries noise, so each component has the deviation σ·√p once the
/// gaps hold a smooth estimate. So they are filled again from a first one.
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
    signal
        .iter_mut()
        .zip(given)
        .filter(|pair| !pair.1.is_nan())
        .for_each(|(value, &given)| *value = given);
}
