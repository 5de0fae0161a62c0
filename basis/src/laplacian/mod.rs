//! The bases that are made from a Laplacian's eigenvectors: [`Laplacian`] on a chain, and
//! [`Eigenbasis`] on a graph alone. Both hold dense matrices, and so suit small graphs.

mod dense;
pub(crate) mod eigenbasis;
mod gram_schmidt;

use faer::Mat;
use fgt_chain::Chain;

use self::dense::Orthogonal;
pub use self::eigenbasis::Eigenbasis;
pub(crate) use self::eigenbasis::ensure_fits;
use crate::basis::{Generic, Task};
use crate::cost::Cost;
use crate::error::check_length;
use crate::real::take_scratch;
use crate::registry::BuiltIn;
use crate::stored::{StoredArray, StoredArrays, StoredBasis};
use crate::{Basis, Call, Error, Fourier, Haar, HaarVariant, Real};

/// The chain's Laplacian basis (ONBC, Algorithm 2).
///
/// Each level inherits the n₀ vectors of the coarser level, extended to its own nodes. Gram–Schmidt
/// completes them to a basis from the level's Laplacian eigenvectors, each multiplied by √mass. It
/// tries the eigenvectors from number n₀ + 1 upwards, then from n₀ downwards, and skips any whose
/// residual is at most 1e-6. A new vector has a positive inner product with its eigenvector, whose
/// sign is as in [`Eigenbasis`].
///
/// The new vectors span the level's new Haar vectors, so the basis is held as the Haar transform
/// and one dense orthogonal block per level. Set-up is cubic in N, and a transform quadratic.
///
/// ```
/// use fgt_basis::{Fourier, Laplacian};
/// use fgt_chain::{Chain, Graph};
///
/// let path = Graph::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)])?;
/// let basis = Laplacian::new(&Chain::from_parents(&path, vec![vec![0, 0, 1, 1]])?)?;
/// let spectrum = Fourier::new(&basis).dft(&[1.0_f64; 4], 1)?;
/// assert!((spectrum[0] - 2.0).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Laplacian {
    haar: Haar,
    /// By level, coarsest first: the new vectors, in the coordinates of the new Haar vectors.
    blocks: Vec<Orthogonal>,
}

impl Laplacian {
    /// The basis with vertex masses, whose vectors are constant on clusters.
    ///
    /// # Errors
    /// Returns [`Error::TooLarge`], before any work, if the graph's dense eigenvectors will not fit
    /// in memory, and [`Error::Invalid`] if the eigensolver fails.
    pub fn new(chain: &Chain) -> Result<Self, Error> {
        Self::of_laplacians(chain, HaarVariant::VertexMasses)
    }

    /// The basis as the paper prints it, with every mass 1.
    ///
    /// # Errors
    /// Fails in the same cases as [`Laplacian::new`].
    pub fn printed(chain: &Chain) -> Result<Self, Error> {
        Self::of_laplacians(chain, HaarVariant::Printed)
    }

    fn of_laplacians(chain: &Chain, masses: HaarVariant) -> Result<Self, Error> {
        Self::from_eigenvectors(chain, masses, |level| {
            Ok(Eigenbasis::new(chain.graph(level))?.vectors())
        })
    }

    /// The basis from the eigenvectors of your own operator, with the masses of the Haar variant
    /// `masses`. `eigenvectors(level)` must return all eigenvectors of that level, one after
    /// another and smoothest first.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the dense matrices will not fit in memory;
    /// - `eigenvectors` fails;
    /// - a level's vectors have the wrong length, include one that is zero or not finite, or do not
    ///   span the level.
    pub fn from_eigenvectors(
        chain: &Chain,
        masses: HaarVariant,
        mut eigenvectors: impl FnMut(usize) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        ensure_fits(chain.size(chain.finest()), 1)?;
        let haar = Haar::with_variant(chain, masses);
        let block = |level: usize| {
            let size = chain.size(level);
            let extended = if level == 0 { 1 } else { chain.size(level - 1) };
            let mut vectors = eigenvectors(level)?;
            check_length("list of eigenvectors", vectors.len(), size * size, 1)?;
            let sqrt_masses: Vec<f64> = match masses {
                HaarVariant::VertexMasses => chain
                    .clusters(level)
                    .sizes()
                    .into_iter()
                    .map(|mass| (mass as f64).sqrt())
                    .collect(),
                _ => vec![1.0; size],
            };
            let fourier = Fourier::at_level(&haar, level)?;
            let mut candidates = Mat::zeros(size - extended, size);
            for (column, number) in (extended..size).chain((0..extended).rev()).enumerate() {
                let vector = &mut vectors[number * size..][..size];
                vector.iter_mut().zip(&sqrt_masses).for_each(|(entry, root)| *entry *= root);
                let norm = vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
                if !norm.is_normal() {
                    return Err(Error::Invalid(format!(
                        "eigenvector {number} of level {level} has the norm {norm}"
                    )));
                }
                let spectrum = fourier.dft(vector, 1)?;
                // Dropping the first Haar coefficients projects out the extended vectors.
                let candidate = candidates.col_as_slice_mut(column);
                for (entry, value) in candidate.iter_mut().zip(&spectrum[extended..]) {
                    *entry = value / norm;
                }
            }
            drop(vectors);
            let incomplete =
                || Error::Invalid(format!("the eigenvectors of level {level} do not span it"));
            gram_schmidt::complete(&candidates).map(Orthogonal::trusted).ok_or_else(incomplete)
        };
        let blocks = (0..=chain.finest()).map(block).collect::<Result<_, _>>()?;
        Ok(Self { haar, blocks })
    }

