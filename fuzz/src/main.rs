//! Fuzzes the reader that `FGT_FUZZ_READER` names. Any error is fine; a panic, a hang, a large allocation
//! or a result that breaks its own rules is a finding.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use fgt_formats::internal::read_signal_and_layout;
use fgt_formats::{Decomposition, GraphFile, Ids, Reader, Weights};
use fgt_transform::Graph;
use libfuzzer_sys::{Corpus, fuzz_target};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
static READER: LazyLock<String> = LazyLock::new(|| std::env::var("FGT_FUZZ_READER").unwrap());

fuzz_target!(|bytes: &[u8]| -> Corpus {
    match READER.as_str() {
        "dimacs" => graph_if(holds(bytes, "p "), "a.gr", bytes),
        "edge_table" => graph_if(is_plain_table(bytes), "a.txt", bytes),
        "gml" => graph_if(holds(bytes, "graph") && !bytes.starts_with(b"<"), "a.gml", bytes),
        "graphml" => graph_if(holds(bytes, "graphml"), "a.graphml", bytes),
        "matlab" => graph_if(bytes.starts_with(b"MATLAB"), "a.mat", bytes),
        "matrix_market" => graph_if(holds(bytes, "%"), "a.mtx", bytes),
        "metis" => graph_if(is_plain_table(bytes), "a.graph", bytes),
        "numpy" => arrays(bytes),
        "obj" => graph_if(holds(bytes, "v "), "a.obj", bytes),
        "other_tables" => other_tables(bytes),
        "ply" => graph_if(bytes.starts_with(b"ply"), "a.ply", bytes),
        "signal_table" => signal_table(bytes),
        other => panic!("there is no reader {other}"),
    }
});

/// Whether `bytes` hold `text` anywhere.
fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

/// Whether `bytes` are of no format that is fuzzed on its own.
fn is_plain_table(bytes: &[u8]) -> bool {
    !["PK", "NUMPY", "MATLAB", "graph", "%%"].iter().any(|mark| holds(bytes, mark))
}

fn saved(name: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Paths on the ids that the tests' tables use.
fn graphs() -> impl Iterator<Item = GraphFile> {
    let named = |names: &[&str]| Ids::named(names.iter().map(|&name| name.into()).collect());
    let all = [
        named(&["a", "b"]),
        named(&["ann", "bo", "cy"]),
        named(&["701", "702", "703"]),
        Ids::counted(0, 3),
        Ids::counted(1, 4),
    ];
    all.into_iter().map(|ids| {
        let edges = (1..ids.count()).map(|vertex| (vertex - 1, vertex, 1.0));
        GraphFile::new(Graph::from_edges(ids.count(), edges).unwrap(), ids)
    })
}

/// Reads a graph from `bytes` if they are `wanted`, which keeps a run on its own format.
fn graph_if(wanted: bool, name: &str, bytes: &[u8]) -> Corpus {
    if !wanted {
        return Corpus::Reject;
    }
    for weights in [Weights::Given, Weights::Gaussian] {
        let mut reader = Reader::default();
        reader.weights = weights;
        if let Ok(file) = reader.parse_graph(name, bytes) {
            assert_eq!(file.ids.count(), file.graph.vertex_count());
            assert!(file.graph.edges().all(|edge| edge.2 > 0.0 && edge.2.is_finite()));
            assert!(file.coordinates.is_none_or(|points| points.len() == file.ids.count()));
        }
    }
    Corpus::Keep
}

/// Reads an array or an archive as all that it could be.
fn arrays(bytes: &[u8]) -> Corpus {
    if bytes.starts_with(b"\x93NUMPY") {
        let path = saved("a.npy", bytes);
        drop(Reader::default().read_signal(&path, &Ids::counted(0, 4)));
        drop(Reader::default().read_points(&path));
        return graph_if(true, "a.npy", bytes);
    }
    if bytes.starts_with(b"PK") {
        drop(Reader::default().parse_dataset("a.zip", bytes));
        drop(Decomposition::read(&saved("a.npz", bytes)).map(|stored| stored.reconstruct()));
    }
    graph_if(bytes.starts_with(b"PK"), "a.npz", bytes)
}

/// Reads a signal on several graphs, and writes it back.
fn signal_table(bytes: &[u8]) -> Corpus {
    if !is_plain_table(bytes) {
        return Corpus::Reject;
    }
    let path = saved("a.csv", bytes);
    for (index, mut file) in graphs().enumerate() {
        let mut reader = Reader::default();
        reader.allows_gaps = true;
        reader.has_time_steps = index == 0 || bytes.len().is_multiple_of(2);
        let adds_vertices = bytes.len().is_multiple_of(3);
        let Ok((signal, layout)) =
            read_signal_and_layout(&mut reader, &path, &mut file, adds_vertices)
        else {
            continue;
        };
        assert_eq!(signal.values().len(), file.ids.count() * signal.channels());
        assert!(signal.values().iter().all(|value| !value.is_infinite()));
        // A write waits for the disk, so only some inputs get one.
        if bytes.len().is_multiple_of(16) {
            let filled = signal.with_values(vec![0.5; signal.values().len()]);
            layout.write(&FOLDER.path().join("b.csv"), &filled, &file.ids).unwrap();
        }
    }
    Corpus::Keep
}

/// Reads a table as everything but a signal or a graph.
fn other_tables(bytes: &[u8]) -> Corpus {
    if !is_plain_table(bytes) {
        return Corpus::Reject;
    }
    let path = saved("a.csv", bytes);
    if let Ok(points) = Reader::default().read_points(&path) {
        assert!(points.coordinates.len().is_multiple_of(points.ids.count()));
    }
    drop(Reader::default().read_bank(&path, &[3, 2]));
    for file in graphs().skip(2) {
        drop(Reader::default().read_chain(&path, &file));
        if let Ok(points) = Reader::default().read_coordinates(&path, &file.ids) {
            assert_eq!(points.len(), file.ids.count());
        }
    }
    Corpus::Keep
}
