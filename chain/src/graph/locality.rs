//! Renumbers a large graph whose neighbours have distant numbers, so that every later pass finds a
//! vertex's neighbours in cache.

use fgt_runtime::prefetch;

use crate::sparse::rows::{OwnedRows, ROWS_PER_BATCH, append, pad};
use crate::{Graph, Partition};

/// Smaller graphs are not renumbered, since their per-vertex data fits in cache anyway.
const MIN_VERTICES: usize = 1 << 17;
const SAMPLED_VERTICES: usize = 1000;

impl Graph {
    /// Returns the graph in which vertex `order[i]` has the number i, and each old vertex's new
    /// number. Masses are dropped, so this is not for coarse graphs.
    pub(crate) fn renumbered(&self, order: &[u32]) -> (Self, Vec<u32>) {
        let rows = self.rows();
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        let renumbered = OwnedRows::build(order.len(), rows.columns.len(), |range, out| {
            let mut columns = Vec::new();
            let mut weights = Vec::new();
            for first in range.clone().step_by(ROWS_PER_BATCH) {
                let batch = first..range.end.min(first + ROWS_PER_BATCH);
                let entries = |index: usize| rows.span(order[index] as usize);
                columns.clear();
                weights.clear();
                for index in batch.clone() {
                    rows.prefetch_ahead(order, index);
                    append(&mut columns, rows.columns, entries(index));
                    append(&mut weights, rows.weights, entries(index));
                }
                // This loop is separate from the sorting, so that its cache misses overlap.
                columns.iter_mut().for_each(|column| *column = numbers[*column as usize]);
                pad(&mut columns, &mut weights);
                let mut start = 0;
                for length in batch.map(|index| entries(index).len()) {
                    out.push_distinct_row(&columns[start..], &weights[start..], length);
                    start += length;
                }
            }
        });
        (Self::from_symmetric(renumbered, None), numbers)
    }
}

/// Whether, in a sample, most edges join vertices whose numbers differ by over a tenth of N. With
/// random numbers, 81% of the edges do.
fn is_scattered(graph: &Graph) -> bool {
    let size = graph.vertex_count();
    let spans = (0..size)
        .step_by(size / SAMPLED_VERTICES)
        .flat_map(|vertex| graph.neighbours(vertex).map(move |edge| vertex.abs_diff(edge.0)));
    spans.map(|span| if span > size / 10 { 1 } else { -1 }).sum::<i64>() > 0
}

/// The vertices in breadth-first order, and where each component starts among them.
fn breadth_first(graph: &Graph) -> (Vec<u32>, Vec<usize>) {
    let rows = graph.rows();
    let size = rows.len();
    let mut order = vec![0; size + 1];
    let mut starts = Vec::new();
    let mut seen = vec![0u64; size.div_ceil(64)];
    let mut roots = 0..size as u32;
    let mut reached = Vec::new();
    // The queue is `order[done..found]`.
    let mut done = 0;
    let mut found = 0;
    while found < size {
        // The neighbours of a whole batch are fetched first, so that their cache misses overlap.
        let batch = done..found.min(done + ROWS_PER_BATCH);
        reached.clear();
        if batch.is_empty() {
            reached.extend(roots.find(|&root| seen[root as usize / 64] & 1 << (root % 64) == 0));
            starts.push(found);
        }
        for index in batch.clone() {
            const AHEAD: usize = 24;
            if let Some(&later) = order[..found].get(index + 2 * AHEAD) {
                prefetch::element(rows.offsets, later as usize);
                let start = rows.offsets[order[index + AHEAD] as usize];
                [0, 12]
                    .into_iter()
                    .for_each(|entry| prefetch::element(rows.columns, start + entry));
            }
            append(&mut reached, rows.columns, rows.span(order[index] as usize));
        }
        done = batch.end;
        // Every vertex is written but only a new one is kept, which avoids a branch.
        for &vertex in &reached {
            let word = &mut seen[vertex as usize / 64];
            let bit = 1 << (vertex % 64);
            order[found] = vertex;
            found += usize::from(*word & bit == 0);
            *word |= bit;
        }
    }
    order.truncate(size);
    (order, starts)
}

/// The vertices in an order in which no edge is long: their own if it is one, or else breadth first.
pub fn local_order(graph: &Graph) -> Vec<u32> {
    let rows = graph.rows();
    // A row's columns ascend, so its last is the farthest ahead.
    let reach = |vertex: usize| {
        rows.columns[rows.span(vertex)]
            .last()
            .map_or(0, |&last| (last as usize).saturating_sub(vertex))
    };
    // On a mesh, the longest edge in breadth-first order spans a few times √N.
    let longest = 4 * rows.len().isqrt();
    match (0..rows.len()).all(|vertex| reach(vertex) <= longest) {
        true => (0..rows.len() as u32).collect(),
        false => breadth_first(graph).0,
    }
}

/// Returns the graph renumbered in breadth-first order, and each vertex's new number.
///
/// Returns `None` if the graph is small, coarse, or already numbered with neighbours close
/// together.
pub fn renumbered_breadth_first(graph: &Graph) -> Option<(Graph, Vec<u32>)> {
    let worthwhile = graph.vertex_count() >= MIN_VERTICES
        && graph.coarse_masses().is_none()
        && is_scattered(graph);
    if !worthwhile {
        return None;
    }
    let (order, starts) = breadth_first(graph);
    let (local, numbers) = graph.renumbered(&order);
    // The search has also found the components, so both graphs store them. It starts each from the
    // smallest vertex that is left, so both graphs number their components alike.
    let ends = starts[1..].iter().copied().chain([order.len()]);
    let sizes = starts.iter().zip(ends).map(|(start, end)| end - start);
    let labels = sizes.zip(0..).flat_map(|(size, component)| std::iter::repeat_n(component, size));
    let components = local.known_components(|| Partition::trusted(labels.collect(), starts.len()));
    graph.known_components(|| Partition::trusted(numbers.clone(), order.len()).then(components));
    Some((local, numbers))
}
