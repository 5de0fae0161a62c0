//! The graphs that are compiled in; `data/README.md` gives their credits.

use anyhow::Result;
use fgt_formats::{GraphFile, Ids, Reader, Weights};
use fgt_transform::Graph;

/// The Minnesota road network, unweighted as in the paper.
pub(crate) fn minnesota() -> Result<GraphFile> {
    let mut reader = Reader::default();
    reader.weights = Weights::Unit;
    Ok(reader.parse_graph("minnesota.mat", &include_bytes!("../data/minnesota.mat")[..])?)
}

/// The graph of the paper's worked example.
pub(crate) fn toy() -> Result<GraphFile> {
    let edges = [(0, 1), (0, 2), (2, 3), (2, 4), (2, 5), (3, 4)].map(|(from, to)| (from, to, 1.0));
    let ids = Ids::named(('a'..='f').map(String::from).collect());
    Ok(GraphFile::new(Graph::from_edges(6, edges)?, ids))
}

#[cfg(feature = "gnn")]
pub(crate) fn mutag() -> Result<fgt_formats::Dataset> {
    Ok(Reader::default().parse_dataset("MUTAG.zip", include_bytes!("../data/MUTAG.zip"))?)
}
