//! The public way to apply a basis: its Fourier transform at one level, with all lengths checked.

use fgt_runtime::{memory, pages};
use sprs::CsMatI;

use crate::error::{check_length, check_scratch};
use crate::{Basis, Call, Error, Real};

/// The relative tolerance within which [`spoc`] takes two values as equal, and [`support`] takes
/// one as zero.
const DISTINCT: f64 = 1e-12;

/// The discrete Fourier transform of a [`Basis`] at one level, and its adjoint, which is its
/// inverse.
///
/// With a [`Haar`](crate::Haar) basis both take linear time (Algorithms 4 and 5). Large signals use
/// the current rayon pool, with the same result on any number of threads.
///
/// ```
/// # use fgt_basis::{Fourier, Haar};
/// # let graph = fgt_chain::Graph::from_edges(3, [(0, 1, 1.0)])?;
/// # let haar = Haar::new(&fgt_chain::Chain::from_parents(&graph, vec![vec![0, 0, 1]])?);
/// let fourier = Fourier::new(&haar);
/// let mut spectrum = [0.0; 3];
/// let mut scratch = fourier.scratch(1);
/// fourier.dft_into(&[1.0_f64, 2.0, 3.0], 1, &mut spectrum, &mut scratch)?;
/// assert!((fourier.adft(&spectrum, 1)?[2] - 3.0).abs() < 1e-15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Fourier<'a> {
    basis: &'a dyn Basis,
    level: usize,
    size: usize,
}

impl<'a> Fourier<'a> {
    /// The transform on the graph's own vertices.
    pub fn new(basis: &'a dyn Basis) -> Self {
        Self { basis, level: basis.sizes().len() - 1, size: basis.sizes()[0] }
    }

    /// The transform on the nodes of `level`, 0 being the coarsest.
    ///
    /// # Errors
    /// Returns [`Error::Level`] if there is no such level.
    pub fn at_level(basis: &'a dyn Basis, level: usize) -> Result<Self, Error> {
        let size = basis.sizes().iter().rev().nth(level);
        size.map(|&size| Self { basis, level, size })
            .ok_or_else(|| Error::Level { level, finest: basis.sizes().len() - 1 })
    }

    /// The number of nodes, and of basis vectors.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Scratch space for the `_into` forms.
    pub fn scratch(&self, channels: usize) -> Vec<f64> {
        pages::zeros(self.basis.scratch_len(channels))
    }

    /// The coefficients of `signal` in the basis.
    ///
    /// # Errors
    /// Returns an error if `signal` is not [`size`](Self::size) × `channels`.
    pub fn dft<T: Real>(&self, signal: &[T], channels: usize) -> Result<Vec<T>, Error> {
        self.allocating(false, signal, channels)
    }

    /// The signal with the coefficients `spectrum`.
    ///
    /// # Errors
    /// Returns an error if `spectrum` is not [`size`](Self::size) × `channels`.
    pub fn adft<T: Real>(&self, spectrum: &[T], channels: usize) -> Result<Vec<T>, Error> {
        self.allocating(true, spectrum, channels)
    }

    /// [`Fourier::dft`] without allocation.
    ///
    /// # Errors
    /// Returns an error if `signal` or `spectrum` is not [`size`](Self::size) × `channels`, or if
    /// `scratch` is too short.
    pub fn dft_into<T: Real>(
        &self,
        signal: &[T],
        channels: usize,
        spectrum: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.apply(false, signal, channels, spectrum, scratch)
    }

    /// [`Fourier::adft`] without allocation.
    ///
    /// # Errors
    /// Returns an error if `spectrum` or `signal` is not [`size`](Self::size) × `channels`, or if
    /// `scratch` is too short.
    pub fn adft_into<T: Real>(
        &self,
        spectrum: &[T],
        channels: usize,
        signal: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        self.apply(true, spectrum, channels, signal, scratch)
    }

