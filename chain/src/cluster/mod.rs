//! The `Clusterer` trait and the built-in clusterers.

mod balance;
mod exact_count;
mod kmedoids;
mod matching;
mod metis;
pub(crate) mod pairs;
mod pieces;
mod random;
mod spectral;

pub use self::kmedoids::KMedoids;
pub use self::matching::Matching;
pub use self::metis::{Metis, lock_metis};
pub use self::pairs::Pairs;
pub use self::random::Random;
pub use self::spectral::Spectral;
use crate::{Error, Graph, Partition, spec};

/// A clustering algorithm.
///
/// The built-in ones return exactly `count` clusters for any `1 ≤ count ≤ N`, give the same result
/// for the same seed on any number of threads, and print nothing.
///
/// ```
/// use fgt_chain::{Clusterer, Error, Graph, Partition};
///
/// /// Cuts the vertex numbers into equal runs.
/// struct Runs;
///
/// impl Clusterer for Runs {
///     fn cluster(&self, graph: &Graph, count: usize, _seed: u64) -> Result<Partition, Error> {
///         let n = graph.vertex_count();
///         Partition::new((0..n).map(|vertex| (vertex * count / n) as u32).collect())
///     }
/// }
///
/// assert_eq!(Runs.cluster(&Graph::from_edges(4, [])?, 2, 0)?.labels(), [0, 0, 1, 1]);
/// # Ok::<(), Error>(())
/// ```
pub trait Clusterer: Send + Sync {
    /// Groups the vertices of `graph` into `count` clusters.
    ///
    /// # Errors
    /// Returns [`Error::ClusterCount`] if `count` is 0 or exceeds the number of vertices. The
    /// built-in clusterers may also fail with [`Error::Cancelled`], or if an option cannot be met.
    /// Your own can report any failure as [`Error::Backend`].
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error>;

    /// The parents of all levels of a chain at once, for the coarse `sizes`, finer first.
    ///
    /// A clusterer that keeps coarse graphs of its own can save
    /// [`Chain::build`](crate::Chain::build) from making them. The default is `None`, and then
    /// [`cluster`](Self::cluster) is called for each level.
    fn cluster_levels(
        &self,
        _graph: &Graph,
        _sizes: &[usize],
        _seed: u64,
    ) -> Option<Result<Vec<Partition>, Error>> {
        None
    }
}

const REGISTRY: &[spec::Entry<Box<dyn Clusterer>>] = &[
    ("kmedoids", |spec| Ok(Box::new(KMedoids::from_spec(spec)?))),
    ("matching", |spec| Ok(Box::new(Matching::from_spec(spec)?))),
    ("metis", |_| Ok(Box::new(Metis::default()))),
    ("pairs", |spec| Ok(Box::new(Pairs::from_spec(spec)?))),
    ("random", |_| Ok(Box::new(Random::default()))),
    ("spectral", |_| Ok(Box::new(Spectral::default()))),
];

/// The built-in clusterer that `spec`, `name` or `name:key=value,…`, describes.
///
/// | name | options |
/// |---|---|
/// | `matching` | `jitter=0.2`, `balance=B` |
/// | `pairs` | `balance=B` |
/// | `metis`, `spectral`, `random` | none |
/// | `kmedoids` | `length=inverse\|weight`, `start=spread\|random`, `centres=0,2,5`, `balance=B` |
///
/// # Errors
/// Returns [`Error::Parameter`] if the name or an option is unknown, or a value is invalid.
pub fn parse_clusterer(spec: &str) -> Result<Box<dyn Clusterer>, Error> {
    spec::parse(spec, "clusterer", REGISTRY)
}
