//! Decomposition and reconstruction by Chebyshev polynomials of the Laplacian.
//!
//! Let L be the Laplacian and X = 2L/bound − I, whose eigenvalues lie between −1 and 1. A band is Σ
//! cₖ·Tₖ(X)·f for the signal f, with the band's own *series* cₖ. The *terms* Tₖ(X)·f follow from a
//! three-term recurrence, at one sparse product each. All bands share them, so the number of
//! products is the largest degree.
//!
//! Adding each term to each band at once would pass over all bands for every degree. Instead the
//! latest terms are kept in a ring buffer, and added a batch at a time.
//!
//! Cancelled work stops early without an error, so the caller must check for cancellation
//! afterwards.

use std::ops::Range;

use fgt_basis::Real;
use fgt_chain::{Cancellation, Graph};
use fgt_filters::Band;
use fgt_runtime::threads::by_blocks;

/// Dividing by a smaller bound could overflow.
pub(crate) const MIN_BOUND: f64 = 1e-300;
/// The number of terms that are added to the bands, or formed from them, at once.
const BATCH: usize = 8;
/// The slots in the ring buffer: a batch, and the two terms that the recurrence needs before it.
const RING: usize = BATCH + 2;
/// A sparse row costs about as much as copying this many values.
const ROW_COST: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Polynomial<'a> {
    pub(crate) graph: &'a Graph,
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

/// The places of the terms in the scratch space.
#[derive(Clone, Copy)]
struct Ring {
    /// The number of values in one term.
    len: usize,
}

impl Ring {
    fn slot(self, order: usize) -> Range<usize> {
        order % RING * self.len..(order % RING + 1) * self.len
    }
}

