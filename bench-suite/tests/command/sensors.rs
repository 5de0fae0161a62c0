//! From places and a table with gaps.

use crate::Session;

const PATH: &str = "source,target\na,b\nb,c\nc,d\n";

#[test]
fn every_kind_of_gap_is_filled_and_other_commands_name_fill() {
    let session = Session::new();
    session.write("path.csv", PATH);
    for row in ["b,NaN\n", "b,NA\n", "b,\n", "", "b,-9999.0\n", "b,?\n"] {
        session.write("speed.csv", format!("vertex,speed\na,61\n{row}c,58\nd,60\n"));
        let operands = "path.csv speed.csv --missing -9999 --missing ? -o out.csv";
        let result = session.run(&format!("fill {operands}"));
        assert!(result["filled"] == 1 && result["method"] == "harmonic", "{row}");
        assert_eq!(session.values("out.csv"), [61.0, 59.5, 58.0, 60.0]);
        session.run(&format!("denoise {operands} --sigma 0"));
        assert_eq!(session.values("out.csv"), [61.0, 59.5, 58.0, 60.0]);
        session.fails(&format!("dft {operands}"), 1, "fgt fill");
    }
}

#[test]
fn a_dead_sensor_and_an_empty_step_are_filled_in_time() {
    let session = Session::new();
    session.write("path.csv", PATH);
    session.write("wide.csv", "time,a,c,d\nMon,1,1,1\nTue,,,\nWed,3,3,3\n");
    session.write("tall.csv", "vertex,Mon,Tue,Wed\na,1,,3\nc,1,,3\nd,1,,3\n");
    for table in ["wide.csv", "tall.csv"] {
        assert_eq!(session.run(&format!("fill path.csv {table} --time -o out.csv"))["filled"], 6);
        assert!(session.read("out.csv").starts_with("vertex,Mon,Tue,Wed\n"));
        let values = session.values("out.csv");
        assert!(
            values.iter().zip([1.0, 2.0, 3.0].repeat(4)).all(|(a, b)| (a - b).abs() < 0.1),
            "{values:?}"
        );
    }
    session.fails("fill path.csv wide.csv -o out.csv", 1, "'Tue' has no value at all");
}

#[test]
fn a_graph_from_places_keeps_their_ids_and_their_order() {
    let session = Session::new();
    session.write("places.csv", ",name,lat,lon,height\n0,Zed,60,179.9,5\n1,\"Far, off\",10,0,900\n2,Abe,60,-179.9,7\n3,Near,10,1,2\n");
    let made = session.run("knn places.csv --neighbours 1 -o graph.csv");
    assert!(made["components"] == 2 && made["edges"] == 2 && made["distance"] == "great-circle");
    session.write("rows.csv", "1\n2\nNaN\nNaN\n");
    assert_eq!(session.warnings("fill graph.csv rows.csv -o out.csv"), "");
    assert_eq!(
        session.read("out.csv"),
        "vertex,value\nZed,1.0\n\"Far, off\",2.0\nAbe,1.0\nNear,2.0\n"
    );

    assert!(session.warnings("knn places.csv -o graph.mtx").contains("holds no ids"));
    assert_eq!(
        session.run("knn places.csv --coord-columns lat,lon,height -o graph.mtx")["dimensions"],
        3
    );
    session.write("twice.csv", "id,x\np,1\np,2\n");
    session.fails("knn twice.csv -o graph.csv", 1, "repeated from line 2");
}

#[test]
fn a_rough_signal_is_warned_of_unless_sigma_is_given() {
    let session = Session::new();
    session.run("generate grid --vertices 900 -o grid.mtx");
    session.write(
        "slope.csv",
        (0..900).map(|vertex| format!("{}.5\n", vertex % 30 + vertex / 30 * 2)).collect::<String>(),
    );
    let command = "denoise grid.mtx slope.csv -o out.csv";
    let warning = session.warnings(command);
    assert!(
        ["upper bound", "% of the variance", "--sigma"].iter().all(|part| warning.contains(part)),
        "{warning}"
    );
    assert_eq!(session.run(command)["sigma_reliable"], false);
    assert_eq!(session.warnings(&format!("{command} --sigma 0.1")), "");
}

