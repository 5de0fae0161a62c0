use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::Output;
use super::options::InputOptions;

/// Count a graph's vertices, edges and components
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt info minnesota\n  fgt info edges.csv --columns from,to,count --json"
)]
pub(super) struct Args {
    /// A graph file, or the name of a built-in graph: minnesota or toy
    graph: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<Output> {
        let graph = self.input.graph(&self.graph)?.graph;
        let links = graph.edges().filter(|edge| edge.0 != edge.1);
        let (components, (total_weight, loops)) = rayon::join(
            || graph.components().count(),
            || (links.fold(0.0, |total, edge| total + edge.2), graph.loop_count()),
        );
        Ok(Output::new(json!({
            "vertices": graph.vertex_count(),
            "edges": (graph.adjacency().nnz() - loops) / 2,
            "self_loops": loops,
            "total_weight": total_weight,
            "components": components,
        })))
    }
}
