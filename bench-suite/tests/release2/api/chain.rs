use fgt_chain::{
    Cancellation, Chain, Coarsening, Distance, Error, Family, Generated, Graph, GraphFamily,
    LowSpectrum, Matching,
};

use super::{Outcome, chain, is_comparable, is_plain, is_shareable, path};

#[test]
fn cancellation() {
    is_shareable::<Cancellation>();
    // The flag stays with its thread, which must not be one that runs other tests.
    let work = std::thread::spawn(|| {
        let cancellation = Cancellation::default();
        cancellation.govern_this_thread();
        let before: Result<(), Error> = Cancellation::check();
        cancellation.cancel();
        assert!(before.is_ok() && matches!(Cancellation::check(), Err(Error::Cancelled)));
        Chain::build(&path(), &Matching::default(), &Coarsening::to_root(), 0)
    });
    assert!(matches!(work.join().unwrap(), Err(Error::Cancelled)));
}

#[test]
fn measures_of_a_chain() -> Outcome {
    is_shareable::<LowSpectrum>();
    let shares: Vec<f64> = chain().largest_shares();
    let collapsed: Option<usize> = chain().collapsed_level();
    assert_eq!((shares, collapsed), (vec![0.5, 0.25], None));

    let spectrum: Result<LowSpectrum, Error> = LowSpectrum::new(&path());
    let error: Result<Option<f64>, Error> = spectrum?.error(&chain().clusters(0));
    // The path's eigenvalue 2 − √2 becomes 1.
    assert!((error?.unwrap() - 0.5f64.sqrt()).abs() < 1e-6);
    Ok(())
}

#[test]
fn a_family_has_two_names() -> Outcome {
    is_comparable::<GraphFamily>();
    let family: fgt_transform::GraphFamily = "grid".parse::<GraphFamily>()?;
    let family: Family = family;
    family.ensure_fits(9usize)?;
    let Generated { graph, .. } = family.generate(9usize, 0u64)?;
    assert_eq!(graph.vertex_count(), 9);
    Ok(())
}

#[test]
fn graphs_from_points() -> Outcome {
    is_plain::<Distance>();
    // The first two points are neighbours only across the date line.
    let points: &[f64] = &[179.0, 0.0, -179.0, 0.0, 170.0, 0.0, -170.0, 0.0];
    let plane: Result<Graph, Error> =
        Graph::from_points(points, Distance::Euclidean(2usize), 1usize);
    assert_eq!(plane?.components().count(), 2);
    assert_eq!(Graph::from_points(points, Distance::GreatCircle, 1)?.components().count(), 1);
    Ok(())
}

#[test]
fn errors() {
    let _: [Error; 3] = [Error::Eigenvalues, Error::Interpolation, Error::Cancelled];
    let _ = |error: Error| {
        if let Error::Balance { ratio, clusters, limit, .. } = error {
            let _: (f64, usize, u32) = (ratio, clusters, limit);
        }
    };
    let refusal =
        |points: &[f64]| Graph::from_points(points, Distance::Euclidean(2), 1).unwrap_err();
    let Error::PointShape { values, dimensions, .. } = refusal(&[0.0; 3]) else { panic!() };
    assert_eq!([values, dimensions], [3usize, 2]);
    let infinite = refusal(&[0.0, 0.0, 0.0, f64::INFINITY]);
    let Error::Coordinate { point, value, expected, .. } = infinite else { panic!() };
    let _: (usize, f64, &'static str) = (point, value, expected);
}
