//! Decomposition and reconstruction by Chebyshev polynomials of a Laplacian.
//!
//! Let L be the Laplacian and X = 2L/bound − I, whose eigenvalues lie between −1 and 1. A band is Σ
//! cₖ·Tₖ(X)·f for the signal f, with the band's own *series* cₖ. The *terms* Tₖ(X)·f follow from a
//! three-term recurrence, at one sparse product each. All bands share them, so the number of
//! products is the largest degree.
//!
//! [`matrix`] holds X in the form whose product is quickest. The degrees are taken a *batch* at a
//! time, which [`wave`] leads through the graph together, so that neither the matrix nor the bands
//! are fetched from memory for each.
//!
//! Cancelled work stops early without an error, so the caller must check for cancellation
//! afterwards.

mod matrix;
mod wave;

use std::ops::Range;

use fgt_basis::Real;
use fgt_basis::internal::vectorised;
use fgt_chain::{Cancellation, Graph};
use fgt_filters::Band;
use fgt_runtime::threads::by_blocks;

use self::matrix::BLOCK;
pub(crate) use self::matrix::Matrix;
use self::wave::{BATCH, Region, SLOTS, Work};
use crate::LaplacianKind;
use crate::transform::Direction;

/// Dividing by a smaller bound could overflow.
pub(crate) const MIN_BOUND: f64 = 1e-300;
/// Several channels are transformed this many at a time, which fill one register of AVX2.
const STRIP: usize = 4;
/// Sums of terms are formed for this many values at a time, in registers.
const RUN: usize = matrix::ROW_MULTIPLE;
/// Fetching a value from a scattered place costs about as much as copying this many.
const GATHER_COST: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Polynomial<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) laplacian: LaplacianKind,
    pub(crate) bound: f64,
    pub(crate) series: &'a [(Band, Vec<f64>)],
}

/// Σ cₖ Tₖ(x), by Clenshaw's recurrence.
pub(crate) fn chebyshev_sum(series: &[f64], x: f64) -> f64 {
    let (mut last, mut before) = (0.0, 0.0);
    for term in series.iter().rev() {
        (last, before) = (term + 2.0 * x * last - before, last);
    }
    last - x * before
}

impl Polynomial<'_> {
    pub(crate) fn scratch_len(self, channels: usize) -> usize {
        let rows = self.graph.vertex_count().next_multiple_of(matrix::ROW_MULTIPLE);
        // The extra values leave room to align the terms.
        (SLOTS + self.series.len()) * rows * if channels == 1 { 1 } else { STRIP } + STRIP
    }

    pub(crate) fn degree(self) -> usize {
        self.series.iter().map(|(_, series)| series.len().saturating_sub(1)).max().unwrap_or(0)
    }

    /// The sum of the polynomials' squares, on a grid much finer than they oscillate.
    pub(crate) fn energies(self) -> Vec<f64> {
        let points = 8 * self.degree() + 9;
        let energy = |point: usize| {
            let x = (std::f64::consts::PI * point as f64 / points as f64).cos();
            self.series.iter().map(|(_, series)| chebyshev_sum(series, x).powi(2)).sum()
        };
        (0..=points).map(energy).collect()
    }

    /// Decomposes or reconstructs `input`, with the `matrix` that was made for these polynomials.
    pub(crate) fn apply<T: Real>(
        self,
        matrix: &Matrix,
        direction: Direction,
        (input, output): (&[T], &mut [T]),
        channels: usize,
        scratch: &mut [f64],
    ) {
        let start = scratch.as_ptr().align_offset(size_of::<[f64; STRIP]>()).min(STRIP);
        let run = if channels == 1 { Strip::run::<1, T> } else { Strip::run::<STRIP, T> };
        for first in (0..channels).step_by(STRIP) {
            let own = first..channels.min(first + STRIP);
            let strip = Strip { polynomial: self, matrix, channels, own };
            run(&strip, direction, input, output, &mut scratch[start..]);
        }
    }
}

/// The transform of the channels `own`, among a signal's `channels`.
struct Strip<'a> {
    polynomial: Polynomial<'a>,
    matrix: &'a Matrix,
    channels: usize,
    own: Range<usize>,
}

