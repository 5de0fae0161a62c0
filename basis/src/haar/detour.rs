//! A way round the cache misses of a large level whose node numbers are scattered.
//!
//! Such a level costs a miss for each value, and a transform with several bands evicts its own
//! lines before it has filled them. So the permutation is done in two steps, neither of which misses.
//! Each block of the signal, which fits in cache, is put in the order in which the plan wants its
//! values. The tiles then read the blocks side by side, each from its start to its end. Outputs go
//! the other way, in place.

use fgt_chain::internal::threads;

use super::workers;
use crate::Real;
use crate::kernel::Permutation;
use crate::real::take_scratch;
use crate::values::{Values, ValuesMut};

/// A block fits in cache, and a place within it in 16 bits.
const BLOCK: usize = 1 << 15;
/// Below this a detour does not pay: a few such signals stay in the last-level cache together.
const LEAST_NODES: usize = 1 << 19;

#[derive(Debug, Clone)]
pub(super) struct Detour {
    /// Each node's place within its block.
    places: Box<[u16]>,
}

impl Detour {
    /// For nodes with these `numbers`, if they are many and at least half leap to another block: the
    /// detour, and their rows after it. A node takes the next free row of the block of its number.
    pub(super) fn if_it_pays(numbers: &Permutation) -> Option<(Self, Permutation)> {
        let numbers = numbers.as_slice();
        let is_leap = |pair: &&[u32]| pair[0].abs_diff(pair[1]) as usize > BLOCK;
        let leaps = || numbers.windows(2).filter(is_leap).count();
        if numbers.len() < LEAST_NODES || leaps() < numbers.len() / 2 {
            return None;
        }
        let mut next: Vec<u32> = (0..numbers.len() as u32).step_by(BLOCK).collect();
        let mut places = vec![0; numbers.len()];
        let row = |&number: &u32| {
            let next = &mut next[number as usize / BLOCK];
            places[number as usize] = (*next as usize % BLOCK) as u16;
            std::mem::replace(next, *next + 1)
        };
        let rows = Permutation::new(numbers.iter().map(row).collect())?;
        Some((Self { places: places.into() }, rows))
    }

    /// The numbers that [`Detour::if_it_pays`] turned into these `rows`.
    pub(super) fn numbers(&self, rows: &Permutation) -> Vec<u32> {
        let mut by_row = vec![0; self.places.len()];
        for (number, &place) in self.places.iter().enumerate() {
            by_row[number / BLOCK * BLOCK + usize::from(place)] = number as u32;
        }
        rows.as_slice().iter().map(|&row| by_row[row as usize]).collect()
    }

    /// The scratch space that [`Detour::enter`] keeps for its copy.
    pub(super) fn copy_len(&self) -> usize {
        self.places.len()
    }

    /// The scratch space for the workers' buffers, which is free again afterwards.
    pub(super) fn scratch_len(&self) -> usize {
        BLOCK * threads::worthwhile(self.places.len())
    }

    /// A copy of `signal` in the order of the rows.
    pub(super) fn enter<'s>(&self, signal: Values<'_>, scratch: &mut &'s mut [f64]) -> Values<'s> {
        match signal {
            Values::F32(signal) => Values::F32(self.reordered(signal, scratch)),
            Values::F64(signal) => Values::F64(self.reordered(signal, scratch)),
        }
    }

    /// Puts `signal`, which is in the order of the rows, in that of the numbers.
    pub(super) fn leave(&self, signal: ValuesMut<'_>, scratch: &mut [f64]) {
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
        let worker_count = workers::available(threads::worthwhile(values.len()));
        let scratch = &mut scratch[..worker_count * BLOCK];
        let blocks = values.chunks_mut(BLOCK).zip(self.places.chunks(BLOCK)).enumerate();
        workers::share(blocks, scratch, BLOCK, |(index, (block, places)), mut own| {
            let buffer = take_scratch(&mut own, BLOCK).try_into().expect("it has that length");
            work(index * BLOCK, places, block, buffer);
        });
    }
}
