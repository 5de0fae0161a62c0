//! The weighted graph, and the ways to make one from rows or from points.

mod adjacency;
pub(crate) mod components;
pub(crate) mod locality;
mod nearest;
mod search;
pub(crate) mod symmetric;

use std::sync::{Arc, OnceLock};

use fgt_runtime::memory;
use rayon::prelude::*;

pub use self::nearest::Distance;
use crate::sparse::mirror::mirror;
use crate::sparse::rows::{OwnedRows, ROWS_PER_TASK, Rows};
use crate::{Error, Members, Partition};

/// An undirected graph with positive, finite weights. Self-loops are allowed, and clones are cheap.
///
/// ```
/// let path = fgt_chain::Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 0.5)])?;
/// assert_eq!(path.degrees(), [1.0, 1.5, 0.5]);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Graph(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    rows: OwnedRows,
    degrees: Vec<f64>,
    volume: f64,
    /// `None` for an original graph, whose masses are all 1.
    masses: Option<Vec<u32>>,
    /// Computed on first use, unless a coarse or renumbered graph has inherited them.
    components: OnceLock<Partition>,
}

impl PartialEq for Parts {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows && self.masses == other.masses
    }
}

impl Graph {
    /// The most vertices a graph can have.
    pub const MAX_VERTICES: usize = i32::MAX as usize;
    /// The most edges a graph can have, self-loops included.
    pub const MAX_EDGES: usize = i32::MAX as usize;

    /// Builds a graph from `(vertex, vertex, weight)`, each edge given once, in either direction.
    /// Repeats add up, and a zero weight is no edge.
    ///
    /// # Errors
    /// Returns an error if:
    /// - a vertex is out of range;
    /// - a weight is negative, infinite or NaN, or the sum of the weights is too large for `f64`;
    /// - the size is refused by [`Graph::ensure_fits`].
    pub fn from_edges(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        Self::ensure_fits(vertices, 0)?;
        let mut larger_ends = Vec::new();
        let mut entries = Vec::new();
        for (from, to, weight) in edges {
            let vertex = from.max(to);
            if vertex >= vertices {
                return Err(Error::VertexOutOfRange { vertex, vertices });
            }
            if !(weight >= 0.0 && weight.is_finite()) {
                return Err(Error::Weight { from, to, weight });
            }
            if weight > 0.0 {
                larger_ends.push(vertex as u32);
                entries.push((from.min(to) as u32, weight));
            }
        }
        Self::ensure_fits(vertices, entries.len())?;
        let by_row = Members::group(&larger_ends, vertices);
        let lower = OwnedRows::build(vertices, entries.len(), |rows, out| {
            let mut row = Vec::new();
            for index in rows {
                row.clear();
                row.extend(by_row.of(index).iter().map(|&entry| entries[entry as usize]));
                out.push_sorted_row(&mut row);
            }
        });
        drop((by_row, larger_ends, entries));
        Self::from_lower(lower.view())
    }

    /// Builds a graph from the lower triangle of its weight matrix, diagonal included, in
    /// compressed sparse rows. This is the fastest way in: linear time, and no sorting.
    ///
    /// # Errors
    /// Returns an error if:
    /// - the offsets do not ascend from 0 to the number of columns and of weights;
    /// - a row is not strictly ascending, or reaches above the diagonal;
    /// - a weight is not positive and finite, or the sum of the weights is too large for `f64`;
    /// - the size is refused by [`Graph::ensure_fits`].
    pub fn from_lower_triangle(
        offsets: &[usize],
        columns: &[u32],
        weights: &[f64],
    ) -> Result<Self, Error> {
        Self::ensure_fits(offsets.len().saturating_sub(1), columns.len())?;
        let lower = Rows { offsets, columns, weights };
        let spans = offsets[0] == 0 && offsets.is_sorted() && offsets[lower.len()] == columns.len();
        if !spans || columns.len() != weights.len() {
            return Err(Error::Matrix("the row offsets do not span the entries".into()));
        }
        let check = |from| {
            let mut least = 0;
            for (to, weight) in lower.row(from) {
                if to < least || to > from {
                    return Err(Error::Matrix(format!(
                        "row {from} is not a sorted lower-triangular row"
                    )));
                }
                if !(weight > 0.0 && weight.is_finite()) {
                    return Err(Error::Weight { from, to, weight });
                }
                least = to + 1;
            }
            Ok(())
        };
        let rows = (0..lower.len()).into_par_iter().with_min_len(ROWS_PER_TASK);
        match rows.find_map_first(|from| check(from).err()) {
            Some(error) => Err(error),
            None => Self::from_lower(lower),
        }
    }

    /// Checks that a graph of this size is within the limits and fits in memory while it is built.
    ///
    /// # Errors
    /// Returns [`Error::VertexCount`] if there are no vertices or too many, [`Error::OutOfMemory`]
    /// if the graph would not fit in memory, and [`Error::EdgeCount`] if there are too many edges.
    pub fn ensure_fits(vertices: usize, edges: usize) -> Result<(), Error> {
        if !(1..=Self::MAX_VERTICES).contains(&vertices) {
            return Err(Error::VertexCount(vertices));
        }
        let work = || format!("a graph of {vertices} vertices and {edges} edges");
        memory::ensure(40.0 * vertices as f64 + 40.0 * edges as f64, work)?;
        if edges > Self::MAX_EDGES { Err(Error::EdgeCount(edges)) } else { Ok(()) }
    }

