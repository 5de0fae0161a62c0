//! PyTorch Geometric's `edge_index`: 2 × E whole numbers, the sources above the targets.

use fgt_transform::Graph;

use super::{Entries, Entry, GraphFile};
use crate::binary::{Archive, Array};
use crate::error::{Result, refuse};
use crate::{GraphFormat, Reader};

const WEIGHT_NAMES: [&str; 4] = ["edge_weight", "edge_weights", "weight", "weights"];

/// Whether `array` lists edges: the user says so, or it has two rows of integers. A 2 × 2 array is
/// taken as a matrix, with a notice.
pub(super) fn is_edge_index(array: &Array, reader: &mut Reader) -> bool {
    match (reader.graph_format, &array.shape[..]) {
        (Some(format), _) => format == GraphFormat::Edges,
        (None, &[2, 2]) if array.is_integer => {
            reader.notice(
                "the 2 × 2 array was read as a matrix; --graph-format edges reads it as two edges",
            );
            false
        }
        (None, &[2, _]) => array.is_integer,
        _ => false,
    }
}

/// An archive with `edge_index`, and perhaps `edge_weight`, and `num_nodes` or the features `x`.
pub(super) fn from_archive(archive: &mut Archive, reader: &mut Reader) -> Result<GraphFile> {
    let index = archive.array("edge_index")?;
    let weight_name = WEIGHT_NAMES.into_iter().find(|name| archive.has_array(name));
    let weights = weight_name.map(|name| archive.array(name)).transpose()?;
    let mut vertices = None;
    if archive.has_array("num_nodes") {
        vertices = archive.indices("num_nodes")?.first().map(|&count| count as usize);
    }
    if weights.is_none() && archive.has_array("edge_attr") {
        reader.notice("every weight is 1; save 'edge_attr' as 'edge_weight' to use it");
    }
    if vertices.is_none() && archive.has_array("x") {
        // The features only serve to count the vertices, so unreadable ones are not an error.
        vertices = archive.array("x").ok().and_then(|features| features.shape.first().copied());
    }
    read(&index, weights.as_ref(), vertices, reader)
}

pub(super) fn read(
    index: &Array,
    weights: Option<&Array>,
    vertices: Option<usize>,
    reader: &mut Reader,
) -> Result<GraphFile> {
    let ends = index.indices("an edge index")?;
    let [sources, targets] = match index.shape[..] {
        [2, edges] => [ends[..edges].to_vec(), ends[edges..].to_vec()],
        [_, 2] => [0, 1].map(|end| ends.iter().skip(end).step_by(2).copied().collect()),
        _ => refuse!("an edge index has the shape (2, E), not {:?}", index.shape),
    };
    drop(ends);
    if weights.is_some_and(|weights| weights.complex) {
        refuse!("'edge_weight' must hold real numbers");
    }
    let weights = weights.map(|weights| &weights.values[..]);
    Ok(GraphFile::counted(from_ends(&sources, &targets, weights, vertices, reader)?, 0))
}

pub(super) fn from_ends(
    sources: &[u32],
    targets: &[u32],
    weights: Option<&[f64]>,
    vertices: Option<usize>,
    reader: &mut Reader,
) -> Result<Graph> {
    let edges = sources.len();
    if targets.len() != edges {
        refuse!("there are {edges} sources, but {} targets", targets.len());
    }
    if let Some(weights) = weights.filter(|weights| weights.len() != edges) {
        refuse!("there are {} weights, but each of the {edges} edges needs one", weights.len());
    }
    let needed = sources.iter().chain(targets).max().map_or(0, |&largest| largest as usize + 1);
    let vertices = vertices.unwrap_or(needed);
    if needed > vertices {
        refuse!("the index {} is out of range for {vertices} vertices", needed - 1);
    }
    Graph::ensure_fits(vertices, edges)?;
    let entry = |edge: usize| {
        let value = weights.map_or(1.0, |weights| weights[edge]);
        let weight =
            reader.weights.validate(value).map_err(|error| error.about(&format!("edge {edge}")))?;
        Ok(Entry { from: sources[edge], to: targets[edge], weight })
    };
    let entries = (0..edges).map(entry).collect::<Result<_>>()?;
    Entries::once(vertices, entries, weights.is_some()).into_graph(reader)
}
