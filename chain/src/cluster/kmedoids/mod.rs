//! The `kmedoids` clusterer.
//!
//! Each cluster has a *centre*, which is one of its nodes. Its *medoid* is the member with the
//! least total distance to the other members. The steps are:
//!
//! 1. Choose the starting centres ([`start`]).
//! 2. Assign each node to its nearest centre ([`nearest`]).
//! 3. Move each centre to its cluster's medoid ([`medoid`]), and repeat from step 2 until none
//!    moves.

mod hubs;
mod medoid;
mod nearest;
mod search;
mod start;

use fgt_runtime::threads;
use rayon::prelude::*;

use self::hubs::Hubs;
use self::nearest::Nearest;
use self::search::{Metric, Search};
use super::balance::Balance;
use super::exact_count::with_checked_count;
use super::pieces::by_component;
use crate::spec::Spec;
use crate::{Cancellation, Clusterer, Error, Graph, Members, Partition, derive_seed, seed};

/// Each change lowers the total distance, so the loop ends by itself; this only bounds the time.
const MAX_ROUNDS: usize = 50;
/// With few clusters one badly placed centre matters, so the best of several starts is kept.
const FEW_CLUSTERS: usize = 32;
const STARTS_FOR_FEW: u64 = 4;

/// The paper's own clustering (CGC, Algorithm 1): k-medoids under shortest-path distances.
///
/// No distance matrix is formed. A round is one Dijkstra search from the moved centres, and a
/// search from each member that stops once its cluster is covered. In a cluster of more than 64
/// nodes, the 64 most promising members are tried as its medoid.
///
/// ```
/// use fgt_chain::{Clusterer, Graph, KMedoids};
///
/// let path = Graph::from_edges(5, (0..4).map(|i| (i, i + 1, 1.0)))?;
/// let clusters = KMedoids::default().centres([1, 4]).cluster(&path, 2, 0)?;
/// assert_eq!(clusters.labels(), [0, 0, 0, 1, 1]);
/// # Ok::<(), fgt_chain::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct KMedoids {
    weight_as_length: bool,
    random_start: bool,
    centres: Option<Vec<usize>>,
    balance: Balance,
}

impl KMedoids {
    /// Takes an edge's weight as its length, as the paper prints it. The default is 1/weight, since
    /// coarse weights are affinities: the printed rule merges the least related nodes.
    #[must_use]
    pub fn weight_as_length(self) -> Self {
        Self { weight_as_length: true, ..self }
    }

    /// Starts from uniformly random centres, as the paper prints it. The default spreads them out,
    /// as k-means++ does.
    #[must_use]
    pub fn random_start(self) -> Self {
        Self { random_start: true, ..self }
    }

    /// Starts from these vertices, one per cluster. They apply to a chain's first step only.
    #[must_use]
    pub fn centres(self, centres: impl Into<Vec<usize>>) -> Self {
        Self { centres: Some(centres.into()), ..self }
    }

    /// Lets no cluster hold more than `ratio` times the mean number of vertices. Below 2,
    /// clustering may fail with [`Error::Balance`].
    #[must_use]
    pub fn balance(self, ratio: f64) -> Self {
        Self { balance: Balance(Some(ratio)), ..self }
    }

    pub(super) fn from_spec(spec: &mut Spec<'_>) -> Result<Self, Error> {
        let list = |text: &str| {
            text.split([',', '+', '/', ';', ' ']).map(|number| number.parse().ok()).collect()
        };
        Ok(Self {
            weight_as_length: spec.switch("length", "inverse", "weight")?,
            random_start: spec.switch("start", "spread", "random")?,
            centres: spec.take("centres", "vertex numbers such as 0,2,5", list)?,
            balance: Balance::from_spec(spec)?,
        })
    }