impl Strip<'_> {
    fn run<const LANES: usize, T: Real>(
        &self,
        direction: Direction,
        input: &[T],
        output: &mut [T],
        scratch: &mut [f64],
    ) {
        let Self { polynomial, matrix, .. } = *self;
        let (rows, bands) = (matrix.rows(), polynomial.series.len());
        let mut all = Region::<LANES>::new(scratch.as_chunks_mut().0, rows, bands);
        let band_len = polynomial.graph.vertex_count() * self.channels;
        let is_going_on = |_: &usize| Cancellation::check().is_ok();
        let orders = |start: usize| start..(start + BATCH).min(polynomial.degree() + 1);
        all.terms[0].fill([0.0; LANES]);
        match direction {
            Direction::Decompose => {
                self.read(input, 1, all.terms[1]);
                for start in (1..=polynomial.degree().max(1)).step_by(BATCH).take_while(is_going_on)
                {
                    Batch { polynomial, matrix, direction, orders: orders(start) }.run(&mut all);
                }
                for (band, output) in output.chunks_exact_mut(band_len).enumerate() {
                    self.write(all.bands, bands, band, output);
                }
            }
            Direction::Reconstruct => {
                all.terms[1].fill([0.0; LANES]);
                self.read(input, bands, all.bands);
                for start in
                    (0..polynomial.degree() + 1).step_by(BATCH).rev().take_while(is_going_on)
                {
                    Batch { polynomial, matrix, direction, orders: orders(start) }.run(&mut all);
                }
                self.write(all.terms[1], 1, 0, output);
            }
        }
    }

    /// Copies this number of `bands` from the vertices' order to the matrix's, in the layout of
    /// [`Region::bands`].
    fn read<const LANES: usize, T: Real>(
        &self,
        input: &[T],
        bands: usize,
        to: &mut [[f64; LANES]],
    ) {
        let band_len = input.len() / bands;
        let (whole, last) = to.split_at_mut(self.matrix.rows() / BLOCK * BLOCK * bands);
        for (band, input) in input.chunks_exact(band_len).enumerate() {
            let copy = |block: usize, to: &mut [[f64; LANES]]| {
                let rows = to.len() / bands;
                let to = &mut to[band * rows..][..rows];
                let vertices = self.matrix.vertices(block);
                to[vertices.len()..].fill([0.0; LANES]);
                for (values, &vertex) in to.iter_mut().zip(vertices) {
                    let row = &input[vertex as usize * self.channels..][self.own.clone()];
                    *values =
                        std::array::from_fn(|lane| row.get(lane).map_or(0.0, |&at| at.into()));
                }
            };
            by_blocks(whole, BLOCK * bands, 1, |blocks, to| {
                blocks.zip(to.chunks_mut(BLOCK * bands)).for_each(|(block, to)| copy(block, to));
            });
            copy(self.matrix.rows() / BLOCK, last);
        }
    }

    /// The reverse of [`Strip::read`], for one `band` among `bands`.
    fn write<const LANES: usize, T: Real>(
        &self,
        from: &[[f64; LANES]],
        bands: usize,
        band: usize,
        output: &mut [T],
    ) {
        by_blocks(output, self.channels, GATHER_COST, |vertices, output| {
            let places = &self.matrix.places()[vertices];
            for (row, &place) in output.chunks_exact_mut(self.channels).zip(places) {
                let (first, offset) = (place as usize / BLOCK * BLOCK, place as usize % BLOCK);
                let rows = BLOCK.min(self.matrix.rows() - first);
                let values = from[first * bands + band * rows + offset];
                let (own, values) = (&mut row[self.own.clone()], values.map(T::from_f64));
                // A copy of a constant length needs no loop.
                match own.first_chunk_mut() {
                    Some(whole) => *whole = values,
                    None => own.iter_mut().zip(values).for_each(|(slot, value)| *slot = value),
                }
            }
        });
    }
}

