//! Time steps together: the graph's frames times an orthonormal DCT along the channels.
//!
//! White noise stays white under the DCT, with one σ in every component, while a signal that changes
//! slowly gathers in the first few.

use super::Denoiser;
use super::channels::Channels;
use super::noise::{Noise, ROUGH};
use crate::Error;
use crate::dct::Dct;
use crate::scale::largest;

/// The second has a smooth estimate in the gaps. Further ones would begin to fit the noise.
const PASSES_WITH_GAPS: usize = 2;

/// Runs `work` on the DCT components, in units in which their sums cannot overflow.
pub(super) fn on_components<T>(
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
    let present = given.iter().filter(|value| !value.is_nan()).count();
    let root_share = (present as f64 / given.len() as f64).sqrt();
    let mut noise = Noise { sigma: denoiser.sigma.unwrap_or(0.0), is_reliable: true };
    if denoiser.sigma == Some(0.0) {
        return Ok(noise);
    }
    let passes = if root_share < 1.0 { PASSES_WITH_GAPS } else { 1 };
    for _ in 0..passes {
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

/// Puts the values that `given` has back into `signal`.
pub(super) fn restore(given: &[f64], signal: &mut [f64]) {
    signal
        .iter_mut()
        .zip(given)
        .filter(|pair| !pair.1.is_nan())
        .for_each(|(value, &given)| *value = given);
}
