//! Chains, and the adapter that lets a Python function serve as a clusterer.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fgt_frontend::score::{DEFAULT_SCORED_SHARE, Scorer};
use fgt_frontend::{ChainOptions, Depth, FrontEnd, warn_of_missing_levels};
use fgt_transform::chain::internal::{noise_warning, partition_from_whole_numbers, reweighted};
use fgt_transform::chain::{Error, derive_seed, parse_clusterer};
use fgt_transform::{Clusterer, Partition};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Copied, Indices};
use crate::failure::{Result, invalid};
use crate::graph::Graph;
use crate::options::Noticed;
use crate::workers::{Caller, run, run_with_caller};

#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Chain(pub(crate) Arc<fgt_transform::Chain>);

/// A clusterer as Python gives it: a spec such as `matching:balance=4`, or a function.
#[derive(FromPyObject)]
enum Backend {
    Spec(String),
    Function(Py<PyAny>),
}

/// The options that choose a chain and a basis, read from the Python class of the same name.
///
/// Either `chain` is the user's own, or the next five fields say how to build one.
#[derive(FromPyObject)]
pub(crate) struct Clustering {
    chain: Option<Py<Chain>>,
    backend: Option<Backend>,
    sizes: Option<Vec<usize>>,
    ratio: Option<f64>,
    levels: Option<usize>,
    plain_weights: bool,
    complete: bool,
    basis: Option<String>,
}

impl Clustering {
    /// Parses the names. A Python clusterer will be run through `caller`.
    pub(crate) fn options(self, caller: &Caller) -> Result<ChainOptions> {
        let is_outside = matches!(self.backend, Some(Backend::Function(_)));
        let clusterer: Option<Arc<dyn Clusterer>> = match self.backend {
            None => None,
            Some(Backend::Spec(spec)) => Some(parse_clusterer(&spec)?.into()),
            Some(Backend::Function(function)) => Some(Arc::new(PythonClusterer {
                function: Arc::new(function),
                caller: caller.clone(),
                first_levels: Mutex::default(),
            })),
        };
        Ok(ChainOptions {
            chain: self.chain.map(|chain| chain.get().0.clone()),
            clusterer,
            is_outside,
            plain_weights: self.plain_weights,
            complete: self.complete,
            sizes: self.sizes,
            ratio: self.ratio,
            levels: self.levels,
            basis: self.basis.map(|name| name.parse()).transpose()?,
        })
    }
}

/// A clusterer that runs a Python function on the calling thread.
struct PythonClusterer {
    function: Arc<Py<PyAny>>,
    caller: Caller,
    /// First levels, by their seeds, that were made to see whether the function returns several.
    first_levels: Mutex<HashMap<u64, Partition>>,
}

type Outcome<T> = Result<T, Error>;

impl PythonClusterer {
    /// The levels that the function returns, finer first. There is at least one.
    fn call(
        &self,
        graph: &fgt_transform::Graph,
        count: usize,
        seed: u64,
    ) -> Outcome<Vec<Partition>> {
        let function = self.function.clone();
        // The seed is cut to 31 bits, which every library accepts. The command gives an outside
        // program the same bits.
        let arguments = (Graph(graph.clone()), count, seed >> 33);
        let levels: Option<Vec<Copied<i64>>> =
            self.caller.ask(move |py| function.bind(py).call1(arguments)?.extract());
        Ok(partitions(&levels.ok_or(Error::Cancelled)?, &self.caller))
    }
}

impl Clusterer for PythonClusterer {
    fn cluster(&self, graph: &fgt_transform::Graph, count: usize, seed: u64) -> Outcome<Partition> {
        let made = self.first_levels.lock().unwrap_or_else(PoisonError::into_inner).remove(&seed);
        made.map_or_else(|| Ok(self.call(graph, count, seed)?.swap_remove(0)), Ok)
    }

    /// A function that returns a whole hierarchy is called only once.
    fn cluster_levels(
        &self,
        graph: &fgt_transform::Graph,
        sizes: &[usize],
        seed: u64,
    ) -> Option<Outcome<Vec<Partition>>> {
        // This is the seed that a chain gives its first level.
        let seed = derive_seed(seed, 1);
        match self.call(graph, *sizes.first()?, seed) {
            Ok(mut levels) if levels.len() == 1 => {
                let mut first_levels =
                    self.first_levels.lock().unwrap_or_else(PoisonError::into_inner);
                first_levels.insert(seed, levels.swap_remove(0));
                None
            }
            levels => Some(levels.and_then(|levels| {
                let chain = fgt_transform::Chain::from_partitions(graph, &levels)?;
                Ok((1..=chain.finest()).rev().map(|level| chain.parents(level).clone()).collect())
            })),
        }
    }
}

/// Converts each level's labels, with a warning if they seem to mark noise.
fn partitions(levels: &[Copied<i64>], caller: &Caller) -> Vec<Partition> {
    let mut partitions = Vec::new();
    for Copied(labels) in levels {
        let labels = labels.iter().map(|&label| i128::from(label));
        if let Some(warning) = noise_warning(labels.clone()) {
            caller.warn(format!(
                "{warning}, as in np.where(labels < 0, -2 - np.arange(len(labels)), labels)"
            ));
        }
        partitions.push(partition_from_whole_numbers(labels));
    }
    partitions
}

impl Chain {
    pub(crate) fn finest_graph(&self) -> &fgt_transform::Graph {
        self.0.graph(self.0.finest())
    }

