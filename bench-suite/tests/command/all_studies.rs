//! The longest test. Tests start in the order of their names, so the others run beside this one.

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
