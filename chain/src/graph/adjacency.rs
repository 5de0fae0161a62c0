//! A view of a graph's weight matrix as a matrix of the `sprs` crate.
#![allow(unsafe_code)]

use sprs::{CompressedStorage, CsMatViewI};

use crate::Graph;

impl Graph {
    /// The symmetric weight matrix, in compressed sparse rows.
    pub fn adjacency(&self) -> CsMatViewI<'_, f64, u32, usize> {
        let rows = self.rows();
        let shape = (rows.len(), rows.len());
        // SAFETY: a graph's offsets span its entries, and each row is sorted and within range.
        // Users' rows are checked on their way in, and every debug build checks those that this
        // crate makes.
        unsafe {
            CsMatViewI::new_unchecked(
                CompressedStorage::CSR,
                shape,
                rows.offsets,
                rows.columns,
                rows.weights,
            )
        }
    }
}
