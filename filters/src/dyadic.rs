//! The filters of the undecimated transforms, and their Chebyshev approximations.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use crate::crossover::{Crossover, DEFAULT_SMOOTHNESS, cascade};
use crate::error::check_count;
use crate::{Band, Error, chebyshev};

const MAX_SCALES: usize = 32;
const MAX_HIGH_PASSES: usize = 32;
/// Each degree costs one product with the Laplacian. Beyond this, the exact transform is better.
pub const MAX_DEGREE: usize = 4096;
/// A bound this close above a power of two counts as it, so that rounding cannot add a scale.
const ROUNDING: f64 = 1e-9;

/// The filters of an undecimated transform (section 4.1): each scale halves the frequencies.
///
/// ```
/// let linear = fgt_filters::Dyadic::spline(2, 4)?;
/// let squares: f64 = linear.generators(0.7, 8.0).iter().map(|value| value * value).sum();
/// assert!((squares - 1.0).abs() < 1e-15);
/// # Ok::<(), fgt_filters::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dyadic {
    spline: bool,
    high_passes: usize,
    scales: usize,
}

impl Dyadic {
    /// B-spline framelets (Dong, 2017), functions of the Laplacian's eigenvalue. With
    /// x = π·eigenvalue/bound, step s has the masks √C(r,n)·sinⁿ(2ˢx/2)·cosʳ⁻ⁿ(2ˢx/2). One, two and
    /// three high passes are called Haar, linear and quadratic.
    ///
    /// # Errors
    /// Returns an error if either number is not from 1 to 32.
    pub fn spline(high_passes: usize, scales: usize) -> Result<Self, Error> {
        check_count("the number of high passes", high_passes, MAX_HIGH_PASSES)?;
        check_count("the number of scales", scales, MAX_SCALES)?;
        Ok(Self { spline: true, high_passes, scales })
    }

    /// The paper's band-limited framelets, functions of a frequency λ. The low pass α(λ/2ʲ) falls
    /// from 1 to 0 on [½, 1]. The high passes of a scale divide the range in which it has over half
    /// its power into parts that are equal on a logarithmic axis.
    ///
    /// # Errors
    /// Returns an error if either number is not from 1 to 32.
    pub fn band_limited(high_passes: usize, scales: usize) -> Result<Self, Error> {
        Ok(Self { spline: false, ..Self::spline(high_passes, scales)? })
    }

    /// Whether these are the B-spline framelets.
    pub fn is_spline(&self) -> bool {
        self.spline
    }

    /// `v0`, then the detail bands from coarse to fine.
    pub fn bands(&self) -> Vec<Band> {
        let details = (0..self.scales)
            .flat_map(|level| (1..=self.high_passes).map(move |pass| Band::High { level, pass }));
        [Band::Low { level: 0 }].into_iter().chain(details).collect()
    }

    /// Each band's generator at `frequency`, in the order of [`Dyadic::bands`], where no frequency
    /// exceeds `bound`. For splines, frequencies are eigenvalues.
    pub fn generators(&self, frequency: f64, bound: f64) -> Vec<f64> {
        let bound = if bound > 0.0 { bound } else { 1.0 };
        let mut generators = vec![0.0; 1 + self.scales * self.high_passes];
        let mut low = 1.0;
        for (step, details) in generators[1..].rchunks_mut(self.high_passes).enumerate() {
            let dilated = frequency * 2f64.powi(step as i32);
            let masks = match self.spline {
                true => self.spline_masks(FRAC_PI_2 * dilated / bound),
                false => {
                    let unit = (bound * (1.0 - ROUNDING)).log2().ceil().exp2();
                    let top = bound / unit * 2f64.powi(step as i32);
                    self.band_limited_masks(dilated / unit, top)
                }
            };
            details.iter_mut().zip(&masks[1..]).for_each(|(detail, mask)| *detail = low * mask);
            low *= masks[0];
        }
        generators[0] = low;
        generators
    }

