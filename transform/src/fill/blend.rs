//! Blends the methods' estimates, with shares that are fitted on held-out values.
//!
//! The shares are not negative and add up to 1, and among such shares they have the least squared
//! error. A line through time is good beside a given value and poor far from one, so each *kind* of
//! gap has its own shares. A missing value's kind says:
//!
//! - whether its vertex has values on both sides of it in time (an *inner* gap);
//! - how many steps away the nearest of those values is, in five classes;
//! - whether its step is an *outage*, at which no vertex has a value.

use std::array::from_fn;

use fgt_chain::derive_seed;
use fgt_runtime::dot;

use super::methods::{Methods, NAMES};
use super::{Filled, holdout, keep_in_range};
use crate::Error;

const METHODS: usize = NAMES.len();
/// The largest distance to a value, in steps, in each class of gaps. One more class follows, for
/// vertices that have no value at all.
const REACHES: [usize; 4] = [1, 3, 12, usize::MAX - 1];
/// The number of kinds of inner gaps. As many kinds follow for gaps at either end of a row.
const INNER_KINDS: usize = 2 * (REACHES.len() + 1);
const KINDS: usize = 2 * INNER_KINDS;
/// The most rounds of holding values out.
const MAX_ROUNDS: usize = 5;
/// No further round begins once this many values have been held out.
const ENOUGH: usize = 8000;
/// A rare kind has too few errors to fit its shares. So each kind also gets the errors of all
/// kinds, with the weight of at most this many values. Inner kinds get only those of inner kinds,
/// since a straight line serves them far better than it does the ends of a row.
const BORROWED: f64 = 20.0;
/// A method with a smaller mean share is not reported.
const MIN_SHARE: f64 = 5e-4;

/// In a signal that is scaled to at most 1, a smaller difference is rounding.
const ROUNDING: f64 = 1e-9;

type Shares = [f64; METHODS];

/// The Gram matrix of the methods' errors on `count` held-out values. It gives the squared error of
/// any blend.
#[derive(Clone, Copy, Default)]
struct Errors {
    products: [[f64; METHODS]; METHODS],
    count: f64,
}

impl Errors {
    fn plus(self, other: &Self, weight: f64) -> Self {
        let products =
            from_fn(|i| from_fn(|j| self.products[i][j] + weight * other.products[i][j]));
        Self { products, count: self.count + weight * other.count }
    }

    /// The sum of the squared errors of the blend with these `shares`.
    fn squares(&self, shares: &Shares) -> f64 {
        (0..METHODS)
            .flat_map(|i| (0..METHODS).map(move |j| shares[i] * shares[j] * self.products[i][j]))
            .sum()
    }

    /// The shares with the least squared error, by coordinate descent. It starts with the first
    /// method alone, and repeatedly moves the best amount from one method to another.
    fn best_shares(&self) -> Shares {
        const SWEEPS: usize = 200;
        let products = &self.products;
        let mut shares: Shares = from_fn(|method| f64::from(method == 0));
        let pairs = (0..METHODS).flat_map(|to| (0..to).map(move |from| (from, to)));
        for (from, to) in pairs.cycle().take(SWEEPS * METHODS * METHODS) {
            let slope: f64 = (0..METHODS)
                .map(|other| shares[other] * (products[from][other] - products[to][other]))
                .sum();
            let curvature = products[from][from] + products[to][to] - 2.0 * products[from][to];
            if curvature > 1e-12 * products[from][from] {
                let moved = (slope / curvature).clamp(-shares[to], shares[from]);
                shares[from] -= moved;
                shares[to] += moved;
            }
        }
        shares
    }
}

/// The index of each missing value, and its kind of gap.
fn kinds(given: &[f64], steps: usize) -> Vec<(usize, usize)> {
    let outages = holdout::outages(given, steps);
    let mut kinds = Vec::new();
    for (vertex, row) in given.chunks_exact(steps).enumerate() {
        for gap in holdout::gaps(row) {
            kinds.extend(gap.clone().map(|step| {
                let before = if gap.start > 0 { step + 1 - gap.start } else { usize::MAX };
                let after = if gap.end < steps { gap.end - step } else { usize::MAX };
                let reach = REACHES.partition_point(|&reach| reach < before.min(after));
                let first = if before.max(after) == usize::MAX { INNER_KINDS } else { 0 };
                (vertex * steps + step, first + 2 * reach + usize::from(outages[step].is_nan()))
            }));
        }
    }
    kinds
}

