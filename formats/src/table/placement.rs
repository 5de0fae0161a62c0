//! Where each cell of a table belongs among the values on the vertices.

use fgt_transform::chain::internal::memory;

use super::key::ID_FLAG;
use super::wide::vertex_of;
use super::{Layout, Roles, SIGNAL_FLAG, Sheet, steps};
use crate::error::{Result, refuse, shown};
use crate::gaps::{self, Gaps};
use crate::text::{Numbers, heading};
use crate::time::{self, Entry, Steps};
use crate::{Decimal, Ids, Reader};

const ADD_ADVICE: &str = "--isolated add makes it a vertex without edges";

/// What becomes of a row whose id the graph lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unknown {
    Refuse,
    /// It is refused, with the flag that adds its vertex.
    CanBeAdded,
    Skip,
}

/// The cell in a row and a column belongs at the sum of their offsets, in an array that has a row for
/// each vertex. That one form serves every layout.
pub(crate) struct Placement {
    /// The rows that are used, each with its offset.
    pub(crate) rows: Vec<(usize, usize)>,
    /// The same for the columns.
    pub(crate) columns: Vec<(usize, usize)>,
    /// The array's length.
    size: usize,
    /// Whether two cells may belong at one place.
    may_overlap: bool,
}

impl Roles {
    /// The ids that the table has and the graph lacks.
    pub(crate) fn unknown_ids(&self, sheet: &Sheet, ids: &Ids) -> Result<Vec<String>> {
        let find = ids.finder();
        let all: Vec<String> = match (self.layout, self.key) {
            (Layout::Wide, _) => {
                self.values.iter().map(|&place| sheet.heading(place).into()).collect()
            }
            (_, Some(key)) => sheet.columns[key]
                .cells()
                .take(self.data_rows(sheet, ids))
                .map(Into::into)
                .collect(),
            (_, None) => Vec::new(),
        };
        let is_known = |id: &str| {
            if self.layout == Layout::Wide { vertex_of(id, &find) } else { find(id) }.is_some()
        };
        let (known, unknown): (Vec<String>, Vec<String>) =
            all.into_iter().filter(|id| !id.is_empty()).partition(|id| is_known(id));
        let find_in_any_case = ids.caseless_finder();
        if let Some(id) =
            unknown.iter().find(|id| known.is_empty() && find_in_any_case(id).is_some())
        {
            refuse!("{}", ids.lacks(id));
        }
        Ok(unknown)
    }

    /// The number of rows without a last one of totals.
    fn data_rows(&self, sheet: &Sheet, ids: &Ids) -> usize {
        let last = sheet.row_count() - 1;
        let is_total = |&place: &usize| {
            let cell = sheet.columns[place].cell(last);
            heading::names_total(&cell) && ids.finder()(&cell).is_none()
        };
        // Under dates, a word without digits is a total in any language.
        let is_below_dates = |&place: &usize| {
            let column = &sheet.columns[place];
            time::is_time(&column.cell(last - 1))
                && !column.cell(last).contains(|letter: char| letter.is_ascii_digit())
        };
        let has_totals = last > 0
            && (self.key.iter().chain(&self.time).any(is_total)
                || self.time.first().is_some_and(is_below_dates));
        sheet.row_count() - usize::from(has_totals)
    }

    /// The same, with a notice if there is such a row.
    fn skip_totals(&self, sheet: &Sheet, ids: &Ids, reader: &mut Reader) -> usize {
        let rows = self.data_rows(sheet, ids);
        if let Some(line) = sheet.lines.get(rows) {
            let labels =
                self.key.iter().chain(&self.time).map(|&place| sheet.columns[place].cell(rows));
            let label = labels.collect::<Vec<_>>().join(" ");
            reader.notice(format!(
                "the last row, {} on line {line}, was left out as totals",
                shown(label.trim())
            ));
        }
        rows
    }

