//! From values to colours, with limits that outliers cannot stretch.

use plotters::style::RGBColor;

use crate::{ColourMap, Error};

/// An odd number, so that zero has a shade of its own.
pub(crate) const SHADES: usize = 65;
/// At most this share of the values, at each end, can be outliers.
const TAIL: f64 = 0.02;
/// Relative differences below this are rounding.
const ROUNDING: f64 = 1e-9;

/// A colour map between two limits. Values beyond a limit take its colour, and the colour bar then
/// ends in a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) colours: ColourMap,
}

impl Scale {
    /// Exactly these limits: diverging if they are opposite, else sequential.
    ///
    /// # Errors
    /// [`Error::Limits`].
    pub fn between(low: f64, high: f64) -> Result<Self, Error> {
        if !(low.is_finite() && high.is_finite() && high / 2.0 - low / 2.0 > 1e-300) {
            return Err(Error::Limits { low, high });
        }
        let colours = if low == -high { ColourMap::DIVERGING } else { ColourMap::SEQUENTIAL };
        Ok(Self { low, high, colours })
    }

    /// The range of `values` without outliers: diverging about zero if both signs occur in earnest
    /// or the values are all the same, else sequential.
    pub fn fitted(values: &[f64]) -> Self {
        let [low, high] = without_outliers(values.iter().copied());
        let largest = low.abs().max(high.abs());
        let is_sequential = (-low).min(high) < 0.25 * largest && high - low > ROUNDING * largest;
        let sequential = Self::between(low, high).ok().filter(|_| is_sequential);
        sequential.unwrap_or_else(|| Self::about_zero(largest))
    }

    /// Diverging about zero, as far as `values` go without outliers, and at least to `least`.
    pub fn signed(values: &[f64], least: f64) -> Self {
        let [_, largest] = without_outliers(values.iter().map(|value| value.abs()));
        Self::about_zero(largest.max(least))
    }

    fn about_zero(largest: f64) -> Self {
        let high = if (1e-290..=f64::MAX).contains(&largest) { largest } else { 1.0 };
        Self { low: -high, high, colours: ColourMap::DIVERGING }
    }

    /// The same limits in other colours.
    #[must_use]
    pub fn with_colours(self, colours: ColourMap) -> Self {
        Self { colours, ..self }
    }

    /// The lower and the upper limit.
    pub fn limits(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// From 0 at the lower limit to 1 at the upper. Halves cannot overflow.
    pub(crate) fn share(&self, value: f64) -> f64 {
        (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0)
    }

    pub(crate) fn shade(&self, value: f64) -> usize {
        ((self.share(value) * SHADES as f64) as usize).min(SHADES - 1)
    }

    pub(crate) fn colour(&self, shade: usize) -> RGBColor {
        self.colours.at(shade as f64 / (SHADES - 1) as f64)
    }

    /// Whether any of `values` lies below the limits, and whether any lies above.
    pub(crate) fn clips(&self, values: &[f64]) -> [bool; 2] {
        let shares = || values.iter().map(|&value| self.share(value));
        [shares().any(|share| share < -ROUNDING), shares().any(|share| share > 1.0 + ROUNDING)]
    }
}

/// The least and the greatest finite value that is no outlier. An outlier lies in a tail, and further
/// from the rest than half their spread; or further still, where there are few values to judge by.
fn without_outliers(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    if values.is_empty() {
        return [0.0; 2];
    }
    let [least, greatest] = range(values.iter().copied());
    let noise = 64.0 * f64::EPSILON * least.abs().max(greatest.abs());
    let middle = values.len() / 2;
    let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
    let is_flat = |[low, high]: [f64; 2]| high - low <= noise;
    let mut bulk = without_tails(&mut values);
    if is_flat(bulk) {
        // In a sparse signal the few values that differ are the picture.
        values.retain(|value| (value - median).abs() > noise);
        values.push(median);
        let [low, high] = without_tails(&mut values);
        bulk = [low.min(median), high.max(median)];
    }
    if is_flat(bulk) {
        return [least, greatest];
    }
    let reach = (0.5 + 20.0 / values.len() as f64) * (bulk[1] - bulk[0]);
    range(values.into_iter().filter(|value| (bulk[0] - reach..=bulk[1] + reach).contains(value)))
}

/// The least and the greatest value between the tails. It reorders `values`.
fn without_tails(values: &mut [f64]) -> [f64; 2] {
    let count = values.len();
    let tail = if count < 10 { 0 } else { (TAIL * count as f64).ceil() as usize };
    [tail, count - 1 - tail].map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The least and the greatest value. Without values, the first exceeds the second.
pub(crate) fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
