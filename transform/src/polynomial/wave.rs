//! Leads several steps of a recurrence through the graph together.
//!
//! A block's step needs the previous step of the blocks within the matrix's *lag*. So each step can
//! follow that far behind the one before, and finds the matrix still in cache (Alappat, Hager,
//! Schenk and Wellein, 2023). On a graph without geometry the lag is the whole graph, and the steps
//! simply run one after another.
//!
//! Threads each take a range of blocks. A step stays one more lag away from the range's ends than
//! the step before, so that it needs nothing from outside. The triangles that this leaves around
//! each cut are filled afterwards. A row's arithmetic is the same however the work is divided.
//!
//! ```text
//! step 2   a a a . . . . . . b b b b . . . . . . c c c
//! step 1   a a a a . . . . b b b b b b . . . . c c c c
//! step 0   a a a a a . . b b b b b b b b . . c c c c c      → blocks
//! ```

use std::array::from_fn;
use std::ops::Range;

use fgt_runtime::threads::{up_to, useful_count};
use rayon::prelude::*;

use super::matrix::{BLOCK, Matrix, Product};

/// The most steps in a wave.
pub(super) const BATCH: usize = 8;
/// The terms that are held: the two that the recurrence starts from, and one for each step.
pub(super) const SLOTS: usize = BATCH + 2;
/// A sparse row costs about as much as copying this many values.
const ROW_COST: usize = 16;

/// What a wave does besides its products.
pub(super) trait Work: Sync {
    /// Runs on each block before its first step.
    fn before<const LANES: usize>(&self, block: &mut Region<'_, LANES>);
    /// How `step` makes slot `step + 2` from the two slots before it.
    fn product(&self, step: usize) -> Product;
    /// Runs on each block after its last step.
    fn after<const LANES: usize>(&self, block: &mut Region<'_, LANES>);
}

/// The values of some consecutive blocks of rows.
pub(super) struct Region<'a, const LANES: usize> {
    first_block: usize,
    pub(super) terms: [&'a mut [[f64; LANES]]; SLOTS],
    /// Block after block, and within a block band after band.
    pub(super) bands: &'a mut [[f64; LANES]],
    band_count: usize,
}

impl<'a, const LANES: usize> Region<'a, LANES> {
    /// All `rows` of a matrix, in `space`.
    pub(super) fn new(mut space: &'a mut [[f64; LANES]], rows: usize, band_count: usize) -> Self {
        let terms = from_fn(|_| take(&mut space, rows));
        Self { first_block: 0, terms, bands: take(&mut space, rows * band_count), band_count }
    }

    fn blocks(&self) -> Range<usize> {
        self.first_block..self.first_block + self.terms[0].len().div_ceil(BLOCK)
    }

    /// Where `blocks` are within each term.
    fn rows(&self, blocks: Range<usize>) -> Range<usize> {
        let row = |block: usize| self.terms[0].len().min((block - self.first_block) * BLOCK);
        row(blocks.start)..row(blocks.end)
    }

    fn part(&mut self, blocks: Range<usize>) -> Region<'_, LANES> {
        let rows = self.rows(blocks.clone());
        Region {
            first_block: blocks.start,
            terms: self.terms.each_mut().map(|term| &mut term[rows.clone()]),
            bands: &mut self.bands[rows.start * self.band_count..rows.end * self.band_count],
            band_count: self.band_count,
        }
    }

    /// Divides the region into parts that end before the blocks `ends`.
    fn divide(&mut self, ends: impl Iterator<Item = usize>) -> Vec<Region<'_, LANES>> {
        let mut rest = self.part(self.blocks());
        let take_front = |end: usize| {
            let rows = rest.rows(rest.first_block..end).len();
            Region {
                first_block: std::mem::replace(&mut rest.first_block, end),
                terms: rest.terms.each_mut().map(|term| take(term, rows)),
                bands: take(&mut rest.bands, rows * rest.band_count),
                band_count: rest.band_count,
            }
        };
        ends.map(take_front).collect()
    }
}

