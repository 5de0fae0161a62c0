//! Tables joined to a graph: signals, coordinates and chains.

use fgt_formats::{Axis, Error, GraphFile, Ids, Reader, Signal};

const SENSORS: &str = "source,target\n701,702\n702,703\n";
const NUMBERED: &str = "source,target\n0,1\n1,2\n";
const NAMED: &str = "source,target\nann,bo\nbo,cy\n";

fn graph(text: &str) -> GraphFile {
    Reader::default().parse_graph("graph.csv", text.as_bytes()).unwrap()
}

/// What `read` makes of a file of `text`, with the notices in one string.
fn with_file<T>(
    text: &str,
    read: impl FnOnce(&mut Reader, &std::path::Path) -> Result<T, Error>,
) -> Result<(T, String), String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    crate::keep_for_fuzzing(text.as_bytes());
    std::fs::write(&path, text).unwrap();
    let mut reader = Reader::default();
    let value = read(&mut reader, &path).map_err(|error| error.to_string())?;
    Ok((value, reader.take_notices().join("\n")))
}

fn signal_with(on: &str, text: &str, set: fn(&mut Reader)) -> Result<(Signal, String), String> {
    with_file(text, |reader, path| {
        set(reader);
        reader.read_signal(path, &graph(on).ids)
    })
}

fn signal(on: &str, text: &str) -> Result<(Signal, String), String> {
    signal_with(on, text, |_| {})
}

fn values(read: Result<(Signal, String), String>) -> Result<Vec<f64>, String> {
    read.map(|read| read.0.values().to_vec())
}

fn points(ids: &Ids, text: &str) -> Result<Vec<[f64; 2]>, String> {
    with_file(text, |reader, path| reader.read_coordinates(path, ids)).map(|read| read.0)
}

#[test]
fn the_column_of_ids_is_the_key_whatever_its_heading_or_place() {
    let tables = [
        "sensor_id,speed\nC,30\nA,60\nB,61\n",
        ",sensor_id,speed\n0,C,30\n1,A,60\n2,B,61\n",
        "index,sensor_id,speed\n0,C,30\n1,A,60\n2,B,61\n",
        ",Unnamed: 0,Detektor,speed\n0,0,C,30\n1,1,A,60\n2,2,B,61\n",
        ",sensor_id,speed\n1,C,30\n2,A,60\n0,B,61\n",
        "\"\",\"Detektor\",\"speed\"\n\"1\",C,30\n\"2\",A,60\n\"3\",B,61\n",
        "speed;Detektor;Nr\n30,0;C;1\n60,0;A;2\n61,0;B;3\n",
        "#,speed,site\n1,30,C\n2,60,A\n3,61,B\n",
        "remark,speed,site\nslow,30,C\n,60,A\nsee 5,61,B\n",
        "site,speed,remark\nC,30,\nA,60,\"new, since May\"\nB,61,\n",
        "site,speed,remark\nC,30\nA,60,new\nB,61\n",
        "Speeds in May,,\n,,\nsite,speed,\nC,30,\nA,60,\nB,61,\n,,\n",
        "C 30\nA 60\nB 61\n",
        "30\tC\n60\tA\n61\tB\n",
    ];
    for (on, ids) in [
        (SENSORS, ["701", "702", "703"]),
        (NUMBERED, ["0", "1", "2"]),
        (NAMED, ["ann", "bo", "cy"]),
    ] {
        for table in tables {
            let text = table.replace('A', ids[0]).replace('B', ids[1]).replace('C', ids[2]);
            assert_eq!(values(signal(on, &text)), Ok(vec![60.0, 61.0, 30.0]), "{text}");
        }
    }
    let zeros = "source,target\n007,008\n008,x\n";
    assert_eq!(values(signal(zeros, "site,speed\nx,3\n8,2\n7.0,1\n")), Ok(vec![1.0, 2.0, 3.0]));
}

