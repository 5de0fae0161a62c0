//! Meshes, point clouds and maps of the globe, as `fgt plot` draws them.

use serde_json::json;

use crate::Session;

const TETRAHEDRON: &str =
    "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";

#[test]
fn a_surface_is_a_picture_from_each_view_and_its_text_stays_text() {
    let session = Session::new();
    session.write("a.obj", TETRAHEDRON);
    session.write("a.csv", "id,depth\n0,1\n1,2\n2,NaN\n3,4\n");
    assert!(session.warnings("plot a.obj a.csv --dpi 50 -o a.pdf").contains("which shows most"));
    let drawn = session
        .run("plot a.obj a.csv --view -x --view 30,20 --label 'mm & more' --dpi 50 -o a.svg");
    assert_eq!(drawn["views"], json!(["-x", "30,20"]));
    let svg = session.read("a.svg");
    assert!(svg.matches("<image").count() == 2 && svg.contains(">mm &amp; more<"));

    let levels = session.run("plot a.obj --sizes 2,1 --level 1,0 --dpi 100 --width 127 -o a.png");
    assert_eq!(levels["panels"], json!(["level 1: 2 clusters", "level 0: 1 clusters"]));
    assert_eq!(std::fs::read(session.path("a.png")).unwrap()[16..20], 500u32.to_be_bytes());
    assert_eq!(session.run("knn a.obj -k 2 -o b.csv")["vertices"], 4);
    session.fails("plot minnesota --view x -o a.svg", 1, "three coordinates");

    session.run("clustering a.obj --no-built-in --clusterer pairs --format svg --dpi 50 -o study");
    assert!(session.read("study/clusters-1.svg").contains("<image"));
}

#[test]
fn a_third_coordinate_is_drawn_unless_it_is_flat_or_left_out() {
    let session = Session::new();
    session.write("path.csv", "0,1\n1,2\n");
    let is_in_space = |coords: &str| {
        !session.run(&format!("plot path.csv --coords {coords} --dpi 50 -o a.svg"))["views"]
            .is_null()
    };
    session.write("space.csv", "id,x,y,z\n0,0,0,0\n1,1,0,2\n2,0,1,1\n");
    session.write("flat.csv", "id,x,y,z\n0,0,0,7\n1,1,0,7\n2,0,1,7\n");
    session.write(
        "space.mtx",
        "%%MatrixMarket matrix array real general\n3 3\n0\n1\n0\n0\n0\n1\n0\n2\n1\n",
    );
    assert!(is_in_space("space.csv") && is_in_space("space.mtx"));
    assert!(!is_in_space("flat.csv") && !is_in_space("space.mtx --coord-columns 2,3"));
    session.fails("plot path.csv --coords space.mtx --coord-columns 9,17 -o a.svg", 1, "1 to 3");
}

#[test]
fn an_edge_is_cut_at_the_seam_and_a_gap_is_blank() {
    let session = Session::new();
    session.write("ring.csv", "1,2\n2,3\n3,4\n4,1\n");
    session.write("places.csv", "id,lon,lat\n1,45,20\n2,135,-20\n3,225,20\n4,315,-20\n");
    session.write("gap.csv", "id,value\n1,1.5\n2,2.5\n3,NaN\n4,4.5\n");
    session.run("plot ring.csv gap.csv --coords places.csv --dot-size 2 -o a.svg");
    let svg = session.read("a.svg");
    let edges = svg.split(" d=\"").nth(1).unwrap().split('"').next().unwrap();
    let across = |line: &str| line.split(' ').next().unwrap().parse::<i32>().unwrap().abs();
    let widths: Vec<i32> = edges.split('l').skip(1).map(across).collect();
    assert!(widths.len() == 5 && widths.iter().all(|&width| width < 600), "{edges}");
    assert!(svg.matches("h.1").count() == 3 && svg.contains("stroke-width=\"40.0\""));
}
