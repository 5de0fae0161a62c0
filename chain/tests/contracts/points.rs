//! Graphs from points, against a search of all pairs.

use std::collections::BTreeSet;

use fgt_chain::{Distance, Error, Graph, derive_seed};

fn uniform(count: usize) -> Vec<f64> {
    (0..count as u64).map(|index| derive_seed(1, index) as f64 / u64::MAX as f64).collect()
}

fn assert_nearest(graph: &Graph, neighbours: usize, distance: impl Fn(usize, usize) -> f64) {
    let size = graph.vertex_count();
    let mut edges = BTreeSet::new();
    for point in 0..size {
        let mut others: Vec<usize> = (0..size).filter(|&other| other != point).collect();
        others.sort_by(|&a, &b| distance(point, a).total_cmp(&distance(point, b)));
        edges
            .extend(others[..neighbours].iter().map(|&other| (point.max(other), point.min(other))));
    }
    let mean = edges.iter().map(|&(from, to)| distance(from, to)).sum::<f64>() / edges.len() as f64;
    assert_eq!(graph.edge_count(), edges.len());
    for ((from, to, weight), expected) in graph.edges().zip(edges) {
        assert_eq!((from, to), expected);
        assert!((weight - (-0.5 * (distance(from, to) / mean).powi(2)).exp()).abs() < 1e-9);
    }
}

#[test]
fn neighbours_and_weights_are_right_in_any_dimension_and_at_any_scale() {
    for (dimensions, scale) in [(1, 1.0), (2, 1e300), (3, 1e-300), (20, 1.0)] {
        let points = uniform(200 * dimensions);
        let scaled: Vec<f64> = points.iter().map(|value| value * scale).collect();
        let graph = Graph::from_points(&scaled, Distance::Euclidean(dimensions), 5).unwrap();
        assert_nearest(&graph, 5, |a, b| {
            (0..dimensions)
                .map(|axis| (points[a * dimensions + axis] - points[b * dimensions + axis]).powi(2))
                .sum::<f64>()
                .sqrt()
        });
    }
}

#[test]
fn products_lose_no_neighbour_to_cancellation() {
    // Two clouds, each far smaller than the rounding in the squares of its coordinates.
    let (size, dimensions) = (700, 30);
    let place = |(index, value): (usize, f64)| 1e-8 * value + (index / dimensions % 2) as f64;
    let points: Vec<f64> = uniform(size * dimensions).into_iter().enumerate().map(place).collect();
    let rows: Vec<&[f64]> = points.chunks(dimensions).collect();
    let graph = Graph::from_points(&points, Distance::Euclidean(dimensions), 4).unwrap();
    assert_nearest(&graph, 4, |a, b| {
        rows[a].iter().zip(rows[b]).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt()
    });
}

#[test]
fn degrees_go_along_great_circles_across_the_date_line() {
    let places: Vec<[f64; 2]> = uniform(400)
        .chunks(2)
        .map(|unit| [360.0 * unit[0] - 180.0, 60.0 + 30.0 * unit[1]])
        .collect();
    let graph = Graph::from_points(places.as_flattened(), Distance::GreatCircle, 4).unwrap();
    assert_nearest(&graph, 4, |a, b| {
        let [[lon_a, lat_a], [lon_b, lat_b]] =
            [a, b].map(|place| places[place].map(f64::to_radians));
        (lat_a.sin() * lat_b.sin() + lat_a.cos() * lat_b.cos() * (lon_a - lon_b).cos()).acos()
    });
}

#[test]
fn repeated_and_few_points_are_fine_and_bad_ones_are_named() {
    let line = Distance::Euclidean(1);
    let mut points = vec![0.0; 5000];
    points.extend([-0.0, 7.0, 7.0]);
    let graph = Graph::from_points(&points, line, 3).unwrap();
    assert!((0..points.len()).all(|point| graph.neighbours(point).len() >= 3));
    assert!(graph.components().count() == 1 && graph.edge_count() <= 3 * points.len());

    assert_eq!(
        [1, 3].map(|count| Graph::from_points(&vec![2.0; count], line, 8).unwrap().edge_count()),
        [0, 3]
    );
    assert!(matches!(
        Graph::from_points(&[0.0, f64::NAN], line, 1),
        Err(Error::Coordinate { point: 1, .. })
    ));
    assert!(matches!(
        Graph::from_points(&[0.0, 91.0], Distance::GreatCircle, 1),
        Err(Error::Coordinate { .. })
    ));
    assert!(matches!(
        Graph::from_points(&[0.0], Distance::Euclidean(2), 1),
        Err(Error::PointShape { .. })
    ));
    assert!(matches!(Graph::from_points(&[], line, 1), Err(Error::VertexCount(0))));
    assert!(matches!(Graph::from_points(&points, line, 0), Err(Error::Parameter(_))));
}
