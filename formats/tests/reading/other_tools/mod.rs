//! Graphs as other programs write them, and weights that are distances.

mod binary;
mod distances;
mod text;

use fgt_formats::{GraphFile, Reader, Weights};

/// The graph with its notices in one string, or the message.
fn parse_as(weights: Weights, name: &str, bytes: &[u8]) -> Result<(GraphFile, String), String> {
    crate::keep_for_fuzzing(bytes);
    let mut reader = Reader::default();
    reader.weights = weights;
    let file = reader.parse_graph(name, bytes).map_err(|error| error.to_string())?;
    Ok((file, reader.take_notices().join("\n")))
}

fn parse(name: &str, bytes: impl AsRef<[u8]>) -> Result<(GraphFile, String), String> {
    parse_as(Weights::Given, name, bytes.as_ref())
}

/// The numbers of vertices and edges, and the total weight.
fn counts(name: &str, bytes: impl AsRef<[u8]>) -> Result<(usize, usize, f64), String> {
    let graph = parse(name, bytes)?.0.graph;
    Ok((graph.vertex_count(), graph.edges().count(), graph.edges().map(|edge| edge.2).sum()))
}
