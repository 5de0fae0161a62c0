//! The settings for reading files, and the notices that reads leave.
//!
//! The methods that read are in the module of each kind of content, such as `graph` and `signal`.

use std::path::Path;

use crate::error::Result;
use crate::table::Summary;

/// Reads files. By default it detects everything; each setting overrides one of its guesses.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The format of a graph in a text file (`--graph-format`).
    pub graph_format: Option<GraphFormat>,
    /// What to do with the weights (`--weights`).
    pub weights: Weights,
    /// An edge list's source, target and, if weighted, weight column: each a name in the header or
    /// a number from 1 (`--columns`).
    pub columns: Vec<String>,
    /// Whether a graph's first row is a header (`--header`).
    pub header: Option<bool>,
    /// What separates a graph's cells; a space stands for any run of white space (`--delimiter`).
    pub delimiter: Option<char>,
    /// The decimal mark; the other mark may then group thousands (`--decimal`).
    pub decimal: Option<Decimal>,
    /// The encoding of text that is not UTF-8 and has no byte-order mark, such as `windows-1250`
    /// (`--encoding`).
    pub encoding: Option<String>,
    /// A table's column of vertex ids: a heading, a number from 1, or `none` for rows in vertex
    /// order (`--id-column`).
    pub id_column: Option<String>,
    /// The columns that are a signal's channels, by heading or number (`--signal-columns`).
    pub signal_columns: Vec<String>,
    /// The columns of coordinates, x before y, by heading or number (`--coord-columns`).
    pub coordinate_columns: Vec<String>,
    /// Whether a signal has a row or a column for each vertex (`--vertices-in`).
    pub vertices_in: Option<Axis>,
    /// Whether a signal may have gaps (missing values), which are read as NaN. Otherwise a gap is
    /// an error, whose message suggests `fgt fill`.
    pub allows_gaps: bool,
    /// Whether a signal's channels are time steps (`--time`). They are then read in the order of
    /// their times, and an absent step is a channel of gaps.
    pub has_time_steps: bool,
    /// The columns that make up the time, by heading or number (`--time-column`).
    pub time_columns: Vec<String>,
    /// The times' pattern, as for `strftime` (`--time-format`).
    pub time_format: Option<String>,
    /// Whether the first row of a signal, or of points, is a header (`--signal-header`).
    pub signal_header: Option<bool>,
    /// Whether points are longitudes and latitudes, whatever their headings (`--great-circle`).
    pub great_circle: bool,
    /// Further values that mark a gap, in addition to NaN, NA and an empty cell (`--missing`).
    pub missing: Vec<String>,
    pub(crate) notices: Vec<String>,
    pub(crate) summary: Option<Summary>,
}

/// The text formats of a graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphFormat {
    /// Matrix Market.
    MatrixMarket,
    /// The adjacency lists of METIS.
    Metis,
    /// An edge list, with one edge in each row.
    Edges,
    /// A dense table of weights.
    Matrix,
}

/// What a [`Reader`] does with weights.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Keeps them, and refuses negative ones.
    #[default]
    Given,
    /// Takes their absolute values.
    Absolute,
    /// Gives every edge the weight 1.
    Unit,
    /// Takes them as distances d, and uses 1/d.
    ///
    /// Here and for [`Weights::Gaussian`], the shortest of parallel edges counts. A distance of
    /// zero between two vertices gives the largest weight: here it is taken as half the smallest
    /// positive distance.
    Inverse,
    /// Takes them as distances d, and uses exp(−d²/2s²), with s the edges' mean distance.
    Gaussian,
}

/// The direction in which a table or an array lists its vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    /// A row for each vertex.
    Rows,
    /// A column for each vertex.
    Columns,
}

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decimal {
    /// 1.5
    Point,
    /// 1,5
    Comma,
}

impl Reader {
    /// Removes and returns the notices of what the reads so far have changed, skipped or assumed.
    /// Each starts with its file's name. A program should show them to its user.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    pub(crate) fn notice(&mut self, text: impl Into<String>) {
        self.notices.push(text.into());
    }

    /// Runs `read`, and names `path` in its error or its notices.
    pub(crate) fn in_file<T>(
        &mut self,
        path: &Path,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let first = self.notices.len();
        let result = read(self);
        for notice in &mut self.notices[first..] {
            *notice = format!("{}: {notice}", path.display());
        }
        result.map_err(|error| error.in_file(path))
    }
}

/// Removes and returns the summary of the last read of a signal, coordinates or points.
pub fn take_summary(reader: &mut Reader) -> Option<Summary> {
    reader.summary.take()
}
