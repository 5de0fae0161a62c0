//! Denoising by shrinkage in a union of tight frames.

mod batches;
mod channels;
mod counts;
mod ensemble;
mod frame;
mod frames;
mod gaps;
mod inpaint;
mod noise;
mod plan;
mod result;
mod sure;
mod time;
mod union;

use fgt_chain::Graph;
use fgt_chain::internal::memory;

use self::batches::in_batches;
use self::channels::{Channels, WIDE};
pub use self::counts::{Noise, may_be_counts};
use self::ensemble::Ensemble;
use self::frame::Frame;
pub(crate) use self::inpaint::Inpainter;
pub use self::result::Denoised;
pub use self::sure::Rule;
use crate::error::{check_finite, check_length, check_not_infinite};
use crate::scale::keep_in_range;
use crate::{Error, Filler, Transform};

/// Removes white noise by shrinking detail coefficients, averaged over several chains.
///
/// A union of tight frames is tight, and the block edges of any one chain average out in it. Each
/// band's threshold is chosen by SURE and scaled by each framelet's norm; a second, empirical Wiener
/// pass then uses that estimate. Channels are treated one by one. Each keeps its mean, but for estimates
/// beyond the range of its given values, which are cut back to it. A constant channel, and any with
/// σ = 0, comes back unchanged. Time is linear in the edges and the chains.
///
/// ```
/// use fgt_transform::{Denoiser, GraphFamily};
///
/// let graph = "grid".parse::<GraphFamily>()?.generate(400, 0)?.graph;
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
    time: bool,
    noise: Noise,
}

