//! A permutation in two cache-friendly steps, for a large level whose node numbers are scattered.
//!
//! The plan visits a level's nodes in its own order. If their numbers are scattered, each value
//! that it reads or writes is a cache miss, and a transform with several bands evicts its own
//! output lines before it has filled them. So the signal is cut into blocks that fit in cache:
//!
//! 1. Each block is sorted into the order in which the plan will ask for its values. A value's
//!    position after this step is its *row*.
//! 2. The tiles read by row. They still jump between blocks, but move through each block from its
//!    start to its end, so only one cache line of each block is in use at a time.
//!
//! For example, with blocks of 3, a plan that visits the nodes 4, 2, 5, 0, 3, 1 gets the copy
//! `[x2 x0 x1 | x4 x5 x3]`, and reads its rows 3, 0, 4, 1, 5, 2.
//!
//! Outputs take the same steps backwards, in place.

use fgt_runtime::threads;

use super::workers;
use crate::Real;
use crate::kernel::Permutation;
use crate::real::take_scratch;
use crate::values::{Values, ValuesMut};

/// The values in a block. It fits in cache, and a place within it fits in 16 bits.
const BLOCK: usize = 1 << 15;
/// With fewer nodes the extra step does not pay, since a few such signals fit in the last-level
/// cache together.
const MIN_NODES: usize = 1 << 19;

#[derive(Debug, Clone)]
pub(super) struct BlockedPermutation {
    /// Each node's place within its block.
    places: Box<[u16]>,
}

impl BlockedPermutation {
    /// The blocked permutation for nodes that are visited in the order of `numbers`, and their rows
    /// in that order. It is `None` unless the nodes are many and at least half of the steps between
    /// them are longer than a block.
    pub(super) fn if_it_pays(numbers: &Permutation) -> Option<(Self, Permutation)> {
        let numbers = numbers.as_slice();
        let is_jump = |pair: &&[u32]| pair[0].abs_diff(pair[1]) as usize > BLOCK;
        let jumps = || numbers.windows(2).filter(is_jump).count();
        if numbers.len() < MIN_NODES || jumps() < numbers.len() / 2 {
            return None;
        }
        // Each node takes the next free row of the block that its number lies in.
        let mut free_rows: Vec<u32> = (0..numbers.len() as u32).step_by(BLOCK).collect();
        let mut places = vec![0; numbers.len()];
        let mut rows = Vec::with_capacity(numbers.len());
        for &number in numbers {
            let block = number as usize / BLOCK;
            let row = free_rows[block];
            free_rows[block] += 1;
            places[number as usize] = (row as usize % BLOCK) as u16;
            rows.push(row);
        }
        Some((Self { places: places.into() }, Permutation::new(rows)?))
    }

    /// The numbers that [`BlockedPermutation::if_it_pays`] turned into these `rows`.
    pub(super) fn numbers(&self, rows: &Permutation) -> Vec<u32> {
        let mut by_row = vec![0; self.places.len()];
        for (number, &place) in self.places.iter().enumerate() {
            by_row[number / BLOCK * BLOCK + usize::from(place)] = number as u32;
        }
        rows.as_slice().iter().map(|&row| by_row[row as usize]).collect()
    }

    /// The scratch space that [`BlockedPermutation::to_row_order`] keeps for its copy.
    pub(super) fn copy_len(&self) -> usize {
        self.places.len()
    }

    /// The scratch space for the workers' buffers, which is free again afterwards.
    pub(super) fn scratch_len(&self) -> usize {
        BLOCK * threads::useful_count(self.places.len())
    }

    /// A copy of `signal` in the order of the rows.
    pub(super) fn to_row_order<'s>(
        &self,
        signal: Values<'_>,
        scratch: &mut &'s mut [f64],
    ) -> Values<'s> {
        match signal {
            Values::F32(signal) => Values::F32(self.reordered(signal, scratch)),
            Values::F64(signal) => Values::F64(self.reordered(signal, scratch)),
        }
    }

    /// Puts `signal`, which is in the order of the rows, back in the order of the node numbers.
    pub(super) fn restore_node_order(&self, signal: ValuesMut<'_>, scratch: &mut [f64]) {
        match signal {
            ValuesMut::F32(signal) => self.restore(signal, scratch),
            ValuesMut::F64(signal) => self.restore(signal, scratch),
        }
    }

    fn reordered<'s, T: Real>(&self, signal: &[T], scratch: &mut &'s mut [f64]) -> &'s [T] {
        let copy: &mut [T] = take_scratch(scratch, signal.len());
        self.by_blocks(copy, scratch, |start, places, block, buffer| {
            for (&value, &place) in signal[start..].iter().zip(places) {
                // The remainder changes no place, but spares the bounds check.
                buffer[usize::from(place) % BLOCK] = value;
            }
            block.copy_from_slice(&buffer[..block.len()]);
        });
        copy
    }

    fn restore<T: Real>(&self, signal: &mut [T], scratch: &mut [f64]) {
        self.by_blocks(signal, scratch, |_, places, block, buffer| {
            buffer[..block.len()].copy_from_slice(block);
            for (value, &place) in block.iter_mut().zip(places) {
                *value = buffer[usize::from(place) % BLOCK];
            }
        });
    }

    /// Calls `work` with each block's start, places and values, and a buffer that stays in cache.
    fn by_blocks<T: Real>(
        &self,
        values: &mut [T],
        scratch: &mut [f64],
        work: impl Fn(usize, &[u16], &mut [T], &mut [T; BLOCK]) + Sync,
    ) {
        let worker_count = threads::up_to(threads::useful_count(values.len()));
        let scratch = &mut scratch[..worker_count * BLOCK];
        let blocks = values.chunks_mut(BLOCK).zip(self.places.chunks(BLOCK)).enumerate();
        workers::share(blocks, scratch, BLOCK, |(index, (block, places)), mut own| {
            let buffer = take_scratch(&mut own, BLOCK).try_into().expect("it has that length");
            work(index * BLOCK, places, block, buffer);
        });
    }
}
