//! A graph in space: a surface of triangles, or a cloud of points.

use fgt_runtime::dot;

use crate::limits::range;
use crate::view::{ALONG_AXES, View};

/// A cloud of more points is drawn without its edges, which would only blur it.
pub const MAX_CLOUD_WITH_EDGES: usize = 2000;
/// A surface has about three edges for each vertex. Graphs of nearest neighbours have more.
const MAX_EDGES_PER_VERTEX: f64 = 3.3;
/// On a surface, at least this share of the edges are sides of one or two triangles.
const REGULAR_SHARE: f64 = 0.95;
/// The views are compared in pictures of this many pixels across.
const TRIAL_PIXELS: usize = 400;
/// A later view is chosen over an earlier one only if it shows this many times as much.
const BETTER_VIEW: f64 = 1.03;

/// Points in space, and the triangles between them if they form a surface.
#[derive(Debug)]
pub struct Surface {
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// The usual length of an edge, which sets the size of a cloud's dots.
    pub(crate) spacing: f64,
}

impl Surface {
    /// A surface of these `triangles`. Without them, it is made of the triangles that `edges` form
    /// if those are a surface's, and is otherwise a cloud. Edges and triangles that name a point
    /// that does not exist are left out.
    pub fn new(
        mut points: Vec<[f64; 3]>,
        edges: &[[u32; 2]],
        triangles: Option<Vec<[u32; 3]>>,
    ) -> Self {
        // In this unit no square overflows.
        let unit = fgt_runtime::largest(points.as_flattened());
        points.as_flattened_mut().iter_mut().for_each(|value| *value /= unit);
        let exist = |ends: &[u32]| ends.iter().all(|&end| (end as usize) < points.len());
        let edges: Vec<[u32; 2]> = edges.iter().copied().filter(|edge| exist(edge)).collect();
        let mut triangles = triangles.unwrap_or_else(|| triangles_of(points.len(), &edges));
        triangles.retain(|corners| exist(corners));

        let length = |edge: &[u32; 2]| {
            let [from, to] = edge.map(|end| points[end as usize]);
            (0..3).map(|axis| (to[axis] - from[axis]).powi(2)).sum::<f64>().sqrt()
        };
        let mut lengths: Vec<f64> =
            edges.iter().step_by(edges.len() / 1000 + 1).map(length).collect();
        lengths.sort_by(f64::total_cmp);
        let spacing = lengths.get(lengths.len() / 2).copied().unwrap_or(0.0);
        Self { points, triangles, spacing }
    }

    /// The points, divided by their largest coordinate.
    pub fn points(&self) -> &[[f64; 3]] {
        &self.points
    }

    /// The triangles, of which a cloud has none.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// Of the six views along the axes, the one from which most vertices can be seen.
    pub fn best_view(&self) -> View {
        let mut best = (0.0, ALONG_AXES[0].1);
        for (_, view) in ALONG_AXES {
            let mut seen = self.count_seen(view, TRIAL_PIXELS) as f64;
            // A scan shows as much from behind, but was made from the origin.
            if self.triangles.is_empty() && self.seen_from(view).iter().all(|point| point[2] < 0.0)
            {
                seen *= BETTER_VIEW * BETTER_VIEW;
            }
            if seen > BETTER_VIEW * best.0 {
                best = (seen, view);
            }
        }
        best.1
    }

    /// Each point as the viewer sees it: to the right, upwards, and towards the viewer.
    pub(crate) fn seen_from(&self, view: View) -> Vec<[f64; 3]> {
        let axes = view.axes();
        self.points.iter().map(|point| axes.map(|axis| dot(&axis, point))).collect()
    }

    /// The height of the surface's outline over its width, from `view`.
    #[doc(hidden)]
    pub fn aspect(&self, view: View) -> f64 {
        let seen = self.seen_from(view);
        let [[left, right], [low, high]] =
            [0, 1].map(|axis| range(seen.iter().map(|point| point[axis])));
        if right > left { (high - low) / (right - left) } else { 1.0 }
    }
}

/// The triangles that `edges` form, or none if those are not a surface.
fn triangles_of(vertices: usize, edges: &[[u32; 2]]) -> Vec<[u32; 3]> {
    if edges.len() as f64 > MAX_EDGES_PER_VERTEX * vertices as f64 {
        return Vec::new();
    }
    let mut neighbours = vec![Vec::new(); vertices];
    for &[one, other] in edges {
        neighbours[one as usize].push(other);
        neighbours[other as usize].push(one);
    }
    neighbours.iter_mut().for_each(|own| own.sort_unstable());
    let (mut triangles, mut regular) = (Vec::new(), 0);
    for &[one, other] in edges {
        let mut lists = [one, other].map(|end| &neighbours[end as usize]);
        lists.sort_by_key(|list| list.len());
        let thirds = lists[0].iter().filter(|third| lists[1].binary_search(third).is_ok());
        regular += usize::from((1..=2).contains(&thirds.clone().count()));
        // Each triangle is found from all its sides, and kept from the one with the least corners.
        triangles.extend(
            thirds.filter(|&&third| third > one.max(other)).map(|&third| [one, other, third]),
        );
    }
    // A surface has nearly two triangles for three edges. Far fewer leave it full of holes.
    let is_surface =
        regular as f64 >= REGULAR_SHARE * edges.len() as f64 && 2 * triangles.len() > edges.len();
    if is_surface { triangles } else { Vec::new() }
}
