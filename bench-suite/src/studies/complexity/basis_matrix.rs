//! The dense matrix of a basis, which the control and the sum of spoc both need.

use anyhow::Result;
use fgt_transform::chain::internal::memory;
use fgt_transform::{Basis, Fourier};

/// The basis as a dense row-major matrix, with a basis vector in each row.
pub(super) fn basis_matrix(basis: &dyn Basis) -> Result<Vec<f64>> {
    let size = basis.sizes()[0];
    memory::ensure(16.0 * (size as f64).powi(2), || {
        format!("the basis matrix of {size} vertices")
    })?;
    let mut identity = vec![0.0; size * size];
    identity.iter_mut().step_by(size + 1).for_each(|one| *one = 1.0);
    Ok(Fourier::new(basis).dft(&identity, size)?)
}
