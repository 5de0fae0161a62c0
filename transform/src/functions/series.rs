//! Finds the Chebyshev series of a function that is known only by its values.
//!
//! The function is sampled on a grid four times as fine as the highest degree allowed, with both
//! ends of the interval. A series is the start of the samples' cosine transform, and its error is
//! measured on that grid.

use std::f64::consts::FRAC_PI_2;

use fgt_filters::internal::MAX_DEGREE;
use rustdct::Dct1;
use rustdct::algorithm::Dct1ConvertToFft;
use rustdct::rustfft::FftPlannerScalar;

const INTERVALS: usize = 4 * MAX_DEGREE;
/// Between the samples the error may be a little larger than at them.
const MARGIN: f64 = 0.9;
/// The cosine transforms round by less than this share of the function's peak.
const ROUNDING: f64 = 1e-14;

/// The eigenvalues at which a function is sampled, from 0 up to `bound`.
pub(super) fn grid(bound: f64) -> Vec<f64> {
    let point = |index| bound * (FRAC_PI_2 * index as f64 / INTERVALS as f64).sin().powi(2);
    (0..=INTERVALS).map(point).collect()
}

/// The largest error of a series, and the index in the [`grid`] at which it occurs.
pub(super) struct Miss {
    pub(super) error: f64,
    pub(super) index: usize,
}

pub(super) struct Expansion {
    dct: Dct1ConvertToFft<f64>,
    peak: f64,
    /// The coefficients over the peak. As in the cosine transform, the first and last count half.
    coefficients: Vec<f64>,
}

impl Expansion {
    /// The expansion of the function that has these `samples` on the [`grid`].
    pub(super) fn new(samples: &[f64]) -> Self {
        // The scalar FFT is far quicker to compile, and rounds alike on every processor.
        let dct = Dct1ConvertToFft::new(FftPlannerScalar::new().plan_fft_forward(2 * INTERVALS));
        let peak = fgt_runtime::largest(samples);
        // The cosine transform starts from the interval's upper end.
        let mut coefficients: Vec<f64> = samples.iter().rev().map(|value| value / peak).collect();
        dct.process_dct1(&mut coefficients);
        coefficients.iter_mut().for_each(|coefficient| *coefficient *= 2.0 / INTERVALS as f64);
        Self { dct, peak, coefficients }
    }

    pub(super) fn of_degree(&self, degree: usize) -> Vec<f64> {
        let mut series: Vec<f64> =
            self.coefficients[..=degree].iter().map(|c| c * self.peak).collect();
        series[0] /= 2.0;
        series
    }

    /// A short series within `tolerance`, or the miss of the longest. A function whose peak is
    /// below 1 gets that share of its peak.
    pub(super) fn within(&self, tolerance: f64) -> Result<Vec<f64>, Miss> {
        let allowed = MARGIN * (tolerance / self.peak.max(1.0)).max(ROUNDING);
        let longest = self.miss(MAX_DEGREE);
        if longest.error > allowed {
            return Err(Miss { error: longest.error * self.peak, ..longest });
        }
        // An error is at least half of any coefficient that is left out, so the search starts there.
        let kept = &self.coefficients[..=MAX_DEGREE];
        let mut least = kept.iter().rposition(|c| c.abs() > 2.0 * allowed).unwrap_or(0);
        let mut step = 1;
        let mut enough = least;
        while self.miss(enough).error > allowed {
            (least, enough, step) = (enough + 1, MAX_DEGREE.min(enough + step), 2 * step);
        }
        while least < enough {
            let middle = usize::midpoint(least, enough);
            match self.miss(middle).error > allowed {
                true => least = middle + 1,
                false => enough = middle,
            }
        }
        Ok(self.of_degree(enough))
    }

    /// The miss of the series of `degree`, as a share of the peak.
    fn miss(&self, degree: usize) -> Miss {
        let mut errors = self.coefficients.clone();
        errors[..=degree].fill(0.0);
        self.dct.process_dct1(&mut errors);
        let errors = errors.iter().rev().map(|error| error.abs()).enumerate();
        let (index, error) = errors.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        Miss { error, index }
    }
}
