use fgt_gnn::{Architecture, Sample, Split};

use super::transform;

#[test]
fn a_split_of_ones_own_and_the_authors_architecture() {
    let sample = |class: u32| Sample::new(transform(), vec![1.0; 4], class);
    let samples = [0, 1, 0].map(sample);
    let split: Split<'_> = Split::new(samples.iter().collect(), vec![&samples[0]], Vec::new());
    assert_eq!([split.training.len(), split.validation.len(), split.test.len()], [3, 1, 0]);

    let mut architecture = Architecture::new(&samples, 8);
    assert_eq!((architecture.mlp_hidden, architecture.relu_gain), (None, false));
    architecture.mlp_hidden = Some(4usize);
    architecture.relu_gain = true;
    assert_ne!(architecture, Architecture::new(&samples, 8));
}
