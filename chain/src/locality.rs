//! Renumbers a large graph whose neighbours have distant numbers, so that every later pass finds a
//! vertex's neighbours in cache.

use crate::Graph;
use crate::rows::BATCH;

/// A smaller graph's per-vertex data is in cache anyway.
const LEAST_VERTICES: usize = 1 << 17;
const SAMPLED_VERTICES: usize = 1000;

impl Graph {
    /// The graph in breadth-first order and each vertex's number there, if that is worth having.
    #[doc(hidden)]
    pub fn in_local_order(&self) -> Option<(Self, Vec<u32>)> {
        let worthwhile = self.vertex_count() >= LEAST_VERTICES
            && self.coarse_masses().is_none()
            && is_scattered(self);
        worthwhile.then(|| self.renumbered(&breadth_first(self)))
    }
}

/// Whether most edges span over a tenth of the numbers; with random numbers, 81% do.
fn is_scattered(graph: &Graph) -> bool {
    let size = graph.vertex_count();
    let spans = (0..size)
        .step_by(size / SAMPLED_VERTICES)
        .flat_map(|vertex| graph.neighbours(vertex).map(move |edge| vertex.abs_diff(edge.0)));
    spans.map(|span| if span > size / 10 { 1 } else { -1 }).sum::<i64>() > 0
}

fn breadth_first(graph: &Graph) -> Vec<u32> {
    let (rows, size) = (graph.rows(), graph.vertex_count());
    let (mut order, mut seen) = (vec![0; size + 1], vec![0u64; size.div_ceil(64)]);
    let (mut done, mut found, mut roots, mut reached) = (0, 0, 0..size as u32, Vec::new());
    while found < size {
        // The neighbours of a whole batch are fetched first, so that their cache misses overlap.
        let batch = &order[done..found.min(done + BATCH)];
        reached.clear();
        reached.extend(batch.is_empty().then(|| roots.next()).flatten());
        batch.iter().for_each(|&vertex| {
            reached.extend(rows.row(vertex as usize).map(|edge| edge.0 as u32))
        });
        done += batch.len();
        for &vertex in &reached {
            let (word, bit) = (&mut seen[vertex as usize / 64], 1 << (vertex % 64));
            order[found] = vertex;
            found += usize::from(*word & bit == 0);
            *word |= bit;
        }
    }
    order.truncate(size);
    order
}
