//! The transforms of one graph, ready to be timed and counted.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_runtime::memory;
use fgt_transform::basis::internal::Cost;
use fgt_transform::internal::costs;
use fgt_transform::{Bank, Basis, Coefficients, Domain, Fourier, Transform};

use crate::studies::signals::{check_round_trip, noise};
use crate::studies::timing::{self, Effort, Time, clock};
use crate::tables::rows::{Count, Timing};

#[derive(Clone, Copy)]
enum Operation {
    Dft,
    Adft,
    DecomposeSpectral,
    ReconstructSpectral,
    DecomposeVertex,
    ReconstructVertex,
}

/// The operations, with their names in the tables. Each forward transform is followed by its
/// inverse.
const OPERATIONS: [(Operation, &str); 6] = [
    (Operation::Dft, "dft"),
    (Operation::Adft, "adft"),
    (Operation::DecomposeSpectral, "decompose"),
    (Operation::ReconstructSpectral, "reconstruct"),
    (Operation::DecomposeVertex, "decompose-vertex"),
    (Operation::ReconstructVertex, "reconstruct-vertex"),
];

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

/// A framelet transform, with the coefficients that it last wrote.
struct Framelets {
    transform: Transform,
    coefficients: Coefficients,
}

impl Framelets {
    fn new(transform: Transform, channels: usize) -> Result<Self> {
        Ok(Self { coefficients: transform.zeros(channels)?, transform })
    }

    fn decompose(&mut self, signal: &[f64], scratch: &mut [f64]) -> Result<()> {
        Ok(self.transform.decompose_into(black_box(signal), &mut self.coefficients, scratch)?)
    }

    fn reconstruct(&self, rebuilt: &mut [f64], scratch: &mut [f64]) -> Result<()> {
        Ok(self.transform.reconstruct_into(black_box(&self.coefficients), rebuilt, scratch)?)
    }
}

/// The six transforms in one basis, with a signal and all the buffers that they need.
pub(super) struct Bench {
    /// The columns that are the same in all of this bench's rows.
    pub(super) case: Timing,
    setting: Setting,
    basis: Arc<dyn Basis>,
    spectral: Framelets,
    vertex: Framelets,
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
        let mut bench = Self {
            case: Timing {
                high_passes: Some(high_passes),
                channels: Some(channels),
                ..case.clone()
            },
            setting,
            basis,
            signal: noise(values, seed),
            spectrum: vec![0.0; values],
            rebuilt: vec![0.0; values],
            scratch: std::cmp::max_by_key(
                vertex.scratch(channels),
                spectral.scratch(channels),
                Vec::len,
            ),
            spectral: Framelets::new(spectral, channels)?,
            vertex: Framelets::new(vertex, channels)?,
        };
        for (forward, _) in OPERATIONS.into_iter().step_by(2) {
            bench.run(forward)?;
        }
        bench.case.round_trip_error = bench.round_trip_error()?;
        Ok(bench)
    }

    /// Inverts the latest results of the forward transforms, and returns the largest relative
    /// error.
    fn round_trip_error(&mut self) -> Result<f64> {
        let mut worst = 0.0;
        for (inverse, _) in OPERATIONS.into_iter().skip(1).step_by(2) {
            self.rebuilt.fill(0.0);
            self.run(inverse)?;
            worst = check_round_trip(&self.rebuilt, &self.signal)?.max(worst);
        }
        Ok(worst)
    }

    fn run(&mut self, operation: Operation) -> Result<()> {
        let Self { signal, spectrum, rebuilt, scratch, .. } = self;
        let fourier = Fourier::new(&*self.basis);
        let channels = self.setting.channels;
        match operation {
            Operation::Dft => fourier.dft_into(black_box(signal), channels, spectrum, scratch)?,
            Operation::Adft => {
                fourier.adft_into(black_box(spectrum), channels, rebuilt, scratch)?
            }
            Operation::DecomposeSpectral => self.spectral.decompose(signal, scratch)?,
            Operation::ReconstructSpectral => self.spectral.reconstruct(rebuilt, scratch)?,
            Operation::DecomposeVertex => self.vertex.decompose(signal, scratch)?,
            Operation::ReconstructVertex => self.vertex.reconstruct(rebuilt, scratch)?,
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
        let costs = [dft, costs(&self.spectral.transform), costs(&self.vertex.transform)];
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
        known.zip(OPERATIONS.map(|(_, name)| name)).map(row).collect()
    }
}

/// Times every transform of every bench, and checks the round trips of the calls that were timed.
pub(super) fn time_interleaved(benches: &mut [Bench], effort: Effort) -> Result<Vec<Timing>> {
    let count = OPERATIONS.len();
    let times = timing::interleaved(count * benches.len(), effort, |index, repeats| {
        let bench = &mut benches[index / count];
        let (operation, _) = OPERATIONS[index % count];
        clock(repeats, || bench.run(operation))
    })?;
    let mut rows = Vec::new();
    for (bench, times) in benches.iter_mut().zip(times.chunks(count)) {
        bench.round_trip_error().with_context(|| bench.case.family.clone())?;
        rows.extend(
            OPERATIONS.into_iter().zip(times).map(|((_, name), &time)| bench.row(name, time)),
        );
    }
    Ok(rows)
}
