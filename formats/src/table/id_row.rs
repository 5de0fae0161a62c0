//! Recognises a row that lists the graph's ids, which is the header of a table with a column for
//! each vertex.

use std::collections::HashSet;

use crate::text::is_number;
use crate::{Axis, Ids, Reader};

/// The vertex that `heading` names. `X7` names vertex 7, since R puts an X before a numeric
/// heading.
pub(super) fn vertex_of(heading: &str, find: &impl Fn(&str) -> Option<usize>) -> Option<usize> {
    find(heading).or_else(|| find(heading.strip_prefix('X').filter(|rest| is_number(rest))?))
}

/// Whether a row names over half of the vertices.
///
/// If the ids are small numbers, which many rows hold by chance, it must name them all. Ids in the
/// wrong case count too, so that the error is about their case and not about the layout.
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
    let are_vertices_in_rows = reader.vertices_in == Some(Axis::Rows)
        || (reader.vertices_in.is_none() && reader.id_column.is_some());
    !are_vertices_in_rows && lists_ids(cells, ids)
}
