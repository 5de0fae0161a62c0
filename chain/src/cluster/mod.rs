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

/// Every fact about a built-in clusterer. The help, the studies and the contract tests read it.
pub struct Registered {
    /// Its name in a spec.
    pub name: &'static str,
    /// What it does, in a phrase.
    pub help: &'static str,
    build: spec::Build<Box<dyn Clusterer>>,
    /// Options that the contract tests try, one at a time.
    pub tested_options: &'static [&'static str],
    /// Options that the default study tries as well.
    pub studied_options: &'static [&'static str],
    /// Why the same seed may give another chain on another machine, if it may.
    pub machine_dependence: Option<&'static str>,
    /// The most vertices at which the default study times it.
    pub largest_study_size: usize,
    /// A number of vertices at which it shares its work among threads, if it ever does.
    pub threaded_size: usize,
}

/// What an entry is unless it says otherwise.
const USUAL: Registered = Registered {
    name: "",
    help: "",
    build: |_| Ok(Box::new(Random::default())),
    tested_options: &[],
    studied_options: &[],
    machine_dependence: None,
    largest_study_size: 250_000,
    threaded_size: 5200,
};

/// The built-in clusterers, the default first.
pub const CLUSTERERS: &[Registered] = &[
    Registered {
        name: "matching",
        help: "merges along heavy edges; options jitter and balance",
        build: |spec| Ok(Box::new(Matching::from_spec(spec)?)),
        tested_options: &["balance=2"],
        studied_options: &["balance=4"],
        threaded_size: 60_000,
        ..USUAL
    },
    Registered {
        name: "pairs",
        help: "like matching, and quicker on large graphs; option balance",
        build: |spec| Ok(Box::new(Pairs::from_spec(spec)?)),
        tested_options: &["balance=2"],
        threaded_size: 60_000,
        ..USUAL
    },
    Registered {
        name: "metis",
        help: "recursive bisection by METIS, into clusters of nearly equal size",
        build: |_| Ok(Box::new(Metis::default())),
        machine_dependence: Some("METIS's clusters depend on the C library"),
        ..USUAL
    },
    Registered {
        name: "kmedoids",
        help: "the paper's Algorithm 1; options length, start, centres and balance",
        build: |spec| Ok(Box::new(KMedoids::from_spec(spec)?)),
        tested_options: &["balance=2", "length=weight", "start=random"],
        studied_options: &["balance=4"],
        largest_study_size: 100_000,
        ..USUAL
    },
    Registered {
        name: "spectral",
        help: "k-means on the normalised Laplacian's eigenvectors",
        build: |_| Ok(Box::new(Spectral::default())),
        machine_dependence: Some("spectral clusters depend on the processor's rounding"),
        largest_study_size: 30_000,
        ..USUAL
    },
    Registered {
        name: "random",
        help: "equal clusters that ignore the edges, as a baseline",
        build: |_| Ok(Box::new(Random::default())),
        ..USUAL
    },
];

/// The entry of the built-in clusterer that `spec` names, if it names one.
pub fn registered(spec: &str) -> Option<&'static Registered> {
    let name = spec.split(':').next()?.trim();
    CLUSTERERS.iter().find(|entry| entry.name == name)
}

/// The built-in clusterer that `spec`, `name` or `name:key=value,…`, describes.
///
/// A name is that of a clusterer's type in lower case, such as `matching` for [`Matching`].
/// `docs/clustering.md` lists the options.
///
/// # Errors
/// Returns [`Error::Parameter`] if the name or an option is unknown, or a value is invalid.
pub fn parse_clusterer(spec: &str) -> Result<Box<dyn Clusterer>, Error> {
    let builders: Vec<_> = CLUSTERERS.iter().map(|entry| (entry.name, entry.build)).collect();
    spec::parse(spec, "clusterer", &builders)
}

/// Makes `count` clusters by [`Matching`], each within one of the `given` ones.
pub(crate) fn within_each(
    graph: &Graph,
    given: &Partition,
    count: usize,
    seed: u64,
) -> Result<Partition, Error> {
    let matching = Matching::default();
    if given.count() == 1 {
        return matching.cluster(graph, count, seed);
    }
    pieces::by_piece(graph, given, count, seed, &|piece, count, seed| {
        matching.cluster(&piece.induced(), count, seed)
    })
}
