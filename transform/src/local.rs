//! Polynomials on a renumbered copy of a graph whose own numbers are scattered. Two permutations a
//! band cost far less than the cache misses of every sparse product.

use fgt_basis::{Real, carve};
use fgt_chain::Graph;

use crate::blocks::by_blocks;
use crate::polynomial::Polynomial;

#[derive(Debug)]
pub(crate) struct Local {
    graph: Graph,
    /// Each vertex's number in the copy, and the other way round.
    numbers: Vec<u32>,
    order: Vec<u32>,
}

impl Local {
    pub(crate) fn new(graph: &Graph) -> Option<Self> {
        let (graph, numbers) = graph.in_local_order()?;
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
        let (local_input, local_output) =
            (carve(&mut scratch, input.len()), carve(&mut scratch, output.len()));
        gather(&self.order, input, channels, local_input);
        apply(
            Polynomial { graph: &self.graph, ..polynomial },
            local_input,
            channels,
            local_output,
            scratch,
        );
        gather(&self.numbers, local_output, channels, output);
    }
}

/// Permutes the rows of each band of `from`.
fn gather<T: Real>(sources: &[u32], from: &[T], channels: usize, to: &mut [T]) {
    for (from, to) in from
        .chunks_exact(sources.len() * channels)
        .zip(to.chunks_exact_mut(sources.len() * channels))
    {
        by_blocks(to, channels, 4, |rows, block| {
            if channels == 1 {
                return block
                    .iter_mut()
                    .zip(&sources[rows])
                    .for_each(|(value, &source)| *value = from[source as usize]);
            }
            for (row, &source) in block.chunks_exact_mut(channels).zip(&sources[rows]) {
                row.copy_from_slice(&from[source as usize * channels..][..channels]);
            }
        });
    }
}
