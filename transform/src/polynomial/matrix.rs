//! The matrix X = 2L/bound − I, laid out for its product.
//!
//! The vertices are numbered so that neighbours are close, and cut into *blocks*. Within a block
//! the rows are sorted by length, and multiplied four at a time, as a *slice*. The end of a row's
//! loop is then predictable, and four sums overlap.
//!
//! A row's product is `diagonal·x + Σ weight·(x − neighbour)`. With the combinatorial Laplacian,
//! constants then cancel exactly.
#![allow(unsafe_code)]

use std::ops::Range;

use fgt_basis::internal::vectorised;
use fgt_chain::internal::local_order;
use fgt_runtime::{pages, prefetch};

use super::Polynomial;

pub(super) const BLOCK: usize = 256;
/// The matrix is padded with empty rows to a multiple of this many.
pub(super) const ROW_MULTIPLE: usize = 32;
const SLICE: usize = 4;
/// The graph's rows are prefetched this many ahead of being copied.
const AHEAD: usize = 8;

/// Says how a product is used: `next = factor·X·current − previous`, plus `next` itself if `adds`.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) factor: f64,
    pub(super) adds: bool,
}

#[derive(Debug)]
pub(crate) struct Matrix {
    /// The vertex in each row, without the padding.
    vertices: Vec<u32>,
    /// The row of each vertex.
    places: Vec<u32>,
    blocks: Vec<Block>,
    /// The length of each row. They descend within a block.
    lengths: Vec<u32>,
    /// Each row's term on the diagonal, or nothing if all are −1.
    diagonal: Vec<f64>,
    /// A slice has its rows' entries interleaved as far as the shortest goes, and then the rest of
    /// each row.
    columns: Vec<u32>,
    weights: Vec<f64>,
    lag: usize,
}

/// Invariant: the block's own rows, and all its `entries` of the columns, are within `reach`.
#[derive(Debug)]
struct Block {
    entries: Range<usize>,
    reach: Range<usize>,
}

impl Matrix {
    pub(crate) fn new(Polynomial { graph, laplacian, bound, .. }: Polynomial<'_>) -> Self {
        let (offsets, neighbours, edge_weights) = graph.adjacency().into_raw_storage();
        let span = |vertex: u32| offsets[vertex as usize]..offsets[vertex as usize + 1];
        let mut vertices = local_order(graph);
        let rows = vertices.len().next_multiple_of(ROW_MULTIPLE);
        let mut lengths = Vec::with_capacity(rows);
        let mut keys = Vec::with_capacity(BLOCK);
        for block in vertices.chunks_mut(BLOCK) {
            keys.extend(
                block.iter().map(|&vertex| (span(vertex).len() as u64) << 32 | u64::from(vertex)),
            );
            keys.sort_unstable();
            for (vertex, key) in block.iter_mut().zip(keys.drain(..).rev()) {
                *vertex = key as u32;
                lengths.push((key >> 32) as u32);
            }
        }
        lengths.resize(rows, 0);
        let mut places = pages::zeros(vertices.len());
        vertices.iter().zip(0..).for_each(|(&vertex, place)| places[vertex as usize] = place);

        let (mut columns, mut weights) =
            (pages::zeros(neighbours.len()), pages::zeros(neighbours.len()));
        let (factors, scale) = (laplacian.factors(graph), 2.0 / bound);
        let mut diagonal = vec![-1.0; if factors.is_some() { rows } else { 0 }];
        let (mut blocks, mut end, mut lag) = (Vec::new(), 0, 1);
        for first in (0..rows).step_by(BLOCK) {
            let (start, own) = (end, first..rows.min(first + BLOCK));
            for slice in own.clone().step_by(SLICE) {
                let shared = lengths[slice + SLICE - 1] as usize;
                let slice_start = end;
                end += SLICE * shared;
                for row in slice..vertices.len().min(slice + SLICE) {
                    if let Some(&later) = vertices.get(row + 2 * AHEAD) {
                        prefetch::element(offsets, later as usize);
                        let next = offsets[vertices[row + AHEAD] as usize];
                        [0, 12].into_iter().for_each(|at| prefetch::element(neighbours, next + at));
                        [0, 7, 14]
                            .into_iter()
                            .for_each(|at| prefetch::element(edge_weights, next + at));
                    }
                    let vertex = vertices[row] as usize;
                    let mut row_sum = 0.0;
                    for (index, entry) in span(vertices[row]).enumerate() {
                        let other = neighbours[entry] as usize;
                        // A loop adds nothing to a Laplacian, and its weight may be far too large
                        // to scale.
                        let mut weight = if other == vertex { 0.0 } else { edge_weights[entry] };
                        if let Some(factors) = &factors {
                            weight *= factors[vertex];
                            row_sum += weight * (factors[vertex] - factors[other]);
                            weight *= factors[other];
                        }
                        let at = match index < shared {
                            true => slice_start + SLICE * index + row - slice,
                            false => end + index - shared,
                        };
                        (columns[at], weights[at]) = (other as u32, scale * weight);
                    }
                    end += lengths[row] as usize - shared;
                    if let Some(term) = diagonal.get_mut(row) {
                        *term += scale * row_sum;
                    }
                }
            }
            // This loop is separate from the copying, so that its cache misses overlap.
            let mut reach = own;
            for column in &mut columns[start..end] {
                *column = places[*column as usize];
                reach = reach.start.min(*column as usize)..reach.end.max(*column as usize + 1);
            }
            let block = first / BLOCK;
            lag = lag.max(block - reach.start / BLOCK).max((reach.end - 1) / BLOCK - block);
            blocks.push(Block { entries: start..end, reach });
        }
        Self { vertices, places, blocks, lengths, diagonal, columns, weights, lag }
    }

