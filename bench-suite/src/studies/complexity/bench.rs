//! The transforms of one graph, ready to be timed and counted.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_transform::basis::cost::Cost;
use fgt_transform::chain::memory;
use fgt_transform::{Bank, Basis, Coefficients, Domain, Fourier, Transform};

use crate::studies::signals::{check_round_trip, noise};
use crate::studies::timing::{self, Effort, Time, clock};
use crate::tables::rows::{Count, Timing};

/// Each is followed by its inverse.
const OPERATIONS: [&str; 6] =
    ["dft", "adft", "decompose", "reconstruct", "decompose-vertex", "reconstruct-vertex"];

/// What the transforms are run with, beside the basis.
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

pub(super) struct Bench {
    /// What its rows have in common.
    pub(super) case: Timing,
    setting: Setting,
    basis: Arc<dyn Basis>,
    /// Spectral, then vertex.
    transforms: [(Transform, Coefficients); 2],
    signal: Vec<f64>,
    spectrum: Vec<f64>,
    rebuilt: Vec<f64>,
    scratch: Vec<f64>,
}

impl Bench {
    /// Fails if a round trip is wrong.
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
            transforms: [
                (spectral.clone(), spectral.zeros(channels)?),
                (vertex.clone(), vertex.zeros(channels)?),
            ],
        };
        for forth in (0..OPERATIONS.len()).step_by(2) {
            bench.run(forth)?;
        }
        bench.case.round_trip_error = bench.round_trip_error()?;
        Ok(bench)
    }

    /// Inverts what the forward transforms last left, and gives the worst error.
    fn round_trip_error(&mut self) -> Result<f64> {
        (1..OPERATIONS.len()).step_by(2).try_fold(0.0, |worst, back| {
            self.rebuilt.fill(0.0);
            self.run(back)?;
            Ok(check_round_trip(&self.rebuilt, &self.signal)?.max(worst))
        })
    }

    fn run(&mut self, operation: usize) -> Result<()> {
        let Self { signal, spectrum, rebuilt, scratch, .. } = self;
        let fourier = Fourier::new(&*self.basis);
        let channels = self.setting.channels;
        let (transform, coefficients) = &mut self.transforms[operation / 4];
        match operation {
            0 => fourier.dft_into(black_box(signal), channels, spectrum, scratch)?,
            1 => fourier.adft_into(black_box(spectrum), channels, rebuilt, scratch)?,
            2 | 4 => transform.decompose_into(black_box(signal), coefficients, scratch)?,
            _ => transform.reconstruct_into(black_box(coefficients), rebuilt, scratch)?,
        }
        Ok(())
    }

    pub(super) fn row(&self, operation: &str, time: Time) -> Timing {
        let Time { median: seconds, low_quartile, high_quartile, samples } = time;
        Timing {
            operation: operation.into(),
            seconds,
            low_quartile,
            high_quartile,
            samples,
            ..self.case.clone()
        }
    }

    pub(super) fn counts(&self, spoc: usize) -> Vec<Count> {
        let Setting { high_passes, channels } = self.setting;
        let dft = Cost::of_dft(&*self.basis, self.basis.sizes().len() - 1).map(|cost| [cost; 2]);
        let costs = [dft, self.transforms[0].0.costs(), self.transforms[1].0.costs()];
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
        costs.into_iter().map_while(|pair| pair).flatten().zip(OPERATIONS).map(row).collect()
    }
}

/// Times every transform of every bench, and checks the round trips of the calls that were timed.
pub(super) fn time_in_turn(benches: &mut [Bench], effort: Effort) -> Result<Vec<Timing>> {
    let count = OPERATIONS.len();
    let times = timing::in_turn(count * benches.len(), effort, |index, repeats| {
        clock(repeats, || benches[index / count].run(index % count))
    })?;
    let mut rows = Vec::new();
    for (bench, times) in benches.iter_mut().zip(times.chunks(count)) {
        bench.round_trip_error().with_context(|| bench.case.family.clone())?;
        rows.extend(
            OPERATIONS.into_iter().zip(times).map(|(operation, &time)| bench.row(operation, time)),
        );
    }
    Ok(rows)
}
