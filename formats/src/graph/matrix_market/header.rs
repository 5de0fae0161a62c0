//! The banner and the sizes of a Matrix Market file.

use std::io::{BufRead, Read};

use crate::Weights;
use crate::error::{Result, refuse, shown};

pub(crate) fn has_banner(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let rest = text.strip_prefix(b"%%").or_else(|| text.strip_prefix(b"%"));
    rest.and_then(|rest| rest.trim_ascii_start().get(..12))
        .is_some_and(|word| word.eq_ignore_ascii_case(b"matrixmarket"))
}

/// Whether the bytes can be parsed as they are, with no other encoding or line end to undo.
pub(crate) fn can_stream(head: &[u8]) -> bool {
    has_banner(head) && head.contains(&b'\n')
}

pub(super) struct Header {
    /// The lines up to and including the sizes.
    pub(super) lines: usize,
    pub(super) shape: [usize; 2],
    pub(super) entries: usize,
    pub(super) dense: bool,
    /// The numbers in an entry, indices aside: 0 for a pattern, 2 if complex.
    pub(super) parts: usize,
    pub(super) symmetric: bool,
    skew: bool,
}

impl Header {
    pub(super) fn read(source: &mut impl BufRead, weights: Weights) -> Result<Self> {
        let mut lines = 0;
        let mut next_line = |is_wanted: fn(&str) -> bool| loop {
            let mut bytes = Vec::new();
            if read_line(source, &mut bytes)? == 0 {
                refuse!("the file ends before the line with the matrix's sizes");
            }
            lines += 1;
            let text = String::from_utf8_lossy(bytes.trim_ascii()).to_lowercase();
            if !text.is_empty() && is_wanted(&text) {
                return Ok((lines, text));
            }
        };
        let (line, banner) = next_line(|_| true)?;
        let mut header = Self::from_banner(&banner, weights).map_err(|error| error.at(line))?;
        let (line, sizes) = next_line(|text| !text.starts_with('%'))?;
        header.lines = line;
        header.take_sizes(&sizes).map_err(|error| error.at(line))?;
        Ok(header)
    }

    fn from_banner(banner: &str, weights: Weights) -> Result<Self> {
        let words: Vec<&str> = banner.trim_start_matches('%').split_whitespace().collect();
        let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
            words[..]
        else {
            refuse!(
                "{} is not a banner such as '%%MatrixMarket matrix coordinate real general'; for another format use --graph-format",
                shown(banner)
            );
        };
        let parts = match field {
            "pattern" if layout == "coordinate" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => refuse!(
                "the field {} is not one of pattern, integer, real and complex",
                shown(field)
            ),
        };
        if !["general", "symmetric", "skew-symmetric", "hermitian"].contains(&symmetry) {
            refuse!(
                "the symmetry {} is not one of general, symmetric, skew-symmetric and hermitian",
                shown(symmetry)
            );
        }
        let skew = symmetry == "skew-symmetric";
        if (weights == Weights::Given || weights.are_distances()) && (skew || parts == 2) {
            refuse!(
                "a {field} {symmetry} matrix has negative or complex weights; use --weights abs, or --weights unit"
            );
        }
        let (dense, symmetric) = (layout == "array", symmetry != "general");
        Ok(Self { lines: 0, shape: [0, 0], entries: 0, dense, parts, symmetric, skew })
    }

    fn take_sizes(&mut self, text: &str) -> Result<()> {
        let sizes: Option<Vec<usize>> =
            text.split_whitespace().map(|size| size.parse().ok()).collect();
        let expected = if self.dense { "rows and columns" } else { "rows, columns and entries" };
        let Some(sizes) = sizes.filter(|sizes| sizes.len() == 3 - usize::from(self.dense)) else {
            refuse!("{} does not give the numbers of {expected}", shown(text));
        };
        self.shape = [sizes[0], sizes[1]];
        let cells = sizes[0].saturating_mul(sizes[1]);
        self.entries = match sizes.get(2) {
            Some(&entries) => entries,
            None if self.skew => cells.saturating_sub(sizes[0]) / 2,
            None if self.symmetric => cells.saturating_add(sizes[0]) / 2,
            None => cells,
        };
        Ok(())
    }

    /// Refuses more entries than were announced, and fewer once they `are_all` read.
    pub(super) fn check_count(&self, count: usize, are_all: bool) -> Result<()> {
        if count > self.entries {
            refuse!(line self.lines; "the header announces {} entries, but the file has more: at least {count}", self.entries);
        }
        if are_all && count < self.entries {
            refuse!(line self.lines; "the header announces {} entries, but the file has only {count}; it may be cut short", self.entries);
        }
        Ok(())
    }

    /// The row and the column of each value of a square array, in the file's order.
    pub(super) fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        let first_row = |column| if self.symmetric { column + usize::from(self.skew) } else { 0 };
        let size = self.shape[0];
        (0..size).flat_map(move |column| (first_row(column)..size).map(move |row| (row, column)))
    }
}

/// Lines are read in blocks of bounded size, so that a file without line ends cannot exhaust the
/// memory.
const BLOCK_BYTES: u64 = 1 << 20;

/// Reads a block of whole lines; it is empty at the end of the file.
pub(super) fn read_block(source: &mut impl BufRead, block: &mut Vec<u8>) -> Result<()> {
    block.clear();
    source.by_ref().take(BLOCK_BYTES).read_to_end(block)?;
    read_line(source, block).map(drop)
}

/// Appends the rest of the current line, and returns its length. A line of a block or more is an
/// error.
pub(super) fn read_line(source: &mut impl BufRead, text: &mut Vec<u8>) -> Result<usize> {
    let length = source.by_ref().take(BLOCK_BYTES).read_until(b'\n', text)?;
    if length as u64 == BLOCK_BYTES {
        refuse!("a line is longer than a megabyte");
    }
    Ok(length)
}
