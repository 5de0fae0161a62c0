//! Fills gaps in time steps by iterated shrinkage.
//!
//! The error of a guess in the gaps is treated as noise. Each pass denoises the whole signal and
//! puts the given values back, so only the gaps change. σ falls geometrically from pass to pass:
//! the early passes fix the large features, and the later ones add detail.

use fgt_chain::Graph;

use super::Denoiser;
use super::ensemble::Ensemble;
use super::noise::NoiseLevel;
use super::time::{Components, restore};
use crate::Error;
use crate::dct::Dct;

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
            Components::new(channels, &self.dct, signal).denoise(
                &Denoiser::default().wiener(false),
                NoiseLevel { sigma, is_reliable: true },
                signal,
            )?;
            restore(given, signal);
        }
        Ok(())
    }
}
