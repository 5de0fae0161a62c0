mod noise;
mod sure;
mod union;

use std::sync::Arc;

use fgt_basis::{Basis, Haar};
use fgt_chain::{Chain, Clusterer, Coarsening, Graph, Matching, derive_seed, memory};
use fgt_filters::Bank;

pub use self::sure::Rule;
use self::union::{Frame, in_batches};
use crate::compress::largest;
use crate::error::{check_finite, check_length};
use crate::{Domain, Error, Transform};

/// A plan, its norms and its two estimates, rounded up.
const BYTES_PER_COEFFICIENT: f64 = 40.0;

/// Removes white noise by shrinking detail coefficients, averaged over several chains.
///
/// A union of tight frames is tight, and the block edges of any one chain average out in it. Each
/// band's threshold is chosen by SURE and scaled by each framelet's norm; a second, empirical Wiener
/// pass then uses that estimate. Channels are treated one by one and keep their means. A constant
/// channel, and any with σ = 0, comes back unchanged. Time is linear in the edges and the chains.
///
/// ```
/// use fgt_transform::{Denoiser, Family};
///
/// let graph = "grid".parse::<Family>()?.generate(400, 0)?.graph;
/// let noisy: Vec<f64> = (0..400).map(|i| f64::from(i / 200) + 0.2 * f64::from(i * i).sin()).collect();
/// let denoised = Denoiser::default().denoise(&graph, &noisy, 1, 0)?;
/// assert!((denoised.signal[399] - 1.0).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Denoiser {
    chains: usize,
    sigma: Option<f64>,
    rule: Rule,
    wiener: bool,
}

/// The result of a [`Denoiser`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Denoised {
    /// The estimate of the clean signal.
    pub signal: Vec<f64>,
    /// Each channel's noise deviation, as given or as estimated.
    pub sigmas: Vec<f64>,
}

impl Default for Denoiser {
    fn default() -> Self {
        Self { chains: 16, sigma: None, rule: Rule::default(), wiener: true }
    }
}

impl Denoiser {
    /// The number of chains to average over; default 16.
    #[must_use]
    pub fn chains(self, chains: usize) -> Self {
        Self { chains, ..self }
    }

    /// The noise's standard deviation. By default it is estimated from the median sizes of the three
    /// finest levels' details; for a signal that is itself rough, that comes out high.
    #[must_use]
    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    /// The shrinkage rule; default [`Rule::JamesStein`].
    #[must_use]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Whether to run the Wiener pass; default true.
    #[must_use]
    pub fn wiener(self, wiener: bool) -> Self {
        Self { wiener, ..self }
    }

    /// Denoises `signal` on [`Matching`] chains that go down to the root.
    ///
    /// # Errors
    /// As [`Denoiser::plan`] and [`Denoiser::apply`].
    pub fn denoise(
        &self,
        graph: &Graph,
        signal: &[f64],
        channels: usize,
        seed: u64,
    ) -> Result<Denoised, Error> {
        self.check(graph.vertex_count(), signal, channels)?;
        self.apply(
            &self.plan(graph, &Matching::default(), &Coarsening::to_root(), seed)?,
            signal,
            channels,
        )
    }

    /// Builds the chains in parallel, each from a seed of its own, and a Haar transform on each.
    ///
    /// # Errors
    /// No chains; too little memory; and as [`Chain::build`].
    pub fn plan(
        &self,
        graph: &Graph,
        clusterer: &dyn Clusterer,
        coarsening: &Coarsening,
        seed: u64,
    ) -> Result<Vec<Transform>, Error> {
        self.plan_with(graph, seed, |seed| {
            Ok(Arc::new(Haar::new(&Chain::build(graph, clusterer, coarsening, seed)?)))
        })
    }

