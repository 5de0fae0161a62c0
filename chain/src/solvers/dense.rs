//! The workspace's calls into faer's heavy routines.
//!
//! Those routines are generic, so each crate that called them would compile them again, once for
//! each instruction set. These functions are not, and run on one thread so that results repeat.

use faer::linalg::evd::EvdError;
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};

/// The ascending eigenvalues, and the eigenvectors as columns, from a matrix's lower triangle.
///
/// # Errors
/// Returns an error if the iteration does not converge.
#[inline(never)]
pub fn symmetric_eigen(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Mat<f64>), EvdError> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower)?;
    Ok((eigen.S().column_vector().iter().copied().collect(), eigen.U().to_owned()))
}

/// `output = left · right`.
#[inline(never)]
pub fn product_into(output: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(output, Accum::Replace, left, right, 1.0, Par::Seq);
}

/// `left · right`.
pub fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut output = Mat::zeros(left.nrows(), right.ncols());
    product_into(output.as_mut(), left, right);
    output
}
