//! A clusterer or a ready chain in a study, and the fair timing of its chains.
//!
//! The time is the algorithm's. So the first chain, during which a library may load or compile
//! itself, is not timed, and the time that a program takes to start is subtracted.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use fgt_transform::chain::Error;
use fgt_transform::{Chain, Clusterer, Coarsening, Graph, Partition};

use super::statistics::quantile;

/// A program's start is timed on a ring of this many vertices, which takes no time to cluster.
const TINY_VERTICES: usize = 32;
const START_SAMPLES: usize = 5;
/// A chain is timed at most this often at one size.
const MAX_SAMPLES: usize = 9;

/// What a study compares.
pub struct Entrant {
    /// Its name in tables and figures.
    pub name: String,
    pub(super) source: Source,
    /// The seconds that a call takes to start, if they can be measured. It is set once the untimed
    /// first chain has been built.
    start: OnceLock<Option<f64>>,
}

pub(super) enum Source {
    BuiltIn(Arc<dyn Clusterer>),
    /// The user's code, which runs in this process.
    Function(Arc<dyn Clusterer>),
    /// The user's program, which is started for each level.
    Program(Arc<dyn Clusterer>),
    Ready(Arc<Chain>),
}

/// The times of chains of one size.
pub struct ChainTimes {
    /// The seconds of each chain, without `overhead`.
    pub samples: Vec<f64>,
    /// For a program whose start could be measured, the seconds that one chain's starts take.
    pub overhead: Option<f64>,
}

impl ChainTimes {
    /// The median of the samples.
    pub fn median(&self) -> f64 {
        quantile(&self.samples, 0.5)
    }
}

impl Entrant {
    fn new(name: &str, source: Source) -> Self {
        Self { name: name.into(), source, start: OnceLock::new() }
    }

    /// A clusterer that runs in this process: a built-in one, or else the user's.
    pub fn clusterer(name: &str, clusterer: Arc<dyn Clusterer>, is_outside: bool) -> Self {
        Self::new(name, if is_outside { Source::Function } else { Source::BuiltIn }(clusterer))
    }

    /// A clusterer that starts a program for each level.
    pub fn program(name: &str, clusterer: Arc<dyn Clusterer>) -> Self {
        Self::new(name, Source::Program(clusterer))
    }

    /// A chain that the user has already. It has no time.
    pub fn ready(name: &str, chain: Arc<Chain>) -> Self {
        Self::new(name, Source::Ready(chain))
    }

    /// Whether it is a program, whose memory is not this process's.
    pub fn is_program(&self) -> bool {
        matches!(self.source, Source::Program(_))
    }

    /// Whether it is a program that fails on a tiny graph, so that its times include its starts.
    pub fn has_unknown_start(&self) -> bool {
        self.is_program() && self.start.get() == Some(&None)
    }

    /// Builds the same chain of `graph` until `seconds` have passed, and at least once. The user's
    /// clusterers get plain weights. A ready chain is put on `graph`, and has no samples.
    ///
    /// # Errors
    /// Fails as [`Chain::build`] does, or if a ready chain has another number of vertices.
    pub fn time(
        &self,
        graph: &Graph,
        coarsening: &Coarsening,
        seed: u64,
        seconds: f64,
    ) -> Result<(Chain, ChainTimes), Error> {
        let mut times = ChainTimes { samples: Vec::new(), overhead: None };
        let (clusterer, coarsening) = match &self.source {
            Source::BuiltIn(clusterer) => (&**clusterer, coarsening.clone()),
            Source::Function(clusterer) | Source::Program(clusterer) => {
                (&**clusterer, coarsening.clone().plain_weights())
            }
            Source::Ready(chain) => {
                let levels = (1..=chain.finest()).rev();
                let parents = levels.map(|level| chain.parents(level).labels().to_vec());
                return Ok((Chain::from_parents(graph, parents.collect())?, times));
            }
        };
        if self.start.get().is_none() {
            Chain::build(graph, clusterer, &coarsening, seed)?;
            self.start.get_or_init(|| self.is_program().then(|| start_of(clusterer)).flatten());
        }
        let first_begun = Instant::now();
        loop {
            let counted = Counted { clusterer, calls: AtomicUsize::new(0) };
            let begun = Instant::now();
            let chain = Chain::build(graph, &counted, &coarsening, seed)?;
            let gross = begun.elapsed().as_secs_f64();
            let start = self.start.get().copied().flatten();
            times.overhead = start.map(|start| start * counted.calls.into_inner() as f64);
            times.samples.push((gross - times.overhead.unwrap_or(0.0)).max(0.0));
            if times.samples.len() == MAX_SAMPLES || first_begun.elapsed().as_secs_f64() >= seconds
            {
                return Ok((chain, times));
            }
        }
    }
}

/// The median time of a call on a tiny graph, or `None` if the program fails there.
fn start_of(program: &dyn Clusterer) -> Option<f64> {
    let edges = (0..TINY_VERTICES).map(|vertex| (vertex, (vertex + 1) % TINY_VERTICES, 1.0));
    let ring = Graph::from_edges(TINY_VERTICES, edges).ok()?;
    let mut samples = Vec::new();
    for _ in 0..START_SAMPLES {
        let begun = Instant::now();
        program.cluster(&ring, TINY_VERTICES / 4, 0).ok()?;
        samples.push(begun.elapsed().as_secs_f64());
    }
    Some(quantile(&samples, 0.5))
}

/// Counts a clusterer's calls, which a chain's levels do not tell: the last may have merged nothing.
struct Counted<'a> {
    clusterer: &'a dyn Clusterer,
    calls: AtomicUsize,
}

impl Clusterer for Counted<'_> {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        self.calls.fetch_add(1, Relaxed);
        self.clusterer.cluster(graph, count, seed)
    }

    fn cluster_levels(
        &self,
        graph: &Graph,
        sizes: &[usize],
        seed: u64,
    ) -> Option<Result<Vec<Partition>, Error>> {
        self.clusterer.cluster_levels(graph, sizes, seed)
    }
}
