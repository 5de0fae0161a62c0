//! Sparse rows and the operations on them from which graphs, coarse graphs and solvers are built.

mod contraction;
pub(crate) mod mirror;
pub(crate) mod row_sums;
pub(crate) mod rows;
