//! Denoising by shrinkage in a union of tight frames.
//!
//! A signal's energy gathers in a few large coefficients, while white noise spreads evenly over
//! all. Shrinking the small coefficients towards zero therefore removes mostly noise. One chain
//! would leave the borders of its clusters in the result, so the estimates from many chains are
//! averaged.
//!
//! # Terms
//!
//! - σ is the noise's standard deviation.
//! - A *frame* is one basis or transform in which the signal is shrunk ([`frame`]). Its *details*
//!   are the coefficients of its high-pass bands.
//! - Frames are of two *kinds*: the smooth bases, and all others, which are called *blocky* because
//!   they are usually Haar bases.
//! - *SURE* is Stein's unbiased risk estimate. It estimates a method's squared error from the noisy
//!   signal alone ([`sure`]).
//! - A signal is *rough* if its own finest details are large enough to be mistaken for noise. Its
//!   estimate of σ may then be too high, and is marked as not *reliable*.
//! - A *gap* is a missing value, which NaN marks.
//!
//! # Steps
//!
//! 1. Build the frames ([`ensemble`]), unless the caller brings transforms ([`plan`]).
//! 2. Scale and centre each channel ([`channels`]).
//! 3. Estimate σ from the finest details, unless it is given ([`noise`]).
//! 4. Shrink each band at the threshold that has the least SURE, and average over the frames of
//!    each kind. Mix the two kinds' estimates, again by SURE ([`union`]).
//! 5. Filter the noisy signal once more, with Wiener gains from that first estimate ([`union`]).
//! 6. Undo the scaling, put back the values that lie far beyond the noise, and clamp the result to
//!    the range of the given values.
//! 7. If asked, do all this again on chains that follow the estimate ([`guided`]).
//!
//! Three kinds of input need more. Counts are first transformed so that their noise is nearly
//! Gaussian ([`counts`]). Channels with gaps are denoised on their given vertices alone ([`gaps`]).
//! Time steps go through a DCT, and are denoised together ([`time`]).

mod channels;
mod counts;
mod ensemble;
mod frame;
mod frames;
mod gaps;
mod guided;
mod noise;
mod plan;
mod result;
mod sure;
mod time;
mod union;

use fgt_chain::Graph;
use fgt_runtime::{memory, threads};

use self::channels::{Channels, WIDE};
pub use self::counts::{Noise, may_be_counts};
use self::ensemble::Ensemble;
pub use self::ensemble::basis_counts;
use self::frame::Frame;
pub use self::guided::in_two_passes;
use self::plan::in_batches;
pub use self::result::Denoised;
pub use self::sure::Rule;
pub(crate) use self::time::Inpainter;
use crate::error::{check_finite, check_length, check_not_infinite};
use crate::fill::keep_in_range;
use crate::{Error, Filler, Transform};

/// A residual is kept if it is this many deviations larger than the largest that noise would give.
const EVENT_MARGIN: f64 = 1.0;

/// Removes white noise by shrinking detail coefficients, averaged over several chains.
///
/// Each chain gives a tight frame, and averaging over them hides the borders of any one chain's
/// clusters. Each band's threshold minimises Stein's unbiased risk estimate (SURE), and is scaled
/// by each framelet's norm. That first estimate then sets the gains of an empirical Wiener filter.
///
/// By default each channel is denoised on its own. It keeps its mean, except that estimates beyond
/// the range of its given values are clamped to that range. A constant channel, and any with σ = 0,
/// comes back unchanged. The time taken is linear in the edges and in the chains.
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
    guided: bool,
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
            guided: false,
        }
    }
}

impl Denoiser {
    /// The number of chains to average over; default 16.
    #[must_use]
    pub fn chains(self, chains: usize) -> Self {
        Self { chains, ..self }
    }

    /// The noise's standard deviation, σ. By default it is estimated from the median magnitudes of
    /// the three finest levels' details. That estimate is too high if the clean signal itself
    /// varies much between neighbours.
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

    /// Whether the channels are equally spaced time steps; default false. They are then transformed
    /// by an orthonormal DCT along time, and denoised together with one σ.
    #[must_use]
    pub fn time(self, time: bool) -> Self {
        Self { time, ..self }
    }

    /// The kind of noise; default [`Noise::Gaussian`]. Poisson counts y are denoised after
    /// Anscombe's transform 2√(y + 3/8). σ then refers to the transformed values, and is 1 unless
    /// it is given.
    #[must_use]
    pub fn noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Whether [`Denoiser::denoise`] runs a second pass, on chains that follow the first estimate's
    /// jumps; default false. It takes twice the time. A signal with jumps gains several dB, and one
    /// without can lose up to 1 dB.
    #[must_use]
    pub fn guided(self, guided: bool) -> Self {
        Self { guided, ..self }
    }

