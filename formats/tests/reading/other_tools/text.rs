use proptest::prelude::*;

use super::{counts, parse};

const OSMNX: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="graph" attr.name="crs" attr.type="string" />
  <key id="d1" for="node" attr.name="y" attr.type="string" />
  <key id="d2" for="node" attr.name="x" attr.type="string" />
  <key id="d3" for="edge" attr.name="length" attr.type="string" />
  <key id="d4" for="edge" attr.name="name" attr.type="string" />
  <graph edgedefault="directed">
    <node id="9000000002"><data key="d1">59</data><data key="d2">10</data></node>
    <node id="9000000001"><data key="d1">61</data><data key="d2">14</data></node>
    <edge source="9000000001" target="9000000002" id="0"><data key="d3">10.5</data><data key="d4">A &amp; B</data></edge>
    <edge source="9000000002" target="9000000001" id="0"><data key="d3">10.5</data></edge>
    <data key="d0">epsg:4326</data>
  </graph>
</graphml>"#;
const GEPHI: &str = r#"<?xml version="1.0" encoding="UTF-8"?><graphml>
<key attr.name="weight" attr.type="double" for="edge" id="weight"><default>2</default></key>
<!-- <node id="none"/> --><graph edgedefault="undirected">
<edge source="a&#233;" target="b"><data key="weight"><![CDATA[0.5]]></data></edge>
<node id="a&#233;"/><node id="b"/><node id="alone"><data key="shape"><node id="x"/></data></node>
<edge source="b" target="aé"/></graph></graphml>"#;
const GML: &str = r#"Creator "someone"
# a comment
graph
[
  directed 0
  node [ id 0 label "S&#227;o [1]" graphics [ x 1.5 y 2 fill "red" ] ]
  node [ id 1 label "b" pos 3 pos 4 ]
  node [ id 7 label "c" x 5 y 6 ]
  edge [ source 0 target 1 weight 2.5 ]
  edge [ source 7 target 1 ]
]"#;
const DIMACS: &str =
    "c tiny\np sp 4 6\na 1 2 803\na 2 1 803\nc more\na 2 3 10\na 3 2 10\na 3 4 55\na 4 3 55\n";

#[test]
fn the_delimiter_is_the_one_under_which_header_and_rows_agree() {
    for (text, expected) in [
        ("source,target\n\"A|1\",\"B|2\"\n\"B|2\",\"C|3\"\n\"C|3\",\"A|1\"\n", (3, 3, 3.0)),
        ("\"A;1\",\"B;2\"\n\"B;2\",\"C;3\"\n\"C;3\",\"A;1\"\n", (3, 3, 3.0)),
        ("source,target\nA|1,B|2\nB|2,C|3\nC|3,A|1\n", (3, 3, 3.0)),
        (
            "source,target,weight,modes\na,b,0.5,bus;tram\nb,c,0.25,bus;rail\nc,d,0.75,bus;tram\nd,a,1,rail;tram\n",
            (4, 4, 2.5),
        ),
        ("a,b,0.5,bus;tram\nb,c,0.25,bus;rail\nc,a,0.75,bus;tram\n", (3, 3, 1.5)),
        ("source target modes\na b bus,tram\nb c bus,rail\n", (3, 2, 2.0)),
        ("from;to;weight\nLi, A;Li, B;0,5\nLi, B;Li, C;1,5\n", (3, 2, 2.0)),
        ("Roads, north\n1;2;0,5\n2;3;1,5\n3;4;1,5\n4;5;1,5\n", (5, 4, 5.0)),
        ("source,target\nplay,##ing\n##ing,walk\nwalk,play\n", (3, 3, 3.0)),
        ("source,target,remark\nplay,%%x,\n%%x,walk,rare\nwalk,play,\n## the end\n", (3, 3, 3.0)),
        ("source,target\na,b\n(,)\nb,(\n", (4, 3, 3.0)),
        ("source,target\na,b\nb,c\n{x,y}\nb,{x\nc,a\n", (5, 5, 5.0)),
        ("von,nach,Gewicht,remark\n1,2,0.5,\n2,3,1.5,closed in May\n3,4,1,\n", (4, 3, 3.0)),
        (",a,b,c,remark\na,0,1,2,\nb,1,0,3,new\nc,2,3,0,\n", (3, 3, 6.0)),
    ] {
        assert_eq!(counts("a.csv", text), Ok(expected), "{text}");
    }
}

