//! One level's rotations: their order, and the kernel that applies them.
//!
//! A detail d has a row B that predicts it from the coarse values c. With ρ = √(1 + ‖B‖²), the row
//! is kept as v = B/(1 + ρ), and the rotation is
//!
//! ```text
//! t = 2(d − v·c)/(1 + ‖v‖²)      d ← t − d      c ← c + t·v
//! ```
//!
//! That is orthogonal for any v, so rounding in a row cannot spoil a round trip. Its inverse has
//! −v.
//!
//! Rotations that share a coarse node do not commute, so their order is part of the basis, and must
//! never change. Details are taken in tiles of [`TILE`], in the order of the spectrum, so that the
//! values in use stay in cache. Within a tile they go with the stride [`PATCH`]: 0, 32, 64, …, then
//! 1, 33, 65, …. Successive rotations then seldom share a node, and the processor can overlap them.
//! The order depends on no weight, so a rounding error in a weight cannot change it.
//!
//! Rotations without a common node commute to the last bit. The plan uses that freedom to run rows
//! of one length together, in an unrolled loop. It numbers *turns*, in which the lengths 1 to 13
//! follow each other in a cycle. Each rotation gets the first turn of its length that is not before
//! the turn of any earlier rotation on its nodes. A stable sort by turn then groups the lengths,
//! and keeps the order of every two rotations that share a node.

use std::array::from_fn;

use fgt_runtime::{pages, prefetch};

use crate::cost::{Cost, add, mul, sub};

/// The longest row: the parent, six clusters for the node and six for its later siblings.
pub(super) const MAX_ENTRIES: usize = 13;
/// The details in a tile. This is part of the basis's definition.
const TILE: usize = 8192;
/// The stride between successive details of a tile. This too is part of the definition.
const PATCH: usize = 32;
/// The numbers in a cache line.
const LINE: usize = 8;
/// Up to this many tiles of one channel stay in cache, and need not be loaded ahead.
const CACHED_TILES: usize = 3;
/// The plan is prefetched this many entries ahead.
const AHEAD: usize = 256;

/// The sparse row v of each detail, one after another in the order of the spectrum.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) lengths: Vec<u32>,
    /// The places of the coarse nodes. No row has a node twice.
    pub(super) nodes: Vec<u32>,
    pub(super) weights: Vec<f64>,
}

/// Rotations in the order in which they run.
#[derive(Debug, Clone, Default)]
pub(super) struct Rotations {
    runs: Vec<Run>,
    /// For each tile, a coarse node in each cache line that it visits with one channel.
    lines: Vec<Box<[u32]>>,
    /// Each rotation's detail, counted within its tile.
    details: Vec<u16>,
    /// Each rotation's 2/(1 + ‖v‖²).
    scales: Vec<f64>,
    nodes: Vec<u32>,
    weights: Vec<f64>,
}

/// Successive rotations of one tile, whose rows have one length.
#[derive(Debug, Clone, Copy)]
struct Run {
    tile: u32,
    length: u16,
    count: u16,
}

/// Plans a level's rotations a tile at a time, as their rows arrive. The rows are then still in
/// cache, and never all in memory at once.
pub(super) struct Planner {
    plan: Rotations,
    /// The rows of the tile that is not yet full.
    pending: Rows,
    /// For each coarse node, the turn of the last rotation that touched it.
    turns_of_nodes: Vec<usize>,
    first_turn: usize,
    /// Scratch space for [`lines_of`].
    is_visited: Vec<bool>,
}

impl Planner {
    /// For this number of `details`, whose rows have nodes below `coarse_size`.
    pub(super) fn new(details: usize, coarse_size: usize) -> Self {
        // Room that is never filled is never mapped either.
        let plan = Rotations {
            details: Vec::with_capacity(details),
            scales: pages::with_capacity(details),
            nodes: pages::with_capacity(details * MAX_ENTRIES),
            weights: pages::with_capacity(details * MAX_ENTRIES),
            ..Rotations::default()
        };
        Self {
            plan,
            pending: Rows::default(),
            turns_of_nodes: vec![0; coarse_size],
            first_turn: 0,
            is_visited: vec![false; coarse_size.div_ceil(LINE)],
        }
    }

    /// Takes the next `rows`.
    pub(super) fn add(&mut self, rows: &Rows) {
        let (mut lengths, mut start) = (&rows.lengths[..], 0);
        while !lengths.is_empty() {
            let (fitting, rest) =
                lengths.split_at(lengths.len().min(TILE - self.pending.lengths.len()));
            let end = start + fitting.iter().sum::<u32>() as usize;
            self.pending.lengths.extend(fitting);
            self.pending.nodes.extend(&rows.nodes[start..end]);
            self.pending.weights.extend(&rows.weights[start..end]);
            if self.pending.lengths.len() == TILE {
                self.plan_tile();
            }
            (lengths, start) = (rest, end);
        }
    }

