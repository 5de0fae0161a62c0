//! The tests of graphs, clusterers and chains. They are one program, which builds faster than many.

mod clusterers;
mod completion;
mod graphs;
mod large;
mod memory;
mod pairs;
mod points;

use fgt_chain::{Graph, GraphFamily};

fn generate(family: &str, vertices: usize, seed: u64) -> Graph {
    family.parse::<GraphFamily>().unwrap().generate(vertices, seed).unwrap().graph
}
