//! The flags for users' tables.

use crate::Session;

#[test]
fn distances_pair_the_nearest_vertices() {
    let session = Session::new();
    session.write("roads.csv", "701,702,100\n702,703,5000\n703,704,100\n704,701,5000\n");
    for weights in ["inverse", "gaussian"] {
        session.run(&format!("chain roads.csv --weights {weights} --sizes 2 -o chain.csv"));
        let labels = session.values("chain.csv");
        assert!(labels[0] == labels[1] && labels[2] == labels[3] && labels[0] != labels[2]);
    }
}

#[test]
fn columns_are_chosen_and_isolated_vertices_added() {
    let session = Session::new();
    session.write("graph.csv", "source,target\n10,11\n11,13\n");
    session
        .write("table.csv", "a,b,site,east,up\n4,9,13,0,0\n3,9,12,1,0\n2,9,11,1,1\n1,9,10,0,1\n");
    let flags = "--id-column site --signal-columns a";
    session.fails(&format!("decompose graph.csv table.csv {flags} -o b.npz"), 1, "--isolated add");
    session.run(&format!("decompose graph.csv table.csv {flags} --isolated add -o b.npz"));
    session.run("reconstruct b.npz -o again.csv");
    let again = session.values("again.csv");
    assert!(
        again.len() == 4 && again.iter().zip(1..).all(|(a, b)| (a - f64::from(b)).abs() < 1e-14)
    );
    session.run(
        "plot graph.csv b.npz --isolated add --coords table.csv --coord-columns east,up -o b.svg",
    );
}

#[test]
fn the_inputs_layout_keeps_the_cells_that_were_not_filled() {
    let session = Session::new();
    session.write("path.csv", "from,to\nv0,v1\nv1,v2\n");
    session.write("dash.csv", "id,value,note\nv0,1,-\nv1,,ok\nv2,3,- see log\n");
    session.run("fill path.csv dash.csv --layout input -o out.csv");
    assert_eq!(session.read("out.csv"), session.read("dash.csv").replace("v1,,", "v1,2.0,"));
}

#[test]
fn formats_that_are_not_read_are_named_with_their_converters() {
    let session = Session::new();
    session.write("path.gal", "0 2 shapes ID\n1 1\n2\n2 1\n1\n");
    session.fails("info path.gal", 1, "libpysal");
    session.write("path.csv", "from,to\nv0,v1\n");
    session.write("field.nc", b"CDF\x01\0\0\0\0\0\0\0\x0a");
    session.fails("fill path.csv field.nc -o out.csv", 1, "a NetCDF file");
}
