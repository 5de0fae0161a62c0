//! Applies Chebyshev polynomials on a renumbered copy of the graph.
//!
//! If neighbours have distant numbers, every sparse product misses the cache. The copy is in *local
//! order*, in which neighbours are mostly close. Permuting the signal and each band once costs far
//! less than those misses.

use fgt_basis::Real;
use fgt_basis::internal::take_scratch;
use fgt_chain::Graph;
use fgt_chain::internal::renumbered_breadth_first;
use fgt_runtime::threads::by_blocks;

use crate::polynomial::Polynomial;

/// Fetching a value from a scattered place costs about as much as copying this many.
const GATHER_COST: usize = 4;

/// A graph in local order, with the permutations to that order and back.
#[derive(Debug)]
pub(crate) struct Local {
    graph: Graph,
    /// Each vertex's number in the copy.
    numbers: Vec<u32>,
    /// The vertex that has each number.
    order: Vec<u32>,
}

impl Local {
    /// Returns `None` if renumbering `graph` would not pay.
    pub(crate) fn new(graph: &Graph) -> Option<Self> {
        let (graph, numbers) = renumbered_breadth_first(graph)?;
        let mut order = vec![0; numbers.len()];
        numbers.iter().zip(0..).for_each(|(&number, vertex)| order[number as usize] = vertex);
        Some(Self { graph, numbers, order })
    }

    /// Calls `apply` with the input and output in local order. `scratch` needs room for both.
    pub(crate) fn run<'a, T: Real>(
        &'a self,
        polynomial: Polynomial<'a>,
        input: &[T],
        channels: usize,
        output: &mut [T],
        mut scratch: &mut [f64],
        apply: impl FnOnce(Polynomial<'a>, &[T], usize, &mut [T], &mut [f64]),
    ) {
        let local_input = take_scratch(&mut scratch, input.len());
        let local_output = take_scratch(&mut scratch, output.len());
        gather(&self.order, input, channels, local_input);
        let renumbered = Polynomial { graph: &self.graph, ..polynomial };
        apply(renumbered, local_input, channels, local_output, scratch);
        gather(&self.numbers, local_output, channels, output);
    }
}

/// Sets row i of each band of `to` to row `sources[i]` of the same band of `from`.
fn gather<T: Real>(sources: &[u32], from: &[T], channels: usize, to: &mut [T]) {
    let band_len = sources.len() * channels;
    for (from, to) in from.chunks_exact(band_len).zip(to.chunks_exact_mut(band_len)) {
        by_blocks(to, channels, GATHER_COST, |rows, block| {
            if channels == 1 {
                for (value, &source) in block.iter_mut().zip(&sources[rows]) {
                    *value = from[source as usize];
                }
                return;
            }
            for (row, &source) in block.chunks_exact_mut(channels).zip(&sources[rows]) {
                row.copy_from_slice(&from[source as usize * channels..][..channels]);
            }
        });
    }
}
