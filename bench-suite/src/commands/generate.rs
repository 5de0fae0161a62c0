use std::path::PathBuf;

use anyhow::{Context, Result};
use fgt_formats::internal::Content;
use fgt_formats::{Signal, write_graph, write_signal};
use serde_json::json;

use super::Output;
use super::options::{Destination, count};
use crate::studies::NamedFamily;
use crate::system::interrupt;

/// Write a seeded random graph
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt generate geometric --vertices 1e5 -o graph.mtx --coords points.csv\n  fgt generate blocks:count=8,between=0.5 --vertices 400 -o blocks.csv"
)]
pub(super) struct Args {
    /// uniform[:keep=32|all], geometric[:degree=10,order=spatial|shuffled], grid,
    /// blocks[:count=4,inside=16,between=1,weight=0.01], preferential[:edges=3] or
    /// hubs[:degree=8,exponent=2.1]
    #[arg(value_name = "SPEC")]
    family: NamedFamily,
    /// The number of vertices
    #[arg(long, value_name = "N", value_parser = count)]
    vertices: usize,
    /// Also write the points of a geometric graph or a grid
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
            let points = file
                .coordinates
                .context("--coords: only geometric graphs and grids have points")?;
            let table = Signal::new(points.into_flattened(), vec!["x".into(), "y".into()]);
            interrupt::deferred(|| write_signal(path, &table, &file.ids))?;
        }
        let output = self.destination.write(|path| write_graph(path, &file.graph))?;
        Ok(Output::new(
            json!({ "vertices": self.vertices, "edges": file.graph.edge_count(), "output": output }),
        ))
    }
}