    /// As [`Denoiser::plan`], with the bases that `build` makes from each chain's seed.
    ///
    /// # Errors
    /// No chains; too little memory; and whatever `build` returns.
    pub fn plan_with(
        &self,
        graph: &Graph,
        seed: u64,
        build: impl Fn(u64) -> Result<Arc<dyn Basis>, Error> + Sync,
    ) -> Result<Vec<Transform>, Error> {
        let (chains, vertices) = (self.chains, graph.vertex_count());
        if chains == 0 {
            return Err(Error::Parameter("denoising needs at least 1 chain, not 0".into()));
        }
        let plan = |&chain: &u64| {
            Transform::decimated(build(derive_seed(seed, chain))?, &Bank::sharp())?
                .in_domain(Domain::Spectral)
        };
        // Even a tiny graph's plan has a fixed part, worth some hundred vertices.
        let ensure_fits = |coefficients: usize| {
            let bytes = BYTES_PER_COEFFICIENT * (coefficients + 200) as f64 * chains as f64;
            memory::ensure(bytes, || {
                format!("denoising with {chains} chains on {vertices} vertices")
            })
        };
        ensure_fits(vertices)?;
        // The first plans show how deep the chains are.
        let numbers: Vec<u64> = (0..chains as u64).collect();
        let (first, others) = numbers.split_at(rayon::current_num_threads().min(chains));
        let mut transforms = in_batches(first, plan)?;
        ensure_fits(transforms[0].coefficient_count())?;
        transforms.extend(in_batches(others, plan)?);
        Ok(transforms)
    }

    /// Denoises `signal` in the union of any transforms of its graph.
    ///
    /// # Errors
    /// No transforms; a negative σ; a signal that is not finite, or not N × `channels`.
    pub fn apply(
        &self,
        transforms: &[Transform],
        signal: &[f64],
        channels: usize,
    ) -> Result<Denoised, Error> {
        let first = transforms
            .first()
            .ok_or_else(|| Error::Parameter("denoising needs at least 1 transform".into()))?;
        self.check(first.vertex_count(), signal, channels)?;
        if first.bands().len() == 1 && first.vertex_count() > 1 {
            return Err(Error::Parameter(
                "a chain of one level has no detail bands to shrink".into(),
            ));
        }
        let frames =
            in_batches(&transforms.iter().collect::<Vec<_>>(), |&transform| Frame::new(transform))?;
        let mut denoised = Denoised { signal: signal.to_vec(), sigmas: Vec::new() };
        for channel in 0..channels {
            let mut values: Vec<f64> =
                signal[channel..].iter().step_by(channels).copied().collect();
            denoised.sigmas.push(self.denoise_channel(&frames, &mut values)?);
            denoised.signal[channel..]
                .iter_mut()
                .step_by(channels)
                .zip(values)
                .for_each(|(out, value)| *out = value);
        }
        Ok(denoised)
    }

    fn check(&self, vertices: usize, signal: &[f64], channels: usize) -> Result<(), Error> {
        if let Some(sigma) = self.sigma.filter(|sigma| !(0.0..f64::INFINITY).contains(sigma)) {
            return Err(Error::Parameter(format!(
                "sigma must be finite and not negative, not {sigma}"
            )));
        }
        check_length("signal", signal, vertices, channels)?;
        check_finite(signal)
    }

    /// Denoises `values` in place, and returns σ.
    fn denoise_channel(&self, frames: &[Frame<'_>], values: &mut [f64]) -> Result<f64, Error> {
        if values.iter().all(|&value| value == values[0]) {
            return Ok(self.sigma.unwrap_or(0.0));
        }
        // Centred, so that the mean is kept whatever the basis; scaled, so that squares stay in range.
        let unit = largest(values);
        let mean = |values: &[f64], unit: f64| {
            values.iter().map(|value| value / unit).sum::<f64>() / values.len() as f64
        };
        let offset = mean(values, unit);
        let signal: Vec<f64> = values.iter().map(|value| value / unit - offset).collect();
        let sigma = match self.sigma {
            Some(sigma) => (sigma / unit).min(f64::MAX.cbrt()),
            None => noise::estimate_sigma(frames, &signal)?,
        };
        if sigma > f64::EPSILON {
            let mut estimates = union::shrink(frames, &signal, sigma, self.rule)?;
            if self.wiener {
                estimates = union::wiener(frames, &signal, sigma, &estimates)?;
            }
            let estimate = union::mean(&estimates);
            let shift = offset - mean(&estimate, 1.0);
            values
                .iter_mut()
                .zip(estimate)
                .for_each(|(value, estimate)| *value = (estimate + shift) * unit);
        }
        Ok(self.sigma.unwrap_or(sigma * unit))
    }
}
