//! The control: the same DFT, computed as a product with the dense basis matrix.
//!
//! It takes quadratic time, and so shows that the study can detect an exponent other than 1.

use std::hint::black_box;

use anyhow::{Result, ensure};
use faer::{MatMut, MatRef};
use fgt_runtime::memory;
use fgt_transform::chain::internal::dense::product_into;
use fgt_transform::{Basis, Fourier};

use crate::studies::signals::{ROUNDING_LIMIT, noise, relative_error};
use crate::studies::timing::{self, Effort, Time, clock};
use crate::tables::rows::Timing;

pub(super) const OPERATION: &str = "dense-dft";
/// A matrix within this factor of the cache's size is partly cached, and is left out of the fit.
const MARGIN: u64 = 2;

pub(super) fn time(basis: &dyn Basis, channels: usize, seed: u64) -> Result<Time> {
    let size = basis.sizes()[0];
    let fourier = Fourier::new(basis);
    let vectors = basis_matrix(basis)?;
    let signal = noise(size * channels, seed);
    let mut product = vec![0.0; signal.len()];
    let mut run = || {
        product_into(
            MatMut::from_column_major_slice_mut(&mut product, channels, size).transpose_mut(),
            MatRef::from_row_major_slice(&vectors, size, size),
            MatRef::from_row_major_slice(black_box(&signal), size, channels),
        );
        Ok(())
    };
    let effort = Effort { least: 7, most: 21, seconds: 0.2 };
    let times = timing::interleaved(1, effort, |_, repeats| clock(repeats, &mut run))?;
    let error = relative_error(&product, &fourier.dft(&signal, channels)?);
    ensure!(error < ROUNDING_LIMIT, "the dense DFT disagrees with the fast one");
    Ok(times[0])
}

/// Selects the rows whose matrices are much smaller than the largest cache, or those whose matrices
/// are much larger, whichever are more. A fit across both kinds would measure the cache instead of
/// the algorithm.
pub(super) fn on_one_side(rows: Vec<&Timing>, cache_bytes: Option<u64>) -> Vec<&Timing> {
    let Some(cache) = cache_bytes else { return Vec::new() };
    let side = |holds: &dyn Fn(u64) -> bool| -> Vec<&Timing> {
        rows.iter().copied().filter(|row| holds(8 * (row.vertices as u64).pow(2))).collect()
    };
    let within = side(&|bytes| MARGIN * bytes <= cache);
    let beyond = side(&|bytes| bytes >= MARGIN * cache);
    if within.len() > beyond.len() { within } else { beyond }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_near_the_cache_are_left_out() {
        let rows =
            [250, 500, 1000, 2000, 4000].map(|vertices| Timing { vertices, ..Timing::default() });
        let kept = |cache| {
            on_one_side(rows.iter().collect(), cache)
                .iter()
                .map(|row| row.vertices)
                .collect::<Vec<_>>()
        };
        assert_eq!(kept(Some(32 << 20)), [250, 500, 1000]);
        assert_eq!(kept(Some(2 << 20)), [1000, 2000, 4000]);
        assert!(kept(None).is_empty());
    }
}
