//! Signals, chains, filter banks, decompositions and data sets.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fgt_formats::{
    Decomposition, GraphFile, Ids, Reader, Signal, write_chain, write_signal, write_whole,
};
use fgt_transform::*;
use proptest::prelude::*;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        crate::keep_for_fuzzing(content.as_ref());
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}

fn path_graph() -> GraphFile {
    GraphFile::new(
        Graph::from_edges(4, [(0, 1, 2.0), (1, 2, 3.0), (2, 3, 1.0)]).unwrap(),
        Ids::counted(1, 4),
    )
}

fn signal(text: &str, ids: &Ids) -> Result<Vec<f64>, String> {
    let read = Reader::default().read_signal(&Folder::new().file("f.csv", text), ids);
    read.map(|signal| signal.values().to_vec()).map_err(|error| error.to_string())
}

const SIGNALS: [&str; 14] = [
    "value,vertex\n-2,2\n1.5,1\n0.25,3\n",
    "\"x\"\n\"1\" 1.5\n\"2\" -2\n\"3\" 0.25\n",
    "\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n\"3\",0.25\n",
    "vertex,value\n1e+00,1.5\n2,-2\n3,0.25\n",
    "1.5\n-2\n0.25\n",
    "Speeds in May\nmean speed\n1.5\n\n-2\n0.25",
    "value\n1,5\n-2\n0,25\n",
    "ID;value\n3;0,25\n1;1,5\n2;-2\n",
    ",0\n0,1.5\n1,-2\n2,0.25\n",
    ",node,value\n0,2.0,-2\n1,1.0,1.5\n2,3.0,0.25\n",
    "0\n1.5\n-2\n0.25\n",
    "# vertex value\n2 -2\n1 1.5\n3 0.25\n",
    "Title,,\n\"Vertex\" , \"a, b\",\n1 , \"1.5\",\n2,−2,\n3,.25,\n",
    "sep=;\nvertex;2020\n1;1.5\n2;-2\n3;0.25\n",
];

#[test]
fn every_form_gives_the_same_signal() {
    for text in SIGNALS {
        assert_eq!(signal(text, &Ids::counted(1, 3)), Ok(vec![1.5, -2.0, 0.25]), "{text}");
    }
    assert_eq!(
        signal("#c,3\na,1\nb b,2\n", &Ids::named(names(&["a", "b b", "#c"]))),
        Ok(vec![1.0, 2.0, 3.0])
    );
}

