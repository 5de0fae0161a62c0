//! A signal from a table, whose ids may rename the graph's vertices or add to them.

use std::collections::HashSet;

use super::layout::InputTable;
use super::{InputLayout, Signal, with_given_steps};
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::table::{Layout, Placement, Purpose, Roles, Sheet, Summary, with_default_names};
use crate::text::{Row, Table, is_number};
use crate::{Decimal, GraphFile, Ids, Reader};

pub(super) fn read(
    text: &str,
    vertices: &mut Vertices<'_>,
    reader: &mut Reader,
) -> Result<(Signal, InputLayout)> {
    let mut table = Table::new(text, None)?;
    if is_one_column(&table, reader)? {
        table = Table::new(text, Some('\t'))?;
    }
    let sheet = Sheet::parse(table, vertices.ids(), Purpose::Signal, reader)?;
    let is_empty_row = |line: &str| line.contains(',') && line.trim_matches([',', ' ']).is_empty();
    let lines = text.lines().take(sheet.lines.last().copied().unwrap_or(0)).enumerate();
    let mut lines = lines.skip(sheet.header.unwrap_or(0)).filter(|_| reader.has_time_steps);
    if let Some((index, _)) = lines.find(|line| is_empty_row(&line.1.replace(sheet.delimiter, ",")))
    {
        reader.notice(format!("empty rows, as on line {}, were skipped; a step without values needs a label, or NaN in a cell", index + 1));
    }
    join(sheet, vertices, reader)
}

/// Decides the columns' roles, matches the table to the vertices, and parses its values.
pub(super) fn join(
    sheet: Sheet,
    vertices: &mut Vertices<'_>,
    reader: &mut Reader,
) -> Result<(Signal, InputLayout)> {
    let roles = Roles::of(&sheet, vertices.ids(), Purpose::Signal, reader)?;
    match (roles.key, roles.values.first()) {
        (Some(key), _) => vertices.prefer_names_like(&sheet.columns[key].cell(0)),
        (None, Some(&place)) if roles.layout == Layout::Wide => {
            vertices.prefer_names_like(sheet.heading(place))
        }
        _ => {}
    }
    vertices.add(|ids| roles.unknown_ids(&sheet, ids), reader)?;
    let (placement, steps) = Placement::of_signal(&sheet, &roles, vertices.ids(), reader)?;
    let (values, decimal) = placement.numbers(&sheet, &Gaps::of(reader), reader)?;
    reader.summary = Some(Summary {
        channels: steps.given.len(),
        time_step: steps.interval,
        time_range: steps.range,
        ..roles.summary(&sheet)
    });
    let signal =
        with_given_steps(Signal::new(values, with_default_names(steps.names)), steps.given);
    let table = Some(InputTable { sheet, placement, decimal });
    Ok((signal, InputLayout { has_vertices_in_columns: roles.layout == Layout::Wide, table }))
}

/// Whether a table that was split at commas or spaces is really one column, with decimal commas or
/// a heading of several words. Returns an error if rows such as `1,5` could be either.
fn is_one_column(table: &Table<'_>, reader: &mut Reader) -> Result<bool> {
    let text_rows = table.sample.iter().take_while(|row| !is_number(row.cell(0))).count();
    let (above, body) = table.sample.split_at(text_rows);
    if table.delimiter == ' ' {
        return Ok(!body.is_empty()
            && body.iter().all(|row| row.cells.len() == 1)
            && above.iter().any(|row| row.cells.len() > 1));
    }
    let is_one_number = |row: &Row<'_>| {
        row.cells.len() <= 2 && !row.cell(0).contains('.') && is_number(&row.cells.join(","))
    };
    let heading = above.last().or(table.commented_header.as_ref());
    if table.delimiter != ','
        || body.is_empty()
        || !body.iter().all(is_one_number)
        || heading.is_some_and(|row| row.cells.len() > 1)
    {
        return Ok(false);
    }
    // Two columns of whole numbers would have no "-0" and no leading zero, as in "1,05".
    let proves_decimal_comma = |row: &Row<'_>| {
        row.cell(0) == "-0" || (row.cell(1).len() > 1 && row.cell(1).starts_with('0'))
    };
    match reader.decimal {
        Some(mark) => Ok(mark == Decimal::Comma
            || (heading.is_some() && body.iter().any(|row| row.cells.len() == 1))),
        None if body.iter().all(|row| row.cells.len() == 1) => Ok(false),
        None if heading.is_some() || body.iter().any(proves_decimal_comma) => {
            reader
                .notice("the rows were read as one number each, with a comma inside; --decimal point reads two columns");
            Ok(true)
        }
        None => {
            refuse!(line body[0].line; "rows such as {} may be one number with a decimal comma or two whole numbers; say which mark is decimal with --decimal comma|point", shown(&body[0].cells.join(",")))
        }
    }
}

pub(super) enum Vertices<'a> {
    /// Ids that must stay as they are.
    Fixed(&'a Ids),
    /// A graph that may take on the table's names, and gain vertices if `may_grow` is set.
    Mutable { file: &'a mut GraphFile, may_grow: bool },
}

impl Vertices<'_> {
    pub(super) fn ids(&self) -> &Ids {
        match self {
            Self::Fixed(ids) => ids,
            Self::Mutable { file, .. } => &file.ids,
        }
    }

    /// If the table's `id` is an alias, makes the aliases the graph's ids, so that results use the
    /// same names as the table.
    pub(super) fn prefer_names_like(&mut self, id: &str) {
        if let Self::Mutable { file, .. } = self {
            file.ids.prefer(id);
        }
    }

    /// Adds the ids that only the signal has, if the graph may grow.
    pub(super) fn add(
        &mut self,
        unknown_ids: impl FnOnce(&Ids) -> Result<Vec<String>>,
        reader: &mut Reader,
    ) -> Result<()> {
        let Self::Mutable { file, may_grow: true } = self else { return Ok(()) };
        let mut names = unknown_ids(&file.ids)?;
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        if !names.is_empty() {
            let count = names.len();
            reader.notice(format!("ids that the graph lacks were added without edges ({count})"));
            file.add_isolated(&Ids::named(names))?;
        }
        Ok(())
    }
}
