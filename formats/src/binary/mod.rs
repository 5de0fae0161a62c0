//! The file formats of NumPy and MATLAB.
//!
//! A damaged file may claim any size, so each size is checked before memory is allocated for it.

mod archive;
pub(crate) mod mat;
pub(crate) mod npy;
mod scalar;

pub(crate) use archive::{Archive, ArchiveWriter};

use crate::error::{Result, refuse};

/// A dense array of numbers, row-major. A complex entry is two values.
#[derive(Debug, Clone, Default)]
pub(crate) struct Array {
    pub(crate) shape: Vec<usize>,
    pub(crate) complex: bool,
    /// Whether the file stored the values as integers.
    pub(crate) is_integer: bool,
    pub(crate) values: Vec<f64>,
}

impl Array {
    pub(crate) fn real(shape: Vec<usize>, values: Vec<f64>) -> Self {
        Self { shape, values, ..Self::default() }
    }

    pub(crate) fn from_column_major(shape: Vec<usize>, complex: bool, values: Vec<f64>) -> Self {
        let [rows, columns] = shape.first_chunk().copied().unwrap_or([1, 1]);
        let parts = 1 + usize::from(complex);
        let transposed = |index: usize| {
            let entry = index / parts;
            let (row, column) = (entry / columns, entry % columns);
            values[(column * rows + row) * parts + index % parts]
        };
        let values = if shape.len() == 2 && rows > 1 && columns > 1 {
            (0..values.len()).map(transposed).collect()
        } else {
            values
        };
        Self { shape, complex, is_integer: false, values }
    }

    /// The values as whole numbers from 0 to `u32::MAX`.
    pub(crate) fn indices(&self, what: &str) -> Result<Vec<u32>> {
        if self.complex || self.values.iter().any(|&value| f64::from(value as u32) != value) {
            refuse!("{what} must hold whole numbers from 0 to {}", u32::MAX);
        }
        Ok(self.values.iter().map(|&value| value as u32).collect())
    }
}

/// A sparse matrix, as its entries.
#[derive(Debug, Clone)]
pub(crate) struct Sparse {
    pub(crate) shape: [usize; 2],
    pub(crate) rows: Vec<u32>,
    pub(crate) columns: Vec<u32>,
    pub(crate) values: Array,
}

/// Turns the offsets of `size` compressed rows (or columns) into the row of each entry. For
/// example, `[0, 2, 2, 3]` gives `[0, 0, 2]`. The offsets may not point beyond `entries`.
pub(crate) fn expand_offsets(offsets: &[u32], size: usize, entries: usize) -> Result<Vec<u32>> {
    if offsets.len() != size + 1
        || offsets[0] != 0
        || !offsets.is_sorted()
        || offsets[size] as usize > entries
    {
        refuse!("the sparse matrix is damaged: its offsets do not fit its size and entries");
    }
    let lengths = offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize);
    Ok((0..).zip(lengths).flat_map(|(index, length)| std::iter::repeat_n(index, length)).collect())
}
