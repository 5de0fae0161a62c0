//! The eigenvectors of a graph's Laplacian, from a dense eigensolver.

use faer::Mat;
use fgt_chain::Graph;
use fgt_chain::internal::dense::symmetric_eigen;
use fgt_runtime::{memory, threads};

use super::dense::Orthogonal;
use crate::cost::Cost;
use crate::registry::BuiltIn;
use crate::stored::{StoredArray, StoredArrays, StoredBasis};
use crate::{Basis, Call, Error};

/// The eigensolver holds about this many N × N matrices at once.
const DENSE_COPIES: f64 = 7.0;

/// Checks that `count` bases fit in memory, when each thread builds one at a time and all are kept.
pub(crate) fn ensure_fits(vertices: usize, count: usize) -> Result<(), Error> {
    let at_once = count.min(threads::available());
    let matrices = DENSE_COPIES * at_once as f64 + 0.5 * (count - at_once) as f64;
    let work = || format!("finding the dense eigenvectors of {vertices} vertices");
    memory::ensure(matrices * 8.0 * (vertices as f64).powi(2), work).map_err(Error::TooLarge)
}

/// The eigenvectors of a graph's Laplacian, degrees − weights, as a [`Basis`] with one level.
///
/// Eigenvalues ascend. In each vector, the first entry that exceeds 0.9 of the largest in magnitude
/// is positive. Set-up is cubic in N, on one thread so that it is reproducible.
#[derive(Debug, Clone)]
pub struct Eigenbasis {
    size: [usize; 1],
    values: Vec<f64>,
    vectors: Orthogonal,
}

impl Eigenbasis {
    pub(crate) const STORED_NAME: &str = "eigenvectors";

    /// Solves the eigenproblem.
    ///
    /// # Errors
    /// Returns [`Error::TooLarge`], before any work, if the problem will not fit in memory, and
    /// [`Error::Invalid`] if the eigensolver fails.
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        scaled_eigenbasis(graph, None)
    }

    /// Takes your own eigenvalues, and their orthonormal eigenvectors one after another.
    ///
    /// # Errors
    /// Returns an error if there are no values, if one is negative or not finite, or if the vectors
    /// have the wrong length or are not orthonormal.
    pub fn from_pairs(values: Vec<f64>, vectors: &[f64]) -> Result<Self, Error> {
        if values.is_empty() || !values.iter().all(|value| (0.0..f64::INFINITY).contains(value)) {
            return Err(Error::Invalid(
                "there must be eigenvalues, all finite and not negative".into(),
            ));
        }
        Ok(Self {
            size: [values.len()],
            vectors: Orthogonal::checked(vectors, values.len())?,
            values,
        })
    }

    /// The eigenvalues.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The eigenvectors, one after another.
    pub fn vectors(&self) -> Vec<f64> {
        self.vectors.columns()
    }
}

/// The eigenvectors of S·L·S, for the Laplacian L and the diagonal matrix S of any `factors`.
///
/// # Errors
/// Fails as [`Eigenbasis::new`] does.
pub fn scaled_eigenbasis(graph: &Graph, factors: Option<&[f64]>) -> Result<Eigenbasis, Error> {
    let size = graph.vertex_count();
    ensure_fits(size, 1)?;
    // The weights are divided by the largest, so that their unit does not matter to the solver.
    // The factors make a Laplacian free of units already.
    let edges = || graph.edges().filter(|edge| edge.0 != edge.1);
    let largest = edges().fold(f64::MIN_POSITIVE, |largest, edge| largest.max(edge.2));
    let unit = if factors.is_some() { 1.0 } else { largest };
    let mut laplacian = Mat::<f64>::zeros(size, size);
    for (from, to, weight) in edges() {
        let [at_from, at_to] = [from, to].map(|end| factors.map_or(1.0, |factors| factors[end]));
        laplacian[(from, to)] = -weight / unit * at_from * at_to;
        laplacian[(from, from)] += weight / unit * at_from * at_from;
        laplacian[(to, to)] += weight / unit * at_to * at_to;
    }
    let (values, mut vectors) = symmetric_eigen(laplacian.as_ref())
        .map_err(|error| Error::Invalid(format!("the eigensolver failed: {error:?}")))?;
    for column in 0..size {
        let vector = vectors.col_as_slice_mut(column);
        let largest = fgt_runtime::largest(&*vector);
        let first_large = vector.iter().find(|entry| entry.abs() > 0.9 * largest);
        if first_large.is_some_and(|&entry| entry < 0.0) {
            vector.iter_mut().for_each(|entry| *entry = -*entry);
        }
    }
    let values = values.iter().map(|value| value.max(0.0) * unit).collect();
    Ok(Eigenbasis { size: [size], values, vectors: Orthogonal::trusted(vectors) })
}

impl BuiltIn for Eigenbasis {
    fn cost(&self, _level: usize) -> Option<Cost> {
        None
    }

    fn store(&self) -> StoredBasis {
        let arrays = vec![
            ("eigenvalues".into(), StoredArray::Reals(self.values.clone())),
            ("eigenvectors".into(), StoredArray::Square(self.vectors())),
        ];
        StoredBasis { name: Self::STORED_NAME.into(), arrays }
    }

    fn load(_name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        Self::from_pairs(arrays.reals("eigenvalues")?, &arrays.reals("eigenvectors")?)
    }
}

impl Basis for Eigenbasis {
    fn sizes(&self) -> &[usize] {
        &self.size
    }

    fn scratch_len(&self, channels: usize) -> usize {
        (2 * self.size[0]).saturating_mul(channels)
    }

    fn apply(&self, call: Call<'_>) {
        call.run(&self.vectors);
    }
}