    /// Denoises `signal` in Haar and smooth bases, whose estimates are mixed as suits each channel.
    /// The denoiser builds its own chains from `seed`, and they may change from one release to the
    /// next.
    ///
    /// NaN marks a gap. Gaps take no part in the estimate, and come back filled from it.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the number of chains is 0, or σ is negative or not finite;
    /// - `signal` is not N × `channels`, or has an infinite value;
    /// - a channel has only gaps (for time steps, only if all channels do);
    /// - the noise is Poisson and a value is negative;
    /// - the work will not fit in memory.
    pub fn denoise(
        &self,
        graph: &Graph,
        signal: &[f64],
        channels: usize,
        seed: u64,
    ) -> Result<Denoised, Error> {
        self.check(graph.vertex_count(), signal, channels)?;
        let denoise = |graph: &Graph, seed| {
            let ensemble = Ensemble::of_both(graph, self.chain_count()?, seed)?;
            self.run(ensemble.channels(channels), Some((graph, seed)), signal)
        };
        if self.guided {
            in_two_passes(graph, seed, self.noise, denoise)
        } else {
            denoise(graph, seed)
        }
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
    /// Returns an error if:
    /// - there are no transforms, or the first has no detail bands;
    /// - the denoiser is guided, and so must build its own chains;
    /// - σ is negative or not finite;
    /// - `signal` is not N × `channels`, or has a value that is not finite;
    /// - the noise is Poisson and a value is negative;
    /// - the work will not fit in memory.
    pub fn apply(
        &self,
        transforms: &[Transform],
        signal: &[f64],
        channels: usize,
    ) -> Result<Denoised, Error> {
        check_finite(signal)?;
        self.in_transforms(transforms, None, signal, channels)
    }

    /// Like [`Denoiser::apply`], for a signal that may have gaps. They are filled through `graph`.
    ///
    /// # Errors
    /// Fails as [`Denoiser::apply`] does, except that NaN is allowed. It also returns
    /// [`Error::NoValues`] if a channel has only gaps, and [`Error::GapsNeedHaar`] if there are
    /// gaps and a transform is not the `sharp` bank, in the spectral domain, on a Haar or the
    /// smooth basis. Time steps may be in any transform, and need only one value among them.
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
        let refused = |cause: &str| Err(Error::Parameter(cause.into()));
        let Some(first) = transforms.first() else {
            return refused("denoising needs at least 1 transform");
        };
        self.check(first.vertex_count(), signal, channels)?;
        if first.bands().len() == 1 && first.vertex_count() > 1 {
            return refused("a chain of one level has no detail bands to shrink");
        }
        if self.guided {
            return refused("guided denoising builds its own chains, so it takes no transforms");
        }
        let frames = in_batches(&Vec::from_iter(transforms), |&transform| Frame::new(transform))?;
        let known = graph.map(|given| given.0);
        self.run(
            Channels { frames: &frames, rows: None, graph: known, count: channels },
            graph,
            signal,
        )
    }

    /// Denoises `given` for either kind of noise. `graph`, with its seed, is needed only to fill
    /// gaps.
    fn run(
        &self,
        channels: Channels<'_>,
        graph: Option<(&Graph, u64)>,
        given: &[f64],
    ) -> Result<Denoised, Error> {
        // Time steps share one range of values and one σ. Other channels each have their own.
        let ranges = if self.time { 1 } else { channels.count };
        let mut denoised = match self.noise {
            Noise::Gaussian => self.remove_gaussian(channels, graph, given)?,
            Noise::Poisson => {
                let of_roots = self.clone().sigma(self.sigma.unwrap_or(1.0));
                let mut denoised =
                    of_roots.remove_gaussian(channels, graph, &counts::stabilised(given)?)?;
                denoised.signal.iter_mut().for_each(|value| *value = counts::rate(*value));
                if self.sigma == Some(0.0) {
                    // The inverse corrects for noise, so without any it would add a bias.
                    time::restore(given, &mut denoised.signal);
                }
                denoised
            }
        };
        keep_in_range(&mut denoised.signal, given, ranges);
        // Sparse counts give a σ near 0 although they are noisy, so such an estimate is doubtful.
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

    /// Removes Gaussian noise. Gaps in time steps are filled first, since the DCT needs whole rows.
    /// Gaps in other channels are filled last, from the denoised values.
    fn remove_gaussian(
        &self,
        channels: Channels<'_>,
        graph: Option<(&Graph, u64)>,
        signal: &[f64],
    ) -> Result<Denoised, Error> {
        let width = if self.time { channels.count } else { channels.count.min(WIDE) };
        let block = signal.len() / channels.count * width;
        let is_one_frame_at_a_time = self.time && block > time::MANY_VALUES;
        let workers = if is_one_frame_at_a_time {
            1
        } else {
            threads::available().min(channels.frames.len())
        };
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
        // Noise alone hardly ever reaches √(2 ln n) deviations among n values, so a residual that is
        // well beyond that is signal: an event too brief and too local to show in any coefficient.
        let reach = (2.0 * (signal.len() as f64).ln()).sqrt() + EVENT_MARGIN;
        for ((value, &given), found) in signal.iter_mut().zip(given).zip(findings.iter().cycle()) {
            if (given - *value).abs() > reach * found.noise.sigma {
                *value = given;
            }
        }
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