fn take<'a, T>(values: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    values.split_off_mut(..count).expect("the scratch length was checked")
}

/// Takes this number of `steps` on `all` rows.
pub(super) fn run<const LANES: usize>(
    work: &impl Work,
    matrix: &Matrix,
    steps: usize,
    all: &mut Region<'_, LANES>,
) {
    let (blocks, lag) = (all.blocks().end, matrix.lag());
    let workers = up_to(useful_count(matrix.rows() * LANES * ROW_COST));
    // A triangle reads this many blocks on either side of its cut.
    let reach = (steps + 1) * lag;
    if steps == 0 || (workers > 1 && blocks / workers < 2 * reach) {
        return step_by_step(work, matrix, steps, workers, all);
    }
    let trapezoid = |region: &mut Region<'_, LANES>| {
        let Range { start, end } = region.blocks();
        sweep(work, matrix, steps, region, |step| {
            let margin = |is_cut: bool| if is_cut { (step + 1) * lag } else { 0 };
            start + margin(start > 0)..end - margin(end < blocks)
        });
    };
    if workers == 1 {
        return trapezoid(all);
    }
    let cuts = (1..=workers).map(|worker| worker * blocks / workers);
    all.divide(cuts.clone()).par_iter_mut().for_each(trapezoid);
    let around_cuts = cuts.take(workers - 1).flat_map(|cut| [cut - reach, cut + reach]);
    all.divide(around_cuts).par_iter_mut().skip(1).step_by(2).for_each(|region| {
        let cut = region.first_block + reach;
        sweep(work, matrix, steps, region, |step| cut - (step + 1) * lag..cut + (step + 1) * lag);
    });
}

/// One wave, in which each step covers the blocks that `blocks_of` gives for it.
fn sweep<const LANES: usize>(
    work: &impl Work,
    matrix: &Matrix,
    steps: usize,
    region: &mut Region<'_, LANES>,
    blocks_of: impl Fn(usize) -> Range<usize>,
) {
    let (Range { start, end }, lag) = (region.blocks(), matrix.lag());
    for front in start..end + (steps - 1) * lag {
        for step in 0..steps {
            let block = front.checked_sub(step * lag);
            let Some(block) = block.filter(|block| blocks_of(step).contains(block)) else {
                continue;
            };
            if step == 0 {
                work.before(&mut region.part(block..block + 1));
            }
            let rows = region.rows(block..block + 1);
            let [previous, current, next, ..] = &mut region.terms[step..] else {
                unreachable!("each step has a slot")
            };
            let (previous, next) = (&previous[rows.clone()], &mut next[rows]);
            matrix.multiply(block, work.product(step), (start * BLOCK, current), previous, next);
            if step + 1 == steps {
                work.after(&mut region.part(block..block + 1));
            }
        }
    }
}

/// For a graph that is too wide to give each thread a wave, the threads share out every step.
fn step_by_step<const LANES: usize>(
    work: &impl Work,
    matrix: &Matrix,
    steps: usize,
    workers: usize,
    all: &mut Region<'_, LANES>,
) {
    let on_each_block = |all: &mut Region<'_, LANES>,
                         work: &(dyn Fn(&mut Region<'_, LANES>) + Sync)| {
        let blocks = all.blocks();
        match workers {
            1 => blocks.for_each(|block| work(&mut all.part(block..block + 1))),
            _ => all.divide(1..blocks.end + 1).par_iter_mut().for_each(work),
        }
    };
    on_each_block(all, &|block| work.before(block));
    for step in 0..steps {
        let [previous, current, next, ..] = &mut all.terms[step..] else {
            unreachable!("each step has a slot")
        };
        let blocks = next.par_chunks_mut(BLOCK).zip(previous.par_chunks(BLOCK)).enumerate();
        blocks.for_each(|(block, (next, previous))| {
            matrix.multiply(block, work.product(step), (0, current), previous, next);
        });
    }
    on_each_block(all, &|block| work.after(block));
}
