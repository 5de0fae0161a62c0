//! Reads graphs: detects a file's format, and hands it to that format's reader.
//!
//! Each reader produces [`Entries`], the directed pairs that the file lists. [`weights`] checks
//! their values, and [`entries`] merges them into an undirected graph, so all formats share one
//! rule for repeats and directions.

mod arrays;
mod attributed;
mod changes;
mod columns;
mod dense_table;
mod dimacs;
mod edge_index;
mod edge_list;
mod entries;
mod gml;
mod graphml;
mod header;
mod matlab;
pub(crate) mod matrix_market;
mod metis;
mod weights;
mod write;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use fgt_transform::Graph;

pub use self::arrays::GraphArrays;
pub(crate) use self::entries::{Entries, Entry, Listing};
pub(crate) use self::weights::ZERO_DISTANCE;
pub use self::write::{write_graph, write_graph_file, write_named_graph};
use crate::binary::{Archive, mat, npy};
use crate::error::{Result, refuse};
use crate::input::{Input, extension, split_variable};
use crate::text::{Table, decode};
use crate::{GraphFormat, Ids, Mesh, Reader, foreign, mesh};

/// A graph with what its file says of the vertices.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph.
    pub graph: Graph,
    /// The file's ids: from 1 in Matrix Market, METIS, DIMACS and MATLAB files, from 0 in other
    /// matrices.
    pub ids: Ids,
    /// A point for each vertex, from the nodes of GraphML or GML, or MATLAB's variable `xy`.
    pub coordinates: Option<Vec<[f64; 2]>>,
    /// The faces and the points, if the file is a mesh.
    pub mesh: Option<Arc<Mesh>>,
}

impl GraphFile {
    /// A graph with these ids and no coordinates.
    pub fn new(graph: Graph, ids: Ids) -> Self {
        Self { graph, ids, coordinates: None, mesh: None }
    }

    /// Adds those of `ids` that the graph lacks, as vertices without edges. Vertices that were in
    /// numerical order stay so. The new ones have no coordinates, so if any is added,
    /// [`GraphFile::coordinates`] and [`GraphFile::mesh`] become `None`.
    ///
    /// # Errors
    /// Returns an error if the graph would become too large.
    pub fn add_isolated(&mut self, ids: &Ids) -> Result<(), fgt_transform::chain::Error> {
        let (ids, places) = self.ids.joined(ids);
        if ids.count() > self.ids.count() {
            let moved = |(from, to, weight): (usize, usize, f64)| {
                (places[from] as usize, places[to] as usize, weight)
            };
            *self = Self::new(Graph::from_edges(ids.count(), self.graph.edges().map(moved))?, ids);
        }
        Ok(())
    }

    fn counted(graph: Graph, first: usize) -> Self {
        let ids = Ids::counted(first, graph.vertex_count());
        Self::new(graph, ids)
    }
}

impl Reader {
    /// Reads a graph: Matrix Market, METIS, GraphML, GML, DIMACS, an edge list or a dense table;
    /// MATLAB `.mat`, where `FILE.mat:NAME` picks a variable; SciPy `.npz`; or a `.npy` that is
    /// square or a 2 × E edge index; or a [`Mesh`] as PLY, OBJ, or an `.npz` with `faces` and `points`.
    /// Each may be gzipped.
    ///
    /// Opposite directions merge to the larger weight. Repeats in one direction add up if weighted
    /// and collapse if not. A zero weight is no edge.
    ///
    /// # Errors
    /// Returns an error if the file is missing, damaged, ambiguous or too large, or if a weight is
    /// negative or not finite and [`Reader::weights`] does not allow for that.
    pub fn read_graph(&mut self, path: &Path) -> Result<GraphFile> {
        let (file, variable) = split_variable(path);
        self.in_file(&file, |reader| {
            read(Input::open(&file)?, &extension(&file), variable.as_deref(), reader)
        })
    }

    /// As [`Reader::read_graph`], from a stream with the file name `name`.
    ///
    /// # Errors
    /// Returns an error where [`Reader::read_graph`] would.
    pub fn parse_graph(&mut self, name: &str, source: impl Read + Send) -> Result<GraphFile> {
        self.in_file(Path::new(name), |reader| {
            read(Input::new(source)?, &extension(Path::new(name)), None, reader)
        })
    }
}

