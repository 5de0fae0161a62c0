use std::path::PathBuf;

use anyhow::{Context, Result};
use fgt_formats::internal::Content;
use fgt_formats::{Weights, write_named_graph};
use fgt_frontend::{DEFAULT_NEIGHBOURS, graph_from_points};
use fgt_transform::chain::Distance;
use serde_json::json;

use super::Output;
use super::options::{Destination, InputOptions, Terminal, count, usage_error};
use crate::system::console::warn;

/// Make a graph from points, by joining each to its nearest neighbours
///
/// An edge of length d gets the weight exp(−d²/2s²), where s is the mean length of the edges. If
/// the coordinates are longitude and latitude, lengths are great-circle distances. To keep the
/// points' ids, write the graph as an edge list (.csv).
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt knn stations.csv -o graph.csv\n  fgt knn cloud.ply --neighbours 12 -o graph.npz"
)]
pub(super) struct Args {
    /// A table or a .npy array, with a row for each point
    points: PathBuf,
    /// The number of nearest neighbours to join each point to. A point can end up with more edges,
    /// since other points choose it too
    #[arg(long, short = 'k', alias = "neighbors", value_name = "K", default_value_t = DEFAULT_NEIGHBOURS, value_parser = count)]
    neighbours: usize,
    /// Treat the two coordinates as longitude and latitude, in that order unless their headings say
    /// otherwise
    #[arg(long)]
    great_circle: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self) -> Result<Output> {
        if self.input.weights.is_some_and(|weights| weights != Weights::Gaussian) {
            usage_error(
                "knn always gives Gaussian weights; --weights applies only when a graph is \
                 read",
            );
        }
        self.destination.check_for(Content::Graph)?;
        let points = self.input.read(|reader| {
            reader.great_circle = self.great_circle;
            reader.read_points(&self.points)
        })?;
        let graph =
            graph_from_points(&points.coordinates, points.distance, self.neighbours, &Terminal)
                .with_context(|| self.points.display().to_string())?;
        let output = self.destination.write(|path| {
            write_named_graph(path, &graph, &points.ids).map(|own| own.into_iter().for_each(warn))
        })?;
        Ok(Output::new(json!({
            "vertices": graph.vertex_count(),
            "edges": graph.edge_count(),
            "components": graph.components().count(),
            "dimensions": points.coordinates.len() / graph.vertex_count(),
            "distance": if points.distance == Distance::GreatCircle { "great-circle" } else { "euclidean" },
            "output": output,
        })))
    }
}
