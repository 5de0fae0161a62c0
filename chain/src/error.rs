use fgt_runtime::memory::OutOfMemory;

/// Why a graph, a clustering or a chain could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    #[error("a graph has between 1 and {limit} vertices, not {0}", limit = crate::Graph::MAX_VERTICES)]
    VertexCount(usize),
    #[error("a graph has at most {limit} edges, not {0}", limit = crate::Graph::MAX_EDGES)]
    EdgeCount(usize),
    #[error("vertex {vertex} is out of range: the graph has {vertices} vertices")]
    VertexOutOfRange { vertex: usize, vertices: usize },
    #[error("the edge {from}–{to} has weight {weight}; weights must be finite and not negative")]
    Weight { from: usize, to: usize, weight: f64 },
    #[error("the weights add up to more than a 64-bit float holds; scale them down")]
    WeightOverflow,
    #[error("not an adjacency matrix: {0}")]
    Matrix(String),
    #[error("cannot make {clusters} clusters from {nodes} nodes; ask for 1 to {nodes}")]
    ClusterCount { clusters: usize, nodes: usize },
    #[error("got {labels} cluster labels for {nodes} nodes")]
    LabelCount { labels: usize, nodes: usize },
    #[error("cluster {cluster} is empty; number the clusters from 0 without gaps")]
    EmptyCluster { cluster: usize },
    #[error("the clustering does not coarsen: it left all {nodes} nodes apart")]
    NoCoarsening { nodes: usize },
    #[error(
        "the chain is not nested: vertices {first} and {second} share a cluster in column {column} \
         but not in the next"
    )]
    NotNested { first: usize, second: usize, column: usize },
    #[error(
        "balance={ratio} allows {limit} vertices a cluster, and no way was found to fit them into {clusters} clusters; a balance of 2 or more always works"
    )]
    #[non_exhaustive]
    Balance { ratio: f64, clusters: usize, limit: u32 },
    #[error("the smallest eigenvalues did not converge; the weights may differ by too many orders")]
    Eigenvalues,
    #[error("{values} values are not a whole number of points in {dimensions} dimensions")]
    #[non_exhaustive]
    PointShape { values: usize, dimensions: usize },
    #[error("point {point} has the coordinate {value}, but {expected}")]
    #[non_exhaustive]
    Coordinate { point: usize, value: f64, expected: &'static str },
    #[error("the interpolation did not converge; the weights may differ by too many orders")]
    Interpolation,
    #[error("the work was cancelled")]
    Cancelled,
    #[error("{0}")]
    Parameter(String),
    #[error(transparent)]
    OutOfMemory(#[from] OutOfMemory),
    /// A clusterer failed. Your own [`Clusterer`](crate::Clusterer) can report any error this way.
    #[error("{0}")]
    Backend(Box<dyn std::error::Error + Send + Sync>),
}
