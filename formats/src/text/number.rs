//! Parses numbers with a decimal point or a decimal comma.
//!
//! The other mark may group thousands, so `1,500` alone is ambiguous. [`Numbers`] reads it as 1.5
//! for the time being, and collects evidence from the other cells: `2,75` proves that commas are
//! decimal. [`Numbers::finish`] returns an error if the doubt remains, or if the file mixes both
//! marks.

use crate::error::{Result, refuse, shown};
use crate::{Decimal, Error};

/// Whether `cell` is a number under either decimal mark. NaN counts, so that it is never a heading.
pub(crate) fn is_number(cell: &str) -> bool {
    let plain = |text: &str| fast_float2::parse::<f64, _>(text).is_ok();
    plain(cell)
        || fortran_number(cell).is_some()
        || [Decimal::Comma, Decimal::Point]
            .into_iter()
            .any(|mark| normalise(cell, mark).is_some_and(|text| plain(&text)))
}

/// A number with Fortran's exponent, such as 1.5D+00.
pub(crate) fn fortran_number(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['D', 'd'])?;
    if !mantissa.contains('.') {
        return None;
    }
    fast_float2::parse(format!("{mantissa}e{exponent}")).ok()
}

/// Whether `whole` is digits in groups of three, such as 1,234,567.
fn is_grouped(whole: &str, separator: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0')
    });
    leads && whole.contains(separator) && groups.all(|group| group.len() == 3 && digits(group))
}

/// `cell` with a decimal point and no grouping, if it is well formed under `mark`.
fn normalise(cell: &str, mark: Decimal) -> Option<String> {
    let (decimal, grouping) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_at(cell.find(decimal).unwrap_or(cell.len()));
    let separators = [grouping, ' ', '\u{a0}', '\u{202f}', '\''];
    let separator = separators.into_iter().find(|&separator| is_grouped(whole, separator));
    let whole = whole.replace(|letter| Some(letter) == separator, "");
    (!whole.contains(grouping) && !fraction.contains(grouping) && fraction != ",")
        .then(|| whole + &fraction.replace(',', "."))
}

/// Reads one file's numbers, learning its decimal mark as it goes.
#[derive(Default)]
pub(crate) struct Numbers {
    /// The mark that the user named.
    given: Option<Decimal>,
    /// Whether the delimiter is a semicolon, which suggests decimal commas.
    commas_expected: bool,
    /// The first cell, with its line, that was read with each mark.
    with_point: Option<(usize, String)>,
    with_comma: Option<(usize, String)>,
    /// Whether some comma, or point, could not have been grouping thousands.
    pub(crate) comma_proven: bool,
    pub(crate) point_proven: bool,
}

impl Numbers {
    pub(crate) fn new(given: Option<Decimal>, delimiter: char) -> Self {
        Self { given, commas_expected: delimiter == ';', ..Self::default() }
    }

    /// A finite number.
    pub(crate) fn read(&mut self, cell: &str, line: usize) -> Result<f64> {
        match self.read_any(cell, line)? {
            value if value.is_finite() => Ok(value),
            _ => refuse!(line line; "{} is not a finite number", shown(cell)),
        }
    }

    /// A number, which may be infinite or NaN.
    pub(crate) fn read_any(&mut self, cell: &str, line: usize) -> Result<f64> {
        let point_is_decimal = self.given != Some(Decimal::Comma);
        let value = match fast_float2::parse::<f64, _>(cell) {
            Ok(value) if point_is_decimal || !cell.contains('.') => {
                if !self.point_proven && cell.contains('.') {
                    self.point_proven = !is_grouped(cell, '.');
                    self.with_point.get_or_insert_with(|| (line, shown(cell)));
                }
                value
            }
            _ if cell.is_empty() => refuse!(line line; "a cell is empty where a number is needed"),
            _ => self
                .read_unusual(cell, line)
                .or_else(|| fortran_number(cell))
                .ok_or_else(|| Error::new(format!("{} is not a number", shown(cell))).at(line))?,
        };
        Ok(value)
    }

    /// Reads a number with a comma, grouped thousands or a typographic minus, and records its mark.
    fn read_unusual(&mut self, cell: &str, line: usize) -> Option<f64> {
        let under = |mark| fast_float2::parse(normalise(cell, mark)?).ok();
        if let Some(mark) = self.given {
            return under(mark);
        }
        let comma = under(Decimal::Comma).filter(|_| cell.contains(','));
        let point = under(Decimal::Point);
        if comma.is_some() {
            self.comma_proven |= point.is_none();
            self.with_comma.get_or_insert_with(|| (line, shown(cell)));
        } else if cell.contains(['.', ',']) {
            self.point_proven = true;
            self.with_point.get_or_insert_with(|| (line, shown(cell)));
        }
        comma.or(point)
    }

    /// The mark of the numbers that were read.
    pub(crate) fn decimal(&self) -> Decimal {
        let found = if self.with_comma.is_some() { Decimal::Comma } else { Decimal::Point };
        self.given.unwrap_or(found)
    }

    /// Refuses a file whose numbers could have been meant another way.
    pub(crate) fn finish(self) -> Result<()> {
        match (self.with_comma, self.with_point) {
            (Some((line, comma)), Some((other, point))) => {
                refuse!(line line; "{comma} has a decimal comma, but {point} on line {other} a point; say which is decimal with --decimal point|comma")
            }
            (Some((line, comma)), None) if !self.comma_proven && !self.commas_expected => {
                refuse!(line line; "the comma in {comma} may be decimal or group thousands; say which mark is decimal with --decimal point|comma")
            }
            (None, Some((line, point)))
                if !self.point_proven && self.commas_expected && self.given.is_none() =>
            {
                refuse!(line line; "the point in {point} may be decimal or group thousands; say which mark is decimal with --decimal point|comma")
            }
            _ => Ok(()),
        }
    }
}
