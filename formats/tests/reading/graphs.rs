//! One graph in many forms, files that must be refused, and damaged files.
//!
//! The binary samples were saved by NumPy and SciPy, and hold the path below.

use std::io::Write;
use std::path::Path;

use fgt_formats::{Decimal, GraphFile, GraphFormat, Reader, Weights, write_graph};
use fgt_transform::Graph;
use proptest::prelude::*;

const TEXTS: &[(&str, &str)] = &[
    (
        "a.mtx",
        "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 2\n3 2 3e0\n4 3 1.\n",
    ),
    (
        "a",
        "%matrixmarket MATRIX Coordinate Integer General\n\n4 4 6\n\n1 2 2\n2 1 2\n 2\t3 3 \n3 2 3\n3 4 1\n4 3 1\n\n",
    ),
    ("a.mtx", "%%MatrixMarket matrix array real symmetric\n4 4\n0\n2\n0\n0\n0\n3\n0\n0\n1\n0\n"),
    ("a.graph", "% note\n4 3 1\n2 2\n1 2 3 3\n2 3 4 1\n3 1\n"),
    ("a.txt", "4 3 111 2\n1 5 5 2 2\n1 5 5 1 2 3 3\n1 5 5 2 3 4 1\n1 5 5 3 1\n"),
    ("a.txt", "# note\n10 20 2 # remark\n20  30\t3\n#1 2 3\n40 30 1"),
    ("a.txt", "0.000e+00 1.000e+00 2.0\n1.000e+00 2.000e+00 3.0\n2.000e+00 3.000e+00 1.0\n"),
    ("a.txt", "1 2 2,0\n2 3 3,0\n3 4 1,0\n"),
    (
        "a.csv",
        "Roads of 2020;;\n\nFROM;To;Weight\n\"São Paulo\" ; #b ;2,0\n;;\n#b;\"c;d\";3\n\"c;d\";e;1,0\n",
    ),
    (
        "a.csv",
        ",time,Target,source,weight,label\n0,1700000000,2,1,2,x\n1,1700000001,3,2,3,\n2,1700000002,4,3,1,z\n",
    ),
    ("a.csv", ",0,1,2\n0,1,2,2\n1,2,3,3\n2,3,4,1\n"),
    ("a.tsv", "von\tnach\tGewicht\nNew York\tb\t2\nb\tc\t3\nc\td\t1\n"),
    (
        "a.edgelist",
        "(0, 0) (0, 1) {'weight': 2, 'kind': 'x'}\n(0, 1) u {'weight': np.float64(3.0)}\nu v {}\n",
    ),
    ("a.txt", "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {'weight': 3}\n(1, 1) (1, 0) {}\n"),
    (
        "a.txt",
        "\"from\" \"to\" \"weight\"\n\"1\" 7 1e+05 2\n\"2\" 100000 100001 3\n\"3\" 100001 2e+05 1\n",
    ),
    ("a.csv", "0,1,2\na,b,2\nb,c,3\nc,d,1\n"),
    ("a.csv", "u,v,2\nv,w,3\nw,x,1\n"),
    ("a.csv", "0,2,0,0\n2,0,3,0\n0,3,0,1\n0,0,1,0\n"),
    ("a.csv", ",a,b,c,d\na,0,2,0,0\nb,2,0,3,0\nc,0,3,0,1\nd,0,0,1,0\n"),
];
const BINARIES: [&str; 7] =
    ["sparse.mat", "dense.mat", "csr.npz", "csc.npz", "coo.npz", "dense.npy", "half.npy"];

fn path_graph() -> Graph {
    Graph::from_edges(4, [(0, 1, 2.0), (1, 2, 3.0), (2, 3, 1.0)]).unwrap()
}

