//! Where a graph's vertices stand, and whether they are drawn flat or in depth.

use std::sync::Arc;

use crate::limits::range;
use crate::{Surface, View, globe};

/// An axis is flat if the points vary along it by less than this share of their width.
const FLAT: f64 = 1e-9;

/// A place for each vertex.
#[derive(Debug, Clone)]
pub enum Places {
    /// Points in a plane.
    Plane(Vec<[f64; 2]>),
    /// Longitudes and latitudes.
    Degrees(Vec<[f64; 2]>),
    /// Points in space.
    Space(Vec<[f64; 3]>),
}

impl Places {
    /// Two coordinates for each vertex, with degrees projected and any third one left out.
    pub fn flattened(self) -> Vec<[f64; 2]> {
        match self {
            Self::Plane(points) => points,
            Self::Degrees(points) => globe::project(points).0,
            Self::Space(points) => points.iter().map(|&[x, y, _]| [x, y]).collect(),
        }
    }
}

/// A graph that is ready to be drawn.
#[derive(Clone)]
pub struct Drawing {
    /// The vertices on a flat map.
    pub points: Arc<[[f64; 2]]>,
    /// The edges, without self-loops.
    pub edges: Arc<[[u32; 2]]>,
    /// On a map of the globe, the width of a whole turn.
    pub turn: Option<f64>,
    /// The graph in space, if its places have three coordinates.
    pub surface: Option<Arc<Surface>>,
    /// Whether the flat map shows all that there is.
    pub is_flat: bool,
}

impl Drawing {
    /// `triangles` are a mesh's. Without them, a graph in space is a surface only if its edges are
    /// the sides of one.
    pub fn new(places: Places, edges: Arc<[[u32; 2]]>, triangles: Option<Vec<[u32; 3]>>) -> Self {
        let flat = |points: Vec<[f64; 2]>, turn| Self {
            points: points.into(),
            edges: edges.clone(),
            turn,
            surface: None,
            is_flat: true,
        };
        let points = match places {
            Places::Plane(points) => return flat(points, None),
            Places::Degrees(points) => {
                let (points, turn) = globe::project(points);
                return flat(points, turn);
            }
            Places::Space(points) => points,
        };
        let spans = [0, 1, 2].map(|axis| {
            let [low, high] = range(points.iter().map(|point| point[axis] / 2.0));
            high - low
        });
        let widest = spans.into_iter().fold(0.0, f64::max);
        let flat_axis = [2, 1, 0].into_iter().find(|&axis| spans[axis] <= FLAT * widest);
        let shown = [[1, 2], [0, 2], [0, 1]][flat_axis.unwrap_or(2)];
        let map = flat(points.iter().map(|point| shown.map(|axis| point[axis])).collect(), None);
        let surface = Some(Arc::new(Surface::new(points, &edges, triangles)));
        Self { surface, is_flat: flat_axis.is_some(), ..map }
    }

    /// The view of each panel: those `asked` for, or else the one that shows most. `None` is the
    /// flat map.
    ///
    /// # Errors
    /// Returns the cause if a view is asked of places that have only two coordinates.
    pub fn views(&self, asked: &[View]) -> Result<Vec<Option<View>>, &'static str> {
        match (&self.surface, asked) {
            (Some(surface), []) if !self.is_flat => Ok(vec![Some(surface.best_view())]),
            (_, []) => Ok(vec![None]),
            (Some(_), _) => Ok(asked.iter().copied().map(Some).collect()),
            (None, _) => Err("a view needs three coordinates for each vertex, but there are two"),
        }
    }
}
