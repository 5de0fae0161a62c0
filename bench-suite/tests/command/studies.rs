//! The studies, their folders and the index.

use crate::Session;

#[test]
fn complexity_overlays_cases_and_redraws_them_from_its_tables() {
    let session = Session::new();
    session.write("=<b>&_.csv", "1,2\n2,3\n3,4\n");
    let options = "--vertices 40,60,120,240 --family grid --clusterer metis --clusterer matching --basis haar --basis laplacian";
    let study = session
        .run(&format!("complexity --quick {options} --graph '=<b>&_.csv' --format svg --out a"));
    let fits = study["fits"].as_array().unwrap().iter();
    assert_eq!(fits.filter(|fit| fit["operation"] != "dense-dft").count(), 2 * 2 * 8);
    assert!(study["timings"].as_array().unwrap().iter().any(|row| row["family"] == "=<b>&_.csv"));
    assert!(
        session.read("a/timings.csv").contains("\n'=<b>&_.csv,")
            && session.read("a/summary.tex").contains("=$<$b$>$\\&\\_.csv")
    );

    let (figure, table) = (session.read("a/complexity.svg"), session.read("a/timings.csv"));
    session.run("redraw a --width 88 --title Restyled");
    assert!(
        session.read("a/complexity.svg").contains("Restyled")
            && session.path("a/complexity.pdf").is_file()
    );
    session.run("redraw a --format svg");
    assert!(
        (session.read("a/complexity.svg"), session.read("a/timings.csv"))
            == (figure.clone(), table)
    );

    session.fails(
        "complexity --vertices 50 --clusterer cmd:no-such-program --out a",
        1,
        "cannot start",
    );
    assert!(session.read("a/complexity.svg") == figure);
    session.write(
        "a/run.json",
        session.read("a/run.json").replace("\"format_version\": 1", "\"format_version\": 2"),
    );
    session.fails("redraw a", 1, "newer fgt");
}

#[test]
fn complexity_counts_each_setting_and_fits_no_fewer_than_four_sizes() {
    let session = Session::new();
    let study = session.run("complexity --quick --vertices 50,100,200 --family grid --high-passes 1,3 --channels 1,4 --format svg --out a");
    assert_eq!(study["fits"], serde_json::json!([]));
    let products = |operation: &str, high_passes: usize, channels: usize| {
        let row = study["counts"].as_array().unwrap().iter().find(|row| {
            row["operation"] == operation
                && row["vertices"] == 200
                && row["high_passes"] == high_passes
                && row["channels"] == channels
        });
        assert_eq!(row.unwrap()["spoc"], 399);
        row.unwrap()["multiplications"].as_u64().unwrap()
    };
    assert_eq!([products("dft", 1, 1), products("adft", 3, 4)], [399, 4 * 399]);
    assert!(products("decompose-vertex", 3, 1) > products("decompose-vertex", 1, 1));
    assert!(
        session.read("a/counts.csv").starts_with(
            "family,clusterer,basis,operation,vertices,additions,multiplications,spoc"
        )
    );
    session.run("redraw a --format svg");
}

#[test]
fn complexity_measures_a_fixed_cost_for_each_transform_and_ends_in_a_few_lines() {
    let session = Session::new();
    let line = "complexity --quick --vertices 1000,2000,4000,8000 --family grid --clusterer matching --format svg --out a";
    let text = String::from_utf8(session.command(line).output().unwrap().stdout).unwrap();
    assert!(text.lines().count() < 10 && text.contains("complexity.svg"), "{text}");
    assert!(session.read("a/complexity.svg").contains("slope 1"));
    let fits = session.read("a/fits.csv");
    let header: Vec<&str> = fits.lines().next().unwrap().split(',').collect();
    let cell = |operation: &str, column: &str| {
        let row = fits.lines().find(|row| row.contains(&format!(",{operation},"))).unwrap();
        let place = header.iter().position(|name| *name == column).unwrap();
        row.split(',').nth(place).unwrap().parse::<f64>().ok()
    };
    assert!(cell("dft", "overhead").unwrap() > 0.0 && cell("chain", "overhead").is_none());
    // The Haar DFT takes a fixed number of operations for each vertex.
    assert!((cell("dft", "count_exponent").unwrap() - 1.0).abs() < 0.02);
    assert!(session.read("a/timings.csv").lines().all(|row| !row.starts_with(',')));
}

#[test]
fn clustering_tells_a_clear_difference_from_chance() {
    let session = Session::new();
    let clusterers = "--clusterer matching --clusterer matching:jitter=0.21 --clusterer random";
    let study = session.run(&format!(
        "clustering --quick --vertices 100 {clusterers} --basis smooth --basis haar --format svg --out a"
    ));
    let page = session.read("a/README.md");
    for basis in ["Haar", "smooth"] {
        assert!(page.contains(&format!("{basis} basis, matching:jitter=0.21 shows no clear")));
        assert!(page.contains(&format!("{basis} basis, random is clearly worse on minnesota")));
    }
    let mean = |clusterer: &str, column: &str| {
        let row = study["comparison"].as_array().unwrap().iter().find(|row| {
            [&row["graph"], &row["basis"], &row["clusterer"], &row["score"]]
                == ["grid", "haar", clusterer, "smooth_error"]
        });
        row.unwrap()[column].as_f64().unwrap()
    };
    let difference = mean("random", "mean") - mean("matching", "mean");
    assert!((mean("random", "difference") - difference).abs() < 1e-12);
    assert!(session.path("a/differences-haar-basis.svg").is_file());
    session.fails("clustering --repeats 0", 2, "--repeats");
}

