//! The studies, their folders and the index.

use crate::Session;

#[test]
fn reproduce_writes_every_study_and_one_page() {
    let session = Session::new();
    session.run("reproduce --quick --format svg");
    for (file, header) in [
        ("complexity/timings.csv", "family,clusterer,basis,operation,vertices,seconds,"),
        ("complexity/fits.csv", "family,clusterer,basis,operation,exponent,low,high,r2,"),
        ("speed/speed.csv", "operation,vertices,channels,threads,implementation,seconds,"),
        ("clustering/clustering.csv", "graph,clusterer,seconds,kept_weight,"),
        ("denoising/denoising.csv", "signal,method,input_snr,output_snr,"),
    ] {
        assert!(session.read(&format!("reports/{file}")).starts_with(header), "{file}");
    }
    let (page, readme) = (session.read("reports/index.html"), session.read("reports/README.md"));
    let links: Vec<&str> = readme
        .lines()
        .filter_map(|line| line.strip_prefix("![")?.split_once("](")?.1.strip_suffix(')'))
        .collect();
    assert!(
        links.len() > 15 && links.iter().all(|link| session.path("reports").join(link).is_file())
    );
    assert_eq!(page.matches("src=\"data:").count(), links.len());
    assert!(
        session
            .read("reports/figures/toy-framelets.tex")
            .contains("$\\psi$ 1, pass 1 & f & $-$0.1179")
    );
}

#[test]
fn complexity_overlays_cases_and_redraws_them_from_its_tables() {
    let session = Session::new();
    session.write("=<b>&_.csv", "1,2\n2,3\n3,4\n");
    let options = "--vertices 60,120,240 --family grid --clusterer metis --clusterer matching --basis haar --basis laplacian";
    let study = session
        .run(&format!("complexity --quick {options} --graph '=<b>&_.csv' --format svg --out a"));
    assert_eq!(study["fits"].as_array().unwrap().len(), 2 * 2 * 7);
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
fn speed_reports_each_kernel_one_floor_and_both_chains_of_the_matrix() {
    let study =
        Session::new().run("speed --quick --vertices 400 --family grid --threads 1 --format svg");
    let kernels = fgt_transform::basis::Kernel::available();
    let mut expected: Vec<_> =
        kernels.iter().map(|kernel| format!("{kernel:?}").to_lowercase()).collect();
    expected
        .extend(["floor", "sparse-matrix", "sparse-matrix-paper-chain", "tuned"].map(String::from));
    expected.sort();
    for operation in ["dft", "adft"] {
        let rows =
            study["speed"].as_array().unwrap().iter().filter(|row| row["operation"] == operation);
        let mut found: Vec<_> =
            rows.clone().map(|row| row["implementation"].as_str().unwrap()).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
        let errors: Vec<f64> = rows.filter_map(|row| row["round_trip_error"].as_f64()).collect();
        assert!(errors.len() == kernels.len() + 1 && errors.iter().all(|&error| error < 1e-14));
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
