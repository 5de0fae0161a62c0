//! What a plan is said to cost, against the kernels' own count as they run.
#![cfg(debug_assertions)]

use fgt_basis::internal::{Cost, counter};
use fgt_transform::*;

/// These sizes stay on the calling thread.
fn counted(channels: usize, run: impl FnOnce()) -> Cost {
    let Cost { additions, multiplications } = counter::count(run);
    assert_eq!([additions % channels, multiplications % channels], [0, 0]);
    Cost { additions: additions / channels, multiplications: multiplications / channels }
}

#[test]
fn every_transform_costs_what_its_plan_says() {
    let cases = [
        ("geometric", 20_000, Coarsening::default()),
        ("hubs", 3000, Coarsening::to_root()),
        ("grid", 700, Coarsening::sizes([9, 9, 2])),
    ];
    for (family, vertices, coarsening) in cases {
        let graph = family.parse::<GraphFamily>().unwrap().generate(vertices, 0).unwrap().graph;
        let chain = Chain::build(&graph, &Matching::default(), &coarsening, 0).unwrap();
        for kind in BasisKind::ALL.iter().filter(|kind| !kind.is_dense()) {
            let basis = kind.build(&chain).unwrap();
            for channels in [1, 3] {
                let signal = vec![1.5; vertices * channels];
                let fourier = Fourier::new(&*basis);
                let dft = Cost::of_dft(&*basis, chain.finest()).unwrap();
                assert_eq!(counted(channels, || drop(fourier.dft(&signal, channels))), dft);
                assert_eq!(counted(channels, || drop(fourier.adft(&signal, channels))), dft);
                for bank in [Bank::sharp(), Bank::paper(1), Bank::paper(2), Bank::paper(5)] {
                    for domain in [Domain::Spectral, Domain::Vertex] {
                        let transform = Transform::decimated(basis.clone(), &bank)
                            .unwrap()
                            .in_domain(domain)
                            .unwrap();
                        let coefficients = transform.zeros::<f64>(channels).unwrap();
                        let forth =
                            counted(channels, || drop(transform.decompose(&signal, channels)));
                        let back = counted(channels, || drop(transform.reconstruct(&coefficients)));
                        assert_eq!(
                            internal::costs(&transform),
                            Some([forth, back]),
                            "{family} {kind} {bank:?} {domain:?}"
                        );
                    }
                }
            }
        }
    }
}