#[test]
fn values_that_look_like_ids_stay_values() {
    assert_eq!(values(signal(NUMBERED, "rank\n2\n0\n1\n")), Ok(vec![2.0, 0.0, 1.0]));
    assert_eq!(values(signal(NUMBERED, ",rank\n0,2\n1,0\n2,1\n")), Ok(vec![2.0, 0.0, 1.0]));
    assert_eq!(values(signal(NUMBERED, "vertex,rank\n0,2\n1,0\n2,1\n")), Ok(vec![2.0, 0.0, 1.0]));
    let ramp = signal(NAMED, "vertex,a,b\nann,1,5\nbo,2,6\ncy,3,7\n").unwrap();
    assert!(ramp.0.channels() == 2 && ramp.1.contains("'a' counts the rows"), "{}", ramp.1);
    let ranked = "rank,speed\n2,30\n0,60\n1,61\n";
    assert!(signal(NUMBERED, ranked).unwrap().1.contains("--id-column none"));
    let in_order = signal_with(NUMBERED, ranked, |reader| reader.id_column = Some("none".into()));
    assert_eq!(values(in_order), Ok(vec![2.0, 30.0, 0.0, 60.0, 1.0, 61.0]));
}

#[test]
fn a_header_of_ids_means_a_row_for_each_time_step() {
    for (text, names) in [
        (
            "time,701,702,703\n2020-01-01,60,61,30\n2020-01-02,62,63,31\n",
            ["2020-01-01", "2020-01-02"],
        ),
        ("703,701,702\n30,60,61\n31,62,63\n", ["value1", "value2"]),
        (",703,701,702\n0,30,60,61\n1,31,62,63\n", ["value1", "value2"]),
        ("X701;X702;X703;day;remark\n60;61;30;Mon;\n62;63;31;Tue;wet\n", ["Mon", "Tue"]),
    ] {
        let signal = signal(SENSORS, text).unwrap().0;
        assert_eq!(signal.values(), [60.0, 62.0, 61.0, 63.0, 30.0, 31.0], "{text}");
        assert_eq!(signal.names(), names);
    }
    let named = signal(NAMED, "t,cy,ann,bo\n0.5,3,1,2\n");
    assert_eq!(values(named), Ok(vec![1.0, 2.0, 3.0]));
}

