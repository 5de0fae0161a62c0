//! Finds the key: the column whose cells are the graph's ids.
//!
//! The cells of each column are looked up among the ids, and the matches are counted. A column is a
//! *complete* key if it names every vertex exactly once. Headings rank such columns, and show
//! whether an incomplete column was meant as the key.
//!
//! Graphs whose ids are small numbers, such as 1 to N, need extra care: row numbers, ranks, hours
//! and counts match those by chance. So they need stronger evidence, or cause a warning.

use std::collections::HashSet;

use crate::error::{Result, refuse};
use crate::ids::first_number;
use crate::table::{Column, ID_FLAG, NO_ID_COLUMN, Part, Sheet};
use crate::text::heading;
use crate::{Ids, Reader};

/// The number of rows that are sampled to decide whether a column is worth looking up in full.
const SAMPLE_ROWS: usize = 200;

/// How a column's cells match the graph's ids.
#[derive(Clone, Copy, Default)]
struct Matches {
    /// The number of cells that are ids.
    cells: usize,
    /// The number of different vertices that they name.
    vertices: usize,
}

impl Matches {
    fn of(column: &Column, ids: &Ids, find: &dyn Fn(&str) -> Option<usize>) -> Self {
        // Looking up every cell is slow, so a numeric column is skipped if a sample shows that it
        // holds measurements: it repeats itself too much, or has fractions and no id.
        if column.is_numeric() && !column.is_declared_ids() {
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
pub(super) struct KeySearch<'a> {
    sheet: &'a Sheet,
    ids: &'a Ids,
    /// The positions of the columns that may be the key.
    free: Vec<usize>,
    /// The fewest columns of values that must be left.
    least_values: usize,
    /// The matches of each column of the sheet.
    matches: Vec<Matches>,
}

impl<'a> KeySearch<'a> {
    /// Counts each column's matches. The `reserved` columns are never guessed to be the key, since
    /// they are known to hold values.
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

    fn column(&self, position: usize) -> &Column {
        &self.sheet.columns[position]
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

    /// The key of a long table, if there is one: a column that is mostly ids, and has at least 1.5
    /// rows for each vertex that it names. If the user named the time, the ids need not repeat.
    pub(super) fn repeating_key(&self, reader: &Reader) -> Option<usize> {
        let rows = self.sheet.row_count();
        let user_named_time = !reader.time_columns.is_empty();
        let repeats = |&position: &usize| {
            let Matches { cells, vertices } = self.matches[position];
            2 * cells > rows && (user_named_time || 2 * cells >= 3 * vertices)
        };
        if let Some(name) = &reader.id_column {
            let mut found = self.sheet.find(ID_FLAG, std::slice::from_ref(name)).ok()?;
            return found.pop().filter(repeats);
        }
        // A column with a different vertex in every row shows that the table is not long.
        let names_each_row = |position: usize| {
            self.matches[position].vertices == rows && !self.column(position).is_row_counter()
        };
        if !user_named_time && self.free().any(names_each_row) {
            return None;
        }
        // Hours and counts are small whole numbers that repeat too, so more evidence is needed.
        let is_plausible = |&position: &usize| {
            let column = self.column(position);
            let covers_graph =
                rows > self.ids.count() && 2 * self.matches[position].vertices > self.ids.count();
            Part::named_by(&column.heading).is_none()
                && (column.is_text() || column.is_declared_ids() || covers_graph)
        };
        let rank = |&position: &usize| {
            (self.column(position).is_declared_ids(), self.matches[position].vertices)
        };
        // `max_by_key` returns the last of equals, so reversing lets the leftmost column win.
        self.free().rev().filter(repeats).filter(is_plausible).max_by_key(rank)
    }

    /// The key of a table with a row for each vertex: the user's column, or else a complete key, or
    /// else a partial one. `None` means that the rows are in vertex order.
    ///
    /// One `--id-column` serves all the tables of a run. Unless this table `is_signal`, the flag
    /// may be meant for another table, and is ignored if it does not fit this one.
    pub(super) fn choose(&self, is_signal: bool, reader: &mut Reader) -> Result<Option<usize>> {
        let complete_keys = self.complete_keys();
        if let Some(name) = &reader.id_column {
            // Another table may have a key of its own, such as a chain's column `vertex`.
            let has_own_key = !is_signal
                && complete_keys.iter().any(|&position| self.column(position).is_declared_ids());
            match self.sheet.find(ID_FLAG, std::slice::from_ref(name)).map(|found| found[0]) {
                Ok(position)
                    if !has_own_key || self.sheet.heading(position).eq_ignore_ascii_case(name) =>
                {
                    return Ok(Some(position));
                }
                Err(_) if name == NO_ID_COLUMN && !has_own_key => return Ok(None),
                Err(error) if is_signal => return Err(error),
                _ => {}
            }
        }
        let Some(&key) = complete_keys.first() else { return self.partial_key(reader) };
        let is_declared_ids = self.column(key).is_declared_ids();
        // A column that is declared to hold ids, but has mistakes, wins over one that is complete
        // by chance. The mistakes are then reported.
        let is_faulty = |&position: &usize| {
            let column = self.column(position);
            column.is_declared_ids() && self.names_most(position, 0.5) && !column.counts_rows()
        };
        if !is_declared_ids && let Some(faulty) = self.free().find(is_faulty) {
            return Ok(Some(faulty));
        }
        if let Some(&other) = complete_keys[1..].iter().find(|&&other| !self.agree(key, other)) {
            let [key, other] = [key, other].map(|position| self.sheet.describe(position));
            refuse!(
                "both {key} and {other} list the graph's ids, in different orders; choose with {ID_FLAG}"
            );
        }
        // If the ids are small numbers, a column of ranks or steps may match them by chance.
        let is_meant = is_declared_ids || self.is_counter(key) || self.column(key).is_index;
        if !is_meant && self.ids.are_small_numbers() {
            reader.notice(format!(
                "{} lists the graph's ids, so it was used to match the rows; {ID_FLAG} {NO_ID_COLUMN} reads it as values",
                self.sheet.describe(key)
            ));
        }
        Ok(Some(key))
    }

    fn is_counter(&self, position: usize) -> bool {
        self.sheet.header.is_some() && self.column(position).is_row_counter()
    }

    /// Whether the column names more than this `share` of the vertices, or of the rows if those are
    /// fewer.
    fn names_most(&self, position: usize, share: f64) -> bool {
        self.matches[position].vertices as f64
            > share * self.sheet.row_count().min(self.ids.count()) as f64
    }

    /// Whether enough columns are left for the values if this one is the key.
    fn can_be_spared(&self, position: usize) -> bool {
        let holds_values = |&other: &usize| {
            let is_index = self.column(other).is_index
                || (self.is_counter(other) && heading::is_blank(self.sheet.heading(other)));
            other != position && self.column(other).is_numeric() && !is_index
        };
        !self.column(position).is_numeric()
            || self.column(position).is_declared_ids()
            || (0..self.sheet.width()).filter(holds_values).take(self.least_values).count()
                == self.least_values
    }

    /// The complete keys of the highest rank. The heading `vertex`, which our writers use, ranks
    /// first. Then come the columns that are declared to hold ids, and a mere row counter comes
    /// last.
    fn complete_keys(&self) -> Vec<usize> {
        let count = self.ids.count();
        let is_complete = |&position: &usize| {
            let Matches { cells, vertices } = self.matches[position];
            count > 0 && cells == count && vertices == count && self.can_be_spared(position)
        };
        let rank = |position: usize| {
            let column = self.column(position);
            (column.heading == "vertex", column.is_declared_ids(), !self.is_counter(position))
        };
        let mut positions: Vec<usize> = self.free().filter(is_complete).collect();
        let best = positions.iter().map(|&position| rank(position)).max();
        positions.retain(|&position| Some(rank(position)) == best);
        positions
    }

    /// Looks for a column that was meant as the key, although it is not complete. Ignoring it would
    /// put the rows in an order that nobody intended.
    ///
    /// If a column comes close, it is returned, and joining the rows deals with the mismatches. If
    /// a column clearly labels the rows, but not with the graph's ids, that is an error. Otherwise
    /// the result is `None`.
    fn partial_key(&self, reader: &mut Reader) -> Result<Option<usize>> {
        let are_small = self.ids.are_small_numbers();
        let comes_close = |&position: &usize| {
            let column = self.column(position);
            if column.is_declared_ids() || column.is_index {
                return self.matches[position].vertices > 0
                    && (self.names_most(position, 0.5) || column.is_distinct());
            }
            // Measurements often match small ids by chance, so nine in ten must then match.
            self.names_most(position, if are_small { 0.899 } else { 0.5 })
                && !column.counts_rows()
                && self.can_be_spared(position)
        };
        let close = self.free().rev().filter(comes_close);
        let closest = close.max_by_key(|&position| self.matches[position].vertices);
        if closest.is_some() {
            return Ok(closest);
        }

        // No column comes close. Look for one that labels the rows with other names.
        let is_bare_counter = |&position: &usize| {
            self.is_counter(position) && !self.column(position).is_declared_ids()
        };
        let leading = self.free().find(|position| !is_bare_counter(position));
        let has_counter = self.free().any(|position| is_bare_counter(&position));
        let names_rows = |&position: &usize| {
            let column = self.column(position);
            let is_label = !column.is_numeric() && !heading::names_remarks(&column.heading);
            let is_above_index =
                self.sheet.header.is_some() && position == 0 && heading::is_blank(&column.heading);
            let is_leading = Some(position) == leading;
            let is_named = column.is_declared_ids() || (is_leading && (is_label || is_above_index));
            // Small ids may be mere positions, as in a matrix. Other names then do not contradict
            // vertex order, if the rows are numbered too or the names do not come first.
            let is_in_order = are_small && (!is_leading || has_counter);
            column.is_index
                || (is_named && self.sheet.width() > 1 && column.is_distinct() && !is_in_order)
        };
        let Some(position) = self.free().find(names_rows) else { return Ok(None) };
        let column = self.column(position);
        if column.is_index && first_number(self.ids).is_some() {
            reader.notice("the graph's vertices have no names for the index to match, so the rows were taken in vertex order");
            return Ok(None);
        }
        let find = self.ids.finder();
        let row = column.cells().position(|cell| find(&cell).is_none()).unwrap_or(0);
        refuse!(line self.sheet.lines[row]; "{}, which is in {}; {ID_FLAG} NAME chooses another column of ids, and {ID_FLAG} {NO_ID_COLUMN} takes the rows in vertex order", self.ids.unknown_id_message(&column.cell(row)), self.sheet.describe(position))
    }
}
