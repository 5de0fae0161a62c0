use std::io;

use fgt_chain::memory::OutOfMemory;
use fgt_chain::{Distance, Graph};
use fgt_formats::{
    Axis, Decomposition, Error, ErrorKind, GraphArrays, Ids, Points, Reader, Signal, Weights,
    transform_from_bytes, transform_to_bytes, write_named_graph,
};
use fgt_transform::Transform;

use super::{Outcome, is_plain, is_shareable, path, transform};
use crate::workspace;

fn names(words: &str) -> Vec<String> {
    words.split(' ').map(String::from).collect()
}

#[test]
fn graphs_from_arrays() -> Outcome {
    is_shareable::<GraphArrays>();
    let (shape, ends, weights) = ([2usize, 2], || vec![1u32, 0], || vec![4.0f64; 2]);
    let dense = GraphArrays::Dense { shape, weights: vec![0.0f64, 4.0, 4.0, 0.0] };
    for arrays in [
        GraphArrays::Csr { shape, offsets: vec![0u32, 1, 2], columns: ends(), weights: weights() },
        GraphArrays::Coo { shape, rows: vec![0u32, 1], columns: ends(), weights: weights() },
        GraphArrays::Edges {
            vertices: Some(2usize),
            sources: vec![0u32, 1],
            targets: ends(),
            weights: Some(weights()),
        },
        dense.clone(),
    ] {
        let graph: Result<Graph, Error> = Reader::default().take_graph("arrays", arrays);
        assert_eq!(graph?.degrees(), [4.0; 2]);
    }
    for (weights, expected) in [(Weights::Inverse, 0.25), (Weights::Gaussian, (-0.5f64).exp())] {
        let mut reader = Reader::default();
        reader.weights = weights;
        assert!(
            (reader.take_graph("lengths", dense.clone())?.degrees()[0] - expected).abs() < 1e-12
        );
    }
    Ok(())
}

#[test]
fn signals_and_added_vertices() -> Outcome {
    is_plain::<Axis>();
    let folder = tempfile::tempdir()?;
    let [edges, table] = ["edges.csv", "table.csv"].map(|name| folder.path().join(name));
    let notice: Result<Option<&'static str>, Error> =
        write_named_graph(&edges, &path(), &Ids::named(names("a b c d")));
    assert_eq!(notice?, None);
    std::fs::write(&table, "other,site,level\n0,a,1\n0,b,-99\n0,c,3\n0,d,4\n0,e,5\n")?;

    let mut reader = Reader::default();
    let mut file = reader.read_graph(&edges)?;
    reader.id_column = Some(String::from("site"));
    reader.signal_columns = names("level");
    reader.vertices_in = Some(Axis::Rows);
    reader.allows_gaps = true;
    reader.has_time_steps = false;
    reader.missing = names("-99");
    let signal: Result<Signal, Error> = reader.read_signal_adding_vertices(&table, &mut file);
    assert_eq!(format!("{:?}", signal?.values()), "[1.0, NaN, 3.0, 4.0, 5.0]");
    let added: Result<(), fgt_chain::Error> = file.add_isolated(&Ids::named(names("a f")));
    added?;
    assert_eq!(file.graph.vertex_count(), 6);
    assert!(match reader.vertices_in.unwrap() {
        Axis::Rows => true,
        Axis::Columns => false,
    });
    Ok(())
}

#[test]
fn points_and_coordinates() -> Outcome {
    is_shareable::<Points>();
    let folder = workspace();
    let places = folder.path().join("places.csv");
    let mut reader = Reader::default();
    let points: Result<Points, Error> = reader.read_points(&places);
    let Points { coordinates, distance, ids, .. } = points?;
    let (coordinates, distance, ids): (Vec<f64>, Distance, Ids) = (coordinates, distance, ids);
    assert_eq!((&coordinates[2..4], distance), (&[1.0, 0.0][..], Distance::Euclidean(2)));

    reader.coordinate_columns = names("y x");
    let swapped: Result<Vec<[f64; 2]>, Error> = reader.read_coordinates(&places, &ids);
    assert_eq!(swapped?[1], [0.0, 1.0]);
    Ok(())
}

#[test]
fn transforms_and_decompositions_in_parts() -> Outcome {
    let bytes: Result<Vec<u8>, Error> = transform_to_bytes(&transform());
    let copy: Result<Transform, Error> = transform_from_bytes(bytes?);
    let values = transform().decompose_slice(&[1.0, 3.0, 6.0, 8.0], 1)?;
    let bands = Signal::new(values, names("level"));
    let whole: Result<Decomposition, fgt_transform::Error> =
        Decomposition::from_bands(copy?, bands.clone(), Ids::counted(0, 4));
    let (copy, same_bands, ids): (Transform, Signal, Ids) = whole?.into_parts();
    assert_eq!((copy.vertex_count(), same_bands, ids), (4, bands, Ids::counted(0, 4)));
    Ok(())
}

#[test]
fn errors() -> Outcome {
    is_plain::<ErrorKind>();
    let _: ErrorKind = ErrorKind::OutOfMemory;
    let _: fn(io::Error) -> Error = Error::from;
    let _: fn(OutOfMemory) -> Error = Error::from;
    let _: fn(fgt_basis::Error) -> Error = Error::from;
    let _: fn(fgt_chain::Error) -> Error = Error::from;
    let _: fn(fgt_filters::Error) -> Error = Error::from;
    assert_eq!(Error::from(fgt_transform::Error::GapsNeedHaar).kind(), ErrorKind::Content);
    let absent = Reader::default().read_points(&tempfile::tempdir()?.path().join("absent.csv"));
    assert_eq!(absent.unwrap_err().kind(), ErrorKind::Io(io::ErrorKind::NotFound));
    Ok(())
}
