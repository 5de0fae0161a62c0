//! What the bands mean, and the choices that an author has in a figure.

use serde_json::json;

use crate::Session;

/// A path of eight vertices in pairs, with a mean of 3 and details of ±1.
fn pairs() -> Session {
    let session = Session::new();
    session.write("path.csv", "from,to\na,b\nb,c\nc,d\nd,e\ne,f\nf,g\ng,h\n");
    session.write("signal.csv", "vertex,level\na,2\nb,4\nc,2\nd,4\ne,2\nf,4\ng,2\nh,4\n");
    session.write("chain.csv", "vertex,pair\na,0\nb,0\nc,1\nd,1\ne,2\nf,2\ng,3\nh,3\n");
    session
}

const DECOMPOSE: &str = "decompose path.csv signal.csv --chain chain.csv -o bands.npz";

#[test]
fn only_the_default_bank_on_a_haar_basis_gets_advice() {
    let session = pairs();
    let advice = session.warnings(DECOMPOSE);
    assert!(advice.lines().count() == 1 && advice.contains("--bank sharp"), "{advice}");
    for options in ["--bank paper", "--bank sharp", "--basis laplacian"] {
        assert_eq!(session.warnings(&format!("{DECOMPOSE} {options}")), "");
    }
}

#[test]
fn shares_are_reported_and_those_of_the_variance_stand_in_the_titles() {
    let session = pairs();
    let result = session.run(&format!("{DECOMPOSE} --bank sharp"));
    for (band, energy, variance) in [("v0", 0.9, 0.0), ("w0_1", 0.1, 1.0)] {
        assert!((result["energy_shares"][band].as_f64().unwrap() - energy).abs() < 1e-14);
        assert!((result["variance_shares"][band].as_f64().unwrap() - variance).abs() < 1e-14);
    }
    let panels = session.run("plot path.csv bands.npz --bands w0_1,signal -o a.svg");
    assert_eq!(panels["panels"], json!(["w0_1", "level"]));
    let svg = session.read("a.svg");
    assert!(svg.contains("w₀,₁, 100% of the variance") && !svg.contains("v₀"));
    session.fails("plot path.csv bands.npz --bands w7_1 -o a.svg", 1, "only v0, w0_1");
}

#[test]
fn negative_values_are_rings_only_in_a_grey_safe_figure() {
    let session = pairs();
    session.write("signs.csv", "1\n-1\n".repeat(4));
    let white_marks = |flag: &str| {
        session.run(&format!("plot path.csv signs.csv {flag} -o a.svg"));
        session.read("a.svg").to_lowercase().matches("stroke=\"#ffffff\"").count()
    };
    assert!(white_marks("") == 0 && white_marks("--grey-safe") > 0);
}

#[test]
fn colours_limits_and_fonts_can_be_chosen() {
    let session = pairs();
    session.run("plot path.csv signal.csv --colormap gray_r --limits -20,3 --font serif -o a.svg");
    let svg = session.read("a.svg");
    assert!(
        svg.contains("stroke=\"#000000\"") && svg.contains(">−20<") && svg.contains("DejaVu Serif")
    );
    assert_eq!(svg.matches("<polygon").count(), 1, "the bar points to what it clips");

    session.run(&format!("{DECOMPOSE} --bank sharp"));
    session.run("plot path.csv bands.npz --shared-scale -o a.svg");
    assert_eq!(session.read("a.svg").matches(">0</text>").count(), 1);

    for (options, status, cause) in [
        ("--colormap sunset", 2, "viridis"),
        ("--limits 3,1", 2, "lower first"),
        ("--bands v0", 2, "decomposition"),
        ("--bank sharp", 2, "--framelet"),
        ("--clusterer metis", 2, "--spectrum"),
        ("--font signal.csv", 1, "not a TrueType"),
        ("--font Times", 1, "neither sans nor serif"),
    ] {
        session.fails(&format!("plot path.csv signal.csv {options} -o b.svg"), status, cause);
    }
}

#[test]
fn a_spectrum_and_a_framelet_are_the_same_from_a_decomposition_as_from_its_options() {
    let session = pairs();
    session.run(&format!("{DECOMPOSE} --bank sharp"));
    for (stored, planned) in [
        ("--spectrum", "signal.csv --spectrum"),
        ("--framelet w0_1:c --framelet v0:3", "--bank sharp --framelet w0_1:c --framelet v0:3"),
    ] {
        session.run(&format!("plot path.csv bands.npz {stored} -o a.svg"));
        session.run(&format!("plot path.csv {planned} --chain chain.csv -o b.svg"));
        assert_eq!(session.read("a.svg"), session.read("b.svg"));
    }
    assert!(session.read("a.svg").contains("at vertex c"));
    session.fails("plot path.csv bands.npz --framelet v0:4 -o a.svg", 1, "from 0 to 3");
}

#[test]
fn the_sharp_bank_covers_minnesota_evenly_and_the_papers_does_not() {
    let session = Session::new();
    session.run("figures bands --quick --format svg --out .");
    let table = session.read("bands.csv");
    let numbers = |start: &str| -> Vec<f64> {
        let row = table.lines().find_map(|line| line.strip_prefix(start)).unwrap();
        row.split(',').map(|cell| cell.parse().unwrap()).collect()
    };
    let sharp = numbers("haar,sharp,w4_1,");
    assert!((sharp[0] - 1585.0 / 2642.0).abs() < 1e-14 && sharp[1] > 0.9 && sharp[2] < 1.1);
    let paper = numbers("haar,paper,w4_2,");
    assert!((paper[0] - 0.22).abs() < 0.01 && paper[2] > 2.0);
    // The last column is that band's response, and much of the map has none.
    let map = session.read("bands-haar-paper-vertices.csv");
    assert!(map.lines().filter(|line| line.ends_with(",0.0")).count() > 2642 / 4);
}
