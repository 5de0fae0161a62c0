//! Joins a table to a graph. Signals, coordinates and chains share this one rule:
//!
//! 1. If the first row lists the graph's ids, each later row is a time step ([`Across`]).
//! 2. Else the column whose cells are the graph's ids is the key, whatever its heading or place.
//! 3. Else the rows are in vertex order.
//!
//! Where two readings differ, or a column comes close to listing the ids, the read stops.

mod across;
mod key;
mod sheet;

use fgt_transform::chain::internal::memory;

pub(crate) use self::across::Across;
pub(crate) use self::key::{ID_FLAG, NO_ID_COLUMN};
pub(crate) use self::sheet::Sheet;
use crate::error::{Result, refuse, shown};
use crate::gaps::{self, Gaps};
use crate::text::{Numbers, Row, heading};
use crate::{Ids, Reader};

const ADD_ADVICE: &str = "--isolated add makes it a vertex without edges";

/// What a table is read for.
pub(crate) struct Purpose<'a> {
    /// Columns that hold values, even if these look like ids.
    pub(crate) reserved: &'a [usize],
    /// The fewest columns of values that make sense.
    pub(crate) least: usize,
    /// Whether [`Reader::id_column`] is meant for this table, and not only for a signal beside it.
    pub(crate) is_signal: bool,
}

/// A table with a row for each vertex.
pub(crate) struct Join<'s, 'a> {
    sheet: &'s Sheet<'a>,
    key: Option<usize>,
    /// The columns that are neither ids nor row numbers.
    pub(crate) columns: Vec<usize>,
}

impl<'s, 'a> Join<'s, 'a> {
    pub(crate) fn new(
        sheet: &'s Sheet<'a>,
        ids: &Ids,
        purpose: &Purpose<'_>,
        reader: &mut Reader,
    ) -> Result<Self> {
        let key = key::choose(sheet, ids, purpose, reader)?;
        if key.is_none() && sheet.rows != ids.count() {
            let hint = match &sheet.header {
                _ if sheet.width() == ids.count() => {
                    "; if each column is a vertex, say so with --vertices-in columns".into()
                }
                Some(header) if sheet.rows + 1 == ids.count() => {
                    format!("; line {} was taken as a header", header.line)
                }
                _ => String::new(),
            };
            refuse!(
                "there are {} rows, but the graph has {} vertices{hint}",
                sheet.rows,
                ids.count()
            );
        }
        let mut columns: Vec<usize> =
            (0..sheet.width()).filter(|&column| Some(column) != key).collect();
        for column in columns.clone() {
            let others = sheet.numeric_among(&columns).filter(|&other| other != column);
            let is_spare = others.take(purpose.least).count() == purpose.least;
            if !purpose.reserved.contains(&column) && is_bookkeeping(sheet, column, key, is_spare) {
                columns.retain(|&other| other != column);
                if !heading::is_blank(sheet.heading(column)) && !sheet.counts_rows(column) {
                    reader.notice(format!("{} was left out as ids", sheet.describe(column)));
                }
            }
        }
        if key.is_none() && (columns.len() < sheet.width() || sheet.has_text()) {
            reader
                .notice("no column holds the graph's ids, so the rows were taken in vertex order");
        }
        Ok(Self { sheet, key, columns })
    }

    /// The key's cells that are no ids of the graph.
    pub(crate) fn strangers(&self, ids: &Ids) -> Result<Vec<String>> {
        let find = ids.finder();
        let mut strangers = Vec::new();
        self.sheet.table.for_each(|row| {
            let id = self.key.map(|key| row.cell(key));
            strangers.extend(id.filter(|id| !id.is_empty() && find(id).is_none()).map(Into::into));
            Ok(())
        })?;
        Ok(strangers)
    }

