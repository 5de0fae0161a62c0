//! A table with a column for each vertex, and a row for each time step.

use std::collections::HashSet;

use super::{Layout, Roles, Sheet, steps};
use crate::error::{Result, refuse};
use crate::ids::whole_number;
use crate::text::{heading, is_number};
use crate::{Axis, Ids, Reader, time};

/// R puts an X before a heading that is a number.
pub(super) fn vertex_of(heading: &str, find: &impl Fn(&str) -> Option<usize>) -> Option<usize> {
    find(heading).or_else(|| find(heading.strip_prefix('X').filter(|rest| is_number(rest))?))
}

/// Whether a row names most vertices. Small numbers are in many a row by chance, so only all of them
/// count. Ids in another case count too, so that the read stops at them, and not somewhere else.
pub(super) fn lists_ids(cells: &[impl AsRef<str>], ids: &Ids) -> bool {
    if ids.count() < 2 || 2 * cells.len() <= ids.count() {
        return false;
    }
    let (find, find_in_any_case) = (ids.finder(), ids.caseless_finder());
    let vertex = |cell: &str| vertex_of(cell, &find).or_else(|| find_in_any_case(cell));
    match cells.iter().filter_map(|cell| vertex(cell.as_ref())).collect::<HashSet<_>>().len() {
        named if ids.are_small_numbers() => named == ids.count(),
        named => named > 1 && 2 * named > ids.count(),
    }
}

/// Whether a first row lists the ids, and the user has not said that the vertices are rows.
pub(super) fn may_be_header_of_ids(cells: &[impl AsRef<str>], ids: &Ids, reader: &Reader) -> bool {
    let is_down = reader.vertices_in == Some(Axis::Rows)
        || (reader.vertices_in.is_none() && reader.id_column.is_some());
    !is_down && lists_ids(cells, ids)
}

/// Whether the vertices run across `sheet`; an error if they could as well run down it.
pub(super) fn is_wide(sheet: &Sheet, ids: &Ids, reader: &Reader) -> Result<bool> {
    if let Some(axis) = reader.vertices_in {
        return Ok(axis == Axis::Columns);
    }
    let headings: Vec<&str> = (0..sheet.width()).map(|place| sheet.heading(place)).collect();
    let Some(line) = sheet.header.filter(|_| may_be_header_of_ids(&headings, ids, reader)) else {
        return Ok(false);
    };
    let find = ids.finder();
    let fits_down = sheet.row_count() == ids.count();
    let key = sheet.columns.iter().find(|column| {
        fits_down
            && find(&column.heading).is_none()
            && column.cells().all(|cell| find(&cell).is_some())
    });
    if key.is_some_and(|key| key.is_called_ids() || key.is_index) {
        return Ok(false);
    }
    let fits_without_header =
        sheet.row_count() + 1 == ids.count() && headings.iter().all(|cell| is_number(cell));
    let is_dated = sheet.columns[0].is_text();
    if key.is_some() || ((fits_down || fits_without_header) && ids.are_small_numbers() && !is_dated)
    {
        refuse!(line line; "this row lists the graph's ids, but there is also a row for each vertex; say where the vertices are with --vertices-in rows|columns");
    }
    Ok(true)
}

/// The values are the vertices' columns, and those of measurements under a heading that looks like
/// an id but is none of the graph's.
pub(super) fn roles(sheet: &Sheet, ids: &Ids, reader: &Reader) -> Result<Roles> {
    let places = 0..sheet.width();
    if sheet.header.is_none() {
        let mut time = sheet.find(steps::TIME_FLAG, &reader.time_columns)?;
        if time.is_empty() && sheet.columns[0].is_text() {
            time.push(0);
        }
        let values: Vec<usize> = places.filter(|place| !time.contains(place)).collect();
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
    let is_vertex = |&place: &usize| {
        !sheet.columns[place].is_index && vertex_of(sheet.heading(place), &find).is_some()
    };
    let (mut values, mut others): (Vec<usize>, Vec<usize>) = places.partition(is_vertex);
    others.retain(|&place| {
        let column = &sheet.columns[place];
        !column.is_void() && (!column.is_row_counter() || column.is_index)
    });
    let mut time = steps::columns(sheet, &others, None, reader)?;
    others.retain(|place| !time.contains(place));

    let are_numbers = ids.count() > 0 && whole_number(&ids.get(0)).is_some();
    let is_unknown_vertex = |&place: &usize| {
        let column = &sheet.columns[place];
        let is_alike = match are_numbers {
            true => whole_number(&column.heading).is_some(),
            // A first column may be the time under any heading.
            false => (place > 0 || !time.is_empty()) && !heading::is_blank(&column.heading),
        };
        let is_other_word = time::Part::named_by(&column.heading).is_some()
            || heading::names_total(&column.heading);
        is_alike && !is_other_word && !column.is_index && column.is_numeric()
    };
    let (unknown, mut left_out): (Vec<usize>, Vec<usize>) =
        others.into_iter().partition(is_unknown_vertex);
    values.extend(unknown);
    let names_steps = |&place: &usize| {
        !heading::names_remarks(sheet.heading(place)) && !heading::names_total(sheet.heading(place))
    };
    if let Some(label) = left_out.iter().position(names_steps).filter(|_| time.is_empty()) {
        time.push(left_out.remove(label));
    }
    Ok(Roles { time, left_out, ..Roles::new(Layout::Wide, None, values) })
}
