//! The four transforms of one graph, ready to be timed.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use faer::{MatMut, MatRef};
use fgt_transform::chain::dense::product_into;
use fgt_transform::{Bank, Basis, Coefficients, Domain, Fourier, Transform};

use crate::studies::signals::{check_round_trip, noise, relative_error};
use crate::studies::timing::{self, Effort, Time, clock};
use crate::tables::rows::Timing;

const OPERATIONS: [&str; 4] = ["dft", "adft", "decompose", "reconstruct"];

pub(super) struct Bench {
    /// What its rows have in common.
    pub(super) case: Timing,
    basis: Arc<dyn Basis>,
    transform: Transform,
    signal: Vec<f64>,
    spectrum: Vec<f64>,
    inverted: Vec<f64>,
    coefficients: Coefficients,
    rebuilt: Vec<f64>,
    scratch: Vec<f64>,
}

impl Bench {
    /// Fails if a round trip is wrong.
    pub(super) fn new(case: Timing, basis: Arc<dyn Basis>, seed: u64) -> Result<Self> {
        let transform =
            Transform::decimated(basis.clone(), &Bank::default())?.in_domain(Domain::Spectral)?;
        let [spectrum, inverted, rebuilt] = [(); 3].map(|()| vec![0.0; case.vertices]);
        let (signal, coefficients, scratch) =
            (noise(case.vertices, seed), transform.zeros(1)?, transform.scratch(1));
        let mut bench = Self {
            case,
            basis,
            transform,
            signal,
            spectrum,
            inverted,
            coefficients,
            rebuilt,
            scratch,
        };
        (0..OPERATIONS.len()).try_for_each(|operation| bench.run(operation))?;
        bench.case.round_trip_error = bench.round_trip_error()?;
        Ok(bench)
    }

    fn round_trip_error(&self) -> Result<f64> {
        Ok(check_round_trip(&self.inverted, &self.signal)?
            .max(check_round_trip(&self.rebuilt, &self.signal)?))
    }

    fn run(&mut self, operation: usize) -> Result<()> {
        let (fourier, scratch) = (Fourier::new(&*self.basis), &mut self.scratch);
        match operation {
            0 => fourier.dft_into(black_box(&self.signal), 1, &mut self.spectrum, scratch)?,
            1 => fourier.adft_into(black_box(&self.spectrum), 1, &mut self.inverted, scratch)?,
            2 => self.transform.decompose_into(
                black_box(&self.signal),
                &mut self.coefficients,
                scratch,
            )?,
            _ => self.transform.reconstruct_into(
                black_box(&self.coefficients),
                &mut self.rebuilt,
                scratch,
            )?,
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

    /// The control: the same DFT as a product with the basis matrix.
    pub(super) fn time_dense(&self, effort: Effort) -> Result<Timing> {
        let size = self.signal.len();
        let mut identity = vec![0.0; size * size];
        identity.iter_mut().step_by(size + 1).for_each(|one| *one = 1.0);
        let (vectors, mut product) =
            (Fourier::new(&*self.basis).dft(&identity, size)?, vec![0.0; size]);
        let mut run = || {
            let (matrix, column) = (
                MatRef::from_row_major_slice(&vectors, size, size),
                MatRef::from_column_major_slice(black_box(&self.signal), size, 1),
            );
            product_into(
                MatMut::from_column_major_slice_mut(&mut product, size, 1),
                matrix,
                column,
            );
            Ok(())
        };
        let times = timing::in_turn(1, effort, |_, repeats| clock(repeats, &mut run))?;
        ensure!(
            relative_error(&product, &self.spectrum) < 1e-11,
            "the dense DFT disagrees with the fast one"
        );
        Ok(self.row("dense-dft", times[0]))
    }
}

/// Times every transform of every bench, and checks the round trips of the calls that were timed.
pub(super) fn time_in_turn(benches: &mut [Bench], effort: Effort) -> Result<Vec<Timing>> {
    let count = OPERATIONS.len();
    let times = timing::in_turn(count * benches.len(), effort, |index, repeats| {
        clock(repeats, || benches[index / count].run(index % count))
    })?;
    let mut rows = Vec::new();
    for (bench, times) in benches.iter().zip(times.chunks(count)) {
        bench.round_trip_error().with_context(|| bench.case.family.clone())?;
        rows.extend(
            OPERATIONS.into_iter().zip(times).map(|(operation, &time)| bench.row(operation, time)),
        );
    }
    Ok(rows)
}
