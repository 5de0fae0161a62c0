//! A Laplacian's smallest eigenvalues, by LOBPCG (Knyazev, 2001) with a multigrid preconditioner.
//!
//! LOBPCG is the locally optimal block preconditioned conjugate gradient method. It improves a
//! *block* of approximate eigenvectors together, which lets it find repeated eigenvalues. Each step
//! does this:
//!
//! 1. Extend the block by its preconditioned residuals and its last change, and orthonormalise.
//! 2. Project the operator on that basis, and solve the small eigenproblem (Rayleigh–Ritz).
//! 3. Keep the vectors of the smallest eigenvalues as the next block.

use faer::{Mat, MatRef};
use fgt_runtime::{dot, memory};
use rand::Rng;

use crate::solvers::dense::{product, symmetric_eigen};
use crate::solvers::multigrid::Multigrid;
use crate::{Cancellation, Error, Graph, Partition, seed};

const EIGENVALUES: usize = 10;
/// The block has spare vectors, which make the last wanted ones converge faster.
const BLOCK: usize = EIGENVALUES + 4;
const MAX_STEPS: usize = 500;
/// The iteration ends when no eigenvalue moves by more than this share.
const TOLERANCE: f64 = 1e-8;
/// A direction with less than this share of a squared length outside the others' span is dropped.
const DEPENDENT: f64 = 1e-12;

/// The ten smallest non-zero eigenvalues of a graph's Laplacian, by which to score its clusterings.
///
/// ```
/// use fgt_chain::{Graph, LowSpectrum, Partition};
///
/// // The path's first eigenvalue is 2 − √2; that of its two halves is 1.
/// let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// let error = LowSpectrum::new(&path)?.error(&Partition::new(vec![0, 0, 1, 1])?)?;
/// assert!((error.unwrap() - 0.5_f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LowSpectrum {
    graph: Graph,
    /// In units of the graph's volume.
    eigenvalues: Vec<f64>,
}

impl LowSpectrum {
    /// Computes the eigenvalues, in near-linear time and about 1.5 kB a vertex.
    ///
    /// # Errors
    /// Returns an error if memory is too short, if the iteration does not converge
    /// ([`Error::Eigenvalues`]), or if the work is cancelled.
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        let vertices = graph.vertex_count();
        memory::ensure(1500.0 * vertices as f64, || {
            format!("the low spectrum of {vertices} vertices")
        })?;
        let singletons = Partition::singletons(vertices);
        Ok(Self { graph: graph.clone(), eigenvalues: smallest(graph, &singletons)? })
    }

    /// The mean relative error of those eigenvalues in the coarse graph of `partition` (Loukas,
    /// 2019), whose Laplacian is C·L·Cᵀ for the clusters' normalised indicator vectors C. Where
    /// either graph has fewer than ten, the mean is over those that both have; `None` if there are
    /// none.
    ///
    /// # Errors
    /// Returns an error if the partition does not have one label for each vertex, if the iteration
    /// does not converge ([`Error::Eigenvalues`]), or if the work is cancelled.
    pub fn error(&self, partition: &Partition) -> Result<Option<f64>, Error> {
        let nodes = self.graph.vertex_count();
        if partition.labels().len() != nodes {
            return Err(Error::LabelCount { labels: partition.labels().len(), nodes });
        }
        let pairs = smallest(&self.graph, partition)?.into_iter().zip(&self.eigenvalues);
        let errors: Vec<f64> = pairs.map(|(coarse, fine)| (coarse / fine - 1.0).abs()).collect();
        Ok((!errors.is_empty()).then(|| errors.iter().sum::<f64>() / errors.len() as f64))
    }
}

/// The operator M^-½·L·M^-½, where M is the diagonal matrix of the clusters' sizes. Its null space
/// has one vector for each component, and is projected out.
struct Operator {
    multigrid: Multigrid,
    /// The diagonal of M^½.
    sqrt_sizes: Vec<f64>,
    components: Partition,
    component_sizes: Vec<f64>,
}

