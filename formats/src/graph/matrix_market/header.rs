use std::io::BufRead;

use fgt_transform::Graph;

use super::read_line;
use crate::error::{Result, refuse, shown};
use crate::graph::Entry;
use crate::graph::arrays::square_size;
use crate::{Error, Weights};

pub(in crate::graph) fn has_banner(text: &[u8]) -> bool {
    let text = text.trim_ascii_start();
    let rest = text.strip_prefix(b"%%").or_else(|| text.strip_prefix(b"%"));
    rest.and_then(|rest| rest.trim_ascii_start().get(..12))
        .is_some_and(|word| word.eq_ignore_ascii_case(b"matrixmarket"))
}

/// Whether the bytes can be parsed as they are, with no other encoding or line end to undo.
pub(in crate::graph) fn can_stream(head: &[u8]) -> bool {
    has_banner(head) && head.contains(&b'\n')
}

pub(super) struct Header {
    /// The lines up to and including the sizes.
    pub(super) lines: usize,
    pub(super) vertices: usize,
    pub(super) entries: usize,
    pub(super) dense: bool,
    /// The numbers in an entry, indices aside: 0 for a pattern, 2 if complex.
    pub(super) values: usize,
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
        let values = match field {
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
        if weights == Weights::Given && (skew || values == 2) {
            refuse!(
                "a {field} {symmetry} matrix has negative or complex weights; use --weights abs, or --weights unit"
            );
        }
        Ok(Self {
            lines: 0,
            vertices: 0,
            entries: 0,
            dense: layout == "array",
            values,
            symmetric: symmetry != "general",
            skew,
        })
    }

    fn take_sizes(&mut self, text: &str) -> Result<()> {
        let sizes: Option<Vec<usize>> =
            text.split_whitespace().map(|size| size.parse().ok()).collect();
        let expected = if self.dense { "rows and columns" } else { "rows, columns and entries" };
        let sizes = sizes.filter(|sizes| sizes.len() == 3 - usize::from(self.dense));
        let sizes = sizes.ok_or_else(|| {
            Error::new(format!("{} is not the numbers of {expected}", shown(text)))
        })?;
        self.vertices = square_size(&sizes[..2])?;
        self.entries = match sizes.get(2) {
            Some(&entries) => entries,
            None => (0..self.vertices).map(|column| self.rows_of(column).len()).sum(),
        };
        Ok(Graph::ensure_fits(self.vertices, self.entries)?)
    }

    fn rows_of(&self, column: usize) -> std::ops::Range<usize> {
        (if self.symmetric { column + usize::from(self.skew) } else { 0 })..self.vertices
    }

    /// Gives an array's values their places, column by column, and drops the zeros.
    pub(super) fn place(&self, batches: &mut [Vec<Entry>]) {
        let places = (0..self.vertices)
            .flat_map(|column| self.rows_of(column).map(move |row| (row as u32, column as u32)));
        batches
            .iter_mut()
            .flatten()
            .zip(places)
            .for_each(|(entry, place)| (entry.from, entry.to) = place);
        batches.iter_mut().for_each(|batch| batch.retain(|entry| entry.weight != 0.0));
    }
}