#[test]
fn counts_are_pointed_to_poisson_noise() {
    let session = Session::new();
    session.write(
        "counts.csv",
        (0..2642).map(|vertex| if vertex % 31 == 0 { "1\n" } else { "0\n" }).collect::<String>(),
    );
    let output = session.command("denoise minnesota counts.csv -o rates.csv").output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("--noise poisson"));
    let result = session.run("denoise minnesota counts.csv --noise poisson -o rates.csv");
    assert!(result["sigma"] == 1.0 && result["sigma_reliable"] == true);
    assert!(session.values("rates.csv").iter().all(|rate| (0.0..0.1).contains(rate)));
}

#[test]
fn a_named_basis_is_the_only_one() {
    let session = Session::new();
    session.run("generate grid --vertices 900 -o grid.mtx");
    let wave =
        |vertex: u32| (f64::from(vertex % 30) / 4.0).sin() + 0.2 * f64::from(vertex * vertex).sin();
    session
        .write("f.csv", (0..900).map(|vertex| format!("{}\n", wave(vertex))).collect::<String>());
    let share = |flags| {
        session.run(&format!("denoise grid.mtx f.csv -o g.csv {flags}"))["smooth_share"]
            .as_f64()
            .unwrap()
    };
    assert_eq!(["--basis haar", "--basis smooth"].map(share), [0.0, 1.0]);
    assert!(share("") > 0.3 && share("--clusterer kmedoids") > 0.3);
}

#[test]
fn filling_warns_of_what_its_error_does_not_cover() {
    let session = Session::new();
    session.write("path.csv", PATH);
    let warnings = |row: fn(u32) -> String| {
        let rows: String = (1..=40).map(|step| format!("{step},{}\n", row(step))).collect();
        session.write("table.csv", format!("step,a,b,c,d\n{rows}"));
        session.warnings("fill path.csv table.csv --time -o out.csv")
    };
    let tail = warnings(|t| if t > 35 { ",,,".into() } else { format!("{t},{t},{t},{t}") });
    assert!(tail.contains("extrapolated (5)"), "{tail}");
    // The first vertex lies 20 above the others, so its last ten values exceed every given one.
    let rise =
        warnings(
            |t| if t > 30 { format!(",{t},{t},{t}") } else { format!("{},{t},{t},{t}", t + 20) },
        );
    assert!(rise.contains("clipped to the range of the given ones (10)"), "{rise}");
    let hole = warnings(|t| if t == 20 { ",,,".into() } else { format!("{t},{t},{t},{t}") });
    assert_eq!(hole, "");
}

#[test]
fn poisson_noise_doubts_fractions_and_changes_nothing_without_noise() {
    let session = Session::new();
    session.write("path.csv", PATH);
    session.write("rates.csv", "vertex,rate\na,1.66\nb,1.19\nc,2.02\nd,0.95\n");
    let command = "denoise path.csv rates.csv --noise poisson -o out.csv";
    assert!(session.warnings(command).contains("not whole numbers"));
    session.run(&format!("{command} --sigma 0"));
    assert_eq!(session.values("out.csv"), [1.66, 1.19, 2.02, 0.95]);
}

#[test]
fn guiding_takes_a_clusterer_but_no_fixed_chain() {
    let session = Session::new();
    session.run("generate grid --vertices 900 -o grid.mtx");
    let step = |vertex: u64| f64::from(vertex % 30 + vertex / 30 > 24);
    let noise = |vertex| (fgt_transform::chain::derive_seed(1, vertex) % 1000) as f64 / 2e3 - 0.25;
    let rows = (0..900).map(|vertex| format!("{}\n", step(vertex) + noise(vertex)));
    session.write("step.csv", rows.collect::<String>());
    let error = |flags: &str| {
        session.run(&format!("denoise grid.mtx step.csv {flags} -o out.csv"));
        let values = session.values("out.csv");
        values.iter().zip(0..).map(|(value, vertex)| (value - step(vertex)).powi(2)).sum::<f64>()
    };
    for flags in ["", "--clusterer matching"] {
        assert!(error(&format!("{flags} --guided")) < 0.5 * error(flags), "{flags}");
    }
    session.run("chain grid.mtx -o chain.csv");
    session.fails("denoise grid.mtx step.csv --guided --chain chain.csv -o out.csv", 2, "--guided");
}
