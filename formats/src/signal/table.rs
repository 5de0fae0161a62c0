//! A signal from a table.

use super::{InputLayout, Signal, Vertices};
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::table::{Layout, Placement, Purpose, Roles, Sheet, Summary, with_default_names};
use crate::text::{Row, Table, is_number};
use crate::{Decimal, Reader};

pub(super) fn read(
    text: &str,
    vertices: &mut Vertices<'_>,
    reader: &mut Reader,
) -> Result<(Signal, InputLayout)> {
    let mut table = Table::new(text, None)?;
    if is_one_column(&table, reader)? {
        table = Table::new(text, Some('\t'))?;
    }
    let sheet = Sheet::of_table(table, vertices.ids(), Purpose::Signal, reader)?;
    let is_empty_row = |line: &str| line.contains(',') && line.trim_matches([',', ' ']).is_empty();
    let mut lines = text
        .lines()
        .take(sheet.lines.last().copied().unwrap_or(0))
        .enumerate()
        .skip(sheet.header.unwrap_or(0));
    if reader.has_time_steps
        && let Some((index, _)) =
            lines.find(|line| is_empty_row(&line.1.replace(sheet.delimiter, ",")))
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
    let signal = Signal::new(values, with_default_names(steps.names)).with_given_steps(steps.given);
    Ok((signal, InputLayout::of_table(sheet, placement, roles.layout, decimal)))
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