    /// The number of rows, with the padding.
    pub(super) fn rows(&self) -> usize {
        self.lengths.len()
    }

    /// The vertices in the rows of `block`.
    pub(super) fn vertices(&self, block: usize) -> &[u32] {
        self.vertices.chunks(BLOCK).nth(block).unwrap_or_default()
    }

    /// The row of each vertex.
    pub(super) fn places(&self) -> &[u32] {
        &self.places
    }

    /// No edge joins two blocks whose numbers differ by more than this.
    pub(super) fn lag(&self) -> usize {
        self.lag
    }

    /// One step of a recurrence on the rows of `block`, which `previous` and `next` hold. `current`
    /// starts at the row `first`, and must hold all the block's neighbours.
    pub(super) fn multiply<const LANES: usize>(
        &self,
        block: usize,
        Product { factor, adds }: Product,
        (first, current): (usize, &[[f64; LANES]]),
        previous: &[[f64; LANES]],
        next: &mut [[f64; LANES]],
    ) {
        let Block { entries, reach } = &self.blocks[block];
        assert!(first <= reach.start && reach.end - first <= current.len());
        let row_zero = current.as_ptr().wrapping_sub(first);
        // SAFETY: this is called only with the block's columns. They are within its reach, which
        // was just asserted to lie in `current`.
        let neighbour = move |column: u32| unsafe { *row_zero.wrapping_add(column as usize) };
        let rows = block * BLOCK..block * BLOCK + next.len();
        let (mut columns, mut weights) =
            (&self.columns[entries.clone()], &self.weights[entries.clone()]);
        let own = current[rows.start - first..rows.end - first].as_chunks::<SLICE>().0;
        let diagonal =
            self.diagonal.get(rows.clone()).unwrap_or(&[-1.0; BLOCK]).as_chunks::<SLICE>().0;
        let inputs = self.lengths[rows].as_chunks::<SLICE>().0.iter().zip(own).zip(diagonal);
        let outputs =
            next.as_chunks_mut::<SLICE>().0.iter_mut().zip(previous.as_chunks::<SLICE>().0);
        vectorised(
            #[inline(always)]
            move || {
                for (((lengths, own), diagonal), (next, previous)) in inputs.zip(outputs) {
                    let shared = lengths[SLICE - 1] as usize;
                    let mut take = |count: usize| {
                        let taken = columns.split_off(..count).zip(weights.split_off(..count));
                        taken.expect("the lengths add up to the block's entries")
                    };
                    let mut sums = [[0.0; LANES]; SLICE];
                    let (shared_columns, shared_weights) = take(SLICE * shared);
                    let steps = shared_columns.as_chunks::<SLICE>().0.iter();
                    let steps = steps.zip(shared_weights.as_chunks::<SLICE>().0);
                    // One channel fills the vector lanes with a slice's rows, and a strip with the
                    // channels of one row.
                    if LANES == 1 {
                        for (columns, weights) in steps {
                            for row in 0..SLICE {
                                add_flow(
                                    &mut sums[row],
                                    weights[row],
                                    own[row],
                                    neighbour(columns[row]),
                                );
                            }
                        }
                    } else {
                        for row in 0..SLICE {
                            let mut sum = [0.0; LANES];
                            for (columns, weights) in steps.clone() {
                                add_flow(&mut sum, weights[row], own[row], neighbour(columns[row]));
                            }
                            sums[row] = sum;
                        }
                    }
                    if lengths[0] as usize > shared {
                        for row in 0..SLICE - 1 {
                            let (columns, weights) = take(lengths[row] as usize - shared);
                            for (&column, &weight) in columns.iter().zip(weights) {
                                add_flow(&mut sums[row], weight, own[row], neighbour(column));
                            }
                        }
                    }
                    let mut results = if adds { *next } else { [[0.0; LANES]; SLICE] };
                    for row in 0..SLICE {
                        for lane in 0..LANES {
                            let product = sums[row][lane] + diagonal[row] * own[row][lane];
                            results[row][lane] += factor * product - previous[row][lane];
                        }
                    }
                    *next = results;
                }
            },
        );
    }
}

#[inline(always)]
fn add_flow<const LANES: usize>(
    sum: &mut [f64; LANES],
    weight: f64,
    own: [f64; LANES],
    other: [f64; LANES],
) {
    for lane in 0..LANES {
        sum[lane] += weight * (own[lane] - other[lane]);
    }
}
