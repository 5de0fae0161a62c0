//! Random geometric graphs: random points in the unit square, joined if they lie within a radius.
//!
//! The square is divided into cells at least one radius wide. A point's neighbours then lie in its
//! own cell or an adjacent one, so the graph is built in linear time.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::sparse::rows::OwnedRows;
use crate::{Error, Graph, Members, seed};

/// Returns the graph and its points. Vertices are numbered cell by cell, or at random if
/// `shuffled`.
pub(super) fn generate(
    vertices: usize,
    degree: f64,
    shuffled: bool,
    seed: u64,
) -> Result<(Graph, Vec<[f64; 2]>), Error> {
    let mut random = seed::generator(seed);
    let radius_squared = degree / (std::f64::consts::PI * vertices as f64);
    let side = (radius_squared.sqrt().recip() as usize).clamp(1, vertices.isqrt());
    let cell = |point: [f64; 2]| {
        point.map(|coordinate| ((coordinate * side as f64) as usize).min(side - 1))
    };

    let drawn: Vec<[f64; 2]> = (0..vertices).map(|_| random.r#gen()).collect();
    let cells: Vec<u32> =
        drawn.iter().map(|&point| cell(point)).map(|[x, y]| (y * side + x) as u32).collect();
    let mut points = Vec::with_capacity(vertices);
    let mut starts = vec![0];
    for members in Members::group(&cells, side * side).iter() {
        points.extend(members.iter().map(|&index| drawn[index as usize]));
        starts.push(points.len());
    }
    drop((drawn, cells));

    let edges = (vertices as f64 * degree.min(vertices as f64) / 2.0) as usize;
    let lower = OwnedRows::build(vertices, edges, |rows, out| {
        for vertex in rows {
            let point = points[vertex];
            let [x, y] = cell(point);
            // The lower triangle needs only earlier vertices, so the next row of cells is skipped.
            for row in y.saturating_sub(1)..=y {
                let first = starts[row * side + x.saturating_sub(1)];
                let last = starts[row * side + (x + 2).min(side)].min(vertex);
                for (other, near) in (first..).zip(&points[first..last]) {
                    let relative_square = ((point[0] - near[0]).powi(2)
                        + (point[1] - near[1]).powi(2))
                        / radius_squared;
                    if relative_square < 1.0 {
                        out.push(other as u32, (-relative_square).exp());
                    }
                }
            }
            out.end_row();
        }
    });
    let graph = Graph::from_lower(lower.view())?;
    drop(lower);
    Ok(if shuffled { shuffle(&graph, &points, &mut random) } else { (graph, points) })
}

fn shuffle(
    graph: &Graph,
    points: &[[f64; 2]],
    random: &mut seed::Generator,
) -> (Graph, Vec<[f64; 2]>) {
    let mut old_numbers: Vec<u32> = (0..points.len() as u32).collect();
    old_numbers.shuffle(random);
    (
        graph.renumbered(&old_numbers).0,
        old_numbers.iter().map(|&old| points[old as usize]).collect(),
    )
}