/// The steps of a recurrence that give the terms of some `orders`.
///
/// A decomposition runs Tₖ = 2·X·Tₖ₋₁ − Tₖ₋₂ upwards, and adds each term to each band with that
/// band's coefficient. A reconstruction is the adjoint, Σ Tₖ(X)·gₖ, where gₖ is the sum of the
/// bands, each times its own cₖ. Clenshaw's recurrence evaluates that from the highest order down.
struct Batch<'a> {
    polynomial: Polynomial<'a>,
    matrix: &'a Matrix,
    direction: Direction,
    orders: Range<usize>,
}

impl Batch<'_> {
    /// Takes the steps, and leaves the last two terms in the first two slots.
    fn run<const LANES: usize>(&self, all: &mut Region<'_, LANES>) {
        wave::run(self, self.matrix, self.orders.len(), all);
        all.terms.rotate_left(self.orders.len());
    }
}

impl Work for Batch<'_> {
    fn before<const LANES: usize>(&self, block: &mut Region<'_, LANES>) {
        if let Direction::Reconstruct = self.direction {
            let rows = block.terms[0].len();
            for part in parts::<LANES>(rows) {
                for (term, order) in block.terms[2..].iter_mut().zip(self.orders.clone().rev()) {
                    let bands = self.polynomial.series.iter().zip(block.bands.chunks_exact(rows));
                    let addends = bands.filter_map(|((_, series), band)| {
                        Some((*series.get(order)?, &band[part.clone()]))
                    });
                    add_up(&mut term[part.clone()], false, addends);
                }
            }
        }
    }

    fn product(&self, step: usize) -> matrix::Product {
        let (is_outermost, adds) = match self.direction {
            Direction::Decompose => (self.orders.start + step == 1, false),
            Direction::Reconstruct => (self.orders.end - step == 1, true),
        };
        matrix::Product { factor: if is_outermost { 1.0 } else { 2.0 }, adds }
    }

    fn after<const LANES: usize>(&self, block: &mut Region<'_, LANES>) {
        if let Direction::Decompose = self.direction {
            // The first batch also adds the signal itself, and overwrites what the bands held.
            let is_first = self.orders.start == 1;
            let terms = &block.terms[if is_first { 1 } else { 2 }..2 + self.orders.len()];
            let first_order = if is_first { 0 } else { self.orders.start };
            let rows = terms[0].len();
            for part in parts::<LANES>(rows) {
                let bands = block.bands.chunks_exact_mut(rows);
                for ((_, series), band) in self.polynomial.series.iter().zip(bands) {
                    let weights = series.get(first_order..).unwrap_or_default().iter();
                    let addends =
                        weights.zip(terms).map(|(&weight, term)| (weight, &term[part.clone()]));
                    add_up(&mut band[part.clone()], !is_first, addends);
                }
            }
        }
    }
}

/// Divides a block's `rows` so that a part of all its terms fits in the first-level cache.
fn parts<const LANES: usize>(rows: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(BLOCK / LANES).map(move |start| start..rows.min(start + BLOCK / LANES))
}

/// Sets `sums` to the sum of the weighted `addends`, or adds that to them if `adds`.
fn add_up<'a, const LANES: usize>(
    sums: &mut [[f64; LANES]],
    mut adds: bool,
    addends: impl Iterator<Item = (f64, &'a [[f64; LANES]])>,
) {
    let sums = sums.as_flattened_mut().as_chunks_mut::<RUN>().0;
    let mut addends = addends.peekable();
    while !adds || addends.peek().is_some() {
        let mut group = [(0.0, &[][..]); SLOTS];
        let mut count = 0;
        for (weight, values) in addends.by_ref().take(SLOTS) {
            group[count] = (weight, values.as_flattened().as_chunks::<RUN>().0);
            count += 1;
        }
        add_group(sums, adds, &group[..count]);
        adds = true;
    }
}

fn add_group(sums: &mut [[f64; RUN]], adds: bool, addends: &[(f64, &[[f64; RUN]])]) {
    vectorised(
        #[inline(always)]
        || {
            for (index, stored) in sums.iter_mut().enumerate() {
                let mut sum = if adds { *stored } else { [0.0; RUN] };
                for &(weight, values) in addends {
                    let values = &values[index];
                    for lane in 0..RUN {
                        sum[lane] += weight * values[lane];
                    }
                }
                *stored = sum;
            }
        },
    );
}
