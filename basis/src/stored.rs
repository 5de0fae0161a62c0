//! A basis as named arrays, which a file format can hold without knowing what they mean.

use crate::Error;

/// A basis in the form in which it is stored.
pub struct StoredBasis {
    /// Says which basis the arrays make.
    pub name: String,
    /// Each array with its name.
    pub arrays: Vec<(String, StoredArray)>,
}

/// One array of a [`StoredBasis`].
pub enum StoredArray {
    /// Whole numbers.
    Indices(Vec<u32>),
    /// Real numbers.
    Reals(Vec<f64>),
    /// A square matrix of real numbers.
    Square(Vec<f64>),
}

/// The arrays of a file that is being read. Both methods fail if the array is absent or damaged.
pub trait StoredArrays {
    /// The whole numbers called `name`.
    fn indices(&mut self, name: &str) -> Result<Vec<u32>, Error>;

    /// The real numbers called `name`, whatever their shape.
    fn reals(&mut self, name: &str) -> Result<Vec<f64>, Error>;
}
