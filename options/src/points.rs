//! A graph from points.

use fgt_transform::Graph;
use fgt_transform::chain::Distance;

use crate::{FrontEnd, Result};

/// The default number of nearest neighbours that each point is joined to.
pub const DEFAULT_NEIGHBOURS: usize = 8;

/// As [`Graph::from_points`], with a warning if the graph is not connected.
pub fn graph_from_points(
    coordinates: &[f64],
    distance: Distance,
    neighbours: usize,
    front: &dyn FrontEnd,
) -> Result<Graph> {
    let graph = Graph::from_points(coordinates, distance, neighbours)?;
    let components = graph.components().count();
    if components > 1 {
        let option = front.option("neighbours");
        front.warn(format!(
            "the graph has {components} components; a larger {option} may join them"
        ));
    }
    Ok(graph)
}
