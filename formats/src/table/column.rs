//! One column of a table, and the tests on its cells from which its role is decided.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::OnceLock;

use crate::error::{Result, shown};
use crate::gaps::Gaps;
use crate::text::{Numbers, heading, is_number};

/// A heading and its cells.
pub struct Column {
    pub(crate) heading: String,
    /// Whether the program that supplied the column marked it as an index, as pandas does.
    pub(crate) is_index: bool,
    cells: Cells,
    /// The counts of the cells that are numbers and of those that are text. All others are gaps.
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

    /// A column of unparsed cells, as in a file. `is_index` marks a DataFrame's index.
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

    /// Parses the cell in `row` as a finite number, or as NaN if it is a gap and `gaps` allows
    /// those.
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

    /// The heading, or else a name such as `column 3` for the column at `position`, counted from 0.
    pub(crate) fn name(&self, position: usize) -> String {
        match self.heading.as_str() {
            "" if self.is_index => "index".into(),
            "" => format!("column {}", position + 1),
            heading => heading.into(),
        }
    }

    /// The column as a message names it.
    pub(crate) fn describe(&self, position: usize) -> String {
        match self.heading.as_str() {
            _ if self.is_index => "the index".into(),
            "" => self.name(position),
            heading => format!("column {}", shown(heading)),
        }
    }

    /// Whether the column has numbers, and at least as many as it has cells of text. A stray word
    /// must not get a column left out: it is reported as an error when the column is parsed.
    pub(crate) fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.texts
    }

    pub(super) fn is_text(&self) -> bool {
        self.texts > self.numbers
    }

    pub(super) fn is_empty(&self) -> bool {
        self.numbers + self.texts == 0
    }

    /// Whether the column has neither heading nor content, as when each line ends in a delimiter.
    pub(super) fn is_empty_and_unnamed(&self) -> bool {
        self.is_empty() && self.heading.is_empty()
    }

    /// Each cell as a whole number, if it is written as one.
    pub(super) fn whole_numbers(&self) -> impl Iterator<Item = Option<i64>> + Clone {
        (0..self.len()).map(|row| match &self.cells {
            Cells::Numbers(values) => (values[row].fract() == 0.0).then_some(values[row] as i64),
            Cells::Text { .. } => self.cell(row).parse().ok(),
        })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.whole_numbers().all(|whole| whole.is_some())
    }

    /// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
    pub(crate) fn counts_rows(&self) -> bool {
        [0, 1]
            .into_iter()
            .any(|first| self.whole_numbers().zip(first..).all(|(cell, count)| cell == Some(count)))
    }

    /// Whether the cells count the rows, under a heading that says so.
    pub(super) fn is_row_counter(&self) -> bool {
        heading::names_counter(&self.heading) && self.counts_rows()
    }

    /// Whether all cells are filled and differ from each other.
    pub(super) fn is_distinct(&self) -> bool {
        *self.is_distinct.get_or_init(|| {
            let mut seen = HashSet::new();
            self.cells().all(|cell| !cell.is_empty() && seen.insert(cell))
        })
    }

    /// Whether the cells are several distinct whole numbers, none of them negative.
    pub(super) fn may_be_numeric_ids(&self) -> bool {
        self.len() > 1 && self.whole_numbers().all(|whole| whole >= Some(0)) && self.is_distinct()
    }

    /// Whether the column is declared to hold ids: by a heading such as `sensor_id`, or by being an
    /// index. An unnamed index of numbers does not count, since it may be left over from sorting or
    /// filtering.
    pub(super) fn is_declared_ids(&self) -> bool {
        heading::names_ids(&self.heading)
            || (self.is_index && (self.is_text() || !self.heading.is_empty()))
    }
}
