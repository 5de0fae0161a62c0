//! A signal from a table: which columns are its channels.

use super::{Signal, Vertices, default_names};
use crate::error::{Result, refuse, shown};
use crate::gaps::Gaps;
use crate::join::{Across, Join, Purpose, Sheet, Strangers};
use crate::text::{Row, Table, heading, is_number};
use crate::{Decimal, Reader};

pub(super) const FLAG: &str = "--signal-columns";

pub(super) fn read(text: &str, vertices: &mut Vertices<'_>, reader: &mut Reader) -> Result<Signal> {
    let mut table = Table::new(text, None)?;
    if is_one_column(&table, reader)? {
        table = Table::new(text, Some('\t'))?;
    }
    Sheet::drop_titles(&mut table, reader);
    if Across::detect(&table, vertices.ids(), reader)? {
        let across = Across::new(table, vertices.ids())?;
        vertices.add(|ids| Ok(across.strangers(ids)), reader)?;
        let (values, labels) = across.read(vertices.ids(), reader)?;
        if let Some(last) =
            labels.last().filter(|last| is_summary(last) && reader.signal_columns.is_empty())
        {
            reader.notice(format!("the last row, {}, was read as a step like the others; remove it if it sums them up", shown(last)));
        }
        return Signal::new(values, names(labels)).select(&reader.signal_columns);
    }

    let sheet = Sheet::new(table, vertices.ids(), reader)?;
    let chosen = reader.signal_columns.iter().map(|name| sheet.find(FLAG, name));
    let chosen: Vec<usize> = chosen.collect::<Result<_>>()?;
    let purpose = Purpose { reserved: &chosen, least: 1, is_signal: true };
    let join = Join::new(&sheet, vertices.ids(), &purpose, reader)?;
    vertices.add(|ids| join.strangers(ids), reader)?;
    let columns = if chosen.is_empty() { channels(&sheet, &join, reader)? } else { chosen };
    let gaps = Gaps::of(reader);
    let values =
        join.numbers(&columns, vertices.ids(), Strangers::CanBeAdded, Some(&gaps), reader)?;
    let headings = columns.iter().map(|&column| sheet.heading(column).into()).collect();
    Ok(Signal::new(values, names(headings)))
}

fn is_summary(label: &str) -> bool {
    ["total", "totals", "sum", "mean", "average"].contains(&label.to_lowercase().as_str())
}

/// `labels`, with a default name for each that is empty.
fn names(labels: Vec<String>) -> Vec<String> {
    let defaults = default_names(labels.len());
    let choose = |(label, default): (String, _)| if label.is_empty() { default } else { label };
    labels.into_iter().zip(defaults).map(choose).collect()
}

/// The columns of numbers, with a notice of all others.
fn channels(sheet: &Sheet<'_>, join: &Join<'_, '_>, reader: &mut Reader) -> Result<Vec<usize>> {
    // Among time steps, one without any value is a gap like the others.
    let is_empty_step = |column: usize| {
        reader.has_time_steps
            && sheet.is_empty(column)
            && !sheet.is_void(column)
            && !heading::names_remarks(sheet.heading(column))
    };
    let is_channel = |&column: &usize| sheet.is_numeric(column) || is_empty_step(column);
    let channels: Vec<usize> = join.columns.iter().copied().filter(is_channel).collect();
    let is_other =
        |&&column: &&usize| channels.binary_search(&column).is_err() && !sheet.is_void(column);
    let others = join.columns.iter().filter(is_other);
    if channels.is_empty() {
        // Reading such a column says which cell is at fault.
        return match others.copied().next() {
            Some(column) => Ok(vec![column]),
            None => refuse!("there is a column of ids, but none of values"),
        };
    }
    let left_out: Vec<String> = others.map(|&column| sheet.describe(column)).collect();
    if !left_out.is_empty() {
        reader.notice(format!(
            "left out for holding text or nothing: {}; {FLAG} chooses the channels",
            left_out.join(", ")
        ));
    }
    if channels.len() > 1
        && let Some(&column) = channels.iter().find(|&&column| sheet.counts_rows(column))
    {
        reader.notice(format!(
            "{} counts the rows, but was read as a channel; {FLAG} chooses the channels",
            sheet.describe(column)
        ));
    }
    Ok(channels)
}

/// Whether a table that was cut at commas or spaces is really one column, with decimal commas or a
/// heading of several words.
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
    // Two columns of whole numbers have no "-0", no leading zeros, and one heading each.
    let telling = |row: &Row<'_>| {
        row.cell(0) == "-0" || (row.cell(1).len() > 1 && row.cell(1).starts_with('0'))
    };
    match reader.decimal {
        Some(mark) => Ok(mark == Decimal::Comma
            || (heading.is_some() && body.iter().any(|row| row.cells.len() == 1))),
        None if body.iter().all(|row| row.cells.len() == 1) => Ok(false),
        None if heading.is_some() || body.iter().any(telling) => {
            reader
                .notice("the rows were read as one number each, with a comma inside; --decimal point reads two columns");
            Ok(true)
        }
        None => {
            refuse!(line body[0].line; "rows such as {} may be one number with a decimal comma or two whole numbers; say which mark is decimal with --decimal comma|point", shown(&body[0].cells.join(",")))
        }
    }
}
