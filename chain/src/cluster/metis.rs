//! The `metis` clusterer, which calls the METIS library.

use std::sync::{Mutex, MutexGuard, PoisonError};

use metis::Idx;

use super::exact_count::{fill_empty, with_checked_count};
use super::pieces::by_piece;
use crate::{Clusterer, Error, Graph, Partition};

/// Asked for very many parts at once, METIS prints to stdout, leaves parts empty and makes a few
/// huge. Cutting blocks of this size first avoids all three.
const BLOCK_NODES: usize = 2500;
/// Each block must get at least this many clusters, since fewer cannot be shared out evenly.
const CLUSTERS_PER_BLOCK: usize = 32;
/// METIS adds weights in 32 bits, and crashes when the sum overflows.
const WEIGHT_BUDGET: usize = 1 << 30;

/// METIS draws from the C library's global generator and swaps signal handlers.
static ONE_CALL_AT_A_TIME: Mutex<()> = Mutex::new(());

/// Recursive bisection by METIS (Karypis and Kumar, 1998), which the paper's experiments use.
///
/// Clusters have nearly equal numbers of nodes, and need not be connected. Time is about
/// E·log(count) for E edges, on one thread. Partitions may differ between C libraries.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Metis {}

impl Clusterer for Metis {
    fn cluster(&self, graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
        with_checked_count(graph.vertex_count(), count, || {
            let blocks = (graph.vertex_count() / BLOCK_NODES).min(count / CLUSTERS_PER_BLOCK);
            if blocks < 2 {
                return bisect_recursively(graph, count, seed);
            }
            let pieces = bisect_recursively(graph, blocks, seed)?;
            by_piece(graph, &pieces, count, seed, &|piece, count, seed| {
                bisect_recursively(&piece.induced(), count, seed)
            })
        })
    }
}

fn bisect_recursively(graph: &Graph, count: usize, seed: u64) -> Result<Partition, Error> {
    // With under two nodes a part, METIS runs out of nodes to bisect and says so on stdout.
    let parts = count.min(graph.vertex_count() / 2);
    let mut labels = vec![0; graph.vertex_count()];
    if parts > 1 {
        let (offsets, neighbours, weights) = quantise(graph)?;
        let failed =
            |error: &dyn std::fmt::Display| Error::Backend(format!("METIS failed: {error}").into());
        let _lock = lock_metis();
        metis::Graph::new(1, parts as Idx, &offsets, &neighbours)
            .map_err(|error| failed(&error))?
            .set_adjwgt(&weights)
            .set_option(metis::option::Seed((seed >> 33) as Idx))
            .part_recursive(&mut labels)
            .map_err(|error| failed(&error))?;
    }
    Ok(fill_empty(graph, labels.into_iter().map(|label| label as u32).collect(), count))
}

/// Offsets, neighbours and weights.
type Adjacency = (Vec<Idx>, Vec<Idx>, Vec<Idx>);

/// The graph as METIS needs it: no loops, and whole weights of at least 1 within the budget.
fn quantise(graph: &Graph) -> Result<Adjacency, Error> {
    let rows = graph.rows();
    let entries = rows.columns.len();
    if entries >= WEIGHT_BUDGET / 2 {
        let limit = WEIGHT_BUDGET / 4;
        return Err(Error::Parameter(format!(
            "METIS takes under {limit} edges, not {}; use matching",
            entries / 2
        )));
    }
    let links = |node: usize| rows.row(node).filter(move |&(other, _)| other != node);
    let total: f64 = (0..rows.len()).flat_map(links).map(|edge| edge.1).sum();
    let spare = (WEIGHT_BUDGET - 1 - entries) as f64;
    let mut offsets = vec![0];
    let mut neighbours = Vec::with_capacity(entries);
    let mut weights = Vec::with_capacity(entries);
    for node in 0..rows.len() {
        for (other, weight) in links(node) {
            neighbours.push(other as Idx);
            weights.push(1 + (weight / total * spare) as Idx);
        }
        offsets.push(neighbours.len() as Idx);
    }
    Ok((offsets, neighbours, weights))
}

/// Waits for any running call of METIS, and keeps others from starting while the guard lives.
pub fn lock_metis() -> MutexGuard<'static, ()> {
    ONE_CALL_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner)
}