fn read(
    input: Input<'_>,
    extension: &str,
    variable: Option<&str>,
    reader: &mut Reader,
) -> Result<GraphFile> {
    if mat::is_mat(&input.head) || (extension == "mat" && input.head.contains(&0)) {
        return matlab::read(&input.bytes()?, variable, reader);
    }
    if variable.is_some() {
        refuse!("only a .mat file has variables to pick with FILE:NAME");
    }
    if reader.graph_format.is_none() && mesh::is_mesh(&input.head, extension) {
        return mesh::read(&input.bytes()?, extension, reader);
    }
    if input.head.starts_with(npy::MAGIC) || extension == "npy" {
        return arrays::from_npy(npy::read(&input.bytes()?)?, reader);
    }
    if Archive::is_archive(&input.head) || extension == "npz" {
        return arrays::from_npz(input.archive()?, reader);
    }
    if matrix_market::can_stream(&input.head)
        && reader.graph_format.is_none_or(|format| format == GraphFormat::MatrixMarket)
    {
        return matrix_market::read(input.stream(), reader);
    }
    foreign::refuse_binary(&input.head)?;
    if reader.graph_format.is_none() {
        foreign::refuse_mesh(&String::from_utf8_lossy(&input.head), extension)?;
    }
    from_text(&decode(input.bytes()?, reader)?, extension, reader)
}

/// Reads a text format. The user's choice decides which, or else the text's start, or else the
/// extension.
fn from_text(text: &str, extension: &str, reader: &mut Reader) -> Result<GraphFile> {
    if reader.graph_format.is_none() {
        if graphml::is_graphml(text) {
            return graphml::read(text, reader);
        } else if gml::is_gml(text) {
            return gml::read(text, reader);
        } else if dimacs::is_dimacs(text) {
            return dimacs::read(text, reader);
        }
        foreign::refuse_text(text, extension)?;
    }
    let by_name = match extension {
        _ if matrix_market::has_banner(text.as_bytes()) => Some(GraphFormat::MatrixMarket),
        "graphml" | "gml" if reader.graph_format.is_none() => {
            refuse!(
                "the file's name says {extension}, but it does not start like that format; it may be damaged, or need --graph-format"
            )
        }
        "mtx" | "mm" => Some(GraphFormat::MatrixMarket),
        "graph" | "metis" => Some(GraphFormat::Metis),
        "edges" | "edgelist" => Some(GraphFormat::Edges),
        _ => None,
    };
    match reader.graph_format.or(by_name) {
        Some(GraphFormat::MatrixMarket) => matrix_market::read(text.as_bytes(), reader),
        Some(GraphFormat::Metis) => metis::parse(text)?.finish(reader),
        format => from_table(text, format, reader),
    }
}

/// Reads an edge list or a dense table. It also detects METIS, which has no banner to know it by.
fn from_table(text: &str, format: Option<GraphFormat>, reader: &mut Reader) -> Result<GraphFile> {
    let mut table = Table::new(text, reader.delimiter)?;
    if reader.columns.is_empty() {
        columns::drop_remarks(&mut table, reader);
    }
    let is_undecided = format.is_none() && reader.columns.is_empty();
    let is_ragged = table.sample.iter().any(|row| row.cells.len() != table.width());
    let as_metis = (is_undecided && table.delimiter == ' ').then(|| metis::parse(text));
    let metis_error = match as_metis {
        Some(Ok(lists)) if reader.header.is_none() => {
            if !is_ragged && table.sample.len() > 1 {
                refuse!(
                    "this reads both as a METIS file and as an edge list; say which with --graph-format metis|edges"
                );
            }
            return lists.finish(reader);
        }
        other => other.and_then(Result::err).filter(|_| is_ragged && metis::has_header(text)),
    };
    if format == Some(GraphFormat::Matrix) || (is_undecided && dense_table::detect(&table)?) {
        return dense_table::read(table, reader);
    }
    // A truncated METIS file gets this far, so an error also says why that reading failed.
    edge_list::read(table, reader).map_err(|error| match metis_error {
        Some(other) => error.or("As a METIS file", &other),
        None => error,
    })
}
