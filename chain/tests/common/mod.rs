use fgt_chain::{Graph, GraphFamily};

pub(crate) fn generate(family: &str, vertices: usize, seed: u64) -> Graph {
    family.parse::<GraphFamily>().unwrap().generate(vertices, seed).unwrap().graph
}
