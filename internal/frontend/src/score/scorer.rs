//! Scores one chain: its cuts, and how well its bases approximate signals.

use fgt_transform::chain::{Cancellation, Chain, Graph, LowSpectrum, Quality, derive_seed};
use fgt_transform::{Basis, BasisKind, Error, approximation_errors};
use rayon::prelude::*;

use super::signals::{self, SignalKind};

const SIGNALS_OF_A_KIND: u64 = 4;
/// The share of the terms at which errors are quoted, unless the user gives another.
pub const DEFAULT_SCORED_SHARE: f64 = 0.05;

/// What the chains of one graph are measured against.
pub struct Scorer {
    graph: Graph,
    smooth: Vec<Vec<f64>>,
    piecewise_smooth: Vec<Vec<f64>>,
    given: Vec<Vec<f64>>,
    spectrum: Result<LowSpectrum, String>,
}

/// A chain's scores.
pub struct Scores {
    /// The quality of the first clustering, which is the level just above the vertices.
    pub quality: Quality,
    /// The number of clusters at that level.
    pub clusters: usize,
    /// As [`LowSpectrum::error`] for the first level, or why it could not be found.
    pub eigenvalue_error: Result<Option<f64>, String>,
    /// A curve for each basis and each kind of signal, in that order.
    pub curves: Vec<Curve>,
}

/// How well one basis approximates one kind of signal.
pub struct Curve {
    /// The basis.
    pub basis: BasisKind,
    /// The kind of signal.
    pub kind: SignalKind,
    /// The mean relative error that the largest n terms leave, for n = 0 … N.
    pub errors: Vec<f64>,
}

impl Scorer {
    /// `given` are signals of one channel each. The `seed` draws the other signals.
    pub fn new(graph: &Graph, given: Vec<Vec<f64>>, seed: u64) -> Self {
        let mut scorer = Self {
            graph: graph.clone(),
            smooth: Vec::new(),
            piecewise_smooth: Vec::new(),
            given,
            spectrum: LowSpectrum::new(graph).map_err(|error| error.to_string()),
        };
        scorer.draw_signals(seed);
        scorer
    }

    /// Replaces the signals that were not given.
    pub(super) fn draw_signals(&mut self, seed: u64) {
        let draw = |signal: fn(&Graph, u64) -> Vec<f64>| {
            let indices = (0..SIGNALS_OF_A_KIND).into_par_iter();
            indices.map(|index| signal(&self.graph, derive_seed(seed, index))).collect()
        };
        (self.smooth, self.piecewise_smooth) =
            (draw(signals::smooth), draw(signals::piecewise_smooth));
    }

    /// Measures the first level of the chain `given`, and how well each of `bases` on `chain`, which
    /// is the same or its completion, approximates each kind of signal.
    ///
    /// # Errors
    /// Fails if the chain is of another graph, if a basis cannot be built on it, or if a given
    /// signal is not finite or not of length N.
    pub fn score(
        &self,
        given: &Chain,
        chain: &Chain,
        bases: &[BasisKind],
    ) -> Result<Scores, Error> {
        Cancellation::check()?;
        let kinds = [
            (SignalKind::Smooth, &self.smooth),
            (SignalKind::PiecewiseSmooth, &self.piecewise_smooth),
            (SignalKind::Given, &self.given),
        ];
        let mut curves = Vec::new();
        for &basis in bases {
            let built = basis.build(chain)?;
            for (kind, signals) in kinds.into_iter().filter(|(_, signals)| !signals.is_empty()) {
                curves.push(Curve { basis, kind, errors: mean_errors(&*built, signals)? });
            }
        }
        let first_level = given.clusters(given.finest().saturating_sub(1));
        let eigenvalue_error = match &self.spectrum {
            Ok(spectrum) => spectrum.error(&first_level).map_err(|error| error.to_string()),
            Err(cause) => Err(cause.clone()),
        };
        Ok(Scores {
            quality: Quality::measure(&self.graph, &first_level)?,
            clusters: first_level.count(),
            eigenvalue_error,
            curves,
        })
    }
}

impl Curve {
    /// The error that the largest terms leave, if the share `keep` of them is kept.
    pub fn error(&self, keep: f64) -> f64 {
        self.errors[(keep * (self.errors.len() - 1) as f64).ceil() as usize]
    }
}

fn mean_errors(basis: &dyn Basis, signals: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
    let mut sums = vec![0.0; basis.sizes()[0] + 1];
    for signal in signals {
        for (sum, error) in sums.iter_mut().zip(approximation_errors(basis, signal)?) {
            *sum += error;
        }
    }
    Ok(sums.into_iter().map(|sum| sum / signals.len() as f64).collect())
}
