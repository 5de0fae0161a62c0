//! Gaps, the missing values of a signal: which cells mark one, and whether they are allowed.

use crate::Reader;
use crate::error::{Result, refuse, shown};
use crate::text::{Numbers, is_missing};

pub(crate) const ADVICE: &str = "`fgt fill` fills such gaps";

/// A [`Reader`]'s settings for gaps. The default suits coordinates: a gap is an error like any
/// other cell that is not a number, without the advice to fill it.
#[derive(Default)]
pub(crate) struct Gaps {
    is_signal: bool,
    pub(crate) are_allowed: bool,
    /// The user's own marks of a gap.
    marks: Vec<String>,
    /// Those of the marks that are numbers, which match in any spelling.
    values: Vec<f64>,
}

impl Gaps {
    pub(crate) fn of(reader: &Reader) -> Self {
        let values = reader.missing.iter().filter_map(|mark| mark.trim().parse().ok()).collect();
        let marks = reader.missing.clone();
        Self { is_signal: true, are_allowed: reader.allows_gaps, marks, values }
    }

    /// Whether the text of `cell` marks a gap.
    pub(crate) fn is_marked(&self, cell: &str) -> bool {
        is_missing(cell) || self.marks.iter().any(|mark| mark == cell)
    }

    /// Whether `value` marks a gap. A mark also matches when rounded to `f32`, since that is how an
    /// array in single precision holds it.
    pub(crate) fn is_gap(&self, value: f64) -> bool {
        value.is_nan()
            || self.values.iter().any(|&mark| value == mark || value == f64::from(mark as f32))
    }

    /// A finite number, or NaN for a gap if those are allowed.
    pub(crate) fn read(&self, numbers: &mut Numbers, cell: &str, line: usize) -> Result<f64> {
        let is_marked = self.is_signal && self.is_marked(cell);
        let value = if is_marked { f64::NAN } else { numbers.read(cell, line)? };
        match self.is_gap(value) {
            false => Ok(value),
            true if self.are_allowed => Ok(f64::NAN),
            true if cell.is_empty() => {
                refuse!(line line; "a cell is empty where a number is needed; {ADVICE}")
            }
            true => refuse!(line line; "{} marks a missing value; {ADVICE}", shown(cell)),
        }
    }
}
