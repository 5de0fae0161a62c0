//! From values to colours, with limits that outliers cannot stretch.

use fgt_drawing::limits;
use plotters::style::RGBColor;

use crate::{ColourMap, Error};

/// The number of distinct colours in a scale. It is odd, so that zero has a shade of its own.
pub(crate) const SHADES: usize = 65;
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
    /// Returns [`Error::Limits`] unless both limits are finite, and `low` is below `high` by more
    /// than 2e-300.
    pub fn between(low: f64, high: f64) -> Result<Self, Error> {
        if limits::are_usable([low, high]) {
            Ok(Self::with_limits([low, high]))
        } else {
            Err(Error::Limits { low, high })
        }
    }

    /// A scale for the range of `values` without outliers. It diverges about zero if the values
    /// reach well to both sides of zero, or are all the same. Otherwise it is sequential.
    pub fn fitted(values: &[f64]) -> Self {
        Self::with_limits(limits::fitted(values))
    }

    /// Diverging about zero, as far as `values` go without outliers, and at least to `least`.
    pub fn signed(values: &[f64], least: f64) -> Self {
        Self::with_limits(limits::signed(values, least))
    }

    fn with_limits([low, high]: [f64; 2]) -> Self {
        let colours = if low == -high { ColourMap::DIVERGING } else { ColourMap::SEQUENTIAL };
        Self { low, high, colours }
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

    /// The position of `value`, from 0 at the lower limit to 1 at the upper. The numbers are halved
    /// so that their differences cannot overflow.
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