    /// Returns a handle to the chain, or an error if it has no such `level`.
    fn checked_for_level(&self, level: usize) -> Result<Arc<fgt_transform::Chain>> {
        let finest = self.0.finest();
        if level > finest {
            return Err(invalid(format!(
                "there is no level {level}: the levels are 0 to {finest}"
            )));
        }
        Ok(self.0.clone())
    }
}

#[pymethods]
impl Chain {
    #[staticmethod]
    fn build(py: Python<'_>, graph: &Graph, clustering: Clustering, seed: u64) -> Result<Self> {
        let graph = graph.0.clone();
        run_with_caller(py, move |caller| {
            Ok(Self(clustering.options(&caller)?.chain(&graph, Depth::Paper, seed, &caller)?))
        })
    }

    #[staticmethod]
    fn from_labels(py: Python<'_>, graph: &Graph, levels: Vec<Copied<i64>>) -> Result<Self> {
        let graph = graph.0.clone();
        run_with_caller(py, move |caller| {
            let levels = partitions(&levels, &caller);
            Ok(Self(fgt_transform::Chain::from_partitions(&graph, &levels)?.into()))
        })
    }

    /// `merges` holds the two clusters of each merge in turn.
    #[staticmethod]
    fn from_linkage(
        py: Python<'_>,
        graph: &Graph,
        merges: Indices,
        levels: Clustering,
    ) -> Result<Self> {
        let graph = graph.0.clone();
        run_with_caller(py, move |caller| {
            let coarsening = levels.options(&caller)?.coarsening(Depth::Paper, &caller)?;
            let pairs = merges.0.as_chunks::<2>().0.iter();
            let merges: Vec<_> = pairs.map(|pair| pair.map(|cluster| cluster as usize)).collect();
            Ok(Self(fgt_transform::Chain::from_linkage(&graph, &merges, &coarsening)?.into()))
        })
    }

    fn warn_of_missing_levels(&self, py: Python<'_>) -> Result<()> {
        let chain = self.0.clone();
        run_with_caller(py, move |caller| {
            warn_of_missing_levels(&chain, &caller);
            Ok(())
        })
    }

    fn sizes(&self) -> Vec<usize> {
        self.0.sizes()
    }

    fn labels<'py>(&self, py: Python<'py>, level: usize) -> Result<Bound<'py, PyArray1<i64>>> {
        let chain = self.checked_for_level(level)?;
        let labels = run(py, move || {
            Ok(chain.clusters(level).labels().iter().map(|&label| label.into()).collect())
        })?;
        Ok(PyArray1::from_vec(py, labels))
    }

    /// The graph at `level`. It is rebuilt from its edges, so that each node counts as one vertex
    /// and not as the cluster that it stands for.
    fn graph(&self, py: Python<'_>, level: usize) -> Result<Graph> {
        let chain = self.checked_for_level(level)?;
        let size = chain.size(level);
        run(py, move || {
            Ok(Graph(fgt_transform::Graph::from_edges(size, chain.graph(level).edges())?))
        })
    }

    /// The graph at `level`, with the plain sums of the weights between its clusters.
    fn summed_graph(&self, py: Python<'_>, level: usize) -> Result<Graph> {
        let chain = self.checked_for_level(level)?;
        run(py, move || {
            // The chain's weights are these sums divided by a constant. Summing keeps a graph's
            // volume, so the ratio of the volumes is that constant.
            let coarse = chain.graph(level);
            let scale = chain.graph(chain.finest()).volume() / coarse.volume();
            Ok(Graph(reweighted(coarse, |_, _, weight| (weight * scale).max(f64::MIN_POSITIVE))))
        })
    }

    /// The chain's scores, named as the columns of `fgt clustering`. `given` holds the channels of
    /// the user's own signal, if there is one.
    fn score<'py>(
        &self,
        py: Python<'py>,
        given: Vec<Copied<f64>>,
        basis: &str,
        seed: u64,
    ) -> Result<Noticed<Bound<'py, PyDict>>> {
        let (chain, basis) = (self.0.clone(), basis.parse()?);
        let graph = self.finest_graph().clone();
        let scores = run(py, move || {
            let given = given.into_iter().map(|signal| signal.0).collect();
            Ok(Scorer::new(&graph, given, seed).score(&chain, &chain, &[basis])?)
        })?;
        let row = PyDict::new(py);
        row.set_item("vertices", self.0.size(self.0.finest()))?;
        row.set_item("clusters", scores.clusters)?;
        row.set_item("levels", self.0.finest() + 1)?;
        row.set_item("kept_weight", scores.quality.kept_weight)?;
        row.set_item("normalised_cut", scores.quality.normalised_cut)?;
        row.set_item("size_spread", scores.quality.size_spread)?;
        row.set_item("largest_cluster", scores.quality.largest_cluster)?;
        row.set_item("connected_share", scores.quality.connected_share)?;
        row.set_item("largest_share", self.0.largest_shares()[0])?;
        let eigenvalue_error = scores.eigenvalue_error.clone().ok().flatten();
        row.set_item("eigenvalue_error", eigenvalue_error.unwrap_or(f64::NAN))?;
        for curve in &scores.curves {
            row.set_item(curve.kind.score(), curve.error(DEFAULT_SCORED_SHARE))?;
        }
        let notice =
            scores.eigenvalue_error.err().map(|own| format!("no eigenvalue error, since {own}"));
        Ok((row, (notice.into_iter().collect(), None)))
    }
}
