//! The transforms of one graph, ready to be timed and counted.
//!
//! A transform checks its buffers and sets up a loop for each level and band, however few the
//! vertices are. So its fixed cost is taken to be the time of the same call on a tiny chain with
//! the same number of levels. These chains are timed together with the study's own, under the same
//! conditions.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_runtime::memory;
use fgt_transform::basis::internal::Cost;
use fgt_transform::internal::costs;
use fgt_transform::{
    Bank, Basis, BasisKind, Chain, Coarsening, Coefficients, Domain, Fourier, Graph, Matching,
    Transform,
};

use crate::studies::signals::{check_round_trip, noise};
use crate::studies::timing::{self, Effort, Time, clock};
use crate::tables::rows::{Count, TRANSFORMS, Timing};

/// The parameters of the transforms, other than the basis.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) high_passes: usize,
    pub(super) channels: usize,
}

impl Setting {
    /// The bytes of a [`Bench`]'s buffers, on a chain of these `sizes`.
    pub(super) fn bytes(self, sizes: &[usize]) -> f64 {
        let coefficients = self.high_passes as f64 * sizes.iter().sum::<usize>() as f64;
        8.0 * self.channels as f64 * (4.0 * sizes[0] as f64 + 2.0 * coefficients)
    }
}

/// The six transforms in one basis, with a signal and all the buffers that they need.
pub(super) struct Bench {
    /// The columns that are the same in all of this bench's rows.
    pub(super) case: Timing,
    setting: Setting,
    basis: Arc<dyn Basis>,
    /// The transforms in the spectral and in the vertex domain, with their latest coefficients.
    framelets: [(Coefficients, Transform); 2],
    signal: Vec<f64>,
    spectrum: Vec<f64>,
    rebuilt: Vec<f64>,
    scratch: Vec<f64>,
}

impl Bench {
    /// Plans the transforms and runs each once. Returns an error if the buffers do not fit in
    /// memory, or if an inverse does not rebuild the signal.
    pub(super) fn new(
        case: &Timing,
        basis: Arc<dyn Basis>,
        setting: Setting,
        seed: u64,
    ) -> Result<Self> {
        let Setting { high_passes, channels } = setting;
        memory::ensure(setting.bytes(basis.sizes()), || format!("timing {channels} channels"))?;
        let vertex = Transform::decimated(basis.clone(), &Bank::paper(high_passes))?;
        let spectral = vertex.clone().in_domain(Domain::Spectral)?;
        let values = case.vertices * channels;
        let case =
            Timing { high_passes: Some(high_passes), channels: Some(channels), ..case.clone() };
        let scratch =
            std::cmp::max_by_key(vertex.scratch(channels), spectral.scratch(channels), Vec::len);
        let mut bench = Self {
            case,
            setting,
            basis,
            signal: noise(values, seed),
            spectrum: vec![0.0; values],
            rebuilt: vec![0.0; values],
            scratch,
            framelets: [(spectral.zeros(channels)?, spectral), (vertex.zeros(channels)?, vertex)],
        };
        for forward in (0..TRANSFORMS.len()).step_by(2) {
            bench.run(forward)?;
        }
        bench.case.round_trip_error = bench.round_trip_error()?;
        Ok(bench)
    }

    /// Inverts the latest results of the forward transforms, and returns the largest relative
    /// error.
    fn round_trip_error(&mut self) -> Result<f64> {
        let mut worst = 0.0;
        for inverse in (1..TRANSFORMS.len()).step_by(2) {
            self.rebuilt.fill(0.0);
            self.run(inverse)?;
            worst = check_round_trip(&self.rebuilt, &self.signal)?.max(worst);
        }
        Ok(worst)
    }

    /// Runs the operation that has this index in [`TRANSFORMS`].
    fn run(&mut self, operation: usize) -> Result<()> {
        let Self { basis, setting, framelets, signal, spectrum, rebuilt, scratch, .. } =
            black_box(self);
        let (fourier, channels) = (Fourier::new(&**basis), setting.channels);
        let (coefficients, transform) = &mut framelets[operation / 4];
        match operation {
            0 => fourier.dft_into(signal, channels, spectrum, scratch)?,
            1 => fourier.adft_into(spectrum, channels, rebuilt, scratch)?,
            2 | 4 => transform.decompose_into(signal, coefficients, scratch)?,
            _ => transform.reconstruct_into(coefficients, rebuilt, scratch)?,
        }
        Ok(())
    }

