//! Edge lists that are written with the vertices' names.

use fgt_formats::{Ids, Reader, write_named_graph};
use fgt_transform::Graph;

#[test]
fn names_read_back_in_their_order_whatever_the_edges_and_loops() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.csv");
    let ids = Ids::named(["cy", "bo", "ann"].map(String::from).to_vec());
    let pairs = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
    for subset in 1..1u32 << pairs.len() {
        let chosen = pairs.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1);
        let graph = Graph::from_edges(3, chosen.map(|(_, &(from, to))| (from, to, 2.5))).unwrap();
        assert_eq!(write_named_graph(&path, &graph, &ids).unwrap(), None);
        let file = Reader::default().read_graph(&path).unwrap();
        assert_eq!(file.ids, ids, "{subset:06b}");
        assert_eq!(file.graph, graph, "{subset:06b}");
    }
}
