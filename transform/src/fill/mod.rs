//! Fills a signal's gaps, which NaN marks.
//!
//! Independent channels are interpolated harmonically on the graph. For time steps no one method is
//! always best, so five are run ([`methods`]). Some given values are hidden ([`holdout`]), and the
//! methods are mixed in the proportions that predict those values best ([`blend`]).

mod blend;
mod holdout;
mod methods;

use fgt_chain::Graph;
use fgt_runtime::{largest, memory, threads};

use self::blend::Blend;
use self::methods::{Methods, harmonic};
use crate::Error;
use crate::error::{check_length, check_not_infinite};

/// Fills the gaps in a signal, which NaN marks, and leaves every given value as it is.
///
/// Each channel is interpolated harmonically: a missing value is the weighted mean of its
/// neighbours' values. That takes near-linear time. For time steps, several methods are blended by
/// how well they predict given values that are held out. No filled value lies outside the range of
/// the given ones.
///
/// ```
/// use fgt_transform::{Filler, Graph};
///
/// let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 3.0)])?;
/// let filled = Filler::default().fill(&path, &[0.0, f64::NAN, 4.0], 1, 0)?;
/// assert!((filled.signal[1] - 3.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Filler {
    time: bool,
    validates: bool,
}

/// The result of a [`Filler`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Filled {
    /// The signal without gaps.
    pub signal: Vec<f64>,
    /// The number of gaps.
    pub filled: usize,
    /// The number of gaps that no given value bears on, through the graph or through time. They are
    /// filled with their channel's mean.
    pub unreached: usize,
    /// The number of filled values that were clipped to the range of the given ones, by more than
    /// `validation_rmse`. That error does not cover them.
    pub clipped: usize,
    /// Each method's name, and its mean share in the filled values.
    pub methods: Vec<(&'static str, f64)>,
    /// The root mean square error on given values that were held out. It is `None` if there were no
    /// gaps, or too few values to hold any out.
    pub validation_rmse: Option<f64>,
}

impl Filled {
    /// The one method that was used; `blend` for several, and `none` if there was no gap.
    pub fn method(&self) -> &'static str {
        match self.methods[..] {
            [] => "none",
            [(name, _)] => name,
            _ => "blend",
        }
    }
}

impl Default for Filler {
    fn default() -> Self {
        Self { time: false, validates: true }
    }
}

impl Filler {
    /// Whether the channels are equally spaced time steps; default false.
    #[must_use]
    pub fn time(self, time: bool) -> Self {
        Self { time, ..self }
    }

    /// Whether to measure the error of harmonic interpolation, which takes a second solve. A
    /// blend's error is always measured.
    pub(crate) fn validate(self, validates: bool) -> Self {
        Self { validates, ..self }
    }

    /// Fills the gaps in `signal`. The `seed` picks the values that are held out, and the chains
    /// that time steps are shrunk on.
    ///
    /// # Errors
    /// Returns an error if:
    /// - `signal` is not N × `channels`, or has an infinite value;
    /// - a channel has only gaps ([`Error::NoValues`]; for time steps, only if all channels do);
    /// - the work will not fit in memory.
    pub fn fill(
        &self,
        graph: &Graph,
        signal: &[f64],
        channels: usize,
        seed: u64,
    ) -> Result<Filled, Error> {
        check_length("signal", signal, graph.vertex_count(), channels)?;
        check_not_infinite(signal)?;
        let in_time = self.time && channels > 1;
        ensure_fits(graph, signal.len(), channels, in_time)?;
        check_has_values(signal, channels, in_time)?;
        let filled = signal.iter().filter(|value| value.is_nan()).count();
        let mut result = Filled {
            signal: signal.to_vec(),
            filled,
            unreached: 0,
            clipped: 0,
            methods: Vec::new(),
            validation_rmse: None,
        };
        if filled == 0 {
            return Ok(result);
        }

        // The values are scaled to at most 1, so that their squares neither overflow nor vanish.
        let unit = largest(signal);
        let given: Vec<f64> = signal.iter().map(|value| value / unit).collect();
        let mut estimate = given.clone();
        if in_time {
            let methods = Methods::new(graph, channels, seed)?;
            let blend = Blend::fit(&methods, &given, seed)?;
            estimate = blend.apply(&methods, &given, &mut result)?;
            result.unreached = methods.unreached(&given);
            result.validation_rmse = blend.rmse;
        } else {
            result.unreached = harmonic(graph, &mut estimate, channels)?;
            result.methods = vec![("harmonic", 1.0)];
            if self.validates {
                result.validation_rmse = harmonic_rmse(graph, &given, channels, seed)?;
            }
        }
        result.validation_rmse = result.validation_rmse.map(|rmse| rmse * unit);
        for (value, estimate) in
            result.signal.iter_mut().zip(estimate).filter(|pair| pair.0.is_nan())
        {
            *value = estimate * unit;
        }
        keep_in_range(&mut result.signal, signal, if in_time { 1 } else { channels });
        Ok(result)
    }
}

fn ensure_fits(graph: &Graph, values: usize, channels: usize, in_time: bool) -> Result<(), Error> {
    let value_bytes = if in_time { 140.0 } else { 40.0 };
    let solvers = threads::available().min(channels) as f64;
    let solver_bytes = 30.0 * graph.adjacency().nnz() as f64 + 120.0 * graph.vertex_count() as f64;
    let bytes = value_bytes * values as f64 + solvers * solver_bytes;
    Ok(memory::ensure(bytes, || format!("filling the gaps in {values} values"))?)
}

/// Every channel needs a value, except that an empty time step can be filled from the others.
fn check_has_values(signal: &[f64], channels: usize, in_time: bool) -> Result<(), Error> {
    let is_empty =
        |channel: usize| signal[channel..].iter().step_by(channels).all(|value| value.is_nan());
    match (0..channels).find(|&channel| is_empty(channel)) {
        Some(channel) if !in_time || (0..channels).all(is_empty) => {
            Err(Error::NoValues { channel })
        }
        _ => Ok(()),
    }
}

/// The error of harmonic interpolation on single values that are held out.
fn harmonic_rmse(
    graph: &Graph,
    given: &[f64],
    channels: usize,
    seed: u64,
) -> Result<Option<f64>, Error> {
    let (mut rest, held_out) = holdout::draw(given, channels, &[1], seed);
    harmonic(graph, &mut rest, channels)?;
    let mut errors: Vec<f64> = held_out.iter().map(|&index| rest[index] - given[index]).collect();
    errors.retain(|error| !error.is_nan());
    let squares: f64 = errors.iter().map(|error| error * error).sum();
    Ok((!errors.is_empty()).then(|| (squares / errors.len() as f64).sqrt()))
}

/// Keeps `estimate` within the range of the values in `given`, in which NaN is a gap. Each of the
/// `channels` has its own range.
pub(crate) fn keep_in_range(estimate: &mut [f64], given: &[f64], channels: usize) {
    let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; channels];
    for row in given.chunks_exact(channels) {
        for ([low, high], &value) in ranges.iter_mut().zip(row) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    for row in estimate.chunks_exact_mut(channels) {
        for (value, &[low, high]) in
            row.iter_mut().zip(&ranges).filter(|(_, [low, high])| low <= high)
        {
            *value = value.clamp(low, high);
        }
    }
}