    /// Builds a graph from a lower triangle whose rows and weights are known to be valid.
    pub(crate) fn from_lower(lower: Rows<'_>) -> Result<Self, Error> {
        let graph = Self::from_symmetric(mirror(lower), None);
        // Twice the largest degree bounds the Laplacian's eigenvalues, and must stay finite.
        if (4.0 * graph.volume()).is_finite() { Ok(graph) } else { Err(Error::WeightOverflow) }
    }

    /// Takes over the rows of a whole matrix, which must be sorted and symmetric.
    pub(crate) fn from_symmetric(rows: OwnedRows, masses: Option<Vec<u32>>) -> Self {
        debug_assert!(rows.view().is_sorted_square());
        let degree = |ends: &[usize]| {
            rows.weights[ends[0]..ends[1]].iter().fold(0.0, |sum, weight| sum + weight)
        };
        let degrees: Vec<f64> =
            rows.offsets.par_windows(2).with_min_len(ROWS_PER_TASK).map(degree).collect();
        let volume = degrees.iter().sum();
        Self(Arc::new(Parts { rows, degrees, volume, masses, components: OnceLock::new() }))
    }

    #[inline]
    pub(crate) fn rows(&self) -> Rows<'_> {
        self.0.rows.view()
    }

    /// The number of vertices, N.
    pub fn vertex_count(&self) -> usize {
        self.0.degrees.len()
    }

    /// The number of edges between distinct vertices. Linear time.
    pub fn edge_count(&self) -> usize {
        (self.rows().columns.len() - self.loop_count()) / 2
    }

    /// The number of self-loops. Linear time.
    pub fn loop_count(&self) -> usize {
        let rows = self.rows();
        (0..rows.len()).map(|vertex| rows.row(vertex).filter(|edge| edge.0 == vertex).count()).sum()
    }

    /// Every edge once, as `(larger vertex, smaller vertex, weight)`; self-loops too.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let rows = self.rows();
        (0..rows.len()).flat_map(move |from| {
            rows.row(from)
                .take_while(move |&(to, _)| to <= from)
                .map(move |(to, weight)| (from, to, weight))
        })
    }

    /// The neighbours of `vertex` with their weights, ascending; itself too if it has a loop.
    ///
    /// # Panics
    /// Panics if there is no such vertex.
    #[inline]
    pub fn neighbours(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.rows().row(vertex)
    }

    /// The row sums of the weight matrix; a self-loop counts once.
    pub fn degrees(&self) -> &[f64] {
        &self.0.degrees
    }

    /// The sum of the degrees.
    pub fn volume(&self) -> f64 {
        self.0.volume
    }

    /// How many original vertices each node stands for: all 1, unless this is a coarse graph.
    pub fn masses(&self) -> Vec<u32> {
        self.0.masses.clone().unwrap_or_else(|| vec![1; self.vertex_count()])
    }

    /// The masses of a coarse graph, or `None` for an original graph.
    pub(crate) fn coarse_masses(&self) -> Option<&[u32]> {
        self.0.masses.as_deref()
    }

    /// The connected components, numbered by their least vertex. Near-linear time.
    pub fn components(&self) -> Partition {
        self.known_components(|| components::find(self.rows(), |_, _| true)).clone()
    }

    /// The stored components. If there are none yet, the result of `find` is stored first.
    pub(crate) fn known_components(&self, find: impl FnOnce() -> Partition) -> &Partition {
        self.0.components.get_or_init(find)
    }

    /// The coarse graph: weights between clusters summed and divided by this graph's volume, with
    /// the weight inside a cluster kept as a self-loop. Linear time.
    pub(crate) fn coarsen(&self, partition: &Partition) -> Self {
        self.contract(partition, if self.volume() > 0.0 { self.volume() } else { 1.0 })
    }

    /// As [`Graph::coarsen`], with any `divisor` for the sums.
    pub(crate) fn contract(&self, partition: &Partition, divisor: f64) -> Self {
        let lower = self.rows().contract_lower(partition, divisor);
        let masses = match self.coarse_masses() {
            Some(masses) => partition.totals(masses.iter().copied()),
            None => partition.totals(std::iter::repeat(1)),
        };
        let coarse = Self::from_symmetric(mirror(lower.view()), Some(masses));
        if let Some(finer) = self.0.components.get() {
            coarse.known_components(|| components::of_clusters(finer, partition));
        }
        coarse
    }
}

/// `graph` with each weight replaced by `weight` of the edge's ends and that weight. It must be the
/// same in both directions and positive, and have a finite sum.
pub fn reweighted(graph: &Graph, weight: impl Fn(usize, usize, f64) -> f64 + Sync) -> Graph {
    let rows = graph.rows();
    let changed = OwnedRows::build(rows.len(), rows.columns.len(), |vertices, out| {
        for vertex in vertices {
            rows.row(vertex)
                .for_each(|(other, own)| out.push(other as u32, weight(vertex, other, own)));
            out.end_row();
        }
    });
    Graph::from_symmetric(changed, None)
}
