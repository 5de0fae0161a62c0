//! Matches a table's rows to the graph's vertices, or its columns if the table is wide.
//!
//! Ids that are unknown, repeated or absent are reported here.

use super::header::vertex_of;
use super::{ID_FLAG, Layout, Roles, Sheet, TIME_FLAG};
use crate::error::{Result, refuse, shown};
use crate::text::heading;
use crate::{Ids, Reader, gaps, time};

const ADD_ADVICE: &str = "--isolated add makes it a vertex without edges";

/// What becomes of a row whose id the graph lacks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum UnknownIds {
    /// It is an error.
    Refuse,
    /// It is an error whose message suggests `--isolated add`. Signals use this, so other messages
    /// then suggest a signal's flags too.
    CanBeAdded,
    /// It is left out with a notice, provided that every vertex has a row.
    Skip,
}

impl Roles {
    /// The ids that the table has and the graph lacks.
    pub(crate) fn unknown_ids(&self, sheet: &Sheet, ids: &Ids) -> Result<Vec<String>> {
        let find = ids.finder();
        let all: Vec<String> = match (self.layout, self.key) {
            (Layout::Wide, _) => {
                self.values.iter().map(|&position| sheet.heading(position).into()).collect()
            }
            (_, Some(key)) => sheet.columns[key]
                .cells()
                .take(self.data_rows(sheet, ids))
                .map(Into::into)
                .collect(),
            (_, None) => Vec::new(),
        };
        let is_known = |id: &str| match self.layout {
            Layout::Wide => vertex_of(id, &find).is_some(),
            _ => find(id).is_some(),
        };
        let (known, unknown): (Vec<String>, Vec<String>) =
            all.into_iter().filter(|id| !id.is_empty()).partition(|id| is_known(id));
        let find_in_any_case = ids.caseless_finder();
        // If no id matches, but one does in another case, these are not new vertices.
        if known.is_empty()
            && let Some(id) = unknown.iter().find(|id| find_in_any_case(id).is_some())
        {
            refuse!("{}", ids.unknown_id_message(id));
        }
        Ok(unknown)
    }

    /// The number of rows, not counting a last row of totals.
    fn data_rows(&self, sheet: &Sheet, ids: &Ids) -> usize {
        let last = sheet.row_count() - 1;
        let is_total = |&position: &usize| {
            let cell = sheet.columns[position].cell(last);
            heading::names_total(&cell) && ids.finder()(&cell).is_none()
        };
        // Below a date, a word without digits marks totals, whatever its language.
        let is_below_dates = |&position: &usize| {
            let column = &sheet.columns[position];
            time::is_time(&column.cell(last - 1))
                && !column.cell(last).contains(|letter: char| letter.is_ascii_digit())
        };
        let has_totals = last > 0
            && (self.key.iter().chain(&self.time).any(is_total)
                || self.time.first().is_some_and(is_below_dates));
        sheet.row_count() - usize::from(has_totals)
    }

    /// As [`Roles::data_rows`], with a notice if there is a row of totals.
    pub(super) fn skip_totals(&self, sheet: &Sheet, ids: &Ids, reader: &mut Reader) -> usize {
        let rows = self.data_rows(sheet, ids);
        if let Some(line) = sheet.lines.get(rows) {
            let labels =
                self.key.iter().chain(&self.time).map(|&own| sheet.columns[own].cell(rows));
            let label = shown(labels.collect::<Vec<_>>().join(" ").trim());
            reader.notice(format!("the last row, {label} on line {line}, was left out as totals"));
        }
        rows
    }

    /// Returns `(row, vertex)` for each row that belongs to a vertex. Every vertex must have a row,
    /// unless `may_lack` is set. Only in a long table may it have several.
    pub(crate) fn vertices(
        &self,
        sheet: &Sheet,
        ids: &Ids,
        unknown: UnknownIds,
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
        let sizes = remark(rows != count && self.layout != Layout::Long, sizes);
        let is_signal = unknown == UnknownIds::CanBeAdded;
        let find = ids.finder();
        let mut lines = vec![None; count];
        let mut found = Vec::new();
        let mut first_unknown = None;
        for (row, id) in sheet.columns[key].cells().enumerate().take(rows) {
            let Some(vertex) = find(&id) else {
                first_unknown.get_or_insert((row, id));
                continue;
            };
            let earlier_line = lines[vertex].replace(sheet.lines[row]);
            if self.layout == Layout::Rows
                && let Some(line) = earlier_line
            {
                let advice = remark(
                    is_signal,
                    format!("if rows are time steps, name the time with {TIME_FLAG}"),
                );
                refuse!(line sheet.lines[row]; "vertex {} is repeated from line {line}{sizes}{advice}", shown(&id));
            }
            found.push((row, vertex));
        }
        let lacking = lines.iter().position(Option::is_none);
        match (first_unknown, unknown) {
            (None, _) => {}
            (Some(_), UnknownIds::Skip) if lacking.is_none() => {
                let extra = rows - count;
                reader.notice(format!(
                    "rows for vertices that the graph lacks were left out ({extra})"
                ));
            }
            (Some((row, id)), UnknownIds::CanBeAdded) if lacking.is_none() => {
                refuse!(line sheet.lines[row]; "{}{sizes}; {ADD_ADVICE}", ids.unknown_id_message(&id))
            }
            (Some((row, id)), _) => {
                refuse!(line sheet.lines[row]; "{}{sizes}; {ID_FLAG} NAME|none chooses the column of ids", ids.unknown_id_message(&id))
            }
        }
        if !may_lack && let Some(vertex) = lacking {
            let advice = remark(is_signal, gaps::ADVICE);
            refuse!("vertex {} has no row{sizes}{advice}", shown(&ids.get(vertex)));
        }
        Ok(found)
    }

    /// Returns `(column, vertex)` for each column of values in a wide table. Every vertex must have
    /// a column, unless `may_lack` is set.
    pub(super) fn vertex_columns(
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
        for &position in &self.values {
            let heading = sheet.heading(position);
            let Some(vertex) = vertex_of(heading, &find) else {
                let advice = remark(ids.caseless_finder()(heading).is_none(), ADD_ADVICE);
                refuse!(line line; "{}{advice}", ids.unknown_id_message(heading));
            };
            if std::mem::replace(&mut has_column[vertex], true) {
                refuse!(line line; "vertex {} heads two columns", shown(heading));
            }
            found.push((position, vertex));
        }
        if !may_lack && let Some(vertex) = has_column.iter().position(|&has| !has) {
            refuse!(line line; "vertex {} has no column; {}", shown(&ids.get(vertex)), gaps::ADVICE);
        }
        Ok(found)
    }
}

/// `text` as the end of a message, if it `applies`.
fn remark(applies: bool, text: impl std::fmt::Display) -> String {
    if applies { format!("; {text}") } else { String::new() }
}
