//! A dense orthogonal matrix, applied to signals.

use faer::{Mat, MatMut, MatRef};
use fgt_chain::internal::dense::{product, product_into};

use crate::basis::{Generic, Task};
use crate::error::check_length;
use crate::{Error, Real};

const TOLERANCE: f64 = 1e-9;

/// A square matrix whose columns are orthonormal basis vectors.
#[derive(Debug, Clone)]
pub(super) struct Orthogonal(Mat<f64>);

impl Orthogonal {
    pub(super) fn trusted(matrix: Mat<f64>) -> Self {
        Self(matrix)
    }

    /// Takes a matrix from outside, and tests QᵀQx = x for one irregular vector x. That catches
    /// damage in quadratic time, where forming QᵀQ would be cubic.
    pub(super) fn checked(columns: &[f64], size: usize) -> Result<Self, Error> {
        check_length("square matrix", columns.len(), size.saturating_mul(size), 1)?;
        let matrix = MatRef::from_column_major_slice(columns, size, size).to_owned();
        let probe = Mat::from_fn(size, 1, |index, _| 1.5 + (index as f64).sin());
        let image = product(matrix.as_ref(), probe.as_ref());
        let error = (product(matrix.transpose(), image.as_ref()) - &probe).norm_l2();
        if error <= TOLERANCE * probe.norm_l2() {
            Ok(Self(matrix))
        } else {
            Err(Error::Invalid(format!("a set of {size} basis vectors is not orthonormal")))
        }
    }

    pub(super) fn size(&self) -> usize {
        self.0.nrows()
    }

    pub(super) fn columns(&self) -> Vec<f64> {
        (0..self.size()).map(|column| self.0.col_as_slice(column)).collect::<Vec<_>>().concat()
    }
}

/// Needs scratch space for the input and the output.
impl Generic for Orthogonal {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], scratch: &mut [f64]) {
        let (widened, rotated) = scratch[..2 * input.len()].split_at_mut(input.len());
        widened.iter_mut().zip(input).for_each(|(wide, &value)| *wide = value.into());
        let matrix = if task.adjoint { self.0.as_ref() } else { self.0.transpose() };
        let signal =
            MatRef::from_column_major_slice(widened, task.channels, self.size()).transpose();
        let result = MatMut::from_column_major_slice_mut(rotated, task.channels, self.size())
            .transpose_mut();
        product_into(result, matrix, signal);
        output.iter_mut().zip(rotated).for_each(|(value, wide)| *value = T::from_f64(*wide));
    }
}