    /// Rebuilds the basis whose [`haar`](Self::haar) and [`blocks`](Self::blocks) these are.
    ///
    /// # Errors
    /// Returns an error if there is not one block for each level, or if a block has the wrong size
    /// or is not orthogonal.
    pub fn from_blocks(haar: Haar, blocks: &[Vec<f64>]) -> Result<Self, Error> {
        check_length("list of blocks", blocks.len(), haar.sizes().len(), 1)?;
        let widths = haar
            .sizes()
            .iter()
            .rev()
            .scan(1, |extended, &size| Some(size - std::mem::replace(extended, size)));
        let blocks = blocks
            .iter()
            .zip(widths)
            .map(|(block, width)| Orthogonal::checked(block, width))
            .collect::<Result<_, _>>()?;
        Ok(Self { haar, blocks })
    }

    /// The Haar basis in whose coordinates the blocks are held.
    pub fn haar(&self) -> &Haar {
        &self.haar
    }

    /// For each level, coarsest first: its new vectors one after another, as combinations of its
    /// new Haar vectors.
    pub fn blocks(&self) -> Vec<Vec<f64>> {
        self.blocks.iter().map(Orthogonal::columns).collect()
    }
}

impl BuiltIn for Laplacian {
    fn cost(&self, level: usize) -> Option<Cost> {
        let of_block =
            |size: usize| Cost { additions: size * size - size, multiplications: size * size };
        let blocks: Cost = self.blocks[..=level].iter().map(|block| of_block(block.size())).sum();
        Some(self.haar.cost(level)? + blocks)
    }

    fn store(&self) -> StoredBasis {
        let mut stored = self.haar.store_as("laplacian");
        for (level, block) in self.blocks().into_iter().enumerate() {
            stored.arrays.push((format!("block_{level}"), StoredArray::Square(block)));
        }
        stored
    }

    fn load(name: &str, arrays: &mut dyn StoredArrays) -> Result<Self, Error> {
        let haar = Haar::load_as(name, arrays)?;
        let blocks: Vec<Vec<f64>> = (0..haar.sizes().len())
            .map(|level| arrays.reals(&format!("block_{level}")))
            .collect::<Result<_, _>>()?;
        Self::from_blocks(haar, &blocks)
    }
}

impl Basis for Laplacian {
    fn sizes(&self) -> &[usize] {
        self.haar.sizes()
    }

    fn scratch_len(&self, channels: usize) -> usize {
        (3 * self.sizes()[0])
            .saturating_mul(channels)
            .saturating_add(self.haar.scratch_len(channels))
    }

    fn apply(&self, call: Call<'_>) {
        call.run(self);
    }
}

impl Generic for Laplacian {
    fn run<T: Real>(&self, task: Task, input: &[T], output: &mut [T], mut scratch: &mut [f64]) {
        let haar_spectrum: &mut [T] = take_scratch(&mut scratch, input.len());
        let rotate = |from: &[T], to: &mut [T], scratch: &mut [f64]| {
            to[..task.channels].copy_from_slice(&from[..task.channels]);
            let mut start = task.channels;
            for block in &self.blocks[..=task.level] {
                let values = start..start + block.size() * task.channels;
                start = values.end;
                block.run(task, &from[values.clone()], &mut to[values], scratch);
            }
        };
        if task.adjoint {
            rotate(input, haar_spectrum, scratch);
            self.haar.run(task, haar_spectrum, output, scratch);
        } else {
            self.haar.run(task, input, haar_spectrum, scratch);
            rotate(haar_spectrum, output, scratch);
        }
    }
}
