//! Cancelled work ends in an error, never in a half-done result.

use fgt_transform::chain::{self, Cancellation, Distance, LowSpectrum, parse_clusterer};
use fgt_transform::{Accuracy, Denoiser, Dyadic, Error, Filler, Graph, GraphFamily, Transform};

#[test]
fn long_work_obeys_its_threads_flag_and_no_other() {
    let graph = "grid".parse::<GraphFamily>().unwrap().generate(400, 0).unwrap().graph;
    let signal: Vec<f64> = (0..400).map(f64::from).collect();
    let gappy = [&[f64::NAN], &signal[1..]].concat();
    let dyadic = Dyadic::spline(2, 2).unwrap();
    let polynomials =
        Transform::undecimated_chebyshev(&graph, &dyadic, Accuracy::default()).unwrap();
    let bands = polynomials.decompose(&signal, 1).unwrap();
    let errors = || -> [Option<Error>; 7] {
        [
            parse_clusterer("kmedoids").unwrap().cluster(&graph, 9, 0).err().map(Into::into),
            Graph::from_points(&signal, Distance::Euclidean(2), 3).err().map(Into::into),
            LowSpectrum::new(&graph).err().map(Into::into),
            Denoiser::default().denoise(&graph, &signal, 1, 0).err(),
            Filler::default().fill(&graph, &gappy, 1, 0).err(),
            polynomials.decompose(&signal, 1).err(),
            polynomials.reconstruct(&bands).err(),
        ]
    };
    let cancellation = Cancellation::default();
    cancellation.cancel();
    let pool = rayon::ThreadPoolBuilder::new()
        .start_handler(move |_| cancellation.govern_this_thread())
        .build()
        .unwrap();
    for error in pool.install(errors) {
        assert!(matches!(error, Some(Error::Chain(chain::Error::Cancelled))), "{error:?}");
    }
    assert!(errors().iter().all(Option::is_none));
}