#[test]
fn two_readings_or_a_faulty_key_stop_the_read() {
    let square = "0,1,2\n5,6,7\n8,9,10\n11,12,13\n";
    for (on, text, cause) in [
        (SENSORS, "from_id,to_id,speed\n701,702,1\n702,703,2\n703,701,3\n", "--id-column"),
        (NUMBERED, square, "--vertices-in rows|columns"),
        (SENSORS, "site,speed\n703,30\n701,60\n709,61\n", "line 4: the graph has no vertex '709'"),
        (SENSORS, "speed,site\n30,703\n60,701\n61,701\n", "repeated from line 3"),
        (SENSORS, "sensor_id,speed\n1,30\n2,60\n3,61\n", "--id-column none"),
        (NAMED, "person,age\nAnn,30\nBo,60\nCy,61\n", "no vertex 'Ann'"),
        (SENSORS, "time,701,702\nMon,1,2\nTue,3,4\nWed,5,6\n", "'703' has no column"),
        (SENSORS, "701,702,703,704\n1,2,3,4\n", "--isolated add"),
        (SENSORS, "site,speed\n703,30\n701,6o\n702,61\n", "line 3: column 'speed': '6o'"),
    ] {
        let message = signal(on, text).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let two_keys = "from_id,to_id,speed\n701,702,1\n702,703,2\n703,701,3\n";
    let chosen = signal_with(SENSORS, two_keys, |reader| {
        reader.id_column = Some("TO_ID".into());
        reader.signal_columns = vec!["speed".into()];
    });
    assert_eq!(values(chosen), Ok(vec![3.0, 1.0, 2.0]));
    let across = signal_with(NUMBERED, square, |reader| reader.vertices_in = Some(Axis::Columns));
    assert_eq!(values(across).unwrap()[..3], [5.0, 8.0, 11.0]);
    let down = signal_with(NUMBERED, square, |reader| reader.vertices_in = Some(Axis::Rows));
    assert_eq!(values(down).unwrap()[..3], [5.0, 6.0, 7.0]);
}

#[test]
fn a_table_on_no_vertices_is_refused() {
    for (axis, text) in [(Axis::Rows, "vertex,value\nann,1\n"), (Axis::Columns, "day,ann\nMon,1\n")]
    {
        let read = with_file(text, |reader, path| {
            reader.vertices_in = Some(axis);
            reader.read_signal(path, &Ids::counted(0, 0))
        });
        let error = read.unwrap_err();
        assert!(error.contains("no vertex 'ann'"), "{error}");
    }
}

#[test]
fn columns_of_text_are_left_out_by_name() {
    let edges = "Source,Target,Type,Id,Label,timeset,Weight\n1,2,Undirected,0,,,2.0\n2,3,Undirected,1,,,1.0\n";
    let (signal, notices) =
        signal(edges, "Id,Label,timeset,score\n1,ann,,0.5\n2,bo,,0.7\n3,cy,,0.1\n").unwrap();
    assert_eq!(
        (signal.names(), signal.values()),
        (&["score".to_owned()][..], &[0.5, 0.7, 0.1][..])
    );
    assert!(notices.contains("'Label'") && notices.contains("'timeset'"), "{notices}");
}

#[test]
fn ids_that_only_the_signal_has_can_be_added() {
    let edges = "source,target\n0,1\n1,3\n";
    for text in ["vertex,value\n0,1\n1,2\n2,3\n3,4\n", "3,2,1,0\n4,3,2,1\n"] {
        assert!(signal(edges, text).unwrap_err().contains("--isolated add"), "{text}");
        let mut file = graph(edges);
        let read =
            with_file(text, |reader, path| reader.read_signal_adding_vertices(path, &mut file));
        assert_eq!(values(read), Ok(vec![1.0, 2.0, 3.0, 4.0]));
        assert_eq!((file.graph.degrees(), &*file.ids.get(2)), (&[1.0, 2.0, 0.0, 1.0][..], "2"));
    }
}

#[test]
fn coordinates_go_by_their_headings() {
    let ids = graph(NUMBERED).ids;
    for text in [
        "id,y,x\n0,5,0\n1,6,1\n2,4,2\n",
        "x,y\n0,5\n1,6\n2,4\n",
        "0 5\n1 6\n2 4\n",
        "osmid,y,x,street_count,geometry\n2,4,2,3,POINT (2 4)\n0,5,0,1,POINT (0 5)\n1,6,1,3,POINT (1 6)\n",
        "X,node,POINT_Y,x\n1,2,4,2\n2,0,5,0\n3,1,6,1\n4,9,9,9\n",
        "Northing (m);Easting (m);remark\n5;0;\n6;1;moved\n4;2;\n",
        "%%MatrixMarket matrix array real general\n%\n3 2\n0\n1\n2\n5\n6\n4E0\n",
    ] {
        assert_eq!(points(&ids, text), Ok(vec![[0.0, 5.0], [1.0, 6.0], [2.0, 4.0]]), "{text}");
    }
    let unnamed = points(&ids, "a,b,c,d\n7,8,9,9\n7,8,9,9\n7,8,9,9\n");
    assert!(unnamed.unwrap_err().contains("--coord-columns"));
}

#[test]
fn degrees_are_true_to_scale_with_longitude_across() {
    let sensors = graph(SENSORS).ids;
    let located = "index,sensor_id,latitude,longitude\n0,701,59.95,10.0\n1,702,59.95,10.2\n2,703,60.05,10.2\n";
    for (ids, text) in [
        (&sensors, located),
        // A matrix has no names, so the counter's order stands.
        (&Ids::counted(1, 3), located),
        (&sensors, "701,59.95,-122.0\n702,59.95,-121.8\n703,60.05,-121.8\n"),
        (&sensors, "stopLat,stopLon\n59.95,179.9\n59.95,-179.9\n60.05,-179.9\n"),
    ] {
        // At 60° a degree of longitude is half one of latitude, so both sides are equally long.
        let [a, b, c] = points(ids, text).unwrap()[..] else { panic!("{text}") };
        let sides = [b[0] - a[0], b[1] - a[1], c[0] - b[0], c[1] - b[1]];
        let expected = [0.1, 0.0, 0.0, 0.1];
        assert!(
            sides.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
            "{text}: {sides:?}"
        );
    }
}

#[test]
fn a_matrix_market_array_is_a_signal() {
    let text = "%%MatrixMarket matrix array real general\n%\n3 2\n1\n2\n3\n4\n5\n-6E0\n";
    assert_eq!(values(signal(SENSORS, text)), Ok(vec![1.0, 4.0, 2.0, 5.0, 3.0, -6.0]));
}

#[test]
fn chains_are_joined_by_the_same_rule() {
    let file = graph(SENSORS);
    for text in [
        ",cluster,sensor_id\n0,1,703\n1,0,701\n2,0,702\n",
        "site,cluster_id,remark\n703,1,alone\n701,0,\n702,0,\n",
        "cluster\n0\n0\n1\n",
    ] {
        let chain = with_file(text, |reader, path| reader.read_chain(path, &file)).unwrap().0;
        assert_eq!(
            (chain.sizes(), chain.parents(1).labels()),
            (vec![3, 2], &[0, 0, 1][..]),
            "{text}"
        );
    }
}

#[test]
fn a_total_below_the_rows_is_left_out() {
    for text in
        ["time,ann,bo,cy\nnoon,1,2,3\nTotal,1,2,3\n", "who,age\nann,1\nbo,2\ncy,3\nTotal,6\n"]
    {
        let (signal, notices) = signal(NAMED, text).unwrap();
        assert!(signal.values() == [1.0, 2.0, 3.0] && notices.contains("'Total'"), "{notices}");
    }
}

#[test]
fn a_first_row_with_an_id_is_no_header() {
    let mut file = graph(NAMED);
    let text = "ann,100\nbo,2\ncy,3\nzed,9\n";
    let read = with_file(text, |reader, path| reader.read_signal_adding_vertices(path, &mut file));
    assert_eq!(values(read), Ok(vec![100.0, 2.0, 3.0, 9.0]));

    let doubtful = "zed,9\nann,100\nbo,2\ncy,3\n";
    assert!(signal(NAMED, doubtful).unwrap().1.contains("--signal-header no"));
    assert!(
        signal_with(NAMED, doubtful, |reader| reader.signal_header = Some(false))
            .unwrap_err()
            .contains("no vertex 'zed'")
    );
    assert_eq!(
        values(signal_with(NAMED, "2024\n1\n2\n3\n", |reader| reader.signal_header = Some(true))),
        Ok(vec![1.0, 2.0, 3.0])
    );
}

#[test]
fn a_heading_alone_does_not_make_a_column_ids() {
    for heading in ["NO2", "NO", "n", "UV index"] {
        let text = format!("{heading},O3,station\n12,30,ann\n9,31,bo\n31,35,cy\n");
        let (signal, notices) = signal(NAMED, &text).unwrap();
        assert_eq!((signal.channels(), &*notices), (2, ""), "{heading}");
    }
}

#[test]
fn a_row_of_units_is_skipped_under_any_heading() {
    for text in
        ["WMO,temp\n,°C\n701,1\n702,2\n703,3\n", "station,temp\nid,degC\n701,1\n702,2\n703,3\n"]
    {
        let (signal, notices) = signal(SENSORS, text).unwrap();
        assert!(
            signal.names() == ["temp"] && notices.contains("line 2 was skipped as units"),
            "{notices}"
        );
    }
}
