//! A table with its header found, and a profile of each column.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};

use fgt_transform::chain::internal::memory;

use crate::error::{Result, shown};
use crate::gaps::Gaps;
use crate::text::{Row, Table, heading, is_missing, is_number, is_text};
use crate::{Ids, Reader};

pub(crate) struct Sheet<'a> {
    pub(crate) table: Table<'a>,
    pub(crate) header: Option<Row<'a>>,
    pub(crate) rows: usize,
    pub(super) columns: Vec<Column>,
}

/// What a column's cells are, and how they match the graph's ids.
#[derive(Clone, Default)]
pub(super) struct Column {
    numbers: usize,
    texts: usize,
    /// Whether the cells are 0, 1, 2, … or 1, 2, 3, …
    pub(super) counts_rows: bool,
    /// The cells that are ids.
    hits: usize,
    /// The vertices that they name.
    pub(super) vertices: usize,
    /// A digest of each row's vertex.
    order: DefaultHasher,
}

impl Column {
    /// Whether each of `count` vertices is named exactly once.
    pub(super) fn lists(&self, count: usize) -> bool {
        self.hits == count && self.vertices == count
    }

    /// Whether both columns give each row the same vertex.
    pub(super) fn agrees(&self, other: &Self) -> bool {
        self.hits > 0 && self.order.finish() == other.order.finish()
    }
}

impl<'a> Sheet<'a> {
    pub(crate) fn parse(text: &'a str, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        let mut table = Table::new(text, None)?;
        Self::drop_titles(&mut table, reader);
        Self::new(table, ids, reader)
    }

    /// Drops the titles above a table that is to be joined.
    pub(crate) fn drop_titles(table: &mut Table<'_>, reader: &mut Reader) {
        let is_keyed = |row: &Row<'_>| {
            row.cells.len() >= table.width()
                && row.cells.iter().any(|cell| heading::names_ids(cell))
        };
        // A title may end in such a word too, but then it has no row of text below it.
        let header = table
            .find_header(is_keyed)
            .filter(|&row| table.delimiter != ' ' || row >= table.title_count());
        table.drop_titles(header.unwrap_or_else(|| table.title_count()), reader);
    }

    /// `table` has no titles left.
    pub(crate) fn new(mut table: Table<'a>, ids: &Ids, reader: &mut Reader) -> Result<Self> {
        let find = ids.finder();
        let all_rows = table.row_count()?;
        let one_over = all_rows == ids.count() + 1;
        let has_header = is_header(&table, one_over, &find);
        let header = match has_header {
            true => Some(table.take_header()?),
            false => table.commented_header.take(),
        };
        if let Some(header) = header.as_ref().filter(|header| header.counts_columns()) {
            reader.notice(format!(
                "line {} was taken as a header, since it numbers the columns and is one row too many",
                header.line
            ));
        }
        let width = header.as_ref().map_or_else(|| table.span(), |header| header.span);
        let columns = profile(&table, width, ids.count(), &find, &Gaps::of(reader))?;
        Ok(Self { table, header, rows: all_rows - usize::from(has_header), columns })
    }

    pub(crate) fn width(&self) -> usize {
        self.columns.len()
    }

    /// Empty if there is none.
    pub(crate) fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    /// The column as a message names it.
    pub(crate) fn describe(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => format!("column {}", shown(heading)),
        }
    }

    /// The column that the option `flag` calls `name`.
    pub(crate) fn find(&self, flag: &str, name: &str) -> Result<usize> {
        let headings: Vec<&str> = (0..self.width()).map(|column| self.heading(column)).collect();
        heading::find(flag, name, &headings)
    }

    /// A stray word in a column of numbers is a fault in it, and so is no reason to leave it out.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        let Column { numbers, texts, .. } = self.columns[column];
        numbers > 0 && numbers >= texts
    }

    /// Whether the column is only what a delimiter at the end of each line leaves.
    pub(crate) fn is_void(&self, column: usize) -> bool {
        self.is_empty(column) && self.heading(column).is_empty()
    }

    pub(crate) fn is_empty(&self, column: usize) -> bool {
        self.columns[column].numbers + self.columns[column].texts == 0
    }

    pub(crate) fn counts_rows(&self, column: usize) -> bool {
        self.columns[column].counts_rows
    }

    /// Those of `columns` that hold numbers.
    pub(crate) fn numeric_among(&self, columns: &[usize]) -> impl Iterator<Item = usize> {
        columns.iter().copied().filter(|&column| self.is_numeric(column))
    }

    pub(super) fn has_text(&self) -> bool {
        (0..self.width()).any(|column| !self.is_numeric(column) && !self.is_empty(column))
    }

    /// Whether the first rows all differ in this column.
    pub(crate) fn is_distinct(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        let mut cells = self.table.sample.iter().map(|row| row.cell(column));
        cells.all(|cell| !cell.is_empty() && seen.insert(cell))
    }

    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Row<'a>) -> Result<()>) -> Result<()> {
        self.table.for_each(|row| {
            row.check_width(self.width())?;
            visit(row)
        })
    }
}

