//! What a binding needs: graphs from arrays, plans as bytes, coefficients as plain vectors.

use std::io;

use fgt_formats::{ErrorKind, GraphArrays, Reader, transform_from_bytes, transform_to_bytes};
use fgt_transform::{
    Accuracy, Bank, Chain, Coarsening, Dyadic, Error, Graph, GraphFamily, Matching, Transform,
};

#[test]
fn every_form_of_arrays_gives_the_same_graph() {
    let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 2.0)]).unwrap();
    let shape = [3, 3];
    for (arrays, notices) in [
        (
            GraphArrays::Csr {
                shape,
                offsets: vec![0, 1, 3, 4],
                columns: vec![1, 2, 0, 1],
                weights: vec![1.0, 2.0, 1.0, 2.0],
            },
            0,
        ),
        (
            GraphArrays::Csr {
                shape,
                offsets: vec![0, 1, 2, 2],
                columns: vec![1, 2],
                weights: vec![1.0, 2.0],
            },
            1,
        ),
        (
            GraphArrays::Coo {
                shape,
                rows: vec![2, 0],
                columns: vec![1, 1],
                weights: vec![2.0, 1.0],
            },
            1,
        ),
        (
            GraphArrays::Dense {
                shape,
                weights: vec![0.0, 1.0, 0.0, 1.0, 0.0, 2.0, 0.0, 2.0, 0.0],
            },
            0,
        ),
        (
            GraphArrays::Edges {
                vertices: None,
                sources: vec![0, 2],
                targets: vec![1, 1],
                weights: Some(vec![1.0, 2.0]),
            },
            0,
        ),
    ] {
        let mut reader = Reader::default();
        assert_eq!(reader.take_graph("path", arrays).unwrap(), path);
        assert_eq!(reader.take_notices().len(), notices);
    }
}

#[test]
fn errors_say_where_the_fault_lies() {
    let shape = [2, 2];
    for arrays in [
        GraphArrays::Csr { shape, offsets: vec![0, 5, 1], columns: vec![1], weights: vec![1.0] },
        GraphArrays::Coo { shape, rows: vec![0], columns: vec![], weights: vec![1.0] },
        GraphArrays::Dense { shape, weights: vec![1.0] },
        GraphArrays::Edges { vertices: None, sources: vec![0], targets: vec![], weights: None },
    ] {
        assert_eq!(
            Reader::default().take_graph("bad", arrays).unwrap_err().kind(),
            ErrorKind::Content
        );
    }
    let folder = tempfile::tempdir().unwrap();
    let absent = Reader::default().read_graph(&folder.path().join("absent.csv")).unwrap_err();
    assert_eq!(absent.kind(), ErrorKind::Io(io::ErrorKind::NotFound));
}

#[test]
fn a_plan_from_bytes_takes_the_originals_coefficients_in_any_form() {
    let graph = "geometric".parse::<GraphFamily>().unwrap().generate(400, 0).unwrap().graph;
    let chain = Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0).unwrap();
    let signal: Vec<f64> = (0..800).map(|index| f64::from(index * index).sin()).collect();
    for original in [
        Transform::haar(&chain, &Bank::paper(2)).unwrap(),
        Transform::undecimated_chebyshev(
            &graph,
            &Dyadic::spline(2, 2).unwrap(),
            Accuracy::default(),
        )
        .unwrap(),
    ] {
        let bytes = transform_to_bytes(&original).unwrap();
        assert!(transform_from_bytes(bytes[..bytes.len() / 2].to_vec()).is_err());
        let copy = transform_from_bytes(bytes).unwrap();
        let values = original.decompose(&signal, 2).unwrap().into_values();
        assert_eq!(copy.decompose_slice(&signal, 2).unwrap(), values);

        let rebuilt = copy.reconstruct_slice(&values, 2).unwrap();
        assert!(rebuilt.iter().zip(&signal).all(|(found, given)| (found - given).abs() < 1e-10));
        assert!(matches!(copy.reconstruct_slice(&values[1..], 2), Err(Error::Basis(_))));
        assert_eq!(
            original.reconstruct(&copy.coefficients_from(values, 2).unwrap()).unwrap(),
            rebuilt
        );
    }
}
