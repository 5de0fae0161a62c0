//! Labels place the values, the command says what it read, and a table can go back as it came.

use serde_json::json;

use crate::Session;

const PATH: &str = "from,to\nA,B\nB,C\n";

/// Hours at which each vertex has the hour's number plus its own, but A has a gap at 10:00.
fn hourly(hours: impl Iterator<Item = u32>) -> String {
    let row = |hour: u32| {
        let first = if hour == 10 { String::new() } else { hour.to_string() };
        format!(
            "2024-03-0{} {:02}:00,{first},{},{}\n",
            1 + hour / 24,
            hour % 24,
            hour + 1,
            hour + 2
        )
    };
    format!("time,A,B,C\n{}", hours.map(row).collect::<String>())
}

#[test]
fn station_numbers_reach_the_result_and_the_run_says_so() {
    let session = Session::new();
    session.write("stations.csv", "WMO,lat,lon\n6757,0,8.5\n6626,0,9.5\n6607,0,7.5\n");
    session.write("one.csv", "WMO,temp,remark\n6607,14,new\n6626,20,old\n6757,,\n");
    let made = session.run("knn stations.csv -k 1 -o net.csv");
    assert_eq!(
        (&made["read"]["key"], &made["read"]["coordinates"]),
        (&json!("WMO"), &json!(["lon", "lat"]))
    );
    let read = &session.run("fill net.csv one.csv -o out.csv")["read"];
    assert!(
        read["key"] == "WMO" && read["channels"] == 1 && read["left_out"] == json!(["remark"]),
        "{read}"
    );
    assert!(session.read("out.csv").contains("\n6757,17.0"));
    let text = session.command("fill net.csv one.csv -o out.csv").output().unwrap().stdout;
    assert!(
        String::from_utf8(text).unwrap().contains("ids from 'WMO'; 1 channel; left out 'remark'\n")
    );

    session.write("path.csv", PATH);
    assert!(session.warnings("fill path.csv one.csv -o out.csv").contains("'WMO' might hold ids"));
    assert_eq!(session.run("fill path.csv one.csv -o out.csv")["read"]["key"], json!(null));
}

#[test]
fn times_place_the_steps_and_the_result_has_the_inputs() {
    let session = Session::new();
    session.write("path.csv", PATH);
    let orders: [Vec<u32>; 4] = [
        (0..11).chain(23..48).collect(),
        (0..48).map(|hour| hour * 7 % 48).collect(),
        (0..48).rev().collect(),
        (0..30).chain(20..48).collect(),
    ];
    for mut hours in orders {
        session.write("in.csv", hourly(hours.iter().copied()));
        let result = session.run("fill path.csv in.csv --time -o out.csv");
        let mut seen = std::collections::HashSet::new();
        hours.retain(|&hour| seen.insert(hour));
        let read = &result["read"];
        assert!(
            result["filled"] == 1
                && read["key"] == "header"
                && read["time_step"] == "1 hour"
                && read["channels"] == hours.len(),
            "{result}"
        );
        let values = session.values("out.csv");
        assert_eq!(values.len(), 3 * hours.len());
        assert!(
            hours.iter().zip(values).all(|(&hour, value)| (f64::from(hour) - value).abs() < 1e-3)
        );
    }
}

#[test]
fn a_table_goes_back_as_it_came() {
    let session = Session::new();
    session.write("path.csv", PATH);
    for (given, filled) in [
        ("Levels;;;\nday;C;B;A\n;m;m;m\n02.01.2024;4,0;?;1,00\n01.01.2024;2;3;4\n", "2,5"),
        ("note,level,site\n\"new, =1\",4.0,C\n,?,B\n'=A1,1,A\n", "2.5"),
        (
            "t,site,level\n2024-01-01,C,4\n2024-01-01,B,?\n2024-01-01,A,1\n2024-01-02,A,0\n2024-01-02,B,0\n2024-01-02,C,0\n",
            "2.5",
        ),
    ] {
        session.write("in.csv", given);
        session.run("fill path.csv in.csv --missing ? --layout input -o out.csv");
        assert_eq!(session.read("out.csv"), given.replace('?', filled));
    }
    session.write("in.csv", "site,level\nA,1\nC,4\n");
    assert!(
        session
            .warnings("fill path.csv in.csv --layout input -o out.csv")
            .contains("not written (1)")
    );

    session.write("in.csv", "t,A,B,C\n1,1,2,3\n2,4,5,6\n");
    session.run("fill path.csv in.csv --layout input -o wide.npy");
    session.run("fill path.csv wide.npy --vertices-in columns -o out.csv");
    assert_eq!(session.values("out.csv"), [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]);
}

#[test]
fn a_graphs_nodes_are_joined_by_their_names_or_their_ids() {
    let session = Session::new();
    let cytoscape = |name: &str| format!("<data key=\"name\">{name}</data>");
    let yed = |name: &str| {
        format!(
            "<data key=\"d6\"><y:ShapeNode><y:NodeLabel>{name}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>"
        )
    };
    for label in [cytoscape, yed] {
        let nodes = [(61, "north"), (63, "mid"), (65, "south")]
            .map(|(id, name)| format!("<node id=\"{id}\">{}</node>", label(name)));
        let edges = r#"<edge source="61" target="63"><data key="weight">1</data></edge><edge source="63" target="65"><data key="weight">3</data></edge>"#;
        session.write(
            "g.graphml",
            format!("<graphml><graph>{}{edges}</graph></graphml>", nodes.concat()),
        );
        for [south, north, mid] in [["south", "north", "mid"], ["65", "61", "63"]] {
            session.write("in.csv", format!("name,value\n{south},4\n{north},0\n{mid},\n"));
            session.run("fill g.graphml in.csv -o out.csv");
            assert!(session.read("out.csv").contains(&format!("\n{mid},3.0\n")));
        }
    }
}

#[test]
fn a_likely_marker_and_a_silent_sensor_draw_warnings() {
    let session = Session::new();
    session.write("path.csv", PATH);
    session.write("in.csv", hourly(0..48).replace(",,", ",-9999,"));
    let warnings = session.warnings("denoise path.csv in.csv --time -o out.csv");
    assert!(
        warnings.contains("-9999 looks like a marker") && warnings.contains("--missing"),
        "{warnings}"
    );
    assert_eq!(session.warnings("fill path.csv in.csv --time --missing -9999 -o out.csv"), "");

    session.write("longer.csv", format!("{PATH}C,D\n"));
    assert!(
        session
            .warnings("fill longer.csv in.csv --time --missing -9999 -o out.csv")
            .contains("validation_rmse is uncertain")
    );
}