fn sample(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

fn parse(name: &str, bytes: &[u8]) -> Result<GraphFile, String> {
    crate::keep_for_fuzzing(bytes);
    Reader::default().parse_graph(name, bytes).map_err(|error| error.to_string())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(bytes).unwrap();
    zipped.finish().unwrap()
}

#[test]
fn every_text_form_gives_the_same_graph() {
    for (name, text) in TEXTS {
        let saved = [
            text.as_bytes().to_vec(),
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            gzip(text.as_bytes()),
        ];
        for (index, bytes) in saved.iter().enumerate() {
            assert_eq!(
                parse(name, bytes).map(|file| file.graph),
                Ok(path_graph()),
                "form {index} of {text}"
            );
        }
    }
}

#[test]
fn every_binary_form_gives_the_same_graph_whatever_its_name() {
    for name in BINARIES {
        assert_eq!(
            parse("unnamed", &std::fs::read(sample(name)).unwrap()).unwrap().graph,
            path_graph(),
            "{name}"
        );
    }
    let read = |name| Reader::default().read_graph(&sample(name));
    assert_eq!(read("sparse.mat").unwrap().coordinates.unwrap()[3], [3.0, 1.5]);
    assert!(read("several.mat").unwrap_err().to_string().contains("FILE.mat:NAME"));
    assert_eq!(read("several.mat:second").unwrap().graph.degrees(), [1.0, 2.0, 2.0, 1.0]);
}

#[test]
fn ids_are_ordered_by_number_or_by_first_appearance() {
    let ids = |text: &str| {
        let ids = parse("a", text.as_bytes()).unwrap().ids;
        (0..ids.count()).map(|vertex| ids.get(vertex).into_owned()).collect::<Vec<_>>()
    };
    assert_eq!(ids("10 9\n9 -1\n007 10\n"), ["-1", "007", "9", "10"]);
    assert_eq!(ids("b 10\n10 a\n"), ["b", "10", "a"]);
    assert_eq!(ids("10 2\n2 x\n"), ["10", "2", "x"]);
    assert_eq!(ids("0 1\n1 2\n"), ["0", "1", "2"]);
}

#[test]
fn directions_and_repeats_merge_with_a_notice() {
    let mut reader = Reader::default();
    let weighted = reader.parse_graph("a", &b"1 2 1\n1 2 2\n2 1 2.5\n2 3 0\n"[..]).unwrap();
    assert_eq!(weighted.graph.degrees(), [3.0, 3.0, 0.0]);
    assert_eq!(reader.take_notices().len(), 3);
    assert_eq!(
        reader.parse_graph("a", &b"1 2\n1 2\n2 1\n"[..]).unwrap().graph.degrees(),
        [1.0, 1.0]
    );
    assert_eq!(reader.take_notices(), ["a: repeated entries were collapsed (1)"]);
}

#[test]
fn bad_and_ambiguous_files_name_their_cause() {
    let market = |body: &str| format!("%%MatrixMarket matrix coordinate real general\n{body}");
    let cases = [
        ("a.mtx", String::new(), "empty"),
        ("a.mtx", market(""), "ends before"),
        ("a.mtx", market("2 3 1\n1 1 1\n"), "not square"),
        ("a.mtx", market("2 2 2\n1 2 1\n"), "only 1"),
        ("a.mtx", market("2 2 1\n1 2 1\n2 1 1\n"), "has more"),
        ("a.mtx", market("2 2 2\n1 2 1\n3 1 1\n"), "line 4: the index 3 is out of range"),
        ("a.mtx", market("2 2 1\n1 2 -1\n"), "--weights abs"),
        ("a.mtx", market("2 2 1\n1 2 nan\n"), "not a finite"),
        ("a.mtx", market("2 2 1\n1 2 1,5\n"), "'1,5'"),
        ("a.mtx", market("9 9 999999999999999\n"), "memory"),
        ("a.mtx", market("99999999999 99999999999 1\n"), "2147483647"),
        ("a.graph", "3 2\n2\n1 3\n".into(), "cut short"),
        ("a.graph", "2 5\n2\n1\n".into(), "5 edges"),
        ("a.txt", "3 3\n2 3\n1 3\n1 2\n".into(), "--graph-format metis|edges"),
        ("a.txt", "3 2\n1 2\n2 3\n".into(), "--header"),
        ("a.csv", "0,1,1\n1,0,1\n1,1,0\n".into(), "--graph-format matrix|edges"),
        ("a.csv", "person,friend\nann,bo\nbo,cy\n".into(), "--header"),
        ("a.csv", "1,2,1700000000\n2,3,1700000500\n".into(), "timestamps"),
        ("a.csv", "1,2,1,5\n2,3,1,6\n".into(), "--columns"),
        ("a.csv", "1,2,1\n2,3,1\n3,4,1\n4,5".into(), "line 4"),
        ("a.csv", "a;b;1,5\nb;c;1.5\n".into(), "--decimal"),
        ("a.tsv", "a\tb\t1,500\nb\tc\t2\n".into(), "--decimal"),
        ("a.csv", "source,target\n".into(), "no rows"),
        ("a.csv", "0.5,0.25\n0.1,0.7\n0.3,0.2\n".into(), "fractions"),
        ("a.csv", "source,target,weight\n1,2,2,5\n2,3,1,5\n".into(), "too many"),
        ("a.csv", "source,target\n1,2\n2,3\nsource,target\n3,4\n4,5\n".into(), "line 4: 'source'"),
        ("a.csv", "source,target\n1,2\n#N/A,3\n3,4\n".into(), "line 3: '#N/A'"),
        ("a.csv", "0,1\n5,6\n6,7\n7,5\n".into(), "--header"),
        ("a.csv", "id,a,b\n1,10,20\n2,20,30\n".into(), "--columns"),
        ("a.csv", "1700000000,1,2\n1700000001,2,3\n".into(), "timestamps"),
        ("a.csv", "a;b;1.250\nb;c;900\n".into(), "--decimal"),
        ("a.csv", "a,b,weight\n1,2,NA\n2,3,1\n".into(), "line 2"),
        ("a.csv", "source,target\nNew York,Boston\nBoston,\"Chi".into(), "line 3: a quote"),
        ("a.txt", "5 4\n2\n1 3\n2 4\n3 5\n".into(), "As a METIS file"),
        ("a.txt", "<?xml version='1.0'?>".into(), "GraphML"),
        ("a.mat", "MATLAB 7.3 MAT-file".into(), "'-v7'"),
        ("a.npz", "PK\u{3}\u{4}".into(), "damaged"),
    ];
    for (name, text, cause) in cases {
        let message = parse(name, text.as_bytes()).unwrap_err();
        assert!(message.starts_with(name) && message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn settings_resolve_what_is_ambiguous() {
    let volume = |text: &str, set: fn(&mut Reader)| {
        let mut reader = Reader::default();
        set(&mut reader);
        reader.parse_graph("a", text.as_bytes()).unwrap().graph.volume()
    };
    assert_eq!(volume("0,2\n2,0\n", |reader| reader.graph_format = Some(GraphFormat::Matrix)), 4.0);
    assert_eq!(volume("0,2\n2,0\n", |reader| reader.graph_format = Some(GraphFormat::Edges)), 2.0);
    assert_eq!(volume("x,y\na,b\nb,c\n", |reader| reader.header = Some(true)), 4.0);
    assert_eq!(volume("x,y\na,b\nb,c\n", |reader| reader.header = Some(false)), 6.0);
    assert_eq!(
        volume("1,2,9,5\n", |reader| reader.columns = vec!["1".into(), "2".into(), "4".into()]),
        10.0
    );
    assert_eq!(volume("a\tb\t1,500\n", |reader| reader.decimal = Some(Decimal::Point)), 3000.0);
    assert_eq!(volume("a b -3\n", |reader| reader.weights = Weights::Absolute), 6.0);
    assert_eq!(volume("a b -3\na b 4\n", |reader| reader.weights = Weights::Unit), 2.0);
}

#[test]
fn written_graphs_read_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    for (vertices, name) in
        [(150_000, "a.mtx"), (50, "a.mtx.gz"), (50, "a.csv"), (50, "a.tsv"), (50, "a.npz")]
    {
        let graph = "geometric:degree=8,order=shuffled"
            .parse::<fgt_transform::GraphFamily>()
            .unwrap()
            .generate(vertices, 0)
            .unwrap()
            .graph;
        write_graph(&folder.path().join(name), &graph).unwrap();
        assert!(
            Reader::default().read_graph(&folder.path().join(name)).unwrap().graph == graph,
            "{name}"
        );
    }
}

#[test]
fn a_file_with_counts_or_checksums_is_never_read_when_cut() {
    let texts = [TEXTS[0].1, TEXTS[3].1].map(|text| gzip(text.as_bytes()));
    for bytes in BINARIES[1..].iter().map(|name| std::fs::read(sample(name)).unwrap()).chain(texts)
    {
        // The last element of a .mat file may go without its padding.
        for length in 0..bytes.len() - 8 {
            assert!(parse("a.mtx", &bytes[..length]).is_err(), "{length} of {}", bytes.len());
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_files_give_a_graph_or_a_message(
        which in 0..TEXTS.len() + BINARIES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(b"\n ,;\"#09-.(\0".to_vec())], 0..4u8), 1..4),
    ) {
        let (name, mut bytes) = match TEXTS.get(which) {
            Some((name, text)) => (*name, text.as_bytes().to_vec()),
            None => ("a", std::fs::read(sample(BINARIES[which - TEXTS.len()])).unwrap()),
        };
        for (place, byte, kind) in edits {
            let place = place.index(bytes.len());
            match kind {
                0 => bytes.insert(place, byte),
                1 => bytes.truncate(place + 1),
                _ => bytes[place] = byte,
            }
        }
        match parse(name, &bytes) {
            Ok(file) => prop_assert_eq!(file.ids.count(), file.graph.vertex_count()),
            Err(message) => prop_assert!(message.starts_with(name) && !message.contains('\n')),
        }
    }
}
