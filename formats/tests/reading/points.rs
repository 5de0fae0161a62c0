//! Tables of points: their ids, their axes and their units.

use fgt_formats::{Points, Reader};
use fgt_transform::chain::Distance;

fn read_with(text: &str, set: impl FnOnce(&mut Reader)) -> (Points, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("points.csv");
    crate::keep_for_fuzzing(text.as_bytes());
    std::fs::write(&path, text).unwrap();
    let mut reader = Reader::default();
    set(&mut reader);
    (reader.read_points(&path).expect(text), reader.take_notices().join("\n"))
}

fn read(text: &str) -> (Points, String) {
    read_with(text, |_| {})
}

#[test]
fn numeric_ids_are_kept_under_any_heading() {
    for heading in ["WMO", "STN", "FIPS", "code", "site_no", "Kennziffer"] {
        for text in [
            format!("{heading},lat,lon\n6757,47.5,8.5\n6626,47.9,9.2\n6607,47.1,8.4\n"),
            format!("lon,lat,{heading}\n8.5,47.5,6757\n9.2,47.9,6626\n8.4,47.1,6607\n"),
            format!("{heading},a,b\n6757,8.5,47.5\n6626,9.2,47.9\n6607,8.4,47.1\n"),
        ] {
            let points = read(&text).0;
            assert_eq!(
                (&*points.ids.get(1), &points.coordinates[2..4]),
                ("6626", &[9.2, 47.9][..]),
                "{text}"
            );
        }
    }
    let (points, notices) =
        read("lat,lon,elevation\n47.5,8.5,1200\n47.9,9.2,1100\n47.1,8.4,2500\n");
    assert!(
        points.ids.get(0) == "1"
            && notices.contains("'elevation'")
            && notices.contains("--id-column")
    );
}

#[test]
fn degrees_are_never_mixed_with_metres_unannounced() {
    let rows = "E0,40.1,-4.4,505\nE1,40.4,-2.7,1068\nE2,41.6,-2.8,528\n";
    for (header, axes) in [
        ("codigo,latitud,longitud,altitud", "latitud,longitud"),
        ("id,Y,X,Z", "Y,X"),
        ("id,p,q,r", "q,p"),
    ] {
        let text = format!("{header}\n{rows}");
        let notices = read(&text).1;
        assert!(
            ["dominates", "--coord-columns", "--great-circle"]
                .iter()
                .all(|part| notices.contains(part)),
            "{notices}"
        );
        let (points, notices) = read_with(&text, |reader| {
            reader.coordinate_columns = axes.split(',').map(String::from).collect();
            reader.great_circle = true;
        });
        assert_eq!(
            (points.distance, &points.coordinates[..2], &*notices),
            (Distance::GreatCircle, &[-4.4, 40.1][..], "")
        );
    }
    let flat = "id,latitud,longitud,altitud\nE0,52.1,4.4,1.5\nE1,52.4,5.7,0.2\nE2,53.6,5.8,2.1\n";
    assert!(read(flat).1.contains("seem to hold degrees"));
}

#[test]
fn great_circles_can_be_asked_for() {
    let text = "id,X,Y\nP0,11.3,61.0\nP1,14.8,63.2\n";
    assert_eq!(read(text).0.distance, Distance::Euclidean(2));
    assert_eq!(
        read_with(text, |reader| reader.great_circle = true).0.distance,
        Distance::GreatCircle
    );
}

#[test]
fn whole_numbers_beside_real_ones_draw_a_warning() {
    let (points, notices) =
        read("id,UMAP_1,UMAP_2,cluster\nP0,1.3,1.1,2\nP1,0.1,-0.7,3\nP2,-0.4,1.0,3\n");
    assert!(
        points.distance == Distance::Euclidean(3)
            && notices.contains("labels")
            && notices.contains("'cluster'")
    );
}
