//! Stores a filter's *ramp*, the smooth part between 0 and 1, as a polynomial for each block of 64
//! values.
//!
//! Stored as values, ramps would be over half of a prepared transform's memory, and of what a large
//! transform reads. A block's ten coefficients take a sixth of the space, and reproduce its values
//! to within rounding. That halves a plan of the paper's bank, from 30 bytes a vertex to 15, and
//! saves a large decomposition about a tenth of its time.

use std::array::from_fn;
use std::sync::LazyLock;

pub(crate) const BLOCK: usize = 64;
const HALF: usize = BLOCK / 2;
const TERMS: usize = 10;
/// About the rounding in a computed ramp's own values.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;

/// Where value `index` of a block lies, within ±1.
const fn abscissa(index: usize) -> f64 {
    (index as f64 + 0.5) / HALF as f64 - 1.0
}

/// Coefficients of 1, x, x², ….
#[derive(Debug, Clone, Copy)]
pub(crate) struct Polynomial([f64; TERMS]);

/// One of Gram's polynomials, which are orthonormal on a block.
#[derive(Clone, Copy)]
struct Gram {
    samples: [f64; BLOCK],
    coefficients: [f64; TERMS],
}

/// Gram's polynomials in order of degree. They follow from the recurrence x·p(k) = b(k+1)·p(k+1) +
/// b(k)·p(k−1), in which b(0) is 0.
static ORTHONORMAL: LazyLock<[Gram; TERMS]> = LazyLock::new(|| {
    let b = |k: usize| {
        let k = k as f64;
        let n = BLOCK as f64;
        k / n * ((n * n - k * k) / (4.0 * k * k - 1.0).abs()).sqrt()
    };
    let mut all = [Gram { samples: [0.0; BLOCK], coefficients: [0.0; TERMS] }; TERMS];
    let constant = (BLOCK as f64).sqrt().recip();
    all[0].samples = [constant; BLOCK];
    all[0].coefficients[0] = constant;
    for k in 0..TERMS - 1 {
        let last = all[k];
        let before = all[k.saturating_sub(1)];
        let next = |times_x: f64, before: f64| (times_x - b(k) * before) / b(k + 1);
        let shifted =
            |power: usize| power.checked_sub(1).map_or(0.0, |lower| last.coefficients[lower]);
        all[k + 1] = Gram {
            samples: from_fn(|index| {
                next(abscissa(index) * last.samples[index], before.samples[index])
            }),
            coefficients: from_fn(|power| next(shifted(power), before.coefficients[power])),
        };
    }
    all
});

impl Polynomial {
    /// The least-squares fit to `values`, or `None` if it misses any by more than [`TOLERANCE`].
    /// The fit is the sum of the projections on Gram's polynomials.
    pub(crate) fn fit(values: &[f64; BLOCK]) -> Option<Self> {
        // The middle value is subtracted first, so that the sums add small numbers and round less.
        let middle = values[HALF];
        let mut fit = Self([0.0; TERMS]);
        for Gram { samples, coefficients } in ORTHONORMAL.iter() {
            // Separate sums, so that the loop is vectorised.
            let mut lanes = [0.0; 8];
            for (samples, values) in samples.chunks_exact(8).zip(values.chunks_exact(8)) {
                (0..8).for_each(|lane| lanes[lane] += samples[lane] * (values[lane] - middle));
            }
            let share: f64 = lanes.iter().sum();
            fit.0.iter_mut().zip(coefficients).for_each(|(sum, term)| *sum += share * term);
        }
        fit.0[0] += middle;
        let mut fitted = [0.0; BLOCK];
        fit.evaluate(&mut fitted);
        fitted.iter().zip(values).all(|(a, b)| (a - b).abs() <= TOLERANCE).then_some(fit)
    }

    /// Writes the block's values. They lie at pairs x and −x, which share the sums of the even and
    /// of the odd terms.
    #[inline(always)]
    pub(crate) fn evaluate(&self, values: &mut [f64; BLOCK]) {
        const POSITIVE: [f64; HALF] = {
            let mut places = [0.0; HALF];
            let mut index = 0;
            while index < HALF {
                places[index] = abscissa(HALF + index);
                index += 1;
            }
            places
        };
        let c = self.0;
        let (below, above) = values.split_at_mut(HALF);
        for index in 0..HALF {
            let x = POSITIVE[index];
            let square = x * x;
            let even = (((c[8] * square + c[6]) * square + c[4]) * square + c[2]) * square;
            let odd =
                ((((c[9] * square + c[7]) * square + c[5]) * square + c[3]) * square + c[1]) * x;
            above[index] = c[0] + (even + odd);
            below[HALF - 1 - index] = c[0] + (even - odd);
        }
    }
}