    /// Each row that belongs to a vertex, with it. A vertex must have a row unless it `may_lack` one.
    pub(crate) fn vertices(
        &self,
        sheet: &Sheet,
        ids: &Ids,
        unknown: Unknown,
        may_lack: bool,
        reader: &mut Reader,
    ) -> Result<Vec<(usize, usize)>> {
        let (rows, count) = (self.skip_totals(sheet, ids, reader), ids.count());
        let sizes = format!("there are {rows} rows, but the graph has {count} vertices");
        let Some(key) = self.key else {
            return match sheet.header {
                _ if rows == count => Ok((0..rows).zip(0..).collect()),
                _ if sheet.width() == count => refuse!(
                    "{sizes}; if each column is a vertex, say so with --vertices-in columns"
                ),
                Some(line @ 1..) if rows + 1 == count => refuse!(
                    "{sizes}; line {line} was taken as a header, which --signal-header no undoes"
                ),
                _ => refuse!("{sizes}"),
            };
        };
        let sizes = if rows == count || self.layout == Layout::Long {
            String::new()
        } else {
            format!("; {sizes}")
        };
        let find = ids.finder();
        let mut lines = vec![None; count];
        let mut found = Vec::new();
        let mut first_unknown = None;
        for (row, id) in sheet.columns[key].cells().enumerate().take(rows) {
            let Some(vertex) = find(&id) else {
                first_unknown.get_or_insert((row, id));
                continue;
            };
            if let Some(line) =
                lines[vertex].replace(sheet.lines[row]).filter(|_| self.layout == Layout::Rows)
            {
                let advice = if unknown == Unknown::CanBeAdded {
                    format!("; if rows are time steps, name the time with {}", steps::TIME_FLAG)
                } else {
                    String::new()
                };
                refuse!(line sheet.lines[row]; "vertex {} is repeated from line {line}{sizes}{advice}", shown(&id));
            }
            found.push((row, vertex));
        }
        let lacking = lines.iter().position(Option::is_none);
        match (first_unknown, unknown) {
            (None, _) => {}
            (Some(_), Unknown::Skip) if lacking.is_none() => {
                reader.notice(format!(
                    "rows for vertices that the graph lacks were left out ({})",
                    rows - count
                ));
            }
            (Some((row, id)), Unknown::CanBeAdded) if lacking.is_none() => {
                refuse!(line sheet.lines[row]; "{}{sizes}; {ADD_ADVICE}", ids.lacks(&id))
            }
            (Some((row, id)), _) => {
                refuse!(line sheet.lines[row]; "{}{sizes}; {ID_FLAG} NAME|none chooses the column of ids", ids.lacks(&id))
            }
        }
        if let Some(vertex) = lacking.filter(|_| !may_lack) {
            let advice = if unknown == Unknown::CanBeAdded {
                format!("; {}", gaps::ADVICE)
            } else {
                String::new()
            };
            refuse!("vertex {} has no row{sizes}{advice}", shown(&ids.get(vertex)));
        }
        Ok(found)
    }

    /// Each column of a wide table, with its vertex.
    fn vertex_columns(
        &self,
        sheet: &Sheet,
        ids: &Ids,
        may_lack: bool,
    ) -> Result<Vec<(usize, usize)>> {
        let Some(line) = sheet.header else {
            return Ok(self.values.iter().copied().zip(0..).collect());
        };
        let find = ids.finder();
        let mut has_column = vec![false; ids.count()];
        let mut found = Vec::new();
        for &place in &self.values {
            let heading = sheet.heading(place);
            let Some(vertex) = vertex_of(heading, &find) else {
                let advice = if ids.caseless_finder()(heading).is_some() {
                    String::new()
                } else {
                    format!("; {ADD_ADVICE}")
                };
                refuse!(line line; "{}{advice}", ids.lacks(heading));
            };
            if std::mem::replace(&mut has_column[vertex], true) {
                refuse!(line line; "vertex {} heads two columns", shown(heading));
            }
            found.push((place, vertex));
        }
        if let Some(vertex) = has_column.iter().position(|&has| !has).filter(|_| !may_lack) {
            refuse!(line line; "vertex {} has no column; {}", shown(&ids.get(vertex)), gaps::ADVICE);
        }
        Ok(found)
    }
}

impl Placement {
    /// For a table whose `rows` each have a vertex among `count`, and whose `columns` are its channels.
    pub(crate) fn of_rows(rows: &[(usize, usize)], columns: &[usize], count: usize) -> Self {
        Self {
            rows: rows.iter().map(|&(row, vertex)| (row, vertex * columns.len())).collect(),
            columns: columns.iter().copied().zip(0..).collect(),
            size: count * columns.len(),
            may_overlap: false,
        }
    }

