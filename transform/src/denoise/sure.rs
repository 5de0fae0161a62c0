//! Shrinkage rules, and Stein's unbiased estimate of their risk (SURE) from a histogram.
//!
//! A coefficient c of a framelet ψ has the noise σ‖ψ‖, so all is in units of z = |c|/(σ‖ψ‖). Its
//! estimated risk, less a constant, is ‖ψ‖²·((z − η(z))² + 2η′(z)). In a tight frame the sum of the
//! coefficients' risks bounds the signal's.

/// The candidate thresholds are the multiples of this, up to `BINS` of them.
const STEP: f64 = 0.05;
const BINS: usize = 120;
/// The hard rule's jump is weighed by the density of z within this many bins of the threshold.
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

#[derive(Clone)]
pub(super) struct Histogram([Bin; BINS + 1]);

impl Default for Histogram {
    fn default() -> Self {
        Self([Bin::default(); BINS + 1])
    }
}

impl Histogram {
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

    /// The threshold of least estimated risk, in units of z.
    pub(super) fn best_threshold(&self, rule: Rule) -> f64 {
        let risk = |cut: usize| {
            let threshold = cut as f64 * STEP;
            let (zeroed, kept) = self.0.split_at(cut);
            let kept_risk = |bin: &Bin| match rule {
                Rule::JamesStein if cut > 0 => {
                    2.0 * bin.weight
                        + (threshold.powi(4) + 2.0 * threshold.powi(2)) * bin.inverse_squares
                }
                Rule::Soft => (2.0 + threshold * threshold) * bin.weight,
                _ => 2.0 * bin.weight,
            };
            let near = &self.0[cut.saturating_sub(JUMP_BINS)..(cut + JUMP_BINS).min(BINS)];
            let density =
                near.iter().map(|bin| bin.weight).sum::<f64>() / (near.len() as f64 * STEP);
            let jump = if rule == Rule::Hard { 2.0 * threshold * density } else { 0.0 };
            zeroed.iter().map(|bin| bin.squares).sum::<f64>()
                + kept.iter().map(kept_risk).sum::<f64>()
                + jump
        };
        let risks = (0..=BINS).map(|cut| (risk(cut), cut));
        risks.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, cut)| cut as f64 * STEP)
    }
}