#[test]
fn bad_signals_name_their_cause() {
    let cases = [
        ("1\n2\n", "2 rows, but the graph has 3"),
        ("1\n2\n3\n4\n", "4 rows, but the graph has 3"),
        ("x\n1\n#N/A\n2\n3\n", "4 rows"),
        ("x\n1\n\"\"\n3\n", "line 3"),
        ("x\n1,250\n900\n2,500\n", "--decimal"),
        ("NaN\n2\n3\n", "line 1"),
        ("a,b\n1,2\n3,\n5,6\n", "line 3: column 'b': a cell is empty"),
        ("vertex,a\n1,1\n2,2\n7,3\n", "no vertex '7'"),
        ("vertex,a\n1,1\n2,2\n1,3\n", "repeated from line 2"),
        ("vertex,a\n1,1\n2,2\n", "'3' has no row"),
        ("1,5\n2,5\n3,5\n", "--decimal"),
    ];
    for (text, cause) in cases {
        let message = signal(text, &Ids::counted(1, 3)).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn names_stay_text_and_values_stay_exact() {
    let (folder, ids) = (
        Folder::new(),
        Ids::named(names(&["=1+1", "'=x", "# a", "say \"b\", c", "-3", "vertex", "two\nlines"])),
    );
    let written = Signal::new(
        (0..14).map(|index| 0.1f64.powi(index * 20) / 3.0).collect(),
        names(&["@sum", "a;b"]),
    );
    for name in ["f.csv", "f.tsv", "f.csv.gz"] {
        write_signal(&folder.path(name), &written, &ids).unwrap();
        assert_eq!(Reader::default().read_signal(&folder.path(name), &ids).unwrap(), written);
    }
    assert!(
        std::fs::read_to_string(folder.path("f.csv"))
            .unwrap()
            .starts_with("vertex,'@sum,\"a;b\"\n'=1+1,")
    );
}

#[test]
fn arrays_are_read_in_either_order() {
    let ids = Ids::counted(0, 4);
    let complex = Reader::default().read_signal(&sample("complex.npy"), &ids).unwrap();
    assert_eq!(
        (complex.channels(), &complex.values()[..6]),
        (4, &[0.0, 8.0, 1.0, 9.0, 2.0, 10.0][..])
    );
    assert_eq!(
        Reader::default().read_signal(&sample("several.mat:f"), &ids).unwrap().values(),
        [0.0, 1.0, 2.0, 3.0]
    );
}

const CHAIN: &str = "vertex,fine,coarse\n4,0,x\n3,2,x\n2,1,y\n1,1,y\n";

#[test]
fn chains_keep_their_numbers_and_must_be_nested() {
    let (folder, graph) = (Folder::new(), path_graph());
    let read = |path: PathBuf| Reader::default().read_chain(&path, &graph);
    write_chain(&folder.path("b.csv"), &read(folder.file("a.csv", CHAIN)).unwrap(), &graph.ids)
        .unwrap();
    let chain = read(folder.path("b.csv")).unwrap();
    assert_eq!(
        (chain.parents(2).labels(), chain.parents(1).labels()),
        (&[1, 1, 2, 0][..], &[0, 1, 0][..])
    );
    let message =
        read(folder.file("c.csv", CHAIN.replace("2,1,y", "2,1,x"))).unwrap_err().to_string();
    assert!(message.contains("not nested: the vertices '1' and '2'"), "{message}");
}

const BANK: &str = "level,filter,index,mask\n1,a,0,1\n1,a,1,0.6\n1,b1,1,0.8\n1,b1,2,1\n";

#[test]
fn banks_are_checked() {
    let read =
        |text: &str| Reader::default().read_bank(&Folder::new().file("bank.csv", text), &[3, 2]);
    assert_eq!(read(BANK).unwrap().masks(1).high, [[0.0, 0.8, 1.0]]);
    assert!(
        read(&BANK.replace("0.8", "0.7")).unwrap_err().to_string().contains("level 1, index 1")
    );
}

#[test]
fn every_kind_of_decomposition_reads_back() {
    let (folder, file) = (Folder::new(), path_graph());
    let chain = Chain::from_parents(&file.graph, vec![vec![1, 1, 2, 0], vec![0, 1, 0]]).unwrap();
    let (spline, signal) = (
        Dyadic::spline(2, 2).unwrap(),
        Reader::default().read_signal(&sample("complex.npy"), &file.ids).unwrap(),
    );
    let decimated = BasisKind::ALL
        .iter()
        .map(|kind| Transform::decimated(kind.build(&chain).unwrap(), &Bank::default()));
    let others = [
        Transform::haar(&chain, &Bank::authors(3)).unwrap().in_domain(Domain::Spectral),
        Transform::undecimated_chebyshev(&file.graph, &spline, Accuracy::default()),
        Transform::undecimated_exact(&file.graph, &spline),
        Transform::undecimated(Arc::new(Haar::new(&chain)), &Dyadic::band_limited(2, 2).unwrap()),
    ];
    for transform in decimated.chain(others) {
        let written = Decomposition::new(transform.unwrap(), &signal, file.ids.clone()).unwrap();
        written.write(&folder.path("d.npz")).unwrap();
        let read = Decomposition::read(&folder.path("d.npz")).unwrap();
        assert_eq!((read.coefficients(), read.ids()), (written.coefficients(), &file.ids));
        assert_eq!(read.reconstruct().unwrap(), written.reconstruct().unwrap());
    }
}

/// These files were written in format version 1, and must open in every later version.
#[test]
fn stored_decompositions_of_version_1_open() {
    for name in ["haar", "laplacian", "chebyshev", "exact", "smooth"] {
        let stored = Decomposition::read(&sample(&format!("version1-{name}.npz"))).unwrap();
        let signal = stored.reconstruct().unwrap();
        assert_eq!((&*stored.ids().get(5), signal.names()), ("f", &names(&["height"])[..]));
        assert!(
            signal
                .values()
                .iter()
                .zip([3.0, 1.0, 4.0, 1.0, 5.0, 9.0])
                .all(|(a, b)| (a - b).abs() < 1e-10),
            "{name}"
        );
    }
}

/// Both were loaded, edited and saved again by NumPy.
#[test]
fn edited_decompositions_open_unless_they_are_newer() {
    let smoothed =
        Decomposition::read(&sample("details-zeroed.npz")).unwrap().reconstruct().unwrap();
    assert!(smoothed.values().iter().all(|value| (value - 23.0 / 6.0).abs() < 1e-12));
    assert!(
        Decomposition::read(&sample("version99.npz"))
            .unwrap_err()
            .to_string()
            .contains("version is 99")
    );
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = Folder::new();
    let path = folder.file("kept.txt", "old");
    assert!(
        write_whole(&path, |out| out
            .write_all(&[0; 100_000])
            .and(Err(std::io::Error::other("full"))))
        .is_err()
    );
    assert_eq!(
        (std::fs::read(&path).unwrap(), folder.0.path().read_dir().unwrap().count()),
        (b"old".to_vec(), 1)
    );
}

const DATASET: [(&str, &str); 5] = [
    ("T_A.txt", "1, 2\n2, 1\n4, 5\n"),
    ("T_graph_indicator.txt", "1\n1\n2\n2\n2\n"),
    ("T_graph_labels.txt", "-1\nactive\n"),
    ("T_node_labels.txt", "7\n7\n0\n1\n7\n"),
    ("T_node_attributes.txt", "1,2\n3,4\n5,6\n7,8\n9,0\n"),
];

fn dataset_folder() -> Folder {
    let folder = Folder::new();
    DATASET.iter().for_each(|(name, text)| drop(folder.file(name, text)));
    folder
}

#[test]
fn data_sets_are_read_and_checked() {
    let read = |folder: &Folder| Reader::default().read_dataset(folder.0.path());
    let second = read(&dataset_folder()).unwrap().examples.remove(1);
    assert_eq!(
        (second.graph.degrees(), second.class.as_deref()),
        (&[0.0, 1.0, 1.0][..], Some("active"))
    );
    assert_eq!(
        (second.node_labels, second.attributes),
        (names(&["0", "1", "7"]), vec![5.0, 6.0, 7.0, 8.0, 9.0, 0.0])
    );
    for (name, text, cause) in [
        ("T_A.txt", "1, 3\n", "joins graph 1 to graph 2"),
        ("T_A.txt", "1, 6\n", "from 1 to 5"),
        ("T_graph_labels.txt", "1\n", "2 graphs"),
    ] {
        let folder = dataset_folder();
        folder.file(name, text);
        let message = read(&folder).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_files_give_a_result_or_a_message(
        (kind, which) in (0..7usize, any::<prop::sample::Index>()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(b"\n ,;\"#09-.".to_vec())], 0..4u8), 1..4),
    ) {
        let (folder, mut reader) = (if kind == 6 { dataset_folder() } else { Folder::new() }, Reader::default());
        let (name, mut bytes) = match kind {
            0 | 1 => ("f", which.get(&SIGNALS).as_bytes().to_vec()),
            2 => ("f", std::fs::read(sample("complex.npy")).unwrap()),
            3 => ("f", CHAIN.into()),
            4 => ("f", BANK.into()),
            5 => ("f", std::fs::read(sample("version1-laplacian.npz")).unwrap()),
            _ => (which.get(&DATASET).0, which.get(&DATASET).1.into()),
        };
        for (place, byte, edit) in edits {
            let place = place.index(bytes.len());
            match edit {
                0 => bytes.insert(place, byte),
                1 => bytes.truncate(place + 1),
                _ => bytes[place] = byte,
            }
        }
        let path = folder.file(name, bytes);
        let outcome = match kind {
            0..=2 => reader.read_signal(&path, &Ids::counted(1, 3 + kind / 2)).map(|signal| signal.values().iter().all(|value| value.is_finite())),
            3 => reader.read_chain(&path, &path_graph()).map(|chain| chain.sizes()[0] == 4),
            4 => reader.read_bank(&path, &[3, 2]).map(|bank| bank.frame_bounds().0 > 0.999),
            5 => Decomposition::read(&path).map(|stored| stored.reconstruct().is_ok()),
            _ => reader.read_dataset(folder.0.path()).map(|dataset| !dataset.examples.is_empty()),
        };
        prop_assert!(outcome.unwrap_or_else(|error| error.to_string().starts_with(folder.0.path().to_str().unwrap())));
    }
}
