//! Compares a clusterer of your own with two built-in ones:
//! `cargo run --release --example own_clusterer -- FOLDER`

use fgt::Comparison;
use fgt_transform::chain::Error;
use fgt_transform::{Clusterer, Graph, Matching, Partition, Random};

/// Cuts a depth-first walk into equal runs.
struct Walk;

impl Clusterer for Walk {
    fn cluster(&self, graph: &Graph, count: usize, _seed: u64) -> Result<Partition, Error> {
        let size = graph.vertex_count();
        let (mut labels, mut visited) = (vec![None; size], 0);
        let mut stack: Vec<usize> = (0..size).collect();
        while let Some(vertex) = stack.pop() {
            if labels[vertex].is_none() {
                labels[vertex] = Some((visited * count / size) as u32);
                visited += 1;
                stack.extend(graph.neighbours(vertex).map(|(other, _weight)| other));
            }
        }
        Partition::new(labels.into_iter().flatten().collect())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let folder = std::env::args().nth(1).unwrap_or("target/own-clusterer".into());
    let comparison = Comparison::default()
        .clusterer("walk", Walk)
        .clusterer("matching", Matching::default())
        .clusterer("random", Random::default());
    println!("{}", comparison.quick().write(folder.as_ref())?);
    Ok(())
}
