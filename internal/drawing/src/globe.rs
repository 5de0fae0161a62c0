//! Longitudes and latitudes on a flat map.

use crate::limits::range;

type Point = [f64; 2];

/// An edge that is cut at the seam reaches this share of the map's width beyond its outermost
/// vertices.
const STUB: f64 = 0.04;

/// The equirectangular projection about the middle latitude, and the width of a whole turn in it.
/// Points that cannot be degrees stay as they are, and have no such width.
pub fn project(points: Vec<Point>) -> (Vec<Point>, Option<f64>) {
    if points.iter().any(|point| point[0].abs() > 360.0 || point[1].abs() > 90.0) {
        return (points, None);
    }
    // A region may cross the date line, or cross 0° on a scale up to 360°. Use the first way of
    // wrapping the longitudes that keeps it in one piece.
    let wrappings = [
        |degrees| degrees,
        |degrees: f64| degrees.rem_euclid(360.0),
        |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0,
    ];
    let is_compact = |wrap: &fn(f64) -> f64| {
        let [west, east] = range(points.iter().map(|point| wrap(point[0])));
        east - west < 180.0
    };
    let wrap = wrappings.into_iter().find(is_compact).unwrap_or(wrappings[0]);
    let [south, north] = range(points.iter().map(|point| point[1]));
    let scale = f64::midpoint(south, north).to_radians().cos();
    let projected = points.iter().map(|point| [scale * wrap(point[0]), point[1]]).collect();
    (projected, Some(360.0 * scale))
}

/// Whether the short way between two points leads off the map, if a whole turn is this wide.
pub fn crosses_seam([from, to]: [Point; 2], turn: Option<f64>) -> bool {
    turn.is_some_and(|turn| (to[0] - from[0]).abs() > turn / 2.0)
}

/// The lines that draw an edge: itself, or one from each end to the side of the map, whose
/// vertices lie between `west` and `east`.
pub fn lines(
    ends: [Point; 2],
    turn: Option<f64>,
    [west, east]: [f64; 2],
) -> impl Iterator<Item = [Point; 2]> {
    let stub = |[from, to]: [Point; 2], turn: f64| {
        let across = to[0] - from[0] - turn.copysign(to[0] - from[0]);
        let margin = STUB * (east - west);
        let x = (from[0] + across).clamp(west - margin, east + margin);
        let share = if across == 0.0 { 0.0 } else { (x - from[0]) / across };
        [from, [x, from[1] + share * (to[1] - from[1])]]
    };
    match turn.filter(|_| crosses_seam(ends, turn)) {
        Some(turn) => [Some(stub(ends, turn)), Some(stub([ends[1], ends[0]], turn))],
        None => [Some(ends), None],
    }
    .into_iter()
    .flatten()
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_edge_across_the_seam_leaves_the_map_on_both_sides() {
        let lines = super::lines([[10.0, 0.0], [350.0, 20.0]], Some(360.0), [10.0, 350.0]);
        let ends: Vec<[f64; 2]> = lines.map(|line| line[1].map(f64::round)).collect();
        assert_eq!(ends, [[-4.0, 14.0], [364.0, 6.0]]);
    }
}