#[test]
fn a_diagonal_that_is_not_finite_is_dropped_with_a_notice() {
    for text in [
        "nan,1,2\n1,nan,3\n2,3,nan\n",
        "Inf 1 2\n1 Inf 3\n2 3 Inf\n",
        "NA,1,2\n1,NA,3\n2,3,NA\n",
        ",a,b,c\na,,1,2\nb,1,,3\nc,2,3,\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\nnan\n1\n2\nnan\n3\nnan\n",
    ] {
        assert_eq!(counts("a", text), Ok((3, 3, 6.0)), "{text}");
        assert!(parse("a", text).unwrap().1.contains("not finite were dropped (3)"));
    }
    assert!(parse("a", "0,nan,2.5\n1,0,3\n2.5,3,0\n").unwrap_err().contains("line 1"));
}

#[test]
fn other_spellings_of_matrices_are_read() {
    let market = |body| format!("%%MatrixMarket matrix coordinate real symmetric\n{body}");
    assert_eq!(counts("a", market("2 2 1\n2 1 1.5D+00\n")), Ok((2, 1, 1.5)));
    assert_eq!(counts("a", "1 2 0.15d1\n2 3 1.0D0\n"), Ok((3, 2, 2.5)));
    assert_eq!(counts("a", market("2 2 2\n2 1 3\n2 1 -1\n")), Ok((2, 1, 2.0)));
    assert!(parse("a", market("2 2 2\n1 1 3\n2 1 -1\n")).unwrap_err().contains("line 4"));
    assert_eq!(counts("a.graph", "3 6 100\n2 2\n1 1 3\n2\n"), Ok((3, 2, 2.0)));
}

#[test]
fn graphml_gives_weights_names_and_coordinates() {
    let (roads, notices) = parse("unnamed", OSMNX).unwrap();
    assert_eq!((roads.graph.degrees(), &*roads.ids.get(0)), (&[10.5, 10.5][..], "9000000002"));
    assert!(notices.contains("--weights inverse"), "{notices}");
    let [a, b] = roads.coordinates.unwrap()[..] else { panic!() };
    assert!((b[0] - a[0] - 2.0).abs() < 1e-12 && b[1] - a[1] == 2.0);
    let people = parse("a.graphml", GEPHI).unwrap().0;
    assert_eq!((people.graph.degrees(), &*people.ids.get(0)), (&[2.5, 2.5, 0.0][..], "aé"));
}

#[test]
fn gml_and_dimacs_are_read() {
    let file = parse("unnamed", GML).unwrap().0;
    assert_eq!((file.graph.degrees(), &*file.ids.get(0)), (&[2.5, 3.5, 1.0][..], "São [1]"));
    assert_eq!(file.coordinates.unwrap(), [[1.5, 2.0], [3.0, 4.0], [5.0, 6.0]]);
    assert_eq!(counts("unnamed", DIMACS), Ok((4, 3, 868.0)));
    assert!(parse("a.gr", DIMACS).unwrap().1.contains("--weights inverse"));
    assert_eq!(counts("a.col", "p edge 3 1\ne 1 2\n"), Ok((3, 1, 1.0)));
    assert_eq!(counts("a.gr", "p tw 3 2\n1 2\n2 3\n"), Ok((3, 2, 2.0)));
}

