//! Computes the eigenvectors of the normalised Laplacian that have the smallest eigenvalues.
//!
//! For the weights W and the degrees D, that Laplacian is I − M with M = D^-½ W D^-½. So the wanted
//! vectors are those of the largest eigenvalues of M, whose spectrum lies in [−1, 1].

use faer::{Mat, MatRef};
use rand::Rng;

use crate::seed::Generator;
use crate::solvers::dense::{product, symmetric_eigen};
use crate::sparse::rows::Rows;
use crate::{Cancellation, Error, Graph};

/// Up to this size the dense eigensolver is the faster one.
pub(super) const DENSE_NODES: usize = 256;
/// Vectors are multiplied in groups of this many, which fills a vector register.
const GROUP: usize = 4;
/// Clustering needs only approximate vectors. This limit and the next keep the time linear.
const MAX_ROUNDS: usize = 10;
/// The highest degree of the Chebyshev filter.
const MAX_DEGREE: f64 = 60.0;
/// The most that the filter amplifies. More would leave the block's vectors numerically dependent.
const MAX_GAIN: f64 = 1e6;
/// The iteration stops when no wanted eigenvalue of the Laplacian moves by more than this share.
const TOLERANCE: f64 = 0.01;

/// The `count` smoothest solutions of L·u = λ·D·u on a connected graph, as columns.
pub(super) fn smoothest(
    graph: &Graph,
    count: usize,
    random: &mut Generator,
) -> Result<Mat<f64>, Error> {
    let rows = graph.rows();
    let sqrt_degrees: Vec<f64> = graph.degrees().iter().map(|degree| degree.sqrt()).collect();
    let normalise = |node: usize| {
        let sqrt_degrees = &sqrt_degrees;
        rows.row(node).map(move |(other, weight)| weight / sqrt_degrees[node] / sqrt_degrees[other])
    };
    let weights: Vec<f64> = (0..rows.len()).flat_map(normalise).collect();
    let matrix = Rows { weights: &weights, ..rows };
    let vectors = if rows.len() <= DENSE_NODES {
        let mut dense = Mat::zeros(rows.len(), rows.len());
        for node in 0..rows.len() {
            matrix.row(node).for_each(|(other, weight)| dense[(other, node)] = weight);
        }
        descending_eigen(dense.as_ref())?.1
    } else {
        iterate_subspace(matrix, count, random)?
    };
    let least = sqrt_degrees.iter().copied().fold(f64::INFINITY, f64::min);
    Ok(Mat::from_fn(rows.len(), count, |node, column| {
        vectors[(node, column)] * (least / sqrt_degrees[node])
    }))
}

fn descending_eigen(matrix: MatRef<'_, f64>) -> Result<(Vec<f64>, Mat<f64>), Error> {
    let failed = |error| Error::Backend(format!("the eigensolver failed: {error:?}").into());
    let (mut values, vectors) = symmetric_eigen(matrix).map_err(failed)?;
    values.reverse();
    Ok((values, vectors.reverse_cols().to_owned()))
}

/// Chebyshev-filtered subspace iteration. Each round applies a polynomial of M that amplifies the
/// largest eigenvalues, orthonormalises the block, and rotates it to its Ritz vectors.
///
/// As a block method it finds repeated eigenvalues, which faer's Lanczos solver misses. It also
/// needs no factorisation, whose fill-in can be quadratic.
fn iterate_subspace(
    matrix: Rows<'_>,
    count: usize,
    random: &mut Generator,
) -> Result<Mat<f64>, Error> {
    let width = (count + GROUP / 2).next_multiple_of(GROUP);
    let mut block = Mat::from_fn(matrix.len(), width, |_, _| random.gen_range(-1.0..1.0));
    let mut values = vec![0.0; width];
    for _ in 0..MAX_ROUNDS {
        Cancellation::check()?;
        // The filter stays within ±1 on [−1, edge] and grows fast above it.
        let edge: f64 = values[width - 1];
        let radius = (edge.clamp(-0.5, 1.0 - 1e-6) + 1.0) / 2.0;
        let degree = (MAX_GAIN.acosh() / (2.0 / radius - 1.0).acosh()).min(MAX_DEGREE) as usize;
        let basis = chebyshev(matrix, &block, degree, radius - 1.0, radius).qr().compute_thin_Q();
        let projected = product(basis.transpose(), chebyshev(matrix, &basis, 1, 0.0, 1.0).as_ref());
        let (improved, rotation) = descending_eigen(projected.as_ref())?;
        block = product(basis.as_ref(), rotation.as_ref());
        let has_converged = (0..count).all(|index| {
            (improved[index] - values[index]).abs() <= TOLERANCE * (1.0 - improved[index]) + 1e-12
        });
        values = improved;
        if has_converged {
            break;
        }
    }
    Ok(block)
}

/// T_degree((M − centre) / radius) · block.
fn chebyshev(
    matrix: Rows<'_>,
    block: &Mat<f64>,
    degree: usize,
    centre: f64,
    radius: f64,
) -> Mat<f64> {
    let filter = |first: usize| {
        let mut current: Vec<[f64; GROUP]> = (0..matrix.len())
            .map(|node| std::array::from_fn(|lane| block[(node, first + lane)]))
            .collect();
        let mut previous = vec![[0.0; GROUP]; matrix.len()];
        for step in 0..degree {
            let factor = if step == 0 { 1.0 } else { 2.0 } / radius;
            for (node, next) in previous.iter_mut().enumerate() {
                let mut sum = current[node].map(|value| -centre * value);
                for (other, weight) in matrix.row(node) {
                    sum = std::array::from_fn(|lane| sum[lane] + weight * current[other][lane]);
                }
                *next = std::array::from_fn(|lane| factor * sum[lane] - next[lane]);
            }
            std::mem::swap(&mut current, &mut previous);
        }
        current
    };
    let groups: Vec<_> = (0..block.ncols()).step_by(GROUP).map(filter).collect();
    Mat::from_fn(block.nrows(), block.ncols(), |node, column| {
        groups[column / GROUP][node][column % GROUP]
    })
}