impl Polynomial<'_> {
    pub(crate) fn scratch_len(self, channels: usize) -> usize {
        (RING * self.graph.vertex_count()).saturating_mul(channels)
    }

    fn terms(self) -> usize {
        self.series.iter().map(|(_, series)| series.len()).max().unwrap_or(0)
    }

    /// The sum of the polynomials' squares, on a grid much finer than they oscillate.
    pub(crate) fn energies(self) -> Vec<f64> {
        let points = 8 * self.terms() + 1;
        let energy = |point: usize| {
            let x = (std::f64::consts::PI * point as f64 / points as f64).cos();
            self.series.iter().map(|(_, series)| chebyshev_sum(series, x).powi(2)).sum()
        };
        (0..=points).map(energy).collect()
    }

    /// Runs the recurrence Tₖ = 2·X·Tₖ₋₁ − Tₖ₋₂ on the signal, and adds each term to each band with
    /// that band's coefficient.
    pub(crate) fn decompose<T: Real>(
        self,
        signal: &[T],
        channels: usize,
        coefficients: &mut [T],
        scratch: &mut [f64],
    ) {
        let ring = Ring { len: signal.len() };
        for (term, &value) in scratch[ring.slot(0)].iter_mut().zip(signal) {
            *term = value.into();
        }
        // The first step reads T₋₁, and the last batch reads its unused slots. Both must add
        // nothing, so no slot may keep what the scratch space held.
        scratch[ring.len..RING * ring.len].fill(0.0);
        coefficients.fill(T::default());
        let starts = (0..self.terms()).step_by(BATCH);
        for start in starts.take_while(|_| Cancellation::check().is_ok()) {
            for order in start.max(1)..(start + BATCH).min(self.terms()) {
                let slots = [order, order - 1, order + RING - 2].map(|order| ring.slot(order));
                self.step(scratch, slots, channels, if order == 1 { 1.0 } else { 2.0 }, false);
            }
            let bands = self.series.iter().zip(coefficients.chunks_exact_mut(ring.len));
            for ((_, series), band) in bands.filter(|((_, series), _)| series.len() > start) {
                let weights: [f64; BATCH] =
                    std::array::from_fn(|term| series.get(start + term).copied().unwrap_or(0.0));
                by_blocks(band, channels, BATCH, |rows, block| {
                    let terms: [&[f64]; BATCH] = std::array::from_fn(|term| {
                        &scratch[ring.slot(start + term)][rows.start * channels..][..block.len()]
                    });
                    for (index, sum) in block.iter_mut().enumerate() {
                        *sum = T::from_f64((0..BATCH).fold((*sum).into(), |sum, term| {
                            sum + weights[term] * terms[term][index]
                        }));
                    }
                });
            }
        }
    }

    /// The adjoint, Σ Tₖ(X)·gₖ, where gₖ is the sum of the bands, each times its own cₖ. Clenshaw's
    /// recurrence evaluates that from the highest degree down.
    pub(crate) fn reconstruct<T: Real>(
        self,
        coefficients: &[T],
        channels: usize,
        signal: &mut [T],
        scratch: &mut [f64],
    ) {
        let ring = Ring { len: signal.len() };
        scratch[..RING * ring.len].fill(0.0);
        let starts = (0..self.terms()).step_by(BATCH).rev();
        for start in starts.take_while(|_| Cancellation::check().is_ok()) {
            let orders = start..(start + BATCH).min(self.terms());
            let gather = |(slot, term): (usize, &mut [f64])| {
                let Some(order) = orders.clone().find(|order| order % RING == slot) else { return };
                by_blocks(term, channels, BATCH, |rows, block| {
                    block.fill(0.0);
                    for ((_, series), band) in
                        self.series.iter().zip(coefficients.chunks_exact(ring.len))
                    {
                        let Some(weight) = series.get(order) else { continue };
                        block
                            .iter_mut()
                            .zip(&band[rows.start * channels..])
                            .for_each(|(sum, &value)| *sum += weight * value.into());
                    }
                });
            };
            scratch[..RING * ring.len].chunks_exact_mut(ring.len).enumerate().for_each(gather);
            for order in orders.rev() {
                let slots = [order, order + 1, order + 2].map(|order| ring.slot(order));
                self.step(scratch, slots, channels, if order == 0 { 1.0 } else { 2.0 }, true);
            }
        }
        for (value, &term) in signal.iter_mut().zip(&scratch[ring.slot(0)]) {
            *value = T::from_f64(term);
        }
    }

    /// One step of either recurrence. It computes `factor·X·second − third` from the second and
    /// third of `slots`, and stores that in the first, or adds it if `add` is set.
    fn step(
        self,
        scratch: &mut [f64],
        slots: [Range<usize>; 3],
        channels: usize,
        factor: f64,
        add: bool,
    ) {
        let [next, current, previous] = scratch.get_disjoint_mut(slots).expect("the slots differ");
        let (offsets, columns, weights) = self.graph.adjacency().into_raw_storage();
        let scale = 2.0 * factor / self.bound;
        by_blocks(next, channels, ROW_COST, |rows, block| {
            for (vertex, next) in rows.zip(block.chunks_exact_mut(channels)) {
                let entries = offsets[vertex]..offsets[vertex + 1];
                let edges = columns[entries.clone()].iter().zip(&weights[entries]);
                // L·x is summed as differences, so that self-loops and constants cancel exactly.
                // Weights are scaled first, since a tiny one times a tiny value would underflow.
                if let [next] = next {
                    let own = current[vertex];
                    let flow: f64 = edges
                        .map(|(&other, weight)| scale * weight * (own - current[other as usize]))
                        .sum();
                    *next = if add { *next } else { 0.0 } + flow - factor * own - previous[vertex];
                    continue;
                }
                let own = &current[vertex * channels..][..channels];
                for ((next, own), previous) in
                    next.iter_mut().zip(own).zip(&previous[vertex * channels..])
                {
                    *next = if add { *next } else { 0.0 } - factor * own - previous;
                }
                for (&other, weight) in edges {
                    for ((next, own), other) in
                        next.iter_mut().zip(own).zip(&current[other as usize * channels..])
                    {
                        *next += scale * weight * (own - other);
                    }
                }
            }
        });
    }
}
