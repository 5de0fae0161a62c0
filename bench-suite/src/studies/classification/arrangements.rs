//! A data set that only a model which sees the edges can learn.

use anyhow::Result;
use fgt_formats::Dataset;
use fgt_formats::internal::labelled_dataset;
use fgt_transform::GraphFamily;
use fgt_transform::chain::derive_seed;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

const GRAPHS: usize = 400;

/// Geometric graphs of 30 to 60 vertices, with one label on half of the vertices and another on the
/// rest. In one class the labels form two regions, and in the other they are scattered.
///
/// Neither the sizes, the label counts nor the numbering of the vertices reveal the class. The data
/// set is the same for every seed of a study.
pub(crate) fn arrangements() -> Result<Dataset> {
    let family: GraphFamily = "geometric:order=shuffled".parse()?;
    let example = |index: usize| {
        // Graphs come in pairs of one size, with one of each class.
        let size = 30 + 2 * (index / 2 % 16);
        let generated = family.generate(size, index as u64)?;
        let mut order: Vec<usize> = (0..size).collect();
        let class = match generated.coordinates.filter(|_| index.is_multiple_of(2)) {
            Some(points) => {
                order.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
                "regions"
            }
            None => {
                let seed = derive_seed(1, index as u64);
                order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
                "scattered"
            }
        };
        let mut labels = vec!["a".to_owned(); size];
        order[size / 2..].iter().for_each(|&vertex| labels[vertex] = "b".into());
        Ok((generated.graph, class.to_owned(), labels))
    };
    Ok(labelled_dataset("arrangements", (0..GRAPHS).map(example).collect::<Result<Vec<_>>>()?))
}