impl Default for Denoiser {
    fn default() -> Self {
        Self {
            chains: 16,
            sigma: None,
            rule: Rule::default(),
            wiener: true,
            time: false,
            noise: Noise::default(),
        }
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

    /// Whether the channels are equally spaced time steps; default false. They are then denoised together,
    /// in the frames times an orthonormal DCT, with one σ.
    #[must_use]
    pub fn time(self, time: bool) -> Self {
        Self { time, ..self }
    }

    /// The kind of noise; default [`Noise::Gaussian`]. Counts are denoised as Anscombe's roots, and σ is
    /// that of those: 1, unless it is given.
    #[must_use]
    pub fn noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Denoises `signal` in the Haar and the smooth basis, which are mixed as suits each channel. The
    /// chains are its own, and may change from one release to the next.
    ///
    /// NaN marks a gap. Gaps are no evidence of signal or noise, and come back filled from the estimate.
    ///
    /// # Errors
    /// No chains; a negative σ; an infinite value, or a channel without any; a signal that is not
    /// N × `channels`; too little memory.
    pub fn denoise(
        &self,
        graph: &Graph,
        signal: &[f64],
        channels: usize,
        seed: u64,
    ) -> Result<Denoised, Error> {
        self.check(graph.vertex_count(), signal, channels)?;
        let ensemble = Ensemble::of_both(graph, self.chain_count()?, seed)?;
        self.run(ensemble.channels(channels), Some((graph, seed)), signal)
    }

    fn chain_count(&self) -> Result<usize, Error> {
        match self.chains {
            0 => Err(Error::Parameter("denoising needs at least 1 chain, not 0".into())),
            chains => Ok(chains),
        }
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
        check_finite(signal)?;
        self.in_transforms(transforms, None, signal, channels)
    }

    /// As [`Denoiser::apply`], for a signal that may have gaps.
    ///
    /// # Errors
    /// As [`Denoiser::denoise`], and [`Error::GapsNeedHaar`].
    pub fn apply_with_gaps(
        &self,
        graph: &Graph,
        transforms: &[Transform],
        signal: &[f64],
        channels: usize,
        seed: u64,
    ) -> Result<Denoised, Error> {
        self.in_transforms(transforms, Some((graph, seed)), signal, channels)
    }

    fn in_transforms(
        &self,
        transforms: &[Transform],
        graph: Option<(&Graph, u64)>,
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
        self.run(
            Channels {
                frames: &frames,
                rows: None,
                graph: graph.map(|given| given.0),
                count: channels,
            },
            graph,
            signal,
        )
    }

    /// Gaps need the `graph`, and a seed.
    fn run(
        &self,
        channels: Channels<'_>,
        graph: Option<(&Graph, u64)>,
        given: &[f64],
    ) -> Result<Denoised, Error> {
        let ranges = if self.time { 1 } else { channels.count };
        let mut denoised = match self.noise {
            Noise::Gaussian => self.remove_gaussian(channels, graph, given)?,
            Noise::Poisson => {
                let of_roots = self.clone().sigma(self.sigma.unwrap_or(1.0));
                let mut denoised =
                    of_roots.remove_gaussian(channels, graph, &counts::stabilised(given)?)?;
                denoised.signal.iter_mut().for_each(|value| *value = counts::rate(*value));
                denoised
            }
        };
        keep_in_range(&mut denoised.signal, given, ranges);
        if self.sigma.is_none() {
            for (channel, is_reliable) in
                denoised.reliable.chunks_mut(channels.count / ranges).enumerate()
            {
                let own = given[channel..].iter().step_by(ranges).copied();
                if may_be_counts(denoised.sigmas[channel], own) {
                    is_reliable.fill(false);
                }
            }
        }
        Ok(denoised)
    }

    /// Time steps are filled first, since the DCT needs whole rows; other channels are filled last, from
    /// their denoised values.
    fn remove_gaussian(
        &self,
        channels: Channels<'_>,
        graph: Option<(&Graph, u64)>,
        signal: &[f64],
    ) -> Result<Denoised, Error> {
        let width = if self.time { channels.count } else { channels.count.min(WIDE) };
        let block = signal.len() / channels.count * width;
        let is_alone = self.time && block > time::MANY_VALUES;
        let workers =
            if is_alone { 1 } else { rayon::current_num_threads().min(channels.frames.len()) };
        let buffers = 5 + 6 * workers;
        let bytes = 8.0 * (signal.len() as f64 + block as f64 * buffers as f64);
        memory::ensure(bytes, || format!("denoising {} values", signal.len()))?;

        let has_gaps = signal.iter().any(|value| value.is_nan());
        let filler = Filler::default().time(self.time).validate(false);
        let given = signal;
        let mut signal = given.to_vec();
        let mut unreached = 0;
        let mut fill = |signal: &mut Vec<f64>| -> Result<(), Error> {
            let Some((graph, seed)) = graph.filter(|_| has_gaps) else {
                return check_finite(signal);
            };
            let filled = filler.fill(graph, signal, channels.count, seed)?;
            *signal = filled.signal;
            unreached = filled.unreached;
            Ok(())
        };
        let findings = if self.time {
            fill(&mut signal)?;
            vec![time::denoise(self, channels, given, &mut signal)?; channels.count]
        } else if has_gaps {
            let findings = gaps::denoise_given(self, channels, &mut signal)?;
            fill(&mut signal)?;
            findings
        } else {
            channels.denoise(&mut signal, self)?
        };
        Ok(Denoised {
            signal,
            unreached,
            sigmas: findings.iter().map(|found| found.noise.sigma).collect(),
            reliable: findings.iter().map(|found| found.noise.is_reliable).collect(),
            smooth_share: findings.iter().map(|found| found.smooth_share).sum::<f64>()
                / findings.len() as f64,
        })
    }

    fn check(&self, vertices: usize, signal: &[f64], channels: usize) -> Result<(), Error> {
        if let Some(sigma) = self.sigma.filter(|sigma| !(0.0..f64::INFINITY).contains(sigma)) {
            return Err(Error::Parameter(format!(
                "sigma must be finite and not negative, not {sigma}"
            )));
        }
        check_length("signal", signal, vertices, channels)?;
        check_not_infinite(signal)
    }
}
