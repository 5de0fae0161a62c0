//! `cargo bench`: each kernel beside the floor and the basis as a sparse matrix.
#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

use std::hint::black_box;
use std::sync::Arc;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fgt_transform::basis::Kernel;
use fgt_transform::{Bank, Chain, Coarsening, Fourier, GraphFamily, Haar, Matching, Transform};

const SPARSE_VERTICES: usize = 30_000;

fn kernels(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    for size in [SPARSE_VERTICES, 1_000_000] {
        let graph = "geometric".parse::<GraphFamily>().unwrap().generate(size, 0).unwrap().graph;
        let haar = Haar::new(
            &Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0).unwrap(),
        );
        let signal: Vec<f64> = (0..size).map(|index| (index as f64).sin()).collect();
        let mut output = vec![0.0; size];
        let mut group = criterion.benchmark_group(size.to_string());
        group.throughput(Throughput::Elements(size as u64)).sample_size(20);
        group.bench_function("floor", |bencher| {
            bencher.iter(|| haar.gather_into(black_box(&signal), 1, &mut output))
        });
        if size <= SPARSE_VERTICES {
            // Down to the root, where the matrix is sparsest.
            let chain = Chain::build(&graph, &Matching::default(), &Coarsening::to_root(), 0);
            let matrix = Fourier::new(&Haar::new(&chain.unwrap())).sparse_matrix().unwrap();
            group.bench_function("dft/sparse-matrix", |bencher| {
                bencher.iter(|| {
                    sprs::prod::mul_acc_mat_vec_csr(
                        matrix.view(),
                        black_box(&signal[..]),
                        &mut output[..],
                    )
                });
            });
        }
        for kernel in Kernel::available() {
            let haar = Arc::new(haar.clone().with_kernel(kernel).unwrap());
            let transform = Transform::decimated(haar.clone(), &Bank::default()).unwrap();
            let fourier = Fourier::new(&*haar);
            let mut coefficients = transform.zeros(1).unwrap();
            let mut scratch = transform.scratch(1);
            let id = |operation| BenchmarkId::new(operation, format!("{kernel:?}"));
            group.bench_function(id("dft"), |bencher| {
                bencher.iter(|| {
                    fourier.dft_into(black_box(&signal), 1, &mut output, &mut scratch).unwrap()
                })
            });
            group.bench_function(id("adft"), |bencher| {
                bencher.iter(|| {
                    fourier.adft_into(black_box(&signal), 1, &mut output, &mut scratch).unwrap()
                })
            });
            group.bench_function(id("decompose-vertex"), |bencher| {
                bencher.iter(|| {
                    transform
                        .decompose_into(black_box(&signal), &mut coefficients, &mut scratch)
                        .unwrap()
                })
            });
            group.bench_function(id("reconstruct-vertex"), |bencher| {
                bencher.iter(|| {
                    transform
                        .reconstruct_into(black_box(&coefficients), &mut output, &mut scratch)
                        .unwrap()
                })
            });
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
