//! Which column holds the ids.

use std::collections::HashSet;

use super::{Column, Sheet};
use crate::error::{Result, refuse};
use crate::ids::first_number;
use crate::text::heading;
use crate::{Ids, Reader, time};

pub(super) const ID_FLAG: &str = "--id-column";
/// The name that stands for no column: the rows are in vertex order.
const NO_ID_COLUMN: &str = "none";
/// The rows that tell whether a column is worth looking up at all.
const SAMPLE_ROWS: usize = 200;

/// How a column's cells match the graph's ids.
#[derive(Clone, Copy, Default)]
struct Matches {
    /// The cells that are ids.
    cells: usize,
    /// The vertices that they name.
    vertices: usize,
}

impl Matches {
    fn of(column: &Column, ids: &Ids, find: &dyn Fn(&str) -> Option<usize>) -> Self {
        // Looking an id up costs more than reading a number, so measurements are spared it.
        if column.is_numeric() && !column.is_called_ids() {
            let sample: Vec<_> = column.cells().take(SAMPLE_ROWS).collect();
            let has_fractions = sample.iter().any(|cell| cell.contains('.'));
            let may_repeat = column.len() > ids.count();
            let is_varied = 2 * sample.iter().collect::<HashSet<_>>().len() > sample.len();
            if !(is_varied || may_repeat)
                || (has_fractions && sample.iter().all(|cell| find(cell).is_none()))
            {
                return Self::default();
            }
        }
        let mut is_named = vec![false; ids.count()];
        let mut matches = Self::default();
        for vertex in column.cells().filter_map(|cell| find(&cell)) {
            matches.cells += 1;
            matches.vertices += usize::from(!is_named[vertex]);
            is_named[vertex] = true;
        }
        matches
    }
}

/// The search for the column that joins a table's rows to a graph.
pub(super) struct Search<'a> {
    sheet: &'a Sheet,
    ids: &'a Ids,
    /// The columns that may be the key.
    free: Vec<usize>,
    /// The fewest columns of values that must be left.
    least_values: usize,
    matches: Vec<Matches>,
}

impl<'a> Search<'a> {
    /// The `reserved` columns hold values, even if these look like ids.
    pub(super) fn new(
        sheet: &'a Sheet,
        ids: &'a Ids,
        reserved: &[usize],
        least_values: usize,
    ) -> Self {
        let find = ids.finder();
        let matches = sheet.columns.iter().map(|column| Matches::of(column, ids, &find)).collect();
        let free = (0..sheet.width()).filter(|column| !reserved.contains(column)).collect();
        Self { sheet, ids, free, least_values, matches }
    }

    fn column(&self, place: usize) -> &Column {
        &self.sheet.columns[place]
    }

    fn free(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.free.iter().copied()
    }

    /// Whether both columns give each row the same vertex.
    pub(super) fn agree(&self, one: usize, other: usize) -> bool {
        let find = self.ids.finder();
        let mut pairs = self.column(one).cells().zip(self.column(other).cells());
        self.matches[one].cells > 0 && pairs.all(|(one, other)| find(&one) == find(&other))
    }

    /// The column that names each vertex again and again, as in a row for each vertex and time.
    pub(super) fn repeated(&self, reader: &Reader) -> Option<usize> {
        let rows = self.sheet.row_count();
        let is_told = !reader.time_columns.is_empty();
        let repeats = |&place: &usize| {
            let Matches { cells, vertices } = self.matches[place];
            2 * cells > rows && (is_told || 2 * cells >= 3 * vertices)
        };
        if let Some(name) = &reader.id_column {
            return self
                .sheet
                .find(ID_FLAG, std::slice::from_ref(name))
                .ok()?
                .pop()
                .filter(repeats);
        }
        let names_each_row = |place: usize| {
            self.matches[place].vertices == rows && !self.column(place).is_row_counter()
        };
        if !is_told && self.free().any(names_each_row) {
            return None;
        }
        // Hours and counts are small whole numbers too.
        let is_plausible = |&place: &usize| {
            let column = self.column(place);
            let covers_graph =
                rows > self.ids.count() && 2 * self.matches[place].vertices > self.ids.count();
            time::Part::named_by(&column.heading).is_none()
                && (column.is_text() || column.is_called_ids() || covers_graph)
        };
        let rank =
            |&place: &usize| (self.column(place).is_called_ids(), self.matches[place].vertices);
        self.free().rev().filter(repeats).filter(is_plausible).max_by_key(rank)
    }

