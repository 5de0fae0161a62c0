//! Meshes as graphs, signals and points.

use fgt_formats::{GraphFile, Ids, Mesh, Reader, write_graph_file};

/// A 3 × 4 rectangle and a triangle on its first side, with one vertex that no face uses.
const POINTS: [[f32; 3]; 6] =
    [[0., 0., 0.], [3., 0., 0.], [9., 9., 9.], [3., 4., 0.], [0., 4., 0.], [0., 0., 4.]];
const FACES: [&[i32]; 2] = [&[0, 1, 3, 4], &[5, 1, 0]];
const OBJ: &str = "# a comment\nv 0 0 0\nv 3 0 0 1 1 1\nv 9 9 9\nv 3 4 0\nvn 0 0 1\nv 0 4 0\n\
                   f 1//1 2//1 \\\n 4//1 5//1\ng other\nv 0 0 4\nf -1 2/7 1 # the last\n";

fn ply(format: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {format} 1.0\nelement vertex 6\nproperty float x\nproperty float y\n\
         property float z\nproperty uchar red\nelement face 2\n\
         property list uchar int vertex_indices\nend_header\n"
    )
    .into_bytes();
    let mut put = |text: String, mut little: Vec<u8>| match format {
        "ascii" => bytes.extend(text.bytes()),
        "binary_little_endian" => bytes.extend(little),
        _ => bytes.extend(little.drain(..).rev()),
    };
    for (point, red) in POINTS.iter().zip(10u8..) {
        point.iter().for_each(|own| put(format!("{own} "), own.to_le_bytes().into()));
        put(format!("{red}\n"), vec![red]);
    }
    for face in FACES {
        put(face.len().to_string(), vec![face.len() as u8]);
        face.iter().for_each(|own| put(format!(" {own}"), own.to_le_bytes().into()));
        put("\n".into(), Vec::new());
    }
    bytes
}

fn parse(name: &str, bytes: &[u8]) -> Result<GraphFile, String> {
    crate::keep_for_fuzzing(bytes);
    Reader::default().parse_graph(name, bytes).map_err(|error| error.to_string())
}

fn all_forms() -> Vec<(&'static str, Vec<u8>)> {
    let forms =
        ["ascii", "binary_little_endian", "binary_big_endian"].map(|own| ("a.ply", ply(own)));
    forms.into_iter().chain([("a.obj", OBJ.into())]).collect()
}

#[test]
fn every_form_gives_the_sides_with_inverse_lengths_and_stays_a_mesh_when_stored() {
    let folder = tempfile::tempdir().unwrap();
    let sides = [(1, 0, 3.), (3, 1, 4.), (4, 0, 4.), (4, 3, 3.), (5, 0, 4.), (5, 1, 5.)];
    for (name, bytes) in all_forms() {
        let file = parse(name, &bytes).unwrap();
        assert_eq!(
            Vec::from_iter(file.graph.edges()),
            sides.map(|(a, b, length)| (a, b, 1.0 / length))
        );
        assert_eq!((file.ids.count(), &*file.ids.get(0)), (6, "0"));
        let path = folder.path().join("stored.npz");
        write_graph_file(&path, &file).unwrap();
        let stored = Reader::default().read_graph(&path).unwrap();
        assert_eq!((stored.graph, stored.mesh), (file.graph, file.mesh));
    }
}

#[test]
fn vertices_at_one_place_stay_apart_and_are_joined() {
    let points = vec![[0., 0., 0.], [2., 0., 0.], [0., 4., 0.], [-0., 0., 0.]];
    let graph = Mesh::new([[0, 1, 2]], Some(points)).unwrap().graph().unwrap();
    assert_eq!(Vec::from_iter(graph.neighbours(3)), [(0, 1.0)]);
}

#[test]
fn properties_are_signals_and_vertices_are_points() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in all_forms() {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        let points = Reader::default().read_points(&folder.path().join(name)).unwrap();
        assert!(
            points
                .coordinates
                .into_iter()
                .eq(POINTS.as_flattened().iter().map(|&own| f64::from(own)))
        );
    }
    let read =
        |name: &str| Reader::default().read_signal(&folder.path().join(name), &Ids::counted(0, 6));
    let signal = read("a.ply:red,y").unwrap();
    assert_eq!(signal.names(), ["red", "y"]);
    assert_eq!(signal.values()[4..8], [12., 9., 13., 4.]);
    assert!(read("a.ply").unwrap_err().to_string().contains("x, y, z, red"));
    assert!(read("a.ply:blue").is_err());
}

#[test]
fn no_cut_file_is_read_and_each_fault_is_named() {
    for format in ["ascii", "binary_big_endian"] {
        let bytes = ply(format);
        assert!(
            (1..bytes.len() - 1)
                .all(|end| Reader::default().parse_graph("a.ply", &bytes[..end]).is_err())
        );
    }
    let text = String::from_utf8(ply("ascii")).unwrap();
    for (name, text, cause) in [
        ("a.ply", text.replace("vertex 6", "vertex 6000000000000"), "too short"),
        ("a.ply", text.replace("face 2", "face 1"), "a count is wrong"),
        ("a.ply", text.replace("3 5 1 0", "3 6 1 0"), "corner 6"),
        ("a.ply", text.replace("3 5 1 0", "3 -1 1 0"), "corner -1"),
        ("a.obj", OBJ.replace("f -1", "f 7"), "line 12"),
        ("a.obj", OBJ.replace("f -1", "f 0"), "count from 1"),
        ("a.obj", OBJ.replace("v 9 9 9", "v 9 9"), "three coordinates"),
        ("a.obj", OBJ.replace("v 9 9 9", "v 9 nan 9"), "vertex 2"),
        ("a.obj", "v 0 0 0\nv 1 0 0\n".into(), "fgt knn"),
        ("a.stl", "\0\0\0\u{7}".into(), "STL mesh"),
        ("a.gii", "<?xml".into(), "nibabel"),
    ] {
        let message = parse(name, text.as_bytes()).unwrap_err();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_table_of_triangles_is_warned_of_and_whole_weights_are_not() {
    let warns = |text: &str| {
        let mut reader = Reader::default();
        reader.parse_graph("a.txt", text.as_bytes()).unwrap();
        reader.take_notices().concat().contains("triangles")
    };
    assert!(warns("0 1 2\n0 2 3\n0 3 4\n0 4 1\n"));
    assert!(!warns("10 11 1\n11 12 1\n12 13 2\n13 14 3\n14 15 1\n"));
}
