//! What the plots take from the libraries: colours, colour limits, and positions for vertices.

use fgt_drawing::{Colours, MAX_CLOUD_WITH_EDGES, Places, View, globe, limits, palette};
use fgt_transform::basis::internal::check_length;
use fgt_transform::chain::internal::layout;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::arrays::Copied;
use crate::failure::{Result, invalid};
use crate::graph::{Graph, Mesh};
use crate::workers::run;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The palette of series and clusters, and the stops of the diverging map.
#[pyfunction]
pub(crate) fn palettes() -> [Vec<[u32; 3]>; 2] {
    // Arrays of bytes would become Python's `bytes`.
    [&palette::SERIES[..], &palette::BLUE_RED]
        .map(|colours| colours.iter().map(|colour| colour.map(u32::from)).collect())
}

/// The colour limits of each panel of a figure: first of its `signals`, and then of its `details`.
#[pyfunction]
pub(crate) fn colour_limits(
    signals: Vec<Copied<f64>>,
    details: Vec<Copied<f64>>,
    are_shared: bool,
) -> Vec<[f64; 2]> {
    let [signals, details] =
        [&signals, &details].map(|panels| panels.iter().map(|own| &own.0[..]).collect::<Vec<_>>());
    let least = limits::least_for_details(&signals, &details);
    let of_details = details.iter().map(|values| limits::signed(values, least));
    let mut all: Vec<_> =
        signals.iter().map(|values| limits::fitted(values)).chain(of_details).collect();
    if are_shared {
        let panels = signals.iter().chain(&details).copied().zip(all.iter().copied());
        let shared = limits::shared(panels, !details.is_empty());
        all.fill(shared);
    }
    all
}

/// A graph that is ready to be drawn.
#[pyclass(frozen, module = "fgt_transform._native")]
pub(crate) struct Drawing(fgt_drawing::Drawing);

#[pymethods]
impl Drawing {
    /// `places` has two or three coordinates for each vertex. Without any, a layout is computed.
    #[new]
    fn new(
        py: Python<'_>,
        graph: &Graph,
        places: Option<Copied<f64>>,
        are_degrees: bool,
        mesh: Option<&Mesh>,
    ) -> Result<Self> {
        let (graph, mesh) = (graph.0.clone(), mesh.map(|mesh| mesh.0.clone()));
        run(py, move || {
            let vertices = graph.vertex_count();
            let places = match places.map(|places| places.0) {
                None => Places::Plane(layout(&graph)?),
                Some(own) if own.len() == 3 * vertices => Places::Space(own.as_chunks().0.into()),
                Some(own) if own.len() != 2 * vertices => {
                    return Err(invalid("each vertex needs two or three coordinates"));
                }
                Some(own) if are_degrees => Places::Degrees(own.as_chunks().0.into()),
                Some(own) => Places::Plane(own.as_chunks().0.into()),
            };
            let triangles = mesh.map(|mesh| mesh.triangles());
            Ok(Self(fgt_drawing::Drawing::new(places, fgt_frontend::links(&graph), triangles)))
        })
    }

    /// Each panel's view, with its picture's height over its width. The flat map has none.
    fn views(&self, py: Python<'_>, asked: Vec<String>) -> Result<Vec<Option<(String, f64)>>> {
        let asked = asked
            .iter()
            .map(|text| text.parse())
            .collect::<Result<Vec<View>, String>>()
            .map_err(invalid)?;
        let views = py.detach(|| self.0.views(&asked)).map_err(invalid)?;
        let described =
            |view: Option<View>| Some((view?.to_string(), self.0.surface.as_ref()?.aspect(view?)));
        Ok(views.into_iter().map(described).collect())
    }

    /// The flat map's points, and how much wider a unit of x is than it was in the given places.
    fn points<'py>(&self, py: Python<'py>) -> (Array<'py, f64>, f64) {
        let stretch = self.0.turn.map_or(1.0, |turn| turn / 360.0);
        (PyArray1::from_slice(py, self.0.points.as_flattened()), stretch)
    }

    /// The ends of the flat map's lines.
    fn lines<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        let fgt_drawing::Drawing { points, edges, turn, .. } = &self.0;
        let sides = limits::range(points.iter().map(|point| point[0]));
        let ends = edges.iter().map(|edge| edge.map(|end| points[end as usize]));
        let lines = ends.flat_map(|ends| globe::lines(ends, *turn, sides));
        PyArray1::from_iter(py, lines.flatten().flatten())
    }

    /// An index into the palette for each vertex, such that clusters that touch differ in colour.
    fn cluster_colours<'py>(
        &self,
        py: Python<'py>,
        labels: Copied<f64>,
    ) -> Result<Array<'py, usize>> {
        self.check(&labels.0)?;
        Ok(py.detach(|| fgt_drawing::cluster_colours(&labels.0, &self.0.edges)).into_pyarray(py))
    }

    /// A picture's size and pixels, and the ends of the lines beneath it. `values` are places on
    /// the scale `colours`, or else indices into it. `sizes` are the longer side's and a dot's.
    fn render<'py>(
        &self,
        py: Python<'py>,
        view: &str,
        sizes: (usize, Option<f64>),
        values: Copied<f64>,
        colours: Vec<[u8; 3]>,
        is_scale: bool,
    ) -> Result<([usize; 2], Array<'py, u8>, Array<'py, f64>)> {
        self.check(&values.0)?;
        let view: View = view.parse().map_err(invalid)?;
        let surface = self.0.surface.clone().filter(|_| !colours.is_empty());
        let surface =
            surface.ok_or_else(|| invalid("a picture needs three coordinates, and colours"))?;
        let has_edges = surface.triangles().is_empty() && values.0.len() <= MAX_CLOUD_WITH_EDGES;
        let image = run(py, move || {
            let indices: Vec<usize> = values.0.iter().map(|&value| value as usize).collect();
            let palette = Colours::Palette(&indices, &colours);
            let colours = if is_scale { Colours::Scale(&values.0, &colours) } else { palette };
            Ok(surface.render(view, sizes.0, sizes.1, colours)?)
        })?;
        let ends = if has_edges { self.0.edges.as_flattened() } else { &[] };
        let lines =
            PyArray1::from_iter(py, ends.iter().flat_map(|&end| image.places[end as usize]));
        Ok((image.size, PyArray1::from_vec(py, image.pixels.into_flattened()), lines))
    }
}

impl Drawing {
    fn check(&self, values: &[f64]) -> Result<()> {
        Ok(check_length("list of values", values.len(), self.0.points.len(), 1)?)
    }
}
