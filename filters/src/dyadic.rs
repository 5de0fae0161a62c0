use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use crate::crossover::{Crossover, DEFAULT_SMOOTHNESS, cascade};
use crate::error::check_count;
use crate::{Band, Error, chebyshev};

const MAX_SCALES: usize = 32;
const MAX_HIGH_PASSES: usize = 32;
/// Each degree is a product with the Laplacian; past this, the exact form is the better way.
const MAX_DEGREE: usize = 4096;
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
    /// Either number outside 1 to 32.
    pub fn spline(high_passes: usize, scales: usize) -> Result<Self, Error> {
        check_count("the number of high passes", high_passes, MAX_HIGH_PASSES)?;
        check_count("the number of scales", scales, MAX_SCALES)?;
        Ok(Self { spline: true, high_passes, scales })
    }

    /// The paper's band-limited framelets, functions of a frequency λ. The low pass α(λ/2ʲ) falls
    /// from 1 to 0 on [½, 1], and the high passes of a scale share its half-power range equally, in octaves.
    ///
    /// # Errors
    /// Either number outside 1 to 32.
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

    fn spline_masks(&self, angle: f64) -> Vec<f64> {
        let (sine, cosine) = angle.sin_cos();
        let order = self.high_passes as i32;
        let mask = |binomial: &mut f64, pass: i32| {
            let value = binomial.sqrt() * sine.powi(pass) * cosine.powi(order - pass);
            *binomial = *binomial * f64::from(order - pass) / f64::from(pass + 1);
            Some(value)
        };
        (0..=order).scan(1.0, mask).collect()
    }

    /// No frequency exceeds `top`. The high passes share the range where the scale has over half
    /// its power, ¾ to 1½, or what `top` leaves of it; a share of the skirts would be nearly empty.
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
    /// A tolerance outside 1e-14 to 1, and as [`Dyadic::chebyshev_of_degree`].
    pub fn chebyshev(&self, tolerance: f64) -> Result<Vec<Vec<f64>>, Error> {
        if !(1e-14..1.0).contains(&tolerance) {
            return Err(Error::Parameter(format!(
                "the tolerance must be from 1e-14 up to 1, not {tolerance}"
            )));
        }
        // The coefficients are Bessel functions of at most this argument, and vanish soon after it.
        let argument = FRAC_PI_4 * self.high_passes as f64 * 2f64.powi(self.scales as i32);
        let mut series =
            self.chebyshev_of_degree((argument + 12.0 * argument.cbrt() + 8.0) as usize)?;
        series.iter_mut().for_each(|series| chebyshev::truncate(series, tolerance));
        Ok(series)
    }

    /// Each band's Chebyshev interpolant of exactly this degree, however accurate that is.
    ///
    /// # Errors
    /// A degree over 4096, or band-limited filters, which are not smooth in the eigenvalue.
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
