use std::path::PathBuf;

use anyhow::{Context, Result};
use fgt_formats::internal::Content;
use fgt_formats::{Signal, write_graph, write_signal};
use serde_json::json;

use super::Output;
use super::options::{Destination, count};
use crate::studies::NamedFamily;
use crate::system::interrupt;

/// Generate a random graph; the same seed gives the same graph
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt generate geometric --vertices 1e5 -o graph.mtx --coords points.csv\n  fgt generate blocks:count=8,between=0.5 --vertices 400 -o blocks.csv"
)]
pub(super) struct Args {
    /// The family of graphs: uniform, geometric, grid, blocks, preferential or hubs. Options follow
    /// a colon, as in geometric:degree=8
    ///
    /// These are the families, with the defaults of their options:
    ///
    /// uniform:keep=32 has a random weight between every two vertices, and keeps each vertex's
    /// heaviest edges; keep=all keeps them all.
    ///
    /// geometric:degree=10,order=spatial joins nearby points in the unit square; order=shuffled
    /// numbers them at random.
    ///
    /// grid is a square lattice.
    ///
    /// blocks:count=4,inside=16,between=1,weight=0.01 has communities, with these mean degrees
    /// inside and between them; weight is that of the edges between them.
    ///
    /// preferential:edges=3 is the Barabási–Albert model.
    ///
    /// hubs:degree=8,exponent=2.1 has degrees that follow a power law.
    #[arg(value_name = "SPEC")]
    family: NamedFamily,
    /// The number of vertices
    #[arg(long, value_name = "N", value_parser = count)]
    vertices: usize,
    /// Also write the vertices' coordinates to this file (geometric graphs and grids only)
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        self.destination.check_for(Content::Graph)?;
        let file = self.family.generate(self.vertices, seed)?.file;
        if let Some(path) = &self.coords {
            let cause = "--coords: only geometric graphs and grids have coordinates";
            let points = file.coordinates.context(cause)?;
            let table = Signal::new(points.into_flattened(), vec!["x".into(), "y".into()]);
            interrupt::deferred(|| write_signal(path, &table, &file.ids))?;
        }
        let output = self.destination.write(|path| write_graph(path, &file.graph))?;
        Ok(Output::new(
            json!({ "vertices": self.vertices, "edges": file.graph.edge_count(), "output": output }),
        ))
    }
}