    /// The numbers in `columns`, row-major and in vertex order. Only a signal has `gaps`.
    pub(crate) fn numbers(
        &self,
        columns: &[usize],
        ids: &Ids,
        strangers: Strangers,
        gaps: Option<&Gaps>,
        reader: &Reader,
    ) -> Result<Vec<f64>> {
        memory::ensure(8.0 * ids.count() as f64 * columns.len() as f64, || {
            format!("a signal of {} columns", columns.len())
        })?;
        let mut numbers = Numbers::new(reader.decimal, self.sheet.table.delimiter);
        let mut values = vec![f64::NAN; ids.count() * columns.len()];
        let may_lack = gaps.is_some_and(|gaps| gaps.are_allowed);
        self.for_each(ids, strangers, may_lack, |vertex, row| {
            for (value, &column) in values[vertex * columns.len()..].iter_mut().zip(columns) {
                let cell = row.cell(column);
                let number = match gaps {
                    Some(gaps) => gaps.read(&mut numbers, cell, row.line),
                    None => numbers.read(cell, row.line),
                };
                *value = number.map_err(|error| error.about(&self.sheet.describe(column)))?;
            }
            Ok(())
        })?;
        numbers.finish()?;
        Ok(values)
    }

    /// Visits each row with its vertex. A vertex must have one row, or may have none if `may_lack`.
    pub(crate) fn for_each(
        &self,
        ids: &Ids,
        strangers: Strangers,
        may_lack: bool,
        mut visit: impl FnMut(usize, &Row<'a>) -> Result<()>,
    ) -> Result<()> {
        let find = ids.finder();
        let count = ids.count();
        let sizes = match self.sheet.rows {
            rows if rows == count => String::new(),
            rows => format!("; there are {rows} rows, but the graph has {count} vertices"),
        };
        let is_complete = self.key.is_some_and(|key| self.sheet.columns[key].lists(count));
        let mut lines = vec![0; count];
        let mut next = 0;
        self.sheet.for_each(|row| {
            let id = self.key.map(|key| row.cell(key));
            let Some(vertex) = id.map_or(Some(next), &find) else {
                let advice = match strangers {
                    Strangers::Skip if is_complete => return Ok(()),
                    Strangers::CanBeAdded if is_complete => ADD_ADVICE,
                    _ => "--id-column NAME|none chooses the column of ids",
                };
                refuse!(line row.line; "{}{sizes}; {advice}", ids.lacks(id.unwrap_or_default()));
            };
            if lines[vertex] != 0 {
                refuse!(line row.line; "vertex {} is repeated from line {}{sizes}", shown(&ids.get(vertex)), lines[vertex]);
            }
            lines[vertex] = row.line;
            next += 1;
            visit(vertex, row)
        })?;
        match lines.iter().position(|&line| line == 0) {
            Some(vertex) if !may_lack => {
                let advice = if let Strangers::CanBeAdded = strangers {
                    format!("; {}", gaps::ADVICE)
                } else {
                    String::new()
                };
                refuse!("vertex {} has no row{sizes}{advice}", shown(&ids.get(vertex)))
            }
            _ => Ok(()),
        }
    }
}

/// What becomes of rows for vertices that the graph lacks.
#[derive(Clone, Copy)]
pub(crate) enum Strangers {
    Refuse,
    /// Refused, with the flag that adds them.
    CanBeAdded,
    Skip,
}

/// Whether `column` only numbers or names the rows. `is_spare` tells that others hold the values.
fn is_bookkeeping(sheet: &Sheet<'_>, column: usize, key: Option<usize>, is_spare: bool) -> bool {
    let heading = sheet.heading(column);
    let profile = &sheet.columns[column];
    let precedes_key = key.is_some_and(|key| column < key);
    let is_index = sheet.header.is_some()
        && (0..=column).all(|earlier| heading::is_blank(sheet.heading(earlier)));
    let is_counter = match sheet.header.is_some() && heading::names_counter(heading) {
        true => profile.counts_rows || (precedes_key && sheet.is_distinct(column)),
        false => profile.counts_rows && precedes_key,
    };
    let is_other_id = heading::names_ids(heading)
        && key.map_or_else(|| sheet.is_distinct(column), |key| profile.agrees(&sheet.columns[key]));
    is_index || (is_spare && (is_counter || is_other_id))
}