#[test]
fn a_collapse_is_warned_of_and_scored_beside_the_users_signal() {
    let session = Session::new();
    session.run("generate hubs --vertices 400 -o hubs.mtx");
    let chain =
        |spec: &str| session.warnings(&format!("chain hubs.mtx --clusterer {spec} -o chain.csv"));
    assert!(chain("kmedoids").contains("balance=4"));
    assert_eq!(chain("kmedoids:balance=4"), "");

    session.write("flat.csv", "2.5\n".repeat(400));
    let study = session.run("clustering hubs.mtx --signal flat.csv --quick --vertices 100 --clusterer kmedoids --clusterer kmedoids:balance=4 --format svg");
    let rows: Vec<_> = study["clustering"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["graph"] == "hubs.mtx")
        .collect();
    let score = |row: usize, key: &str| rows[row][key].as_f64().unwrap();
    assert!(score(0, "largest_share") > 0.5 && score(1, "largest_share") <= 4.0 / 26.0);
    // One term holds a constant.
    assert!(score(0, "signal_error") < 1e-12 && score(0, "eigenvalue_error") > 0.0);
    session.fails("clustering hubs.mtx toy --signal flat.csv", 2, "one graph");
    session.fails("clustering minnesota --signal flat.csv --isolated add", 2, "--isolated");
}

#[test]
fn a_signal_stays_on_its_own_graph_when_a_built_in_one_has_the_same_name() {
    let session = Session::new();
    session.run("generate grid --vertices 100 -o graph.mtx");
    session.write("grid", session.read("graph.mtx"));
    session.write("flat.csv", "2.5\n".repeat(100));
    let study = session.run("clustering grid --signal flat.csv --quick --vertices 100 --clusterer matching --format svg");
    let rows = study["clustering"].as_array().unwrap();
    let scored: Vec<_> = rows.iter().filter(|row| row["signal_error"].is_number()).collect();
    assert!(scored.len() == 1 && scored[0]["vertices"] == 100, "{scored:?}");
}

#[test]
fn speed_reports_each_kernel_one_floor_and_both_chains_of_the_matrix() {
    let study =
        Session::new().run("speed --quick --vertices 400 --family grid --threads 1 --format svg");
    let kernels = fgt_transform::basis::Kernel::available();
    let mut expected: Vec<_> =
        kernels.iter().map(|kernel| format!("{kernel:?}").to_lowercase()).collect();
    let others = ["floor", "smooth", "sparse-matrix", "sparse-matrix-paper-chain", "tuned"];
    expected.extend(others.map(String::from));
    expected.sort();
    for operation in ["dft", "adft"] {
        let rows =
            study["speed"].as_array().unwrap().iter().filter(|row| row["operation"] == operation);
        let mut found: Vec<_> =
            rows.clone().map(|row| row["implementation"].as_str().unwrap()).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
        let errors: Vec<f64> = rows.filter_map(|row| row["round_trip_error"].as_f64()).collect();
        assert!(errors.len() == kernels.len() + 2 && errors.iter().all(|&error| error < 1e-14));
    }
}

#[test]
fn a_folder_keeps_its_own_readme_and_its_other_figures() {
    let session = Session::new();
    session.write("README.md", "mine");
    session.run("figures toy --format svg --out .");
    session.run("figures filters --format svg --out .");
    assert!(session.run("redraw . --format svg")["files"].to_string().contains("toy.svg"));
    assert_eq!(session.read("README.md"), "mine");
}

/// These folders were written in format version 1, and must open in every later version.
#[test]
fn stored_studies_of_version_1_open() {
    let session = Session::new();
    session.copy("bench-suite/tests/version1");
    let files = session.run("redraw bench-suite/tests/version1 --format svg")["files"].to_string();
    for figure in [
        "complexity/complexity",
        "speed/speed",
        "speed/peers",
        "clustering/clusters",
        "denoising/maps",
        "figures/toy",
        "figures/filters-1",
        "classification/losses",
    ] {
        assert!(files.contains(&format!("{figure}.svg")), "{figure}");
    }
}

#[test]
fn the_smooth_basis_has_linear_counts_and_no_spoc() {
    let result = Session::new().run("complexity --quick --vertices 2000,8000 --family geometric --clusterer matching --basis smooth --format svg");
    let is_dft =
        |row: &&serde_json::Value| row["operation"] == "dft" && row["family"] == "geometric";
    let rows: Vec<_> = result["counts"].as_array().unwrap().iter().filter(is_dft).collect();
    let each = |row: usize| {
        rows[row]["multiplications"].as_f64().unwrap() / rows[row]["vertices"].as_f64().unwrap()
    };
    assert!((each(1) / each(0) - 1.0).abs() < 0.06 && rows[0]["spoc"].is_null());
}

#[test]
fn time_steps_are_compared_with_singular_value_shrinkage() {
    let session = Session::new();
    let row = |vertex: u32| {
        (0..40)
            .map(|step| f64::from(vertex * 8 + step).mul_add(0.1, 0.5).sin().to_string())
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    session.write("f.csv", (0..6).map(row).collect::<String>());
    let study = session.run("denoising toy f.csv --time --snr 5 --quick --format svg");
    let rows = study["denoising"].as_array().unwrap();
    let methods: Vec<_> = rows.iter().map(|row| row["method"].as_str().unwrap()).collect();
    assert_eq!(
        methods,
        ["default", "guided", "each step alone", "singular value shrinkage, true σ"]
    );
    assert!([0, 1, 3].iter().all(|&method| rows[method]["output_snr"].as_f64().unwrap() > 7.0));
}