    pub(super) fn finish(mut self) -> Rotations {
        if !self.pending.lengths.is_empty() {
            self.plan_tile();
        }
        self.plan.runs.shrink_to_fit();
        self.plan.nodes.shrink_to_fit();
        self.plan.weights.shrink_to_fit();
        self.plan
    }

    fn plan_tile(&mut self) {
        let Self { plan, pending: rows, turns_of_nodes, first_turn, is_visited } = self;
        let mut starts = vec![0];
        for &length in &rows.lengths {
            starts.push(starts[starts.len() - 1] + length as usize);
        }
        let count = rows.lengths.len();
        let in_order = (0..PATCH).flat_map(|first| (first..count).step_by(PATCH));
        let mut turns: Vec<(usize, u16)> = Vec::with_capacity(count);
        for detail in in_order.filter(|&detail| rows.lengths[detail] > 0) {
            let nodes = &rows.nodes[starts[detail]..starts[detail + 1]];
            let earliest = nodes
                .iter()
                .map(|&node| turns_of_nodes[node as usize])
                .fold(*first_turn, usize::max);
            // The first turn from `earliest` on that equals the row's length modulo 13.
            let turn =
                earliest + (nodes.len() + MAX_ENTRIES - earliest % MAX_ENTRIES) % MAX_ENTRIES;
            nodes.iter().for_each(|&node| turns_of_nodes[node as usize] = turn);
            turns.push((turn, detail as u16));
        }
        let tile = plan.lines.len() as u32;
        plan.lines.push(lines_of(&rows.nodes, is_visited));
        let turns = by_turn(&turns, *first_turn);
        *first_turn = turns.last().map_or(*first_turn, |last| last.0);
        for (_, detail) in turns {
            let row = starts[usize::from(detail)]..starts[usize::from(detail) + 1];
            plan.push(tile, detail, &rows.nodes[row.clone()], &rows.weights[row]);
        }
        rows.lengths.clear();
        rows.nodes.clear();
        rows.weights.clear();
    }
}

impl Rotations {
    fn push(&mut self, tile: u32, detail: u16, nodes: &[u32], weights: &[f64]) {
        let length = nodes.len() as u16;
        match self.runs.last_mut() {
            Some(run) if (run.tile, run.length) == (tile, length) => run.count += 1,
            _ => self.runs.push(Run { tile, length, count: 1 }),
        }
        self.details.push(detail);
        self.scales.push(2.0 / (1.0 + weights.iter().map(|weight| weight * weight).sum::<f64>()));
        self.nodes.extend(nodes);
        self.weights.extend(weights);
    }

    /// The rows that this was planned from, for a level with this number of `details`.
    pub(super) fn rows(&self, details: usize) -> Rows {
        let mut spans = vec![0..0; details];
        let (mut own_details, mut start) = (self.details.iter(), 0);
        for run in &self.runs {
            for &detail in own_details.by_ref().take(run.count.into()) {
                spans[run.tile as usize * TILE + usize::from(detail)] =
                    start..start + usize::from(run.length);
                start += usize::from(run.length);
            }
        }
        Rows {
            lengths: spans.iter().map(|span| span.len() as u32).collect(),
            nodes: spans.iter().flat_map(|span| &self.nodes[span.clone()]).copied().collect(),
            weights: spans.iter().flat_map(|span| &self.weights[span.clone()]).copied().collect(),
        }
    }

    /// The cost of applying the rotations, which is also that of undoing them.
    pub(super) fn cost(&self) -> Cost {
        let operations = 2 * self.nodes.len() + self.details.len();
        Cost { additions: operations, multiplications: operations }
    }

    /// Applies all rotations, or undoes them in reverse order.
    #[inline(always)]
    pub(super) fn apply<const INVERSE: bool, const LANES: usize>(
        &self,
        coarse: &mut [[f64; LANES]],
        details: &mut [[f64; LANES]],
    ) {
        let mut rest = Batch {
            details: &self.details,
            scales: &self.scales,
            nodes: &self.nodes,
            weights: &self.weights,
        };
        let mut runs = self.runs.iter();
        let mut last_tile = None;
        while let Some(run) = if INVERSE { runs.next_back() } else { runs.next() } {
            let batch = rest.take::<INVERSE>(run);
            let tile = run.tile as usize;
            let details = &mut details[tile * TILE..];
            // The hardware cannot predict the order in which a tile visits its values, so they are
            // all loaded into the cache when the tile begins. At a million vertices that gains 1.2
            // to 1.9.
            if LANES * self.lines.len() > CACHED_TILES && last_tile.replace(tile) != Some(tile) {
                let step = LINE.div_ceil(LANES);
                let mut bits = load(details.iter().take(TILE).step_by(step));
                for &node in &self.lines[tile] {
                    bits ^= load(coarse[node as usize..].iter().take(LINE).step_by(step));
                }
                std::hint::black_box(bits);
            }
            macro_rules! by_length {
                ($($length:literal)*) => {
                    match run.length {
                        $($length => batch.rotate::<INVERSE, LANES, $length>(coarse, details),)*
                        _ => unreachable!("a row has at most {MAX_ENTRIES} entries"),
                    }
                };
            }
            by_length!(1 2 3 4 5 6 7 8 9 10 11 12 13);
        }
    }
}

