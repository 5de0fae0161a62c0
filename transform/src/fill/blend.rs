//! The methods' shares in a filled value, chosen on given values that are held out.
//!
//! Shares are not negative and add up to 1. They depend on the kind of gap: how far in time its nearest value
//! is, whether there are values on both sides of it, and whether any vertex has a value at its step.

use std::array::from_fn;

use fgt_chain::derive_seed;

use super::holdout;
use super::methods::{Methods, NAMES};
use crate::Error;

const METHODS: usize = NAMES.len();
/// A kind of gap reaches up to this many steps from a value. The last kind has no value at its vertex.
const REACHES: [usize; 4] = [1, 3, 12, usize::MAX - 1];
/// The kinds of gaps between two values. As many follow for gaps at either end of a row.
const INNER_KINDS: usize = 2 * (REACHES.len() + 1);
const KINDS: usize = 2 * INNER_KINDS;
/// Values are held out again, up to this many times, until there are this many.
const MAX_ROUNDS: usize = 5;
const ENOUGH: usize = 8000;
/// Each kind of gap leans on the others, as if it had this many of their values. Gaps between values
/// lean only on each other, since a straight line serves them far better than it does the ends.
const BORROWED: f64 = 20.0;
/// A method with a smaller mean share is not reported.
const LEAST_SHARE: f64 = 5e-4;

type Shares = [f64; METHODS];

/// The sums of the products of the methods' errors.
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

    /// Starts from the first method, and moves share between two at a time while that lowers the error.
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
    /// On the held-out values, with each kind weighted as among the real gaps.
    pub(super) rmse: Option<f64>,
}

impl Blend {
    /// Hides further values, tallies the methods' errors on them, and finds each kind's least-squares shares.
    pub(super) fn fit(methods: &Methods<'_>, given: &[f64], seed: u64) -> Result<Self, Error> {
        let steps = methods.steps;
        let mut by_kind = [Errors::default(); KINDS];
        let mut all = Errors::default();
        for round in 0..MAX_ROUNDS {
            if all.count >= ENOUGH as f64 {
                break;
            }
            let rest = holdout::draw_in_time(given, steps, derive_seed(seed, round as u64));
            let estimates = methods.estimates(&rest)?;
            for (index, kind) in
                kinds(&rest, steps).into_iter().filter(|gap| !given[gap.0].is_nan())
            {
                let errors: [f64; METHODS] =
                    from_fn(|method| estimates[method][index] - given[index]);
                let own = Errors {
                    products: from_fn(|i| from_fn(|j| errors[i] * errors[j])),
                    count: 1.0,
                };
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
        let (squares, gaps) = kinds(given, steps)
            .into_iter()
            .fold((0.0, 0.0), |(sum, gaps), (_, kind)| (sum + mean_squares[kind], gaps + 1.0));
        Ok(Self { shares, rmse: (all.count > 0.0).then(|| f64::sqrt(squares / gaps)) })
    }

    /// The filled signal, and the methods that have a share in it.
    #[allow(clippy::type_complexity, reason = "these are two fields of `Filled`")]
    pub(super) fn apply(
        &self,
        methods: &Methods<'_>,
        given: &[f64],
    ) -> Result<(Vec<f64>, Vec<(&'static str, f64)>), Error> {
        let estimates = methods.estimates(given)?;
        let mut signal = given.to_vec();
        let mut totals = [0.0; METHODS];
        for (index, kind) in kinds(given, methods.steps) {
            let shares = self.shares[kind];
            signal[index] =
                (0..METHODS).map(|method| shares[method] * estimates[method][index]).sum();
            totals = from_fn(|method| totals[method] + shares[method]);
        }
        let gaps: f64 = totals.iter().sum();
        let mut used: Vec<_> = NAMES
            .into_iter()
            .zip(totals.map(|total| total / gaps))
            .filter(|method| method.1 >= LEAST_SHARE)
            .collect();
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok((signal, used))
    }
}
