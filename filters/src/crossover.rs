//! Crossovers, from which the decimated and the band-limited banks are built.
//!
//! A crossover splits what reaches it into cos θ and sin θ, where θ rises smoothly from 0 to π/2
//! over a range of frequencies. The cosine part is one filter, and the sine part goes on to the
//! next crossover. Since cos² θ + sin² θ = 1, any such *cascade* is tight.

use std::f64::consts::FRAC_PI_2;

pub(crate) const DEFAULT_SMOOTHNESS: usize = 4;

/// The smooth step s(t) = t^m Σ_{k<m} C(m−1+k, k)(1−t)^k of order m, with t clamped to [0, 1].
///
/// It rises from 0 to 1 with m − 1 vanishing derivatives at both ends, and s(t) + s(1 − t) = 1
/// (Daubechies, 1992).
///
/// ```
/// assert_eq!(fgt_filters::smooth_step(2, 0.25), 0.15625);
/// ```
pub fn smooth_step(order: usize, t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    let (mut term, mut sum, mut power) = (1.0, 0.0, 1.0);
    for k in 0..order {
        sum += term;
        term *= (1.0 - t) * ((order + k) as f64 / (k + 1) as f64);
        power *= t;
    }
    power * sum
}

/// Hands the energy from one filter to the next between `start` and `end`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Crossover {
    pub(crate) start: f64,
    pub(crate) end: f64,
}

impl Crossover {
    /// The cosine and sine of the angle at `frequency`. A zero width is a step just after `end`.
    pub(crate) fn at(self, frequency: f64, smoothness: usize) -> (f64, f64) {
        if frequency <= self.start {
            return (1.0, 0.0);
        }
        if frequency >= self.end {
            return (0.0, 1.0);
        }
        // Work from the nearer end, so that the smaller of the two values keeps its precision.
        let t = (frequency - self.start) / (self.end - self.start);
        let small = (FRAC_PI_2 * smooth_step(smoothness, t.min(1.0 - t))).sin();
        let large = (1.0 - small * small).sqrt();
        if t <= 0.5 { (large, small) } else { (small, large) }
    }
}

/// The low pass and then each high pass at `frequency`. Their squares add up to 1.
pub(crate) fn cascade(
    crossovers: &[Crossover],
    frequency: f64,
    smoothness: usize,
) -> impl Iterator<Item = f64> {
    let angles = crossovers.iter().map(move |crossover| crossover.at(frequency, smoothness));
    angles.chain([(1.0, 0.0)]).scan(1.0, |passed, (cosine, sine)| {
        let mask = *passed * cosine;
        *passed *= sine;
        Some(mask)
    })
}
