//! The trait that every basis implements, and the arguments of one transform.

use std::any::Any;
use std::fmt::Debug;

use crate::Buffers;

/// An orthonormal basis at every level of a chain, in which a level's first vectors extend those of
/// the level above. Use one through [`Fourier`](crate::Fourier).
///
/// A coarse level's values are in orthonormal coordinates, and indexed by its node numbers.
pub trait Basis: Any + Debug + Send + Sync {
    /// The size of every level, finest first.
    fn sizes(&self) -> &[usize];

    /// How much scratch space a transform of `channels` channels needs, at any level.
    fn scratch_len(&self, channels: usize) -> usize;

    /// Carries out one transform, whose level and lengths are already checked. It must overwrite
    /// the whole output, and may find anything in the scratch space.
    fn apply(&self, call: Call<'_>);

    /// Returns Σₗ `weights[l]`·uₗ(p)² at each node p of `level`, where uₗ is basis vector l.
    ///
    /// With a generator's squares as the weights, these are the squared norms of its framelets. The
    /// default implementation forms every vector whose weight is not zero.
    ///
    /// # Panics
    /// Panics if there is no such level, or if there is not one weight for each of its vectors.
    fn weighted_squares(&self, level: usize, weights: &[f64]) -> Vec<f64> {
        const BATCH: usize = 64;
        assert_eq!(self.sizes().iter().rev().nth(level), Some(&weights.len()));
        let wanted: Vec<usize> =
            (0..weights.len()).filter(|&index| weights[index] != 0.0).collect();
        let (mut sums, mut scratch) =
            (vec![0.0; weights.len()], vec![0.0; self.scratch_len(BATCH)]);
        for batch in wanted.chunks(BATCH) {
            let channels = batch.len();
            let mut units = vec![0.0; weights.len() * channels];
            let mut vectors = units.clone();
            // The adjoint of a unit spectrum is a basis vector, and each channel carries one.
            for (channel, index) in batch.iter().enumerate() {
                units[index * channels + channel] = 1.0;
            }
            self.apply(Call {
                adjoint: true,
                level,
                channels,
                buffers: Buffers::F64(&units, &mut vectors),
                scratch: &mut scratch,
            });
            for (sum, row) in sums.iter_mut().zip(vectors.chunks_exact(channels)) {
                *sum += row
                    .iter()
                    .zip(batch)
                    .map(|(entry, &index)| weights[index] * entry * entry)
                    .sum::<f64>();
            }
        }
        sums
    }
}

/// One transform for a [`Basis`] to carry out.
#[derive(Debug)]
#[non_exhaustive]
pub struct Call<'a> {
    /// From spectrum to values if true, else from values to spectrum.
    pub adjoint: bool,
    /// The level, 0 being the coarsest.
    pub level: usize,
    /// The number of values in each row.
    pub channels: usize,
    /// The input and the output, with a row for each node of the level.
    pub buffers: Buffers<'a>,
    /// At least [`Basis::scratch_len`] values.
    pub scratch: &'a mut [f64],
}

/// What stays the same throughout one transform.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub(crate) adjoint: bool,
    pub(crate) level: usize,
    pub(crate) channels: usize,
}

/// A transform that is written once for both precisions. [`Call::run`] picks the precision.
pub(crate) trait Generic {
    fn run<T: crate::Real>(&self, task: Task, input: &[T], output: &mut [T], scratch: &mut [f64]);
}

impl Call<'_> {
    pub(crate) fn run(self, basis: &impl Generic) {
        let task = Task { adjoint: self.adjoint, level: self.level, channels: self.channels };
        match self.buffers {
            Buffers::F32(input, output) => basis.run(task, input, output, self.scratch),
            Buffers::F64(input, output) => basis.run(task, input, output, self.scratch),
        }
    }
}
