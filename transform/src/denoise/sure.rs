//! Shrinkage rules, and the choice of their threshold by Stein's unbiased risk estimate (SURE).
//!
//! Let y be a value with standard normal noise, and η(y) its estimate. Stein showed that (y −
//! η(y))² + 2η′(y) − 1 has the same expectation as the estimate's squared error, its *risk*. So
//! thresholds can be compared without knowing the clean signal.
//!
//! The coefficient c of a framelet ψ has noise of deviation σ‖ψ‖, so this module works with z =
//! |c|/(σ‖ψ‖). In units of σ², and without the constant, the coefficient's estimated risk is
//! ‖ψ‖²·((z − η(z))² + 2η′(z)). In a tight frame the sum of those risks bounds the signal's.
//!
//! A z below the threshold t becomes 0, and adds z² to the sum. A z above it adds:
//!
//! | rule | (z − η)² | η′ |
//! |---|---|---|
//! | James–Stein | t⁴/z² | 1 + t²/z² |
//! | soft | t² | 1 |
//! | hard | 0 | 1, and a term for the jump at t |
//!
//! So only the sums of 1, z² and 1/z² on each side of t are needed. A [`Histogram`] of those gives
//! the risk of every candidate threshold in one pass, without sorting.

/// The candidate thresholds are the multiples of this, up to `BINS` of them.
const STEP: f64 = 0.05;
const BINS: usize = 120;
/// The hard rule jumps by t at the threshold, which adds t times the density of z there to the sum
/// of η′. That density is measured over this many bins on each side.
const JUMP_BINS: usize = 6;

/// How a coefficient c is shrunk at the threshold t.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// c·max(0, 1 − t²/c²): continuous like the soft rule, yet nearly unbiased for large c.
    #[default]
    JamesStein,
    /// sign(c)·max(0, |c| − t).
    Soft,
    /// c if |c| > t, else 0.
    Hard,
}

impl Rule {
    /// Shrinks `value`.
    #[inline]
    pub fn apply(self, value: f64, threshold: f64) -> f64 {
        let shrunk = match self {
            Self::JamesStein => value - threshold * (threshold / value),
            Self::Soft => value - threshold.copysign(value),
            Self::Hard => value,
        };
        if value.abs() <= threshold { 0.0 } else { shrunk }
    }
}

#[derive(Clone, Copy, Default)]
struct Bin {
    /// The sums of ‖ψ‖², ‖ψ‖²z² and ‖ψ‖²/z².
    weight: f64,
    squares: f64,
    inverse_squares: f64,
}

/// The values z of one band, in bins of width [`STEP`]. The last bin takes all larger values.
#[derive(Clone)]
pub(super) struct Histogram([Bin; BINS + 1]);

impl Default for Histogram {
    fn default() -> Self {
        Self([Bin::default(); BINS + 1])
    }
}

impl Histogram {
    /// Adds a value `z`, whose framelet has the squared norm `weight`.
    #[inline]
    pub(super) fn add(&mut self, z: f64, weight: f64) {
        let bin = &mut self.0[((z / STEP) as usize).min(BINS)];
        bin.weight += weight;
        bin.squares += weight * z * z;
        bin.inverse_squares += weight / (z * z);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (bin, other) in self.0.iter_mut().zip(&other.0) {
            bin.weight += other.weight;
            bin.squares += other.squares;
            bin.inverse_squares += other.inverse_squares;
        }
    }

    /// The threshold with the least estimated risk, in units of z, and the weighted mean of η′ at
    /// that threshold.
    pub(super) fn best_threshold(&self, rule: Rule) -> (f64, f64) {
        // The sums over each bin and all above it: those that a threshold there would keep.
        let mut kept = [[0.0; 2]; BINS + 2];
        for (cut, bin) in self.0.iter().enumerate().rev() {
            let [weight, inverse_squares] = kept[cut + 1];
            kept[cut] = [weight + bin.weight, inverse_squares + bin.inverse_squares];
        }
        let (mut least_risk, mut best) = (f64::INFINITY, (0.0, 1.0));
        let mut zeroed_squares = 0.0;
        for (cut, bin) in self.0.iter().enumerate() {
            let threshold = cut as f64 * STEP;
            let square = threshold * threshold;
            let [weight, inverse_squares] = kept[cut];
            // Over the kept values: the sum of (z − η)², and the sum of η′ − 1.
            let (loss, extra_slope) = match rule {
                _ if cut == 0 => (0.0, 0.0),
                Rule::JamesStein => (square * square * inverse_squares, square * inverse_squares),
                Rule::Soft => (square * weight, 0.0),
                Rule::Hard => {
                    let (low, high) = (cut.saturating_sub(JUMP_BINS), (cut + JUMP_BINS).min(BINS));
                    let density = (kept[low][0] - kept[high][0]) / ((high - low) as f64 * STEP);
                    (0.0, threshold * density)
                }
            };
            let slopes = weight + extra_slope;
            let risk = zeroed_squares + loss + 2.0 * slopes;
            if risk < least_risk {
                (least_risk, best) =
                    (risk, (threshold, slopes / kept[0][0].max(f64::MIN_POSITIVE)));
            }
            zeroed_squares += bin.squares;
        }
        best
    }
}