/// A stable counting sort of details by their turns, of which none is before `first_turn`.
fn by_turn(turns: &[(usize, u16)], first_turn: usize) -> Vec<(usize, u16)> {
    let last_turn = turns.iter().map(|entry| entry.0).fold(first_turn, usize::max);
    let mut starts = vec![0; last_turn - first_turn + 2];
    for &(turn, _) in turns {
        starts[turn - first_turn + 1] += 1;
    }
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut sorted = turns.to_vec();
    for &entry in turns {
        sorted[starts[entry.0 - first_turn]] = entry;
        starts[entry.0 - first_turn] += 1;
    }
    sorted
}

/// The first node of each cache line that holds one of `nodes`. `is_visited` is scratch space,
/// which is all false before and after.
fn lines_of(nodes: &[u32], is_visited: &mut [bool]) -> Box<[u32]> {
    let lines = nodes.iter().map(|&node| node as usize / LINE);
    let mut new: Vec<usize> =
        lines.filter(|&line| !std::mem::replace(&mut is_visited[line], true)).collect();
    new.iter().for_each(|&line| is_visited[line] = false);
    new.sort_unstable();
    new.into_iter().map(|line| (line * LINE) as u32).collect()
}

/// Brings `values` into the cache by reading them. The caller must use the result, or the reads are
/// optimised away. Prefetch hints would not do, since a processor drops those that come this fast.
#[inline(always)]
fn load<'a, const LANES: usize>(values: impl Iterator<Item = &'a [f64; LANES]>) -> u64 {
    values.fold(0, |bits, value| bits ^ value[0].to_bits())
}

/// Some successive rotations of a plan.
struct Batch<'a> {
    details: &'a [u16],
    scales: &'a [f64],
    nodes: &'a [u32],
    weights: &'a [f64],
}

impl Batch<'_> {
    /// Takes `run` off the front, or off the back.
    #[inline(always)]
    fn take<const BACK: bool>(&mut self, run: &Run) -> Self {
        #[inline(always)]
        fn take<'a, T>(all: &mut &'a [T], count: usize, is_back: bool) -> &'a [T] {
            let part =
                if is_back { all.split_off(all.len() - count..) } else { all.split_off(..count) };
            part.expect("the runs cover the plan")
        }
        let (count, entries) =
            (usize::from(run.count), usize::from(run.count) * usize::from(run.length));
        Self {
            details: take(&mut self.details, count, BACK),
            scales: take(&mut self.scales, count, BACK),
            nodes: take(&mut self.nodes, entries, BACK),
            weights: take(&mut self.weights, entries, BACK),
        }
    }

    /// Applies or undoes this batch, whose rows all have `LENGTH` entries. No product is fused with
    /// a sum, so every instruction set gives the same bits.
    #[inline(always)]
    fn rotate<const INVERSE: bool, const LANES: usize, const LENGTH: usize>(
        &self,
        coarse: &mut [[f64; LANES]],
        details: &mut [[f64; LANES]],
    ) {
        let rows =
            self.nodes.as_chunks::<LENGTH>().0.iter().zip(self.weights.as_chunks::<LENGTH>().0);
        let mut rotations = rows.zip(self.details.iter().zip(self.scales));
        let plus = |a, b| if INVERSE { sub(a, b) } else { add(a, b) };
        let minus = |a, b| if INVERSE { add(a, b) } else { sub(a, b) };
        while let Some(((nodes, weights), (&detail, &scale))) =
            if INVERSE { rotations.next_back() } else { rotations.next() }
        {
            let ahead = if INVERSE { AHEAD.wrapping_neg() } else { AHEAD };
            prefetch::element(nodes, ahead);
            for entry in (0..LENGTH).step_by(LINE) {
                prefetch::element(weights, ahead.wrapping_add(entry));
            }
            // Everything is read before anything is written. Some processors let no load pass a
            // store whose address is unknown, and would otherwise wait for each node in turn.
            let (nodes, weights) = (*nodes, *weights);
            let values: [[f64; LANES]; LENGTH] = from_fn(
                #[inline(always)]
                |entry| coarse[nodes[entry] as usize],
            );
            let detail = &mut details[usize::from(detail)];
            let mut residual = *detail;
            for (value, weight) in values.iter().zip(weights) {
                residual = from_fn(|lane| minus(residual[lane], mul(weight, value[lane])));
            }
            let step: [f64; LANES] = from_fn(|lane| mul(scale, residual[lane]));
            *detail = from_fn(|lane| sub(step[lane], detail[lane]));
            for entry in 0..LENGTH {
                coarse[nodes[entry] as usize] =
                    from_fn(|lane| plus(values[entry][lane], mul(weights[entry], step[lane])));
            }
        }
    }
}