pub(super) struct Blend {
    shares: [Shares; KINDS],
    /// The root mean square error on the held-out values, with each kind weighted by how common it
    /// is among the real gaps.
    pub(super) rmse: Option<f64>,
}

impl Blend {
    /// Hides some given values, tallies the methods' errors on them, and fits each kind's shares.
    pub(super) fn fit(methods: &Methods<'_>, given: &[f64], seed: u64) -> Result<Self, Error> {
        let steps = methods.steps;
        let mut by_kind = [Errors::default(); KINDS];
        let mut all = Errors::default();
        for round in 0..MAX_ROUNDS {
            if all.count >= ENOUGH as f64 {
                break;
            }
            let rest = holdout::draw_in_time(given, steps, derive_seed(seed, round as u64));
            let mut estimates = methods.estimates(&rest)?;
            estimates.iter_mut().for_each(|estimate| keep_in_range(estimate, &rest, 1));
            for (index, kind) in
                kinds(&rest, steps).into_iter().filter(|gap| !given[gap.0].is_nan())
            {
                let errors: [f64; METHODS] =
                    from_fn(|method| estimates[method][index] - given[index]);
                let products = from_fn(|i| from_fn(|j| errors[i] * errors[j]));
                let own = Errors { products, count: 1.0 };
                by_kind[kind] = by_kind[kind].plus(&own, 1.0);
                all = all.plus(&own, 1.0);
            }
        }
        let inner =
            by_kind[..INNER_KINDS].iter().fold(Errors::default(), |sum, own| sum.plus(own, 1.0));
        let shares: [Shares; KINDS] = from_fn(|kind| {
            let others = if kind < INNER_KINDS && inner.count > 0.0 { &inner } else { &all };
            by_kind[kind].plus(others, BORROWED / others.count.max(BORROWED)).best_shares()
        });
        let mean_squares: [f64; KINDS] = from_fn(|kind| {
            let errors = if by_kind[kind].count > 0.0 { &by_kind[kind] } else { &all };
            errors.squares(&shares[kind]).max(0.0) / errors.count
        });
        let (mut squares, mut gaps) = (0.0, 0.0);
        for (_, kind) in kinds(given, steps) {
            squares += mean_squares[kind];
            gaps += 1.0;
        }
        Ok(Self { shares, rmse: (all.count > 0.0).then(|| f64::sqrt(squares / gaps)) })
    }

    /// The filled signal. The methods that have a share in it, and the number of clipped values, go
    /// into `result`.
    pub(super) fn apply(
        &self,
        methods: &Methods<'_>,
        given: &[f64],
        result: &mut Filled,
    ) -> Result<Vec<f64>, Error> {
        let estimates = methods.estimates(given)?;
        let [low, high] =
            [f64::min, f64::max].map(|pick| given.iter().copied().fold(f64::NAN, pick));
        let mut signal = given.to_vec();
        let mut totals = [0.0; METHODS];
        for (index, kind) in kinds(given, methods.steps) {
            let shares = self.shares[kind];
            let own: [f64; METHODS] = from_fn(|method| estimates[method][index]);
            signal[index] = dot(&shares, &own.map(|value| value.clamp(low, high)));
            let free = dot(&shares, &own);
            let excess = (free - free.clamp(low, high)).abs();
            result.clipped += usize::from(excess > self.rmse.unwrap_or(0.0).max(ROUNDING));
            totals = from_fn(|method| totals[method] + shares[method]);
        }
        let gaps: f64 = totals.iter().sum();
        result.methods = NAMES.into_iter().zip(totals.map(|total| total / gaps)).collect();
        result.methods.retain(|method| method.1 >= MIN_SHARE);
        result.methods.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(signal)
    }
}