/// The first row is a header if it has words above numbers or heads a column of ids; or if it is
/// `one_over` the graph's size, and holds words or pandas' numbering.
fn is_header(table: &Table<'_>, one_over: bool, find: &dyn Fn(&str) -> Option<usize>) -> bool {
    let (first, rest) = (&table.sample[0], &table.sample[1..]);
    let is_mostly = |column: usize, test: &dyn Fn(&str) -> bool| {
        let filled = || rest.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
        2 * filled().filter(|cell| test(cell)).count() > filled().count()
    };
    let is_heading = |(column, cell): (usize, &std::borrow::Cow<'_, str>)| {
        is_text(cell)
            && find(cell).is_none()
            && (heading::names_ids(cell) || rest.is_empty() || is_mostly(column, &is_number))
    };
    let is_index = first.cell(0).is_empty() && rest.iter().all(|row| !row.cell(0).is_empty());
    first.cells.iter().enumerate().any(is_heading)
        || (is_index && (one_over || first.cell(1) == "0"))
        || (one_over && (first.counts_columns() || first.cells.iter().any(|cell| is_text(cell))))
}

/// Profiles all columns in one pass. Each keeps a digest of its rows' vertices, so that two columns
/// of ids can be compared without holding either.
fn profile(
    table: &Table<'_>,
    width: usize,
    vertices: usize,
    find: &dyn Fn(&str) -> Option<usize>,
    gaps: &Gaps,
) -> Result<Vec<Column>> {
    // Looking an id up costs more than reading a number, so columns of measurements are spared it.
    let may_hold_ids = |column: usize| {
        let mut cells = table.sample.iter().map(|row| row.cell(column));
        cells.clone().any(|cell| find(cell).is_some()) || cells.all(|cell| !cell.contains('.'))
    };
    let suspects: Vec<bool> = (0..width).map(may_hold_ids).collect();
    let marks = suspects.iter().filter(|&&suspect| suspect).count() as f64 * vertices as f64;
    memory::ensure(marks, || format!("a table of {width} columns"))?;
    let mut named: Vec<Vec<bool>> =
        suspects.iter().map(|&suspect| vec![false; if suspect { vertices } else { 0 }]).collect();
    let starts: Vec<usize> =
        (0..width).map(|column| usize::from(table.sample[0].cell(column) == "1")).collect();
    let mut columns = vec![Column { counts_rows: true, ..Column::default() }; width];
    let mut index = 0;
    table.for_each(|row| {
        for (place, column) in columns.iter_mut().enumerate() {
            let cell = row.cell(place);
            if !gaps.is_marked(cell) {
                match is_number(cell) {
                    true => column.numbers += 1,
                    false => column.texts += 1,
                }
            }
            column.counts_rows = column.counts_rows && cell.parse() == Ok(starts[place] + index);
            if let Some(vertex) = suspects[place].then(|| find(cell)).flatten() {
                column.hits += 1;
                column.vertices += usize::from(!std::mem::replace(&mut named[place][vertex], true));
                column.order.write_usize(index);
                column.order.write_usize(vertex);
            }
        }
        index += 1;
        Ok(())
    })?;
    Ok(columns)
}
