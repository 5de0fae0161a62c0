//! Blocked Gram–Schmidt that skips dependent columns, which a QR factorisation cannot do in order.

use faer::{Mat, MatRef};
use fgt_chain::internal::dense::product;

const BLOCK: usize = 96;
/// A candidate whose residual has at most this norm counts as dependent on the vectors before it.
const MIN_RESIDUAL: f64 = 1e-6;

/// Orthonormalises the columns of `candidates` in order, until they make a square matrix. Returns
/// `None` if too few of them are independent.
pub(super) fn complete(candidates: &Mat<f64>) -> Option<Mat<f64>> {
    let size = candidates.nrows();
    let mut basis = Mat::zeros(size, size);
    let mut found = 0;
    let mut starts = (0..candidates.ncols()).step_by(BLOCK);
    while found < size {
        let start = starts.next()?;
        let mut block = candidates.subcols(start, BLOCK.min(candidates.ncols() - start)).to_owned();
        // Normalising a small residual magnifies its rounding; the second pass removes that.
        for _ in 0..2 {
            project_out(basis.subcols(0, found), &mut block);
            block = orthonormalise(block.as_ref(), size - found);
        }
        basis.subcols_mut(found, block.ncols()).copy_from(&block);
        found += block.ncols();
    }
    Some(basis)
}

fn project_out(known: MatRef<'_, f64>, vectors: &mut Mat<f64>) {
    let shares = product(known.transpose(), vectors.as_ref());
    *vectors -= product(known, shares.as_ref());
}

/// Gram–Schmidt within `block`, which keeps its first `most` independent columns.
fn orthonormalise(block: MatRef<'_, f64>, most: usize) -> Mat<f64> {
    let mut kept = Mat::zeros(block.nrows(), block.ncols());
    let mut count = 0;
    for column in block.col_iter() {
        let mut residual = column.as_mat().to_owned();
        for _ in 0..2 {
            project_out(kept.subcols(0, count), &mut residual);
        }
        let norm = residual.norm_l2();
        if norm > MIN_RESIDUAL && count < most {
            kept.subcols_mut(count, 1).copy_from(residual / norm);
            count += 1;
        }
    }
    kept.subcols(0, count).to_owned()
}
