//! The layers' gradients, and training end to end.

use std::sync::Arc;

use fgt_gnn::candle_core::{DType, Device, Tensor, Var};
use fgt_gnn::{Architecture, Batch, Classifier, FgConv, FrameletPool, Sample, Split, Training};
use fgt_transform::{Bank, Chain, Coarsening, Domain, Graph, Haar, Matching, Pooling, Transform};

fn path_chain(vertices: usize) -> Chain {
    let path = Graph::from_edges(
        vertices,
        (1..vertices).map(|i| (i - 1, i, if i % 2 == 1 { 9.0 } else { 1.0 })),
    )
    .unwrap();
    Chain::build(&path, &Matching::default(), &Coarsening::sizes([vertices / 2 + 1]), 0).unwrap()
}

fn transform(vertices: usize) -> Transform {
    Transform::haar(&path_chain(vertices), &Bank::paper(3))
        .unwrap()
        .in_domain(Domain::Spectral)
        .unwrap()
}

fn wavy(shape: &[usize], phase: f64) -> Tensor {
    let values: Vec<f64> = (0..shape.iter().product())
        .map(|index: usize| (phase + 1.7 * (index * index) as f64).sin())
        .collect();
    Tensor::from_vec(values, shape, &Device::Cpu).unwrap()
}

fn flat(tensor: &Tensor) -> Vec<f64> {
    tensor.flatten_all().unwrap().to_dtype(DType::F64).unwrap().to_vec1().unwrap()
}

#[test]
fn a_layer_is_decompose_multiply_reconstruct_with_ones_past_its_bands() {
    let (large, bands) = (transform(13), transform(6).bands().collect::<Vec<_>>());
    let (features, weight, bias, gains) =
        (wavy(&[13, 2], 0.0), wavy(&[2, 3], 1.0), wavy(&[3], 2.0), wavy(&[22], 3.0));
    let mut coefficients = large.decompose(&flat(&features.matmul(&weight).unwrap()), 3).unwrap();
    let mut remaining = flat(&gains).into_iter();
    for ((_, values), (_, length)) in coefficients.bands_mut().zip(&bands) {
        values
            .chunks_mut(3)
            .zip(remaining.by_ref().take(*length))
            .for_each(|(row, gain)| row.iter_mut().for_each(|value| *value *= gain));
    }
    let expected = large
        .reconstruct(&coefficients)
        .unwrap()
        .into_iter()
        .zip(flat(&bias).into_iter().cycle())
        .map(|(value, bias)| value + bias);
    let found = FgConv::new(weight, bias, gains, bands)
        .unwrap()
        .forward(&Batch::new([large.into()]), &features)
        .unwrap();
    assert!(flat(&found).into_iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13));
}

#[test]
fn gradients_match_finite_differences() {
    let sizes = [1, 5, 9];
    let (batch, bands) = (
        Batch::new(sizes.map(|size| transform(size).into())),
        transform(6).bands().collect::<Vec<_>>(),
    );
    let pooling = |chain: Chain| {
        Pooling::new(
            &chain,
            Arc::new(Haar::new(&chain)),
            &Bank::paper(3).sample(&chain.sizes()).unwrap(),
            0,
        )
        .unwrap()
        .into()
    };
    let pool = FrameletPool::new(sizes.map(path_chain).map(pooling));
    let loss = |[features, weight, bias, gains]: &[Tensor; 4]| {
        let hidden = FgConv::new(weight.clone(), bias.clone(), gains.clone(), bands.clone())
            .unwrap()
            .forward_relu(&batch, features)
            .unwrap();
        let pooled = batch.sum_pool(&pool.unpool(&pool.pool(&hidden).unwrap()).unwrap()).unwrap();
        (pooled * wavy(&[3, 3], 5.0)).unwrap().sum_all().unwrap()
    };
    let point = [wavy(&[15, 2], 0.5), wavy(&[2, 3], 1.0), wavy(&[3], 2.0), wavy(&[22], 3.0)]
        .map(|tensor| Var::from_tensor(&tensor).unwrap().into_inner());
    let gradients = loss(&point).backward().unwrap();
    for (which, tensor) in point.iter().enumerate() {
        for (index, slope) in flat(gradients.get(tensor).unwrap()).into_iter().enumerate() {
            let moved = |step: f64| {
                let (mut values, mut moved) = (flat(tensor), point.clone());
                values[index] += step;
                moved[which] = Tensor::from_vec(values, tensor.shape(), &Device::Cpu).unwrap();
                flat(&loss(&moved))[0]
            };
            assert!(
                ((moved(1e-4) - moved(-1e-4)) / 2e-4 - slope).abs() < 1e-10,
                "argument {which}, entry {index}"
            );
        }
    }
}

/// Both classes have as many ones as zeros, in two runs or alternating: only structure tells them apart.
fn sample(vertices: usize, class: u32) -> Sample {
    let label = |vertex: usize| {
        f32::from(if class == 0 { 2 * vertex < vertices } else { vertex.is_multiple_of(2) })
    };
    Sample::new(
        transform(vertices),
        (0..vertices).flat_map(|vertex| [label(vertex), 1.0 - label(vertex)]).collect::<Vec<_>>(),
        class,
    )
}

#[test]
fn training_uses_structure_repeats_itself_and_survives_saving() {
    let samples: Vec<Sample> =
        (0..101).map(|index| sample(12 + 4 * (index / 2 % 3), index as u32 % 2)).collect();
    let (split, mut training) = (Split::random(&samples, 1).unwrap(), Training::default());
    (training.batch_size, training.epochs, training.learning_rate) = (16, 30, 0.01);
    let architecture = Architecture::new(&samples, 16);
    let run = |architecture: &Architecture, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| training.run(architecture, &split.training, &split.validation, 7)).unwrap()
    };
    let (trained, everything) = (run(&architecture, 1), samples.iter().collect::<Vec<_>>());
    assert_eq!(trained.model.score(&split.test).unwrap().accuracy, 100.0);
    assert_eq!(trained.epochs, run(&architecture, 3).epochs);

    let mut blind = architecture.clone();
    blind.bands.clear();
    let blind = run(&blind, 1);
    assert!(blind.model.score(&everything).unwrap().accuracy < 60.0);
    assert!(blind.best + 1 < blind.epochs.len());
    assert_eq!(blind.model.score(&split.validation).unwrap(), blind.epochs[blind.best].validation);

    let bytes = trained.model.to_bytes("note").unwrap();
    let ((loaded, note), larger) = (Classifier::from_bytes(&bytes).unwrap(), sample(60, 0));
    assert_eq!(
        (loaded.predict(&[&larger]).unwrap(), note.as_str()),
        (trained.model.predict(&[&larger]).unwrap(), "note")
    );
    assert!(Classifier::from_bytes(&bytes[..bytes.len() - 1]).is_err());
}
