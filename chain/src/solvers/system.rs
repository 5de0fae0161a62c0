//! The linear system of a Laplacian with boundary values.

use crate::sparse::rows::OwnedRows;

/// The system (L + diag(`boundary`))·x = `right_side`, where L is the Laplacian of `links`.
///
/// The nodes are the unknowns. The system says that each node's value is the weighted mean of its
/// neighbours' values, where a neighbour is another node or a fixed *boundary value*.
pub(super) struct System {
    /// The edges between the nodes. They are symmetric and positive, and none is a self-loop.
    pub(super) links: OwnedRows,
    /// For each node, the total weight of its edges to boundary values.
    pub(super) boundary: Vec<f64>,
    /// For each node, the sum over those edges of the weight times the boundary value.
    pub(super) right_side: Vec<f64>,
}
