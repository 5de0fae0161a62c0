use plotters::drawing::DrawingAreaErrorKind;

use crate::colour_map;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a figure could not be drawn or exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    #[error("the {what} must be from {least} to {most}, not {value}")]
    #[non_exhaustive]
    Style { what: &'static str, value: f64, least: f64, most: f64 },
    #[error("an edge leads to point {point}, but there are only {points}")]
    #[non_exhaustive]
    Edge { point: usize, points: usize },
    #[error("a map of {points} points has {values} values")]
    #[non_exhaustive]
    ValueCount { values: usize, points: usize },
    #[error("this is not a TrueType or OpenType font")]
    Font,
    #[error("there is no colour map '{name}'; choose from {known}, or reverse one with _r", known = colour_map::names().join(", "))]
    #[non_exhaustive]
    ColourMap { name: String },
    #[error("the limits must be finite, the lower first, not {low} and {high}")]
    #[non_exhaustive]
    Limits { low: f64, high: f64 },
    #[error("a PNG of {width} × {height} pixels is too large")]
    #[non_exhaustive]
    TooManyPixels { width: u32, height: u32 },
    #[error("cannot make the {format}: {cause}")]
    #[non_exhaustive]
    Backend { format: &'static str, cause: String },
}

impl Error {
    pub(crate) fn backend(format: &'static str, cause: impl ToString) -> Self {
        Self::Backend { format, cause: cause.to_string() }
    }

    /// Checks that each of the edges' `ends` is one of `points`.
    pub(crate) fn check_ends(mut ends: impl Iterator<Item = usize>, points: usize) -> Result<()> {
        match ends.find(|&end| end >= points) {
            Some(point) => Err(Self::Edge { point, points }),
            None => Ok(()),
        }
    }
}

#[doc(hidden)]
impl From<DrawingAreaErrorKind<std::io::Error>> for Error {
    fn from(error: DrawingAreaErrorKind<std::io::Error>) -> Self {
        Self::backend("SVG", error)
    }
}

#[doc(hidden)]
impl From<std::fmt::Error> for Error {
    fn from(error: std::fmt::Error) -> Self {
        Self::backend("SVG", error)
    }
}
