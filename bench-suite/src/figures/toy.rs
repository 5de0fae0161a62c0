//! The paper's worked example. A node's name is the letters of its vertices.

use std::collections::BTreeSet;

use fgt_plot::{Diagram, DiagramEdge, DiagramNode, Panel};

use super::Figure;
use crate::tables::rows::{ToyEdge, ToyFramelet};
use crate::tables::{Summary, grouped};

/// Where the vertices a to f are drawn.
const PLACES: [(f64, f64); 6] =
    [(0.05, 0.15), (0.05, 0.9), (0.5, 0.4), (0.35, 0.95), (0.75, 0.95), (1.0, 0.1)];

/// `edges` lists the levels from fine to coarse.
pub(super) fn figure(edges: &[ToyEdge]) -> Figure {
    let levels = grouped(edges, |edge| edge.level);
    let diagram = |(index, (level, edges)): (usize, &(usize, Vec<&ToyEdge>))| {
        let names = node_names(edges);
        let parents = levels.get(index + 1).map_or_else(Vec::new, |coarser| node_names(&coarser.1));
        let nodes = names.iter().map(|name| {
            let holds_node = |parent: &&str| name.chars().all(|vertex| parent.contains(vertex));
            let look = parents.iter().position(holds_node).unwrap_or(0);
            DiagramNode::new(name, centre(name), look)
        });
        let number = |name: &str| names.iter().position(|own| *own == name).unwrap_or(0);
        let edges = edges.iter().map(|edge| {
            let label = if index == 0 { String::new() } else { in_twelfths(edge.weight) };
            DiagramEdge::new(number(&edge.from), number(&edge.to), &label)
        });
        Panel::Diagram(Diagram::new(&format!("Level {level}"), nodes, edges))
    };
    Figure::new(
        "toy",
        "The graph of the paper's worked example, whose edges have weight 1, and the coarser \
         levels of its chain with their weights. Nodes of the same colour merge at the next \
         level.",
        4,
        levels.iter().enumerate().map(diagram),
    )
}

fn node_names<'a>(edges: &[&'a ToyEdge]) -> Vec<&'a str> {
    let names: BTreeSet<&str> =
        edges.iter().flat_map(|edge| [edge.from.as_str(), edge.to.as_str()]).collect();
    names.into_iter().collect()
}

/// The mean place of a node's vertices.
fn centre(name: &str) -> (f64, f64) {
    let place = |letter: u8| PLACES.get(usize::from(letter.wrapping_sub(b'a')));
    let places: Vec<_> = name.bytes().filter_map(place).collect();
    let count = places.len() as f64;
    places.iter().fold((0.0, 0.0), |sum, place| (sum.0 + place.0 / count, sum.1 + place.1 / count))
}

fn in_twelfths(weight: f64) -> String {
    format!("{}/12", (12e6 * weight).round() / 1e6)
}

pub(super) fn summary(framelets: &[ToyFramelet]) -> Summary {
    let line = |row: &ToyFramelet| {
        let name = row.band.replacen('v', "φ ", 1).replacen('w', "ψ ", 1).replace('_', ", pass ");
        let value = |value: f64| {
            if value.abs() < 5e-5 { "0".into() } else { format!("{value:.4}").replace('-', "−") }
        };
        [&[name, row.node.clone()][..], &[row.a, row.b, row.c, row.d, row.e, row.f].map(value)]
            .concat()
    };
    Summary::new(
        "toy-framelets",
        "The worked example's framelets at each vertex, by level and node.",
        "framelet, node, a, b, c, d, e, f",
        framelets.iter().map(line),
    )
}