    pub(super) fn row(&self, operation: &str, time: Time) -> Timing {
        let Time { median: seconds, low_quartile, high_quartile, samples, steady } = time;
        Timing {
            operation: operation.into(),
            seconds,
            low_quartile,
            high_quartile,
            samples,
            steady_seconds: Some(steady),
            ..self.case.clone()
        }
    }

    /// A row for each operation, up to the first whose cost is not known.
    pub(super) fn counts(&self, spoc: Option<usize>) -> Vec<Count> {
        let Setting { high_passes, channels } = self.setting;
        let dft = Cost::of_dft(&*self.basis, self.basis.sizes().len() - 1).map(|cost| [cost; 2]);
        let costs = [dft, costs(&self.framelets[0].1), costs(&self.framelets[1].1)];
        let row = |(cost, operation): (Cost, &str)| Count {
            family: self.case.family.clone(),
            clusterer: self.case.clusterer.clone(),
            basis: self.case.basis.clone(),
            operation: operation.into(),
            vertices: self.case.vertices,
            additions: cost.additions * channels,
            multiplications: cost.multiplications * channels,
            spoc,
            high_passes,
            channels,
        };
        let known = costs.into_iter().map_while(|pair| pair).flatten();
        known.zip(TRANSFORMS).map(row).collect()
    }
}

/// Times every transform of every bench, and checks the round trips of the calls that were timed.
pub(super) fn time_interleaved(benches: &mut [Bench], effort: Effort) -> Result<Vec<Timing>> {
    let count = TRANSFORMS.len();
    let times = timing::interleaved(count * benches.len(), effort, |index, repeats| {
        clock(repeats, || benches[index / count].run(index % count))
    })?;
    let mut rows = Vec::new();
    for (bench, times) in benches.iter_mut().zip(times.chunks(count)) {
        bench.round_trip_error().with_context(|| bench.case.family.clone())?;
        rows.extend(TRANSFORMS.into_iter().zip(times).map(|(name, &time)| bench.row(name, time)));
    }
    Ok(rows)
}

/// The family name that marks the rows of the tiny chains. It cannot clash with a user's graph,
/// since no file name is empty.
const FAMILY: &str = "";

/// What the fixed cost depends on, beside the operation: the basis, the levels and the setting.
fn kind_of(row: &Timing) -> (&str, usize, Option<usize>, Option<usize>) {
    (&row.basis, row.levels, row.high_passes, row.channels)
}

/// A bench on the smallest chain, for each kind of call among `cases`.
pub(super) fn benches<'a>(
    cases: impl Iterator<Item = &'a Timing>,
    seed: u64,
) -> Result<Vec<Bench>> {
    let kinds: BTreeSet<_> = cases.map(kind_of).collect();
    let mut benches = Vec::new();
    for (basis, levels, high_passes, channels) in kinds {
        let (Some(high_passes), Some(channels)) = (high_passes, channels) else { continue };
        let chain = smallest_chain(levels)?;
        let case = Timing {
            family: FAMILY.into(),
            basis: basis.into(),
            vertices: chain.size(chain.finest()),
            levels,
            ..Timing::default()
        };
        let basis = basis.parse::<BasisKind>()?.build(&chain)?;
        benches.push(Bench::new(&case, basis, Setting { high_passes, channels }, seed)?);
    }
    Ok(benches)
}

/// A chain on a path graph. Each level has two nodes fewer than the one before, and the coarsest
/// has two.
fn smallest_chain(levels: usize) -> Result<Chain> {
    let vertices = 2 * levels;
    let path = Graph::from_edges(vertices, (1..vertices).map(|end| (end - 1, end, 1.0)))?;
    let sizes: Vec<usize> = (1..levels).rev().map(|level| 2 * level).collect();
    Ok(Chain::build(&path, &Matching::default(), &Coarsening::sizes(sizes), 0)?)
}

/// Removes the tiny chains' rows from `timings`, and stores their times as the `overhead` of the
/// matching other rows.
pub(super) fn attach(timings: &mut Vec<Timing>) {
    let smallest: Vec<Timing> = timings.extract_if(.., |row| row.family == FAMILY).collect();
    for row in timings {
        let is_alike =
            |other: &&Timing| other.operation == row.operation && kind_of(other) == kind_of(row);
        if let Some(other) = smallest.iter().find(is_alike) {
            row.overhead = other.steady_seconds;
        }
    }
}