    /// The user's column; else the one that lists every id; else one that was meant to. `None` leaves
    /// the rows in vertex order. Unless `is_signal`, the user's column may be meant for another table.
    pub(super) fn choose(&self, is_signal: bool, reader: &mut Reader) -> Result<Option<usize>> {
        let complete = self.complete();
        if let Some(name) = &reader.id_column {
            // A table beside the signal may have a key of its own, as a chain's `vertex` is.
            let has_own =
                !is_signal && complete.iter().any(|&place| self.column(place).is_called_ids());
            match self.sheet.find(ID_FLAG, std::slice::from_ref(name)).map(|found| found[0]) {
                Ok(place) if !has_own || self.sheet.heading(place).eq_ignore_ascii_case(name) => {
                    return Ok(Some(place));
                }
                Err(_) if name == NO_ID_COLUMN && !has_own => return Ok(None),
                Err(error) if is_signal => return Err(error),
                _ => {}
            }
        }
        let Some(&key) = complete.first() else { return self.incomplete(reader) };
        let is_called_ids = self.column(key).is_called_ids();
        // Values that happen to be the ids do not stand in for a faulty column that is called ids.
        let is_faulty = |&place: &usize| {
            let column = self.column(place);
            column.is_called_ids() && self.names_most(place, 0.5) && !column.counts_rows()
        };
        if let Some(faulty) = self.free().find(is_faulty).filter(|_| !is_called_ids) {
            return Ok(Some(faulty));
        }
        if let Some(&other) = complete[1..].iter().find(|&&other| !self.agree(key, other)) {
            let [key, other] = [key, other].map(|place| self.sheet.describe(place));
            refuse!(
                "both {key} and {other} list the graph's ids, in different orders; choose with {ID_FLAG}"
            );
        }
        // Among small numbers, a column of ranks or steps may be the ids by chance.
        if self.ids.are_small_numbers()
            && !is_called_ids
            && !self.is_counter(key)
            && !self.column(key).is_index
        {
            reader.notice(format!(
                "{} lists the graph's ids, so it was used to match the rows; {ID_FLAG} {NO_ID_COLUMN} reads it as values",
                self.sheet.describe(key)
            ));
        }
        Ok(Some(key))
    }

    fn is_counter(&self, place: usize) -> bool {
        self.sheet.header.is_some() && self.column(place).is_row_counter()
    }

    /// Whether the column names over this `share` of the vertices that it could.
    fn names_most(&self, place: usize, share: f64) -> bool {
        self.matches[place].vertices as f64
            > share * self.sheet.row_count().min(self.ids.count()) as f64
    }

    /// Whether enough columns are left for the values if this one is the key.
    fn can_be_spared(&self, place: usize) -> bool {
        let holds_values = |&other: &usize| {
            let is_index = self.column(other).is_index
                || (self.is_counter(other) && heading::is_blank(self.sheet.heading(other)));
            other != place && self.column(other).is_numeric() && !is_index
        };
        !self.column(place).is_numeric()
            || self.column(place).is_called_ids()
            || (0..self.sheet.width()).filter(holds_values).take(self.least_values).count()
                == self.least_values
    }

    /// The best of the columns that name each vertex once: those that are called ids go before the
    /// others, and a mere row counter after them.
    fn complete(&self) -> Vec<usize> {
        let count = self.ids.count();
        let is_complete = |&place: &usize| {
            let Matches { cells, vertices } = self.matches[place];
            count > 0 && cells == count && vertices == count && self.can_be_spared(place)
        };
        let rank = |place: usize| {
            (
                self.sheet.heading(place) == "vertex",
                self.column(place).is_called_ids(),
                !self.is_counter(place),
            )
        };
        let mut places: Vec<usize> = self.free().filter(is_complete).collect();
        let best = places.iter().map(|&place| rank(place)).max();
        places.retain(|&place| Some(rank(place)) == best);
        places
    }

