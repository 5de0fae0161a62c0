//! Times the DFT and its adjoint: in each kernel, as a floor, in the smooth basis, and as a product
//! with a sparse matrix.

use std::hint::black_box;

use anyhow::{Result, ensure};
use fgt_transform::basis::internal::floor;
use fgt_transform::{Basis, Coarsening, Fourier, Haar, Real};
use sprs::CsMatI;

use super::Bases;
use super::timer::{FORWARD, Implementation, Timer};
use crate::studies::signals::{ROUNDING_LIMIT, check_round_trip, relative_error};

/// Forming the matrix takes quadratic time.
const MAX_SPARSE_VERTICES: usize = 30_000;

/// A basis matrix and its transpose, each by rows, which is the faster form for a product.
struct Matrices {
    implementation: Implementation,
    directions: [CsMatI<f64, u32, usize>; 2],
}

impl Matrices {
    /// Builds the matrices, and checks them against the fast transform on `signal`.
    fn new(implementation: Implementation, haar: &Haar, signal: &[f64]) -> Result<Self> {
        let fourier = Fourier::new(haar);
        let matrix = fourier.sparse_matrix()?;
        let transpose = matrix.transpose_view().to_csr();
        let matrices = Self { implementation, directions: [matrix, transpose] };
        let mut product = vec![0.0; signal.len()];
        let expected = [fourier.dft(signal, 1)?, fourier.adft(signal, 1)?];
        for (direction, fast) in expected.iter().enumerate() {
            matrices.multiply(direction, signal, &mut product);
            let error = relative_error(&product, fast);
            ensure!(error < ROUNDING_LIMIT, "the sparse matrix disagrees with the fast transform");
        }
        Ok(matrices)
    }

    /// Multiplies by a plain loop, which is several times faster than sprs's generic product.
    fn multiply(&self, direction: usize, input: &[f64], output: &mut [f64]) {
        let (offsets, columns, values) = self.directions[direction].view().into_raw_storage();
        for (sum, ends) in output.iter_mut().zip(offsets.windows(2)) {
            let row = columns[ends[0]..ends[1]].iter().zip(&values[ends[0]..ends[1]]);
            *sum = row.map(|(&column, value)| value * input[column as usize]).sum();
        }
    }
}

pub(super) fn time(bases: &Bases<'_>, timer: &mut Timer, signal: &[f64]) -> Result<()> {
    let channels = timer.channels;
    let mut matrices = Vec::new();
    if channels == 1 && signal.len() <= MAX_SPARSE_VERTICES {
        let to_root = Haar::new(&bases.chain(&Coarsening::to_root())?);
        let of_paper = bases.haar(Implementation::tuned());
        matrices.push(Matrices::new(Implementation::SparseMatrix, &to_root, signal)?);
        matrices.push(Matrices::new(Implementation::SparseMatrixOfPaper, of_paper, signal)?);
    }
    let implementations: Vec<_> = matrices.iter().map(|matrices| matrices.implementation).collect();
    let names = ["dft", "adft"];
    let multiply = |implementation, direction, input: &[f64], output: &mut [f64]| {
        if let Some(chosen) = matrices.iter().find(|pair| pair.implementation == implementation) {
            chosen.multiply(direction, input, output);
        }
    };
    time_both(bases, timer, names, signal, &implementations, multiply)?;
    let narrow: Vec<f32> = signal.iter().map(|&value| value as f32).collect();
    time_both(bases, timer, ["dft-f32", "adft-f32"], &narrow, &[], |_, _, _, _| {})?;

    let allocating = ["dft-allocating"];
    if channels == 1 {
        let kernels: Vec<_> = Implementation::kernels().collect();
        timer.time(&allocating, &kernels, &mut |_, kernel| {
            black_box(Fourier::new(bases.haar(kernel)).dft(black_box(signal), channels)?);
            Ok(())
        })?;
    }
    for (kernel, haar) in &bases.kernels {
        let fourier = Fourier::new(&**haar);
        let rebuilt = fourier.adft(&fourier.dft(signal, channels)?, channels)?;
        let error = check_round_trip(&rebuilt, signal)?;
        timer.note_error(&[&names[..], &allocating].concat(), *kernel, error);
    }
    if let Some(fourier) = bases.smooth.as_deref().map(|smooth| Fourier::new(smooth)) {
        let rebuilt = fourier.adft(&fourier.dft(signal, channels)?, channels)?;
        timer.note_error(&names, Implementation::Smooth, check_round_trip(&rebuilt, signal)?);
    }
    Ok(())
}

/// Times a DFT and its adjoint. `run_other` runs the implementations in `others`.
///
/// All implementations use the same two buffers, so that none gains from where its memory lies.
/// They all preserve the norm, so the values cannot overflow however often they go back and forth.
fn time_both<T: Real>(
    bases: &Bases<'_>,
    timer: &mut Timer,
    names: [&str; 2],
    signal: &[T],
    others: &[Implementation],
    run_other: impl Fn(Implementation, usize, &[T], &mut [T]) + Sync,
) -> Result<()> {
    let channels = timer.channels;
    let ours = Implementation::floors(channels).chain(Implementation::kernels());
    let smooth = bases.smooth.as_deref().map(|smooth| Fourier::new(smooth));
    let implementations: Vec<_> =
        ours.chain(smooth.map(|_| Implementation::Smooth)).chain(others.iter().copied()).collect();
    let smooth_scratch = &mut smooth.map(|smooth| smooth.scratch(channels)).unwrap_or_default();
    let mut values = signal.to_vec();
    let mut spectrum = signal.to_vec();
    let scratch = &mut Fourier::new(bases.haar(Implementation::tuned())).scratch(channels);
    timer.time(&names, &implementations, &mut |direction, implementation| {
        let haar = bases.haar(implementation);
        let finest = haar.sizes().len() - 1;
        let (values, spectrum) = black_box((&mut values[..], &mut spectrum[..]));
        match (implementation, direction) {
            (Implementation::Smooth, FORWARD) if let Some(smooth) = smooth => {
                smooth.dft_into(values, channels, spectrum, smooth_scratch)?
            }
            (Implementation::Smooth, _) if let Some(smooth) = smooth => {
                smooth.adft_into(spectrum, channels, values, smooth_scratch)?
            }
            (Implementation::Floor(route), FORWARD) => {
                floor::gather(haar, route, finest, values, channels, spectrum)?
            }
            (Implementation::Floor(route), _) => {
                floor::scatter(haar, route, finest, values, channels, spectrum)?
            }
            (Implementation::Kernel(_), FORWARD) => {
                Fourier::new(haar).dft_into(values, channels, spectrum, scratch)?
            }
            (Implementation::Kernel(_), _) => {
                Fourier::new(haar).adft_into(spectrum, channels, values, scratch)?
            }
            (other, FORWARD) => run_other(other, direction, values, spectrum),
            (other, _) => run_other(other, direction, spectrum, values),
        }
        Ok(())
    })
}
