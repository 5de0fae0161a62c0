//! Time steps together: the graph's frames times an orthonormal DCT along the channels.
//!
//! White noise stays white under the DCT, with one σ in every component, while a signal that changes
//! slowly gathers in the first few.

use fgt_chain::Graph;

use super::Denoiser;
use super::channels::Channels;
use super::ensemble::Ensemble;
use super::noise::{Noise, ROUGH};
use crate::Error;
use crate::compress::largest;
use crate::dct::Dct;

/// The second has a smooth estimate in the gaps. Further ones would begin to fit the noise.
const PASSES_WITH_GAPS: usize = 2;
/// The chains, the steps and the last noise level, relative to the first, of filling by shrinkage.
const FILL_CHAINS: usize = 4;
const FILL_STEPS: usize = 24;
const LAST_LEVEL: f64 = 0.01;

/// Runs `work` on the DCT components, in units in which their sums cannot overflow.
fn on_components<T>(
    dct: &Dct,
    signal: &mut [f64],
    work: impl FnOnce(&mut [f64], f64) -> Result<T, Error>,
) -> Result<T, Error> {
    let unit = largest(signal);
    signal.iter_mut().for_each(|value| *value /= unit);
    dct.forward(signal);
    let result = work(signal, unit)?;
    dct.inverse(signal);
    signal.iter_mut().for_each(|value| *value *= unit);
    Ok(result)
}

/// Signal raises a component's estimate, so the lower quartile of them is taken for all. It is in doubt
/// if the signal is rough in space there, or if the estimates still fall from octave to octave.
fn common_noise(channels: Channels<'_>, components: &mut [f64]) -> Result<Noise, Error> {
    let noises = channels.process(components, None)?;
    let sorted = |noises: &[Noise]| {
        let mut noises = noises.to_vec();
        noises.sort_by(|a, b| a.sigma.total_cmp(&b.sigma));
        noises
    };
    let median_of_octave = |octave: usize| {
        let own = sorted(&noises[noises.len() >> (octave + 1)..noises.len() >> octave]);
        own.get(own.len() / 2).map_or(0.0, |noise| noise.sigma)
    };
    let is_rough_in_time = noises.len() >= 8
        && median_of_octave(1).max(median_of_octave(2)) > ROUGH * median_of_octave(0);
    let ascending = sorted(&noises);
    let lower_half = &ascending[..noises.len().div_ceil(2)];
    let is_rough_in_space =
        2 * lower_half.iter().filter(|noise| noise.is_reliable).count() <= lower_half.len();
    Ok(Noise {
        sigma: ascending[(noises.len() - 1) / 4].sigma,
        is_reliable: !(is_rough_in_time || is_rough_in_space),
    })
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
) -> Result<Noise, Error> {
    let dct = Dct::new(channels.count);
    let root_share =
        (given.iter().filter(|value| !value.is_nan()).count() as f64 / given.len() as f64).sqrt();
    let mut noise = Noise { sigma: denoiser.sigma.unwrap_or(0.0), is_reliable: true };
    if denoiser.sigma == Some(0.0) {
        return Ok(noise);
    }
    for _ in 0..if root_share < 1.0 { PASSES_WITH_GAPS } else { 1 } {
        restore(given, signal);
        on_components(&dct, signal, |components, unit| {
            if denoiser.sigma.is_none() {
                noise = common_noise(channels, components)?;
                noise.sigma *= unit / root_share;
            }
            channels.process(components, Some(&denoiser.clone().sigma(noise.sigma / unit)))
        })?;
    }
    Ok(noise)
}

fn restore(given: &[f64], signal: &mut [f64]) {
    signal
        .iter_mut()
        .zip(given)
        .filter(|pair| !pair.1.is_nan())
        .for_each(|(value, &given)| *value = given);
}

/// Fills gaps by shrinking again and again, at falling thresholds, with the given values put back each time.
pub(crate) struct Inpainter {
    ensemble: Ensemble,
    dct: Dct,
    steps: usize,
}

impl Inpainter {
    pub(crate) fn new(graph: &Graph, steps: usize, seed: u64) -> Result<Self, Error> {
        Ok(Self { ensemble: Ensemble::new(graph, FILL_CHAINS, seed)?, dct: Dct::new(steps), steps })
    }

    /// `signal` holds a first guess where `given` is NaN, which may be off by about `level`.
    pub(crate) fn improve(
        &self,
        given: &[f64],
        signal: &mut [f64],
        level: f64,
    ) -> Result<(), Error> {
        let channels = self.ensemble.channels(self.steps);
        for step in 0..FILL_STEPS {
            let sigma = level * LAST_LEVEL.powf(step as f64 / (FILL_STEPS - 1) as f64);
            on_components(&self.dct, signal, |components, unit| {
                channels.process(
                    components,
                    Some(&Denoiser::default().wiener(false).sigma(sigma / unit)),
                )
            })?;
            restore(given, signal);
        }
        Ok(())
    }
}