    /// No column lists every id. One that was meant to is the key all the same, so that the rows are
    /// not taken in an order that nobody intended.
    fn incomplete(&self, reader: &mut Reader) -> Result<Option<usize>> {
        let are_small = self.ids.are_small_numbers();
        let comes_close = |&place: &usize| {
            let column = self.column(place);
            if column.is_called_ids() || column.is_index {
                return self.matches[place].vertices > 0
                    && (self.names_most(place, 0.5) || column.is_distinct());
            }
            // Measurements are often small whole numbers too.
            self.names_most(place, if are_small { 0.899 } else { 0.5 })
                && !column.counts_rows()
                && self.can_be_spared(place)
        };
        let closest =
            self.free().rev().filter(comes_close).max_by_key(|&place| self.matches[place].vertices);
        if closest.is_some() {
            return Ok(closest);
        }

        let is_bare_counter =
            |&place: &usize| self.is_counter(place) && !self.column(place).is_called_ids();
        let leading = self.free().find(|place| !is_bare_counter(place));
        let has_counter = self.free().any(|place| is_bare_counter(&place));
        let names_rows = |&place: &usize| {
            let column = self.column(place);
            let is_label = !column.is_numeric() && !heading::names_remarks(&column.heading);
            let is_above_index =
                self.sheet.header.is_some() && place == 0 && heading::is_blank(&column.heading);
            let is_leading = Some(place) == leading;
            let is_named = column.is_called_ids() || (is_leading && (is_label || is_above_index));
            // A graph's small numbers may be mere positions, which a row counter then vouches for.
            let is_in_order = are_small && (!is_leading || has_counter);
            column.is_index
                || (is_named && self.sheet.width() > 1 && column.is_distinct() && !is_in_order)
        };
        let Some(place) = self.free().find(names_rows) else { return Ok(None) };
        let column = self.column(place);
        if column.is_index && first_number(self.ids).is_some() {
            reader.notice("the graph's vertices have no names for the index to match, so the rows were taken in vertex order");
            return Ok(None);
        }
        let find = self.ids.finder();
        let row = column.cells().position(|cell| find(&cell).is_none()).unwrap_or(0);
        refuse!(line self.sheet.lines[row]; "{}, which stands in {}; {ID_FLAG} NAME chooses another column of ids, and {ID_FLAG} {NO_ID_COLUMN} takes the rows in vertex order", self.ids.lacks(&column.cell(row)), self.sheet.describe(place))
    }
}

/// The ids of points, which have no graph yet to be matched with. They are the column that is called
/// ids; else the first of distinct words; else one of distinct whole numbers that is no coordinate.
pub(super) fn of_points(
    sheet: &Sheet,
    axes: &[usize],
    reader: &mut Reader,
) -> Result<Option<usize>> {
    match &reader.id_column {
        Some(name) if name == NO_ID_COLUMN => return Ok(None),
        Some(name) => return Ok(sheet.find(ID_FLAG, std::slice::from_ref(name))?.pop()),
        None => {}
    }
    let free = || sheet.columns.iter().enumerate().filter(|(place, _)| !axes.contains(place));
    let called = free().filter(|(_, column)| column.is_called_ids()).min_by_key(|(_, column)| {
        (
            !column.is_distinct(),
            column.heading.to_lowercase().ends_with("name"),
            column.counts_rows(),
        )
    });
    let worded = || {
        free().find(|(_, column)| {
            column.is_text() && column.is_distinct() && !heading::names_remarks(&column.heading)
        })
    };
    if let Some((place, _)) = called.or_else(worded) {
        return Ok(Some(place));
    }

    let is_counter = |column: &Column| sheet.header.is_some() && column.is_row_counter();
    let is_ids = |&(place, column): &(usize, &Column)| {
        if !column.may_be_numeric_ids()
            || is_counter(column)
            || heading::names_quantity(&column.heading)
        {
            return false;
        }
        let mut others = free().filter(|&(other, column)| other != place && !is_counter(column));
        match axes.iter().min() {
            Some(&first_axis) => place < first_axis || are_codes(column),
            None => {
                let is_first = sheet.columns[..place].iter().all(is_counter);
                sheet.width() > 2
                    && (is_first || are_codes(column))
                    && !others.any(|(_, other)| other.is_whole())
            }
        }
    };
    let key = free().find(is_ids).map(|(place, _)| place);
    if let Some(key) = key.filter(|_| axes.is_empty()) {
        reader.notice(format!(
            "{} was taken as ids; {ID_FLAG} {NO_ID_COLUMN} makes it a coordinate",
            sheet.describe(key)
        ));
    }
    Ok(key)
}

/// Codes have a fixed number of digits, as measurements seldom do.
fn are_codes(column: &Column) -> bool {
    let digits = column.cell(0).len();
    digits >= 4 && column.cells().all(|cell| cell.len() == digits)
}