/// The smallest non-zero eigenvalues of the coarse graph of `partition`, ascending.
fn smallest(graph: &Graph, partition: &Partition) -> Result<Vec<f64>, Error> {
    let coarse = graph.coarsen(partition);
    let sizes = || partition.sizes().into_iter().map(|size| size as f64);
    let components = coarse.components();
    let operator = Operator {
        multigrid: Multigrid::new(coarse.rows(), vec![0.0; coarse.vertex_count()]),
        sqrt_sizes: sizes().map(f64::sqrt).collect(),
        component_sizes: components.totals(sizes()),
        components,
    };
    let values = operator.iterate();
    Cancellation::check()?;
    values.ok_or(Error::Eigenvalues)
}

impl Operator {
    fn map_columns(block: MatRef<'_, f64>, map: impl Fn(Vec<f64>) -> Vec<f64>) -> Mat<f64> {
        let mut mapped = Mat::zeros(block.nrows(), block.ncols());
        for (index, column) in block.col_iter().enumerate() {
            mapped.col_as_slice_mut(index).copy_from_slice(&map(column.iter().copied().collect()));
        }
        mapped
    }

    fn scaled(&self, mut vector: Vec<f64>, scale: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        vector
            .iter_mut()
            .zip(&self.sqrt_sizes)
            .for_each(|(entry, &root)| *entry = scale(*entry, root));
        vector
    }

    fn multiply(&self, vector: Vec<f64>) -> Vec<f64> {
        let divided = |vector| self.scaled(vector, |entry, root| entry / root);
        divided(self.multigrid.multiply(&divided(vector)))
    }

    fn precondition(&self, vector: Vec<f64>) -> Vec<f64> {
        let multiplied = |vector| self.scaled(vector, |entry, root| entry * root);
        multiplied(self.multigrid.precondition(&multiplied(self.deflate(vector))))
    }

    /// Removes the part in the null space, and scales what is left to length 1.
    fn deflate(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let weighted = vector.iter().zip(&self.sqrt_sizes).map(|(entry, root)| entry * root);
        let sums = self.components.totals(weighted);
        for ((entry, root), &component) in
            vector.iter_mut().zip(&self.sqrt_sizes).zip(self.components.labels())
        {
            *entry -= root * sums[component as usize] / self.component_sizes[component as usize];
        }
        let length = dot(&vector, &vector).sqrt().max(f64::MIN_POSITIVE);
        self.scaled(vector, |entry, _| entry / length)
    }

    /// Orthonormal columns that span what `new` adds to the orthonormal `block`.
    fn complement(&self, block: MatRef<'_, f64>, mut new: Mat<f64>) -> Option<Mat<f64>> {
        // The second pass removes the rounding that the first one magnifies.
        for _ in 0..2 {
            if new.ncols() == 0 {
                break;
            }
            new = Self::map_columns(new.as_ref(), |vector| self.deflate(vector));
            let overlaps = product(block.transpose(), new.as_ref());
            new -= product(block, overlaps.as_ref());
            let gram = product(new.transpose(), new.as_ref());
            let (squares, axes) = symmetric_eigen(gram.as_ref()).ok()?;
            let first = squares.partition_point(|&square| square < DEPENDENT);
            let unit_axis = |row: usize, column: usize| {
                axes[(row, first + column)] / squares[first + column].sqrt()
            };
            let unit_axes = Mat::from_fn(squares.len(), squares.len() - first, unit_axis);
            new = product(new.as_ref(), unit_axes.as_ref());
        }
        Some(new)
    }