    /// For a signal in any layout, with its channels.
    pub(crate) fn of_signal(
        sheet: &Sheet,
        roles: &Roles,
        ids: &Ids,
        reader: &mut Reader,
    ) -> Result<(Self, Steps)> {
        let may_lack = reader.allows_gaps;
        let labels = steps::labels(sheet, &roles.time, reader);
        let entry = |row: usize, series: usize| Entry {
            label: &labels[row],
            line: sheet.lines[row],
            series,
        };
        let (rows, columns, steps);
        match roles.layout {
            Layout::Rows => {
                let vertices = roles.vertices(sheet, ids, Unknown::CanBeAdded, may_lack, reader)?;
                let heading = |&place: &usize| Entry {
                    label: sheet.heading(place),
                    line: sheet.header.unwrap_or(0),
                    series: 0,
                };
                steps = Steps::new(
                    &roles.values.iter().map(heading).collect::<Vec<_>>(),
                    false,
                    reader,
                )?;
                rows =
                    vertices.iter().map(|&(row, vertex)| (row, vertex * steps.count())).collect();
                columns =
                    roles.values.iter().copied().zip(steps.channels.iter().copied()).collect();
            }
            Layout::Wide => {
                let vertices = roles.vertex_columns(sheet, ids, may_lack)?;
                let chosen = match &reader.signal_columns[..] {
                    [] => (0..roles.skip_totals(sheet, ids, reader)).collect(),
                    names => rows_called(names, &labels)?,
                };
                steps = Steps::new(
                    &chosen.iter().map(|&row| entry(row, 0)).collect::<Vec<_>>(),
                    false,
                    reader,
                )?;
                rows = chosen.into_iter().zip(steps.channels.iter().copied()).collect();
                columns = vertices
                    .iter()
                    .map(|&(place, vertex)| (place, vertex * steps.count()))
                    .collect();
            }
            Layout::Long => {
                let vertices = roles.vertices(sheet, ids, Unknown::CanBeAdded, may_lack, reader)?;
                let entries: Vec<Entry<'_>> =
                    vertices.iter().map(|&(row, vertex)| entry(row, vertex)).collect();
                steps = Steps::new(&entries, true, reader)?;
                let offset = |(&(row, vertex), channel): (&(usize, usize), &usize)| {
                    (row, vertex * steps.count() + channel)
                };
                rows = vertices.iter().zip(&steps.channels).map(offset).collect();
                columns = vec![(roles.values[0], 0)];
            }
        }
        let size = ids.count().saturating_mul(steps.count());
        let may_overlap = steps.channels.len() > steps.given.len();
        Ok((Self { rows, columns, size, may_overlap }, steps))
    }

    /// The numbers in their places, with NaN where no cell belongs, and their decimal mark. Cells for
    /// one place must agree.
    pub(crate) fn numbers(
        &self,
        sheet: &Sheet,
        gaps: &Gaps,
        reader: &Reader,
    ) -> Result<(Vec<f64>, Decimal)> {
        memory::ensure(8.0 * self.size as f64, || format!("a signal of {} values", self.size))?;
        let mut numbers = Numbers::new(reader.decimal, sheet.delimiter);
        let mut values = vec![f64::NAN; self.size];
        for &(row, row_offset) in &self.rows {
            let line = sheet.lines[row];
            for &(place, column_offset) in &self.columns {
                let value = sheet.columns[place].number(row, &mut numbers, gaps, line);
                let value = value.map_err(|error| error.about(&sheet.describe(place)))?;
                let index = row_offset + column_offset;
                if self.may_overlap && !values[index].is_nan() {
                    if !value.is_nan() && value != values[index] {
                        let other = self.first_line(sheet, index);
                        refuse!(line line; "{} has {value}, but line {other} has {} for the same vertex and time; remove one, or name all columns of the time with {}", sheet.describe(place), values[index], steps::TIME_FLAG);
                    }
                    continue;
                }
                values[index] = value;
            }
        }
        let decimal = numbers.decimal();
        numbers.finish()?;
        Ok((values, decimal))
    }

    /// The line of the first cell that belongs at `index`.
    fn first_line(&self, sheet: &Sheet, index: usize) -> usize {
        let holds =
            |row: &&(usize, usize)| self.columns.iter().any(|column| row.1 + column.1 == index);
        self.rows.iter().find(holds).map_or(0, |row| sheet.lines[row.0])
    }
}

/// The rows of a wide table that the user calls `names`. Those without a label have the usual names.
fn rows_called(names: &[String], labels: &[String]) -> Result<Vec<usize>> {
    let labels = crate::signal::with_default_names(labels.to_vec());
    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    names.iter().map(|name| heading::find(SIGNAL_FLAG, name, &labels)).collect()
}
