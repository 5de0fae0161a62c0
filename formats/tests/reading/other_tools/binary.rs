//! The files are put together here, byte for byte as their writers lay them out.

use std::io::Write;

use super::{counts, parse};

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn integers(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn zip(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn element(kind: i32, data: &[u8]) -> Vec<u8> {
    let padding = vec![0u8; data.len().next_multiple_of(8) - data.len()];
    [integers(&[kind, data.len() as i32]), data.to_vec(), padding].concat()
}

const LOGICAL: i32 = 0x200;

/// An array that claims `excess` more bytes than it has.
fn array(flags: i32, shape: &[i32], name: &str, parts: &[Vec<u8>], excess: usize) -> Vec<u8> {
    let head = [
        element(6, &integers(&[flags, 0])),
        element(5, &integers(shape)),
        element(1, name.as_bytes()),
    ];
    let content = [head.concat(), parts.concat()].concat();
    [integers(&[14, (content.len() + excess) as i32]), content].concat()
}

fn sparse(flags: i32, size: i32, rows: &[i32], offsets: &[i32], values: Vec<u8>) -> Vec<u8> {
    array(
        flags,
        &[size, size],
        "A",
        &[element(5, &integers(rows)), element(5, &integers(offsets)), values],
        0,
    )
}

fn dense(name: &str, shape: &[i32], values: &[f64]) -> Vec<u8> {
    array(6, shape, name, &[element(9, &doubles(values))], 0)
}

/// The file as version 6 and as version 7, which compresses each variable.
fn mat_files(variables: &[Vec<u8>]) -> [Vec<u8>; 2] {
    let header = [format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(), b"\0\x01IM"].concat();
    let compressed = |variable: &Vec<u8>| {
        let mut stream = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        stream.write_all(variable).unwrap();
        let bytes = stream.finish().unwrap();
        [integers(&[15, bytes.len() as i32]), bytes].concat()
    };
    let bodies = [variables.concat(), variables.iter().flat_map(compressed).collect()];
    bodies.map(|body| [header.clone(), body].concat())
}

#[test]
fn logical_matrices_and_short_text_as_each_writer_saves_them() {
    let ones = |count| element(9, &doubles(&vec![1.0; count]));
    let edge = |flags, values| sparse(flags, 2, &[1, 0], &[0, 1, 2], values);
    let text =
        |name| array(4, &[1, 3], name, &[[&integers(&[16 | 3 << 16])[..], b"abc\0"].concat()], 4);
    let cell = array(1, &[1, 2], "names", &[text(""), text("")], 8);
    let full = sparse(9 | LOGICAL, 3, &[0, 1, 2, 0, 1, 2, 0, 1, 2], &[0, 3, 6, 9], ones(9));
    let cases = [
        (
            "SciPy, with False stored",
            vec![sparse(5 | LOGICAL, 2, &[0, 1, 0, 1], &[0, 2, 4], element(2, &[0; 4]))],
            (2, 0, 0.0),
        ),
        ("MATLAB, bytes called doubles", vec![edge(5 | LOGICAL, element(9, &[1, 1]))], (2, 1, 1.0)),
        ("Octave, logical", vec![edge(9 | LOGICAL, ones(2))], (2, 1, 1.0)),
        ("Octave, logical and full", vec![full], (3, 6, 6.0)),
        ("Octave, with text", vec![text("s"), cell, edge(5, ones(2)), text("t")], (2, 1, 1.0)),
        (
            "dense logical",
            vec![array(9 | LOGICAL, &[2, 2], "A", &[element(2, &[0, 1, 1, 0])], 0)],
            (2, 1, 1.0),
        ),
    ];
    for (writer, variables, expected) in cases {
        for file in mat_files(&variables) {
            assert_eq!(counts("a.mat", file), Ok(expected), "{writer}");
        }
    }
}

#[test]
fn no_variable_is_picked_silently() {
    let square = |name| dense(name, &[2, 2], &[0.0, 1.0, 1.0, 0.0]);
    let fields = [
        element(5, &integers(&[4])),
        element(1, b"A\0\0\0aux\0"),
        dense("", &[1, 2], &[1.0; 2]),
        square(""),
    ];
    for (variables, names) in [
        (
            vec![dense("A", &[2, 2, 2], &[1.0; 8]), square("cov")],
            ["'A' (2 × 2 × 2)", "'cov' was read"],
        ),
        (
            vec![array(2, &[1, 1], "Problem", &fields, 0)],
            ["'Problem.A' (1 × 2)", "'Problem.aux' was read"],
        ),
    ] {
        let notices = parse("a.mat", &mat_files(&variables)[1]).unwrap().1;
        assert!(names.iter().all(|name| notices.contains(name)), "{notices}");
    }
    assert_eq!(parse("a.mat", &mat_files(&[square("G")])[0]).unwrap().1, "");
}

#[test]
fn repeats_of_a_sparse_matrix_are_summed_before_their_sign_counts() {
    let archive = zip(&[
        ("format.npy", npy("|S3", "", b"coo")),
        ("shape.npy", npy("<i4", "2,", &integers(&[2, 2]))),
        ("row.npy", npy("<i4", "4,", &integers(&[0, 0, 1, 1]))),
        ("col.npy", npy("<i4", "4,", &integers(&[1, 1, 0, 0]))),
        ("data.npy", npy("<f8", "4,", &doubles(&[3.0, -1.0, 3.0, -1.0]))),
    ]);
    assert_eq!(counts("a.npz", archive), Ok((2, 1, 2.0)));
}

#[test]
fn long_doubles_of_either_kind_are_read() {
    let matrix = |zero: u128, value: u128| {
        npy("<f16", "2, 2", [zero, value, value, zero].map(u128::to_le_bytes).as_flattened())
    };
    assert_eq!(counts("a", matrix(0, 0x3fff_8000 << 96)), Ok((2, 1, 1.5)));
    let padding = 0x7ffd_1234 << 80;
    assert_eq!(counts("a", matrix(padding, padding | 0x3fff_c000 << 48)), Ok((2, 1, 1.5)));
    assert!(parse("a", matrix(0, 1.5f64.to_bits().into())).unwrap_err().contains("float128"));
    for (bits, shown) in [
        (0x7fff_0000 << 96, "inf"),
        (0x7fff_8000 << 96, "NaN"),
        (padding | 0xffff_8000 << 48, "-inf"),
        (padding | 0x7fff_c000 << 48, "NaN"),
    ] {
        let error = parse("a", matrix(0, bits)).unwrap_err();
        assert!(error.contains(&format!(" {shown}")), "{shown}: {error}");
    }
}

#[test]
fn an_edge_index_is_read_and_other_archives_are_named() {
    let index = npy("<i4", "2, 6", &integers(&[0, 1, 1, 2, 2, 3, 1, 0, 2, 1, 3, 2]));
    assert_eq!(counts("a.npy", &index), Ok((4, 3, 3.0)));
    let named_otherwise = zip(&[
        ("edge_index.npy", index.clone()),
        ("edge_weights.npy", npy("<f8", "6,", &doubles(&[0.5; 6]))),
        ("x.npy", npy("<f8", "6, 1", &doubles(&[0.0; 6]))),
    ]);
    assert_eq!(counts("a.npz", named_otherwise), Ok((6, 3, 1.5)));
    let square = parse("a.npy", npy("<i4", "2, 2", &integers(&[0, 1, 1, 2]))).unwrap();
    assert!(square.0.graph.vertex_count() == 2 && square.1.contains("--graph-format edges"));
    let weighted = zip(&[
        ("edge_index.npy", index),
        ("edge_weight.npy", npy("<f8", "6,", &doubles(&[2.0; 6]))),
        ("num_nodes.npy", npy("<i4", "", &integers(&[5]))),
    ]);
    assert_eq!(counts("a.npz", weighted), Ok((5, 3, 6.0)));
    let far = npy("<i4", "2, 1", &integers(&[0, i32::MAX]));
    assert!(parse("a.npy", far).unwrap_err().contains("2147483647"));
    for (member, advice) in
        [("g.mtx", "unzip"), ("xl/workbook.xml", ".xlsx"), ("a/data.pkl", "PyTorch")]
    {
        let message = parse("a.zip", zip(&[(member, vec![1])])).unwrap_err();
        assert!(message.contains(advice), "{message}");
    }
}