    /// Runs LOBPCG. Returns `None` if the eigenvalues do not converge, or the work is cancelled.
    fn iterate(&self) -> Option<Vec<f64>> {
        let size = self.sqrt_sizes.len();
        let mut random = seed::generator(0);
        let width = BLOCK.min(size - self.components.count());
        let mut new = Mat::from_fn(size, width, |_, _| random.gen_range(-1.0..1.0));
        let mut block = Mat::zeros(size, 0);
        let mut values: Vec<f64> = Vec::new();
        for _ in 0..MAX_STEPS {
            Cancellation::check().ok()?;
            let added = self.complement(block.as_ref(), new)?;
            if added.ncols() == 0 {
                return self.quotients(&block);
            }
            let basis = join_columns(&block, &added);
            let images = Self::map_columns(basis.as_ref(), |vector| self.multiply(vector));
            let projected = product(basis.transpose(), images.as_ref());
            let (mut improved, rotation) = symmetric_eigen(projected.as_ref()).ok()?;
            let noise = 16.0 * f64::EPSILON * improved[improved.len() - 1];
            improved.truncate(BLOCK);
            let rotation = rotation.subcols(0, improved.len());
            let change = product(added.as_ref(), rotation.subrows(block.ncols(), added.ncols()));
            block = product(basis.as_ref(), rotation);
            drop((basis, added));

            let mut moves = values.iter().zip(&improved).take(EIGENVALUES);
            let has_converged =
                !values.is_empty() && moves.all(|(old, new)| old - new <= TOLERANCE * new + noise);
            values = improved;
            if has_converged {
                return self.quotients(&block);
            }
            let images = product(images.as_ref(), rotation);
            let residuals = Mat::from_fn(size, values.len(), |row, column| {
                images[(row, column)] - values[column] * block[(row, column)]
            });
            let corrections =
                Self::map_columns(residuals.as_ref(), |vector| self.precondition(vector));
            new = join_columns(&corrections, &change);
        }
        None
    }

    /// The wanted vectors' Rayleigh quotients; `None` if rounding has left one that is not
    /// positive.
    fn quotients(&self, block: &Mat<f64>) -> Option<Vec<f64>> {
        let quotient = |column: usize| {
            let vector = block.col_as_slice(column);
            Some(dot(vector, &self.multiply(vector.to_vec()))).filter(|&quotient| quotient > 0.0)
        };
        (0..block.ncols().min(EIGENVALUES)).map(quotient).collect()
    }
}

/// The columns of `left`, and then those of `right`.
fn join_columns(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    Mat::from_fn(left.nrows(), left.ncols() + right.ncols(), |row, column| {
        match column.checked_sub(left.ncols()) {
            Some(column) => right[(row, column)],
            None => left[(row, column)],
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Clusterer, GraphFamily, Matching};

    fn dense(graph: &Graph, partition: &Partition) -> Vec<f64> {
        let sqrt_sizes: Vec<f64> =
            partition.sizes().into_iter().map(|size| (size as f64).sqrt()).collect();
        let mut matrix = Mat::zeros(sqrt_sizes.len(), sqrt_sizes.len());
        for (from, to, weight) in graph.edges() {
            let [from, to] = [from, to].map(|vertex| partition.labels()[vertex] as usize);
            for (row, column, sign) in
                [(from, from, 1.0), (to, to, 1.0), (from, to, -1.0), (to, from, -1.0)]
            {
                matrix[(row, column)] +=
                    sign * weight / (sqrt_sizes[row] * sqrt_sizes[column] * graph.volume());
            }
        }
        let values = symmetric_eigen(matrix.as_ref()).unwrap().0;
        values.into_iter().filter(|&value| value > 1e-14).take(EIGENVALUES).collect()
    }

    #[test]
    fn eigenvalues_match_a_dense_solver() {
        for family in
            ["grid", "geometric:degree=4", "hubs", "blocks", "uniform", "preferential:edges=1"]
        {
            for vertices in [2, 9, 30, 400] {
                let graph =
                    family.parse::<GraphFamily>().unwrap().generate(vertices, 1).unwrap().graph;
                for count in [vertices, vertices / 2] {
                    let partition = Matching::default().cluster(&graph, count, 0).unwrap();
                    let found = smallest(&graph, &partition).expect(family);
                    let expected = dense(&graph, &partition);
                    assert_eq!(found.len(), expected.len(), "{family} {vertices} {count}");
                    for (found, expected) in found.iter().zip(expected) {
                        assert!(
                            (found / expected - 1.0).abs() < 1e-5,
                            "{family} {count}: {found}, not {expected}"
                        );
                    }
                }
            }
        }
    }
}