    /// The low pass and the r high passes of one scale: √C(r,n)·sinⁿ(angle)·cosʳ⁻ⁿ(angle) for n = 0
    /// … r.
    fn spline_masks(&self, angle: f64) -> Vec<f64> {
        let (sine, cosine) = angle.sin_cos();
        let order = self.high_passes as i32;
        let mut masks = Vec::with_capacity(self.high_passes + 1);
        let mut binomial: f64 = 1.0;
        for pass in 0..=order {
            masks.push(binomial.sqrt() * sine.powi(pass) * cosine.powi(order - pass));
            binomial = binomial * f64::from(order - pass) / f64::from(pass + 1);
        }
        masks
    }

    /// The low pass and the high passes of one scale, where no frequency exceeds `top`.
    ///
    /// The high passes divide the range in which the scale has over half its power: ¾ to 1½, or a
    /// lower range if `top` is smaller. A high pass outside that range would receive almost
    /// nothing.
    fn band_limited_masks(&self, frequency: f64, top: f64) -> Vec<f64> {
        let bottom = f64::midpoint(0.5, top.min(1.0));
        let top = top.min(1.5);
        let octave = |half_widths: usize| {
            bottom * (top / bottom).powf(half_widths as f64 / (2 * self.high_passes) as f64)
        };
        let shares = (1..self.high_passes)
            .map(|pass| Crossover { start: octave(2 * pass - 1), end: octave(2 * pass + 1) });
        let crossovers: Vec<_> =
            [Crossover { start: 0.5, end: 1.0 }].into_iter().chain(shares).collect();
        cascade(&crossovers, frequency, DEFAULT_SMOOTHNESS).collect()
    }

    /// Each band's generator as a series Σ cₖ Tₖ(2·eigenvalue/bound − 1), of the least degree that
    /// keeps it within `tolerance`.
    ///
    /// # Errors
    /// Returns an error if `tolerance` is not at least 1e-14 and less than 1, if the filters are
    /// band-limited, or if the series would have to be computed to a degree over 4096.
    pub fn chebyshev(&self, tolerance: f64) -> Result<Vec<Vec<f64>>, Error> {
        check_tolerance(tolerance)?;
        // The coefficients are sums of Bessel functions whose arguments are at most this. They
        // become negligible soon after the degree passes it.
        let argument = FRAC_PI_4 * self.high_passes as f64 * 2f64.powi(self.scales as i32);
        let mut series =
            self.chebyshev_of_degree((argument + 12.0 * argument.cbrt() + 8.0) as usize)?;
        series.iter_mut().for_each(|series| chebyshev::truncate(series, tolerance));
        Ok(series)
    }

    /// Each band's Chebyshev interpolant of exactly this degree, however accurate that is.
    ///
    /// # Errors
    /// Returns an error if `degree` is over 4096, or if the filters are band-limited, since those
    /// are not smooth in the eigenvalue.
    pub fn chebyshev_of_degree(&self, degree: usize) -> Result<Vec<Vec<f64>>, Error> {
        if !self.spline {
            return Err(Error::Parameter(
                "band-limited filters have no accurate polynomial form; use the exact one".into(),
            ));
        }
        if degree > MAX_DEGREE {
            return Err(Error::Parameter(format!(
                "polynomials of degree {degree} exceed the limit of {MAX_DEGREE}; use fewer scales or high passes"
            )));
        }
        Ok(chebyshev::interpolate(|eigenvalue| self.generators(eigenvalue, 1.0), degree + 1))
    }
}

/// Checks the error that a polynomial is allowed.
///
/// # Errors
/// Returns an error unless `tolerance` is at least 1e-14 and less than 1.
pub fn check_tolerance(tolerance: f64) -> Result<(), Error> {
    if !(1e-14..1.0).contains(&tolerance) {
        return Err(Error::Parameter(format!(
            "the tolerance must be from 1e-14 up to 1, not {tolerance}"
        )));
    }
    Ok(())
}