    /// Clusters a connected graph. Of several starts, the one with the least total distance is
    /// kept.
    fn cluster_connected(&self, graph: &Graph, count: usize, seed: u64) -> Partition {
        let metric = Metric::new(graph, self.weight_as_length);
        let starts = if count <= FEW_CLUSTERS && !self.random_start { STARTS_FOR_FEW } else { 1 };
        let run = |index| {
            let mut random = seed::generator(derive_seed(seed, index));
            let centres = match self.random_start {
                true => {
                    rand::seq::index::sample(&mut random, graph.vertex_count(), count).into_vec()
                }
                false => start::spread(&metric, count, &mut random),
            };
            let nearest = iterate(&metric, centres);
            (nearest.distances.iter().sum::<f64>(), nearest.labels)
        };
        let (_, labels) =
            (0..starts).map(run).min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a start");
        Partition::trusted(labels, count)
    }

    /// Clusters from the starting `centres` that the user gave.
    fn cluster_from(
        &self,
        graph: &Graph,
        centres: &[usize],
        count: usize,
    ) -> Result<Partition, Error> {
        let vertices = graph.vertex_count();
        if let Some(&vertex) = centres.iter().find(|&&vertex| vertex >= vertices) {
            return Err(Error::VertexOutOfRange { vertex, vertices });
        }
        let distinct = Partition::by_first_appearance(centres).count();
        if distinct != count || centres.len() != count {
            return Err(Error::Parameter(format!(
                "kmedoids: {} centres ({distinct} distinct) were given for {count} clusters; give one for each, or make the first coarse level's size {distinct}",
                centres.len()
            )));
        }
        with_checked_count(graph.vertex_count(), count, || {
            let mut labels =
                iterate(&Metric::new(graph, self.weight_as_length), centres.to_vec()).labels;
            // Components without a centre are spread over the clusters by their numbers.
            for (label, &component) in labels.iter_mut().zip(graph.components().labels()) {
                if *label == Nearest::NONE {
                    *label = component % count as u32;
                }
            }
            Ok(Partition::trusted(labels, count))
        })
    }
}

impl Clusterer for KMedoids {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        let clusters = match &self.centres {
            Some(centres) if graph.coarse_masses().is_none() => {
                self.cluster_from(graph, centres, count)
            }
            _ => by_component(graph, count, seed, &|piece, count, seed| {
                Ok(self.cluster_connected(&piece.induced(), count, seed))
            }),
        };
        self.balance.enforce(graph, clusters?, seed)
    }
}

/// Assigns nodes and moves centres in turn, until no centre moves.
fn iterate(metric: &Metric<'_>, mut centres: Vec<usize>) -> Nearest {
    let count = centres.len();
    let mut nearest = Nearest::assign(metric, &centres);
    let hubs = Hubs::of(metric);
    // Only a cluster whose members have changed needs its medoid found again.
    let mut changed_clusters: Vec<usize> = (0..count).collect();
    for _ in (0..MAX_ROUNDS).take_while(|_| Cancellation::check().is_ok()) {
        // Nodes that no centre reaches go into one more group.
        let reached: Vec<u32> =
            nearest.labels.iter().map(|&label| label.min(count as u32)).collect();
        let members = Members::group(&reached, count + 1);
        let chunk_size = changed_clusters.len().div_ceil(4 * threads::available()).max(1);
        let moves: Vec<(usize, usize)> = changed_clusters
            .par_chunks(chunk_size)
            .flat_map_iter(|clusters| {
                let mut search = Search::new(metric);
                let find_move = |&cluster: &usize| {
                    let centre = centres[cluster];
                    let medoid =
                        medoid::find(&mut search, members.of(cluster), centre, &nearest, &hubs);
                    (medoid != centre).then_some((cluster, medoid))
                };
                clusters.iter().filter_map(find_move).collect::<Vec<_>>()
            })
            .collect();
        if moves.is_empty() {
            break;
        }
        let mut moved = Vec::new();
        let mut unassigned = Vec::new();
        for (cluster, medoid) in moves {
            centres[cluster] = medoid;
            moved.push(cluster);
            unassigned.extend(members.of(cluster).iter().map(|&member| member as usize));
        }
        let before = nearest.labels.clone();
        nearest.reassign(metric, &centres, &moved, &unassigned);
        let changes = before.iter().zip(&nearest.labels).filter(|(old, new)| old != new);
        changed_clusters = changes.flat_map(|(&old, &new)| [old as usize, new as usize]).collect();
        changed_clusters.sort_unstable();
        changed_clusters.dedup();
    }
    nearest
}
