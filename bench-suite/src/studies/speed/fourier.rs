//! The DFT and its adjoint, beside their floors and the basis as a sparse matrix.

use std::hint::black_box;

use anyhow::{Result, ensure};
use fgt_transform::{Coarsening, Fourier, Haar, Real};
use sprs::CsMatI;
use sprs::prod::mul_acc_mat_vec_csr;

use super::contest::{Contest, Implementation};
use super::plans::Plans;
use crate::studies::signals::{check_round_trip, relative_error};

/// Forming the matrix takes quadratic time.
const MAX_SPARSE_VERTICES: usize = 30_000;

/// A basis matrix and its transpose, each by rows, which is the faster form for a product.
struct Matrices {
    implementation: Implementation,
    directions: [CsMatI<f64, u32, usize>; 2],
}

impl Matrices {
    /// Checked against the fast transform on `signal`.
    fn new(implementation: Implementation, haar: &Haar, signal: &[f64]) -> Result<Self> {
        let fourier = Fourier::new(haar);
        let matrix = fourier.sparse_matrix()?;
        let transpose = matrix.transpose_view().to_csr();
        let matrices = Self { implementation, directions: [matrix, transpose] };
        let mut product = vec![0.0; signal.len()];
        for (direction, fast) in
            [fourier.dft(signal, 1)?, fourier.adft(signal, 1)?].iter().enumerate()
        {
            matrices.multiply(direction, signal, &mut product);
            let error = relative_error(&product, fast);
            ensure!(error < 1e-11, "the sparse matrix disagrees with the fast transform");
        }
        Ok(matrices)
    }

    fn multiply(&self, direction: usize, input: &[f64], output: &mut [f64]) {
        output.fill(0.0);
        mul_acc_mat_vec_csr(self.directions[direction].view(), input, output);
    }
}

pub(super) fn time(plans: &Plans<'_>, contest: &mut Contest, signal: &[f64]) -> Result<()> {
    let channels = contest.channels;
    let mut matrices = Vec::new();
    if channels == 1 && signal.len() <= MAX_SPARSE_VERTICES {
        let to_root = Haar::new(&plans.chain(&Coarsening::to_root())?);
        let of_paper = plans.haar(Implementation::tuned());
        matrices.push(Matrices::new(Implementation::SparseMatrix, &to_root, signal)?);
        matrices.push(Matrices::new(Implementation::SparseMatrixOfPaper, of_paper, signal)?);
    }
    let entrants: Vec<_> = matrices.iter().map(|matrices| matrices.implementation).collect();
    let names = ["dft", "adft"];
    time_both(
        plans,
        contest,
        names,
        signal,
        &entrants,
        |implementation, direction, input, output| {
            let chosen =
                matrices.iter().filter(|matrices| matrices.implementation == implementation);
            chosen.for_each(|matrices| matrices.multiply(direction, input, output));
        },
    )?;
    let narrow: Vec<f32> = signal.iter().map(|&value| value as f32).collect();
    time_both(plans, contest, ["dft-f32", "adft-f32"], &narrow, &[], |_, _, _, _| {})?;

    let allocating = ["dft-allocating"];
    if channels == 1 {
        let kernels: Vec<_> = Implementation::kernels().collect();
        contest.time(&allocating, &kernels, &mut |_, kernel| {
            black_box(Fourier::new(plans.haar(kernel)).dft(black_box(signal), channels)?);
            Ok(())
        })?;
    }
    for (kernel, haar) in &plans.kernels {
        let fourier = Fourier::new(&**haar);
        let error =
            check_round_trip(&fourier.adft(&fourier.dft(signal, channels)?, channels)?, signal)?;
        contest.note_error(&[&names[..], &allocating].concat(), *kernel, error);
    }
    Ok(())
}

/// Everything goes back and forth between the same two buffers, so that all meet the same memory.
/// Each keeps the values' norm, so they stay in range.
fn time_both<T: Real>(
    plans: &Plans<'_>,
    contest: &mut Contest,
    names: [&str; 2],
    signal: &[T],
    others: &[Implementation],
    run_other: impl Fn(Implementation, usize, &[T], &mut [T]) + Sync,
) -> Result<()> {
    let channels = contest.channels;
    let ours = Implementation::floors(channels).chain(Implementation::kernels());
    let entrants: Vec<_> = ours.chain(others.iter().copied()).collect();
    let mut values = signal.to_vec();
    let mut spectrum = signal.to_vec();
    let scratch = &mut Fourier::new(plans.haar(Implementation::tuned())).scratch(channels);
    contest.time(&names, &entrants, &mut |direction, implementation| {
        let haar = plans.haar(implementation);
        let (values, spectrum) = black_box((&mut values[..], &mut spectrum[..]));
        match (implementation, direction) {
            (Implementation::Floor(route), 0) => {
                haar.gather_by(route, values, channels, spectrum, scratch)?
            }
            (Implementation::Floor(route), _) => {
                haar.scatter_by(route, spectrum, channels, values, scratch)?
            }
            (Implementation::Kernel(_), 0) => {
                Fourier::new(haar).dft_into(values, channels, spectrum, scratch)?
            }
            (Implementation::Kernel(_), _) => {
                Fourier::new(haar).adft_into(spectrum, channels, values, scratch)?
            }
            (other, 0) => run_other(other, direction, values, spectrum),
            (other, _) => run_other(other, direction, spectrum, values),
        }
        Ok(())
    })
}
