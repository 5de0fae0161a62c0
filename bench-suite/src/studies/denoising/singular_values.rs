//! Shrinks a matrix's singular values by the rule that is optimal for the squared error (Gavish and
//! Donoho, 2017).

use anyhow::{Result, anyhow};
use faer::{Mat, MatRef};
use fgt_transform::chain::internal::dense;

/// Denoises a matrix that has a row of `steps` values for each vertex. The noise has the standard
/// deviation `sigma`.
pub(super) fn shrink(noisy: &[f64], steps: usize, sigma: f64) -> Result<Vec<f64>> {
    let vertices = noisy.len() / steps;
    let (long, short) = (vertices.max(steps), vertices.min(steps));
    // In this unit, the singular values of pure noise end at 1 + √ratio.
    let unit = sigma * (long as f64).sqrt();
    let ratio = short as f64 / long as f64;
    let table = MatRef::from_row_major_slice(noisy, vertices, steps);
    let table = if vertices < steps { table.transpose() } else { table };
    let tall = Mat::from_fn(long, short, |row, column| table[(row, column)] / unit);

    // The Gram matrix's eigenvalues are the squared singular values, and its eigenvectors are the
    // right singular vectors. `gain` is the shrunk singular value over the original one.
    let gram = dense::product(tall.transpose(), tall.as_ref());
    let (squares, vectors) = dense::symmetric_eigen(gram.as_ref())
        .map_err(|_| anyhow!("the singular values did not converge"))?;
    let gain = |square: f64| {
        if square > (1.0 + ratio.sqrt()).powi(2) {
            ((square - ratio - 1.0).powi(2) - 4.0 * ratio).max(0.0).sqrt() / square
        } else {
            0.0
        }
    };
    let weighted = Mat::from_fn(short, short, |row, column| {
        unit * gain(squares[column]) * vectors[(row, column)]
    });
    let filter = dense::product(weighted.as_ref(), vectors.transpose());
    let shrunk = dense::product(tall.as_ref(), filter.as_ref());
    let shrunk = if vertices < steps { shrunk.transpose() } else { shrunk.as_ref() };
    Ok((0..noisy.len()).map(|index| shrunk[(index / steps, index % steps)]).collect())
}

#[cfg(test)]
mod tests {
    use super::shrink;

    #[test]
    fn a_large_value_shrinks_by_the_formula_and_a_small_one_goes() {
        // With σ = ½ and 4 × 2 values, the unit is 1 and the ratio ½. So 3 becomes √(7.5² − 2) / 3.
        for (steps, second) in [(2, 3), (4, 5)] {
            let mut table = [0.0; 8];
            (table[0], table[second]) = (3.0, 1.7);
            let shrunk = shrink(&table, steps, 0.5).unwrap();
            assert!((shrunk[0] - 54.25f64.sqrt() / 3.0).abs() < 1e-12);
            assert!(shrunk[1..].iter().all(|value| value.abs() < 1e-12));
        }
    }
}
