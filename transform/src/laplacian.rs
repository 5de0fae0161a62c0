//! The two Laplacians whose eigenvalues a filter can be a function of.

use fgt_basis::Eigenbasis;
use fgt_basis::internal::scaled_eigenbasis;
use fgt_chain::Graph;

use crate::Error;
use crate::polynomial::MIN_BOUND;

/// No eigenvalue of a normalised Laplacian is greater.
pub(crate) const NORMALISED_BOUND: f64 = 2.0;

/// A Laplacian of the graph with the weights W, whose rows add up to the degrees D.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaplacianKind {
    /// D − W.
    #[default]
    Combinatorial,
    /// I − D^(−½) W D^(−½), with a row of zeros for a vertex without edges. Its eigenvalues are at
    /// most 2, so hubs do not raise a polynomial's degree.
    Normalised,
}

impl LaplacianKind {
    /// A number that no eigenvalue on `graph` exceeds: [`eigenvalue_bound`], or 2.
    pub fn bound(self, graph: &Graph) -> f64 {
        match self {
            Self::Combinatorial => eigenvalue_bound(graph),
            Self::Normalised => NORMALISED_BOUND,
        }
    }

    /// The diagonal of S, if this Laplacian is S·(D − W)·S and not D − W itself.
    pub(crate) fn factors(self, graph: &Graph) -> Option<Vec<f64>> {
        let factor = |vertex| {
            let degree: f64 = graph.neighbours(vertex).map(|edge| edge.1).sum();
            if degree > 0.0 { degree.sqrt().recip() } else { 0.0 }
        };
        (self == Self::Normalised).then(|| (0..graph.vertex_count()).map(factor).collect())
    }

    pub(crate) fn eigenbasis(self, graph: &Graph) -> Result<Eigenbasis, Error> {
        Ok(scaled_eigenbasis(graph, self.factors(graph).as_deref())?)
    }
}

/// A number that no eigenvalue of the graph's Laplacian exceeds: the largest sum of the degrees at
/// an edge's ends, loops aside (Anderson and Morley, 1985); 1 if there are no edges. Linear time.
///
/// An iterative estimate would be tighter, but it can fall below the largest eigenvalue, and
/// Chebyshev polynomials diverge outside their interval.
pub fn eigenvalue_bound(graph: &Graph) -> f64 {
    let degree =
        |vertex| graph.neighbours(vertex).filter(|edge| edge.0 != vertex).map(|edge| edge.1).sum();
    let degrees: Vec<f64> = (0..graph.vertex_count()).map(degree).collect();
    let mut bound = 0.0_f64;
    for (vertex, degree) in degrees.iter().enumerate() {
        for (other, _) in graph.neighbours(vertex) {
            let sum = if other == vertex { 0.0 } else { degree + degrees[other] };
            bound = if sum > bound { sum } else { bound };
        }
    }
    if bound > 0.0 { bound.max(MIN_BOUND) } else { 1.0 }
}