#[test]
fn graphml_is_read_as_its_standard_says() {
    let file = |keys: &str, body: &str| {
        format!(r#"<graphml>{keys}<graph><node id="a"/><node id="b"/>{body}</graph></graphml>"#)
    };
    let key = |name: &str, owner: &str| {
        format!(r#"<key id="{name}" for="{owner}"><default>7</default></key>"#)
    };
    let edge = r#"<edge source="a" target="b"/>"#;
    assert_eq!(counts("a", file(&key("weight", "graph"), edge)), Ok((2, 1, 1.0)));
    assert_eq!(counts("a", file(&key("weight", "all"), edge)), Ok((2, 1, 7.0)));
    let placed = parse("a", file(&(key("x", "all") + &key("y", "all")), edge)).unwrap().0;
    assert_eq!(placed.coordinates.unwrap(), [[7.0; 2]; 2]);
    for directed in ["true", "1"] {
        let edge = |ends: &str, weight: u8| {
            format!(
                r#"<edge {ends} directed="{directed}"><data key="weight">{weight}</data></edge>"#
            )
        };
        let both = edge(r#"source="a" target="b""#, 2) + &edge(r#"source="b" target="a""#, 3);
        assert_eq!(counts("a", file("", &both)), Ok((2, 1, 3.0)));
    }
    let prefixed = file("", edge).replace('<', "<g:").replace("<g:/", "</g:");
    assert_eq!(counts("a.graphml", prefixed), Ok((2, 1, 1.0)));
}

#[test]
fn edges_without_the_others_weight_draw_a_warning() {
    let graphml = GEPHI.replace("<default>2</default>", "");
    for text in [&graphml, GML] {
        assert!(
            parse("a", text).unwrap().1.contains("1 of the 2 edges lack the attribute 'weight'")
        );
    }
}

#[test]
fn gml_has_named_entities_and_integer_ids() {
    let text = r#"graph [ node [ id 1 label "Z&uuml;rich" ] node [ id 2 label "A &amp; B & C" ] edge [ source 01 target 2 ] ]"#;
    let file = parse("a.gml", text).unwrap().0;
    assert_eq!(
        (&*file.ids.get(0), &*file.ids.get(1), file.graph.edge_count()),
        ("Zürich", "A & B & C", 1)
    );
}

#[test]
fn dimacs_may_count_edges_twice_and_weigh_vertices() {
    let (file, notices) = parse("a.col", "p edge 3 4\ne 1 2\ne 2 3\n").unwrap();
    assert!(file.graph.edge_count() == 2 && notices.contains("twice as many"), "{notices}");
    assert_eq!(counts("a.col", "p edge 3 2\nn 1 5\nn 2 7\ne 1 2\ne 2 3\n"), Ok((3, 2, 2.0)));
}

#[test]
fn gml_may_say_anywhere_that_it_is_directed() {
    let body = "node [ id 0 ] node [ id 1 ] \
                edge [ source 0 target 1 weight 2 ] edge [ source 1 target 0 weight 4 ]";
    let read = |before, after| counts("a.gml", format!("graph [ {before} {body} {after} ]"));
    assert_eq!(read("", "directed 1"), read("directed 1", ""));
    assert_ne!(read("", "directed 1"), read("", ""));
}

#[test]
fn a_file_that_is_cut_or_nested_without_end_is_refused() {
    for text in [OSMNX, GEPHI, GML] {
        for length in text.len() / 4..text.len() {
            assert!(parse("a", &text.as_bytes()[..length]).is_err(), "{}", &text[..length]);
        }
    }
    for (text, cause) in [
        (format!("<graphml>{}", "<a>".repeat(100_000)), "nested"),
        (format!("graph [ {}", "a [ ".repeat(100_000)), "nested"),
        (OSMNX.replace("10.5", "&big;"), "damaged"),
        (OSMNX.replace("10.5", "far"), "line 11"),
        (GML.replace("source 7", "source 8"), "'8' is not a node"),
        (DIMACS.replace("4 6", "4 7"), "cut short"),
        (DIMACS.replace("4 6", "4 999999999999"), "memory"),
    ] {
        let message = parse("a", text).unwrap_err();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn formats_that_are_not_read_are_refused_by_name() {
    let cases: [(&str, &[u8], &str); 12] = [
        ("a.txt", b"% made by hand\n*Vertices 2\n1 \"a\"\n2 \"b\"\n*Edges\n1 2\n", "Pajek"),
        ("a.txt", b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF mesh"),
        ("a.txt", b"ply\nformat ascii 1.0\n", "PLY"),
        ("a.txt", b"#\n0 1\n1 {}\n1 1\n2 {}\n2 0\n", "multiline adjacency list"),
        ("a.adjlist", b"0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "read_adjlist"),
        ("a.txt", b"#run.py\n# GMT Mon\n# \n0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "read_adjlist"),
        ("a.xml", b"<?xml version='1.0'?>\n<gexf>", "GEXF"),
        ("a.txt", b"graph roads {\n1 -- 2\n}\n", "DOT"),
        ("a.txt", b"{\n  \"nodes\": []\n}", "JSON"),
        ("a.mtx", b"BZh91AY&SY\x01", "bzip2"),
        ("a.bin", b"\x80\x04\x95\0", "pickle"),
        ("a.csv", b"PAR1\x15\x04\0", "Parquet"),
    ];
    for (name, bytes, format) in cases {
        let message = parse(name, bytes).unwrap_err();
        assert!(message.contains(format), "{format}: {message}");
    }
    assert_eq!(counts("a.net", "1 2\n2 3\n3 4\n"), Ok((4, 3, 3.0)));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8000, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_files_give_a_graph_or_a_message(
        text in prop::sample::select(vec![OSMNX, GEPHI, GML, DIMACS]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(b"\n \"<>/&[]09-".to_vec())]), 1..4),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        match parse("a", bytes) {
            Ok((file, _)) => prop_assert_eq!(file.ids.count(), file.graph.vertex_count()),
            Err(message) => prop_assert!(message.starts_with('a') && !message.contains('\n')),
        }
    }
}