    /// Basis vector `index`, counted from 0, at the cost of one transform.
    ///
    /// # Errors
    /// Returns [`Error::Index`] if there is no such vector.
    pub fn vector(&self, index: usize) -> Result<Vec<f64>, Error> {
        let mut unit = vec![0.0; self.size];
        *unit.get_mut(index).ok_or(Error::Index { index, size: self.size })? = 1.0;
        self.adft(&unit, 1)
    }

    /// The basis as a sparse matrix with a vector in each row, for other software and for
    /// comparison. It costs N transforms, and its number of entries grows with the square of the
    /// largest family of siblings.
    ///
    /// # Errors
    /// Returns [`Error::Invalid`] if the entries outgrow the memory.
    pub fn sparse_matrix(&self) -> Result<CsMatI<f64, u32, usize>, Error> {
        const BATCH: usize = 16;
        let mut offsets = vec![0];
        let mut columns = Vec::new();
        let mut values = Vec::new();
        // A batch of unit spectra, one in each channel, gives that many basis vectors at once.
        let mut units = vec![0.0; self.size * BATCH];
        let mut vectors = vec![0.0; self.size * BATCH];
        let mut scratch = self.scratch(BATCH);
        for first in (0..self.size).step_by(BATCH) {
            let count = BATCH.min(self.size - first);
            let set = |units: &mut [f64], value| {
                (0..count).for_each(|lane| units[(first + lane) * BATCH + lane] = value)
            };
            set(&mut units, 1.0);
            self.adft_into(&units, BATCH, &mut vectors, &mut scratch)?;
            set(&mut units, 0.0);
            let touched: Vec<_> = vectors
                .chunks_exact(BATCH)
                .zip(0..)
                .filter(|(row, _)| row.iter().any(|&value| value != 0.0))
                .collect();
            if values.len() + BATCH * touched.len() > values.capacity() {
                memory::ensure(24.0 * values.len() as f64, || "the basis matrix".into())
                    .map_err(|error| Error::Invalid(error.to_string()))?;
            }
            for lane in 0..count {
                for &(row, column) in touched.iter().filter(|(row, _)| row[lane] != 0.0) {
                    columns.push(column);
                    values.push(row[lane]);
                }
                offsets.push(values.len());
            }
        }
        Ok(CsMatI::new((self.size, self.size), offsets, columns, values))
    }

    fn allocating<T: Real>(
        &self,
        adjoint: bool,
        input: &[T],
        channels: usize,
    ) -> Result<Vec<T>, Error> {
        check_length("input", input.len(), self.size, channels)?;
        let mut output = pages::zeros(input.len());
        self.apply(adjoint, input, channels, &mut output, &mut self.scratch(channels))?;
        Ok(output)
    }

    fn apply<T: Real>(
        &self,
        adjoint: bool,
        input: &[T],
        channels: usize,
        output: &mut [T],
        scratch: &mut [f64],
    ) -> Result<(), Error> {
        check_length("input", input.len(), self.size, channels)?;
        check_length("output", output.len(), self.size, channels)?;
        check_scratch(scratch.len(), self.basis.scratch_len(channels))?;
        self.basis.apply(Call {
            adjoint,
            level: self.level,
            channels,
            buffers: T::buffers(input, output),
            scratch,
        });
        Ok(())
    }
}

/// The indices at which `vector` is not zero, to 1e-12 of its largest entry.
pub fn support(vector: &[f64]) -> Vec<usize> {
    let largest = fgt_runtime::largest(vector);
    (0..vector.len()).filter(|&index| vector[index].abs() > DISTINCT * largest).collect()
}

/// The paper's *spoc*: the number of distinct non-zero values in `vector`, to 1e-12 relative.
pub fn spoc(vector: &[f64]) -> usize {
    let mut values: Vec<f64> = support(vector).into_iter().map(|index| vector[index]).collect();
    values.sort_by(f64::total_cmp);
    values.chunk_by(|a, b| b - a <= DISTINCT * a.abs().max(b.abs())).count()
}
