//! Finds the framelet that a user names by its band and its node.

use fgt_formats::Ids;
use fgt_transform::{Band, Domain, Transform};

use crate::Result;
use crate::error::invalid;

/// The band of this name, with its number of rows.
pub fn find_band(transform: &Transform, name: &str) -> Result<(Band, usize)> {
    transform.bands().find(|(band, _)| band.to_string() == name).ok_or_else(|| {
        let names: Vec<String> = transform.bands().map(|(band, _)| band.to_string()).collect();
        invalid(format!("there is no band '{name}', only {}", names.join(", ")))
    })
}

/// The row of `node` in a band of this name. Where the band has a row for each vertex, `node` is
/// one of the vertices' `ids`, or else a number from 0. In other bands it is a number.
pub fn find_row(transform: &Transform, band: &str, node: &str, ids: &Ids) -> Result<(Band, usize)> {
    let (band, rows) = find_band(transform, band)?;
    let is_on_vertices = rows == ids.count() && transform.domain() == Domain::Vertex;
    let vertex = if is_on_vertices { ids.finder()(node) } else { None };
    match vertex.or_else(|| node.parse().ok().filter(|&row| row < rows)) {
        Some(row) => Ok((band, row)),
        None => Err(invalid(format!(
            "{band} has no node '{node}'; it must be {}a number from 0 to {}",
            if is_on_vertices { "a vertex's id or " } else { "" },
            rows - 1
        ))),
    }
}
