//! Graphs as edge lists, Matrix Market and SciPy matrices.

use std::io::{self, Write};
use std::path::Path;

use fgt_transform::Graph;

use crate::binary::ArchiveWriter;
use crate::binary::npy::Data;
use crate::ids::{first_number, whole_number};
use crate::input::extension;
use crate::output::{Content, replace};
use crate::text::quote;
use crate::{Error, GraphFile, Ids, Mesh, write_whole};

const NO_IDS: &str = "a matrix holds no ids, so signals must be in the order of the points; an edge list (.csv) keeps them";

/// Writes `graph` in the format of the file's extension: an edge list with ids from 1 for `.csv`,
/// `.tsv`, `.txt`, `.edges` and `.edgelist`; a SciPy matrix for `.npz`; else Matrix Market.
///
/// # Errors
/// Returns an error if the extension names another format, or if the file cannot be written.
pub fn write_graph(path: &Path, graph: &Graph) -> Result<(), Error> {
    write_named_graph(path, graph, &Ids::counted(1, graph.vertex_count())).map(drop)
}

/// As [`write_graph`], with these `ids` in an edge list. Returns a notice if the file will not give
/// back the ids, or not in their order.
///
/// # Errors
/// Returns an error where [`write_graph`] would.
///
/// # Panics
/// Panics if an edge list is written with fewer ids than vertices.
pub fn write_named_graph(
    path: &Path,
    graph: &Graph,
    ids: &Ids,
) -> Result<Option<&'static str>, Error> {
    Content::Graph.check_name(path)?;
    let delimiter = match extension(path).as_str() {
        "csv" => ',',
        "tsv" | "txt" | "edges" | "edgelist" => '\t',
        other => {
            match other {
                "npz" => replace(path, |file| scipy(ArchiveWriter::new(file), graph, None))?,
                _ => write_whole(path, |out| matrix_market(out, graph))?,
            }
            return Ok(first_number(ids).is_none().then_some(NO_IDS));
        }
    };
    write_whole(path, |out| edge_list(out, graph, ids, delimiter))?;
    let numbers: Option<Vec<i128>> =
        (0..ids.count()).map(|vertex| whole_number(&ids.get(vertex))).collect();
    let notice = "an edge list's numbered vertices are read in numerical order, but the points are in another; give signals with their ids, or write a .mtx";
    Ok(numbers.is_some_and(|numbers| !numbers.is_sorted()).then_some(notice))
}

/// As [`write_named_graph`], and an `.npz` keeps the file's mesh too.
///
/// # Errors
/// Returns an error where [`write_graph`] would.
pub fn write_graph_file(path: &Path, file: &GraphFile) -> Result<Option<&'static str>, Error> {
    let Some(mesh) = &file.mesh else { return write_named_graph(path, &file.graph, &file.ids) };
    if extension(path) != "npz" {
        write_named_graph(path, &file.graph, &file.ids)?;
        return Ok(Some("the faces and the points were not written; an .npz keeps them"));
    }
    Content::Graph.check_name(path)?;
    replace(path, |out| scipy(ArchiveWriter::new(out), &file.graph, Some(mesh)))?;
    Ok(first_number(&file.ids).is_none().then_some(NO_IDS))
}

fn matrix_market(out: &mut dyn Write, graph: &Graph) -> io::Result<()> {
    let size = graph.vertex_count();
    writeln!(out, "%%MatrixMarket matrix coordinate real symmetric")?;
    writeln!(out, "{size} {size} {}", graph.edges().count())?;
    graph
        .edges()
        .try_for_each(|(from, to, weight)| writeln!(out, "{} {} {weight:?}", from + 1, to + 1))
}

fn edge_list(out: &mut dyn Write, graph: &Graph, ids: &Ids, delimiter: char) -> io::Result<()> {
    writeln!(out, "source{delimiter}target{delimiter}weight")?;
    let mut line = |(from, to, weight): (usize, usize, f64)| {
        let [from, to] = [from, to].map(|end| ids.get(end));
        writeln!(out, "{}{delimiter}{}{delimiter}{weight:?}", quote(&from), quote(&to))
    };
    // A loop of weight zero is no edge, but keeps an isolated vertex in the list.
    let vertices = 0..graph.vertex_count();
    if vertices.clone().all(|vertex| whole_number(&ids.get(vertex)).is_some()) {
        let isolated = vertices.filter(|&vertex| graph.degrees()[vertex] == 0.0);
        return graph.edges().chain(isolated.map(|own| (own, own, 0.0))).try_for_each(line);
    }
    // Names are read back in order of first appearance, so each vertex must first appear in its
    // turn. It does so in an edge to an earlier vertex, or in an edge to the next, or else in a
    // loop of weight zero. An edge to the next will not do if that has a loop, which is written
    // first.
    let has_edge = |from: usize, to: usize| graph.neighbours(from).any(|edge| edge.0 == to);
    let appears_with_next =
        |vertex: usize| has_edge(vertex, vertex + 1) && !has_edge(vertex + 1, vertex + 1);
    for vertex in vertices {
        let mut earlier =
            graph.neighbours(vertex).filter(|edge| edge.0 <= vertex).collect::<Vec<_>>();
        if earlier.is_empty() && !appears_with_next(vertex) {
            earlier.push((vertex, 0.0));
        }
        earlier.into_iter().rev().try_for_each(|(other, weight)| line((other, vertex, weight)))?;
    }
    Ok(())
}

fn scipy(mut archive: ArchiveWriter<'_>, graph: &Graph, mesh: Option<&Mesh>) -> io::Result<()> {
    let (offsets, columns, weights) = graph.adjacency().into_raw_storage();
    archive.string("format", "csr")?;
    archive.indices("shape", &[graph.vertex_count() as u32; 2])?;
    archive.indices("indptr", &offsets.iter().map(|&offset| offset as u32).collect::<Vec<_>>())?;
    archive.indices("indices", columns)?;
    archive.reals("data", weights)?;
    if let Some(mesh) = mesh {
        let sizes: Vec<u32> = mesh.faces().map(|face| face.len() as u32).collect();
        let corners: Vec<u32> = mesh.faces().flatten().copied().collect();
        if sizes.iter().all(|&size| size == sizes[0]) {
            archive.array("faces", &[sizes.len(), sizes[0] as usize], Data::Whole(&corners))?;
        } else {
            archive.indices("faces", &corners)?;
            archive.indices("face_sizes", &sizes)?;
        }
        if let Some(points) = mesh.points() {
            archive.array("points", &[points.len(), 3], Data::Real(points.as_flattened()))?;
        }
    }
    archive.finish()
}
