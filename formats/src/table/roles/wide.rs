//! The wide layout: a column for each vertex, and a row for each time step or other channel.

use super::{Layout, Roles};
use crate::error::{Result, refuse};
use crate::ids::whole_number;
use crate::table::header::{may_be_header_of_ids, vertex_of};
use crate::table::{Part, Sheet, TIME_FLAG, steps};
use crate::text::{heading, is_number};
use crate::{Axis, Ids, Reader};

/// Whether each column of `sheet` is a vertex: because the user says so, or because the header
/// lists the ids. Returns an error if each row could just as well be a vertex.
pub(super) fn is_wide(sheet: &Sheet, ids: &Ids, reader: &Reader) -> Result<bool> {
    if let Some(axis) = reader.vertices_in {
        return Ok(axis == Axis::Columns);
    }
    let headings: Vec<&str> = (0..sheet.width()).map(|position| sheet.heading(position)).collect();
    let Some(line) = sheet.header.filter(|_| may_be_header_of_ids(&headings, ids, reader)) else {
        return Ok(false);
    };
    let find = ids.finder();
    let has_row_per_vertex = sheet.row_count() == ids.count();
    // A square table may list the ids down a column as well as across its header.
    let key = sheet.columns.iter().find(|column| {
        has_row_per_vertex
            && find(&column.heading).is_none()
            && column.cells().all(|cell| find(&cell).is_some())
    });
    if key.is_some_and(|key| key.is_declared_ids() || key.is_index) {
        return Ok(false);
    }
    // A header of small numbers may really be the first vertex's row of values.
    let fits_without_header =
        sheet.row_count() + 1 == ids.count() && headings.iter().all(|cell| is_number(cell));
    let is_dated = sheet.columns[0].is_text();
    if key.is_some()
        || ((has_row_per_vertex || fits_without_header) && ids.are_small_numbers() && !is_dated)
    {
        refuse!(line line; "this row lists the graph's ids, but there is also a row for each vertex; say where the vertices are with --vertices-in rows|columns");
    }
    Ok(true)
}

/// The roles of a wide table's columns.
///
/// A column of numbers whose heading looks like an id, but is not one of the graph's, counts among
/// the values. It is thus reported or added as an unknown vertex later, and is not just left out.
pub(super) fn roles(sheet: &Sheet, ids: &Ids, reader: &Reader) -> Result<Roles> {
    let positions = 0..sheet.width();
    if sheet.header.is_none() {
        let mut time = sheet.find(TIME_FLAG, &reader.time_columns)?;
        if time.is_empty() && sheet.columns[0].is_text() {
            time.push(0);
        }
        let values: Vec<usize> = positions.filter(|position| !time.contains(position)).collect();
        if values.len() != ids.count() {
            refuse!(
                "there are {} columns, but the graph has {} vertices",
                values.len(),
                ids.count()
            );
        }
        return Ok(Roles { time, ..Roles::new(Layout::Wide, None, values) });
    }
    let find = ids.finder();
    let is_vertex = |&position: &usize| {
        !sheet.columns[position].is_index && vertex_of(sheet.heading(position), &find).is_some()
    };
    let (mut values, mut others): (Vec<usize>, Vec<usize>) = positions.partition(is_vertex);
    others.retain(|&position| {
        let column = &sheet.columns[position];
        !column.is_empty_and_unnamed() && (!column.is_row_counter() || column.is_index)
    });
    let mut time = steps::columns(sheet, &others, None, reader)?;
    others.retain(|position| !time.contains(position));

    let are_numbers = ids.count() > 0 && whole_number(&ids.get(0)).is_some();
    let is_unknown_vertex = |&position: &usize| {
        let column = &sheet.columns[position];
        let is_alike = match are_numbers {
            true => whole_number(&column.heading).is_some(),
            // The first column may hold the time, whatever its heading.
            false => (position > 0 || !time.is_empty()) && !heading::is_blank(&column.heading),
        };
        let is_other_word =
            Part::named_by(&column.heading).is_some() || heading::names_total(&column.heading);
        is_alike && !is_other_word && !column.is_index && column.is_numeric()
    };
    let (unknown, mut left_out): (Vec<usize>, Vec<usize>) =
        others.into_iter().partition(is_unknown_vertex);
    values.extend(unknown);
    // If no column holds times, the first unused one labels the rows.
    let names_steps = |&position: &usize| {
        !heading::names_remarks(sheet.heading(position))
            && !heading::names_total(sheet.heading(position))
    };
    if time.is_empty()
        && let Some(label) = left_out.iter().position(names_steps)
    {
        time.push(left_out.remove(label));
    }
    Ok(Roles { time, left_out, ..Roles::new(Layout::Wide, None, values) })
}
