//! One column of a table, and what its cells show of it.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::OnceLock;

use crate::error::{Result, shown};
use crate::gaps::Gaps;
use crate::text::{Numbers, heading, is_number};

/// A heading and its cells.
pub struct Column {
    pub(crate) heading: String,
    /// Whether its owner has declared it a label, as pandas does with an index.
    pub(crate) is_index: bool,
    cells: Cells,
    /// The cells that are numbers, and those that are text. The others are gaps.
    numbers: usize,
    texts: usize,
    is_distinct: OnceLock<bool>,
}

enum Cells {
    /// All cells in one string, which costs far less than a string for each.
    Text {
        text: String,
        ends: Vec<usize>,
    },
    Numbers(Vec<f64>),
}

impl Column {
    pub(super) fn empty(heading: &str) -> Self {
        Self::new(heading, Cells::Text { text: String::new(), ends: Vec::new() })
    }

    fn new(heading: &str, cells: Cells) -> Self {
        let (heading, is_distinct) = (heading.trim().into(), OnceLock::new());
        Self { heading, is_index: false, cells, numbers: 0, texts: 0, is_distinct }
    }

    /// A column of numbers, in which NaN is a gap.
    pub fn of_numbers(heading: &str, values: Vec<f64>) -> Self {
        let numbers = values.iter().filter(|value| !value.is_nan()).count();
        Self { numbers, ..Self::new(heading, Cells::Numbers(values)) }
    }

    /// A column of cells as a file would have them.
    pub fn of_text(heading: &str, cells: &[String], is_index: bool) -> Self {
        let mut column = Self { is_index, ..Self::empty(heading) };
        let gaps = Gaps::default();
        for cell in cells {
            column.push(cell, &gaps);
        }
        column
    }

    pub(super) fn push(&mut self, cell: &str, gaps: &Gaps) {
        let Cells::Text { text, ends } = &mut self.cells else { return };
        text.push_str(cell);
        ends.push(text.len());
        if !gaps.is_marked(cell) {
            match is_number(cell) {
                true => self.numbers += 1,
                false => self.texts += 1,
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        match &self.cells {
            Cells::Text { ends, .. } => ends.len(),
            Cells::Numbers(values) => values.len(),
        }
    }

    pub(crate) fn cell(&self, row: usize) -> Cow<'_, str> {
        match &self.cells {
            Cells::Text { text, ends } => {
                let start = if row == 0 { 0 } else { ends[row - 1] };
                text[start..ends[row]].into()
            }
            Cells::Numbers(values) if values[row].is_nan() => "".into(),
            Cells::Numbers(values) => values[row].to_string().into(),
        }
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Cow<'_, str>> + Clone {
        (0..self.len()).map(|row| self.cell(row))
    }

    /// A finite number, or NaN for a gap that `gaps` allows.
    pub(crate) fn number(
        &self,
        row: usize,
        numbers: &mut Numbers,
        gaps: &Gaps,
        line: usize,
    ) -> Result<f64> {
        match &self.cells {
            Cells::Numbers(values) if values[row].is_finite() && !gaps.is_gap(values[row]) => {
                Ok(values[row])
            }
            _ => gaps.read(numbers, &self.cell(row), line),
        }
    }

    /// The heading, or else the place, which counts from 0.
    pub(crate) fn name(&self, place: usize) -> String {
        match self.heading.as_str() {
            "" if self.is_index => "index".into(),
            "" => format!("column {}", place + 1),
            heading => heading.into(),
        }
    }

    /// The column as a message names it.
    pub(crate) fn describe(&self, place: usize) -> String {
        match self.heading.as_str() {
            _ if self.is_index => "the index".into(),
            "" => self.name(place),
            heading => format!("column {}", shown(heading)),
        }
    }

    /// A stray word in a column of numbers is a fault in it, and so is no reason to leave it out.
    pub(crate) fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.texts
    }

    pub(super) fn is_text(&self) -> bool {
        self.texts > self.numbers
    }

    pub(super) fn is_empty(&self) -> bool {
        self.numbers + self.texts == 0
    }

    /// Whether the column is only what a delimiter at the end of each line leaves.
    pub(super) fn is_void(&self) -> bool {
        self.is_empty() && self.heading.is_empty()
    }

    /// Each cell as a whole number, if it is written as one.
    pub(super) fn wholes(&self) -> impl Iterator<Item = Option<i64>> + Clone {
        (0..self.len()).map(|row| match &self.cells {
            Cells::Numbers(values) => (values[row].fract() == 0.0).then_some(values[row] as i64),
            Cells::Text { .. } => self.cell(row).parse().ok(),
        })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.wholes().all(|whole| whole.is_some())
    }

    /// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
    pub(crate) fn counts_rows(&self) -> bool {
        [0, 1]
            .into_iter()
            .any(|first| self.wholes().zip(first..).all(|(cell, count)| cell == Some(count)))
    }

    /// Whether the cells count the rows, under a heading that says so.
    pub(super) fn is_row_counter(&self) -> bool {
        heading::names_counter(&self.heading) && self.counts_rows()
    }

    /// Whether every row has a cell of its own.
    pub(super) fn is_distinct(&self) -> bool {
        *self.is_distinct.get_or_init(|| {
            let mut seen = HashSet::new();
            self.cells().all(|cell| !cell.is_empty() && seen.insert(cell))
        })
    }

    /// Whether the cells could be numbers that name the rows.
    pub(super) fn may_be_numeric_ids(&self) -> bool {
        self.len() > 1 && self.wholes().all(|whole| whole >= Some(0)) && self.is_distinct()
    }

    /// Whether its heading or its owner calls the column ids. Bare numbers in an index may be left
    /// over from sorting or filtering, so they do not count.
    pub(super) fn is_called_ids(&self) -> bool {
        heading::names_ids(&self.heading)
            || (self.is_index && (self.is_text() || !self.heading.is_empty()))
    }
}
