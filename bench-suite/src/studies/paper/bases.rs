//! The Haar, smooth and Laplacian bases side by side, on one chain of Minnesota.

use anyhow::Result;
use fgt_runtime::largest;
use fgt_transform::{BasisKind, Chain, Coarsening, Fourier, Matching, approximation_errors};

use crate::studies::{NamedGraph, geometric_sizes, signals};
use crate::tables::rows::BasisError;
use crate::tables::{Scene, Tables};

/// The approximation is on the finest level with at most this many nodes.
const COARSE_NODES: usize = 100;
/// Of that level's detail vectors, the figure shows the one with the largest magnitude at this
/// longitude and latitude.
const VECTOR_PLACE: [f64; 2] = [-94.6, 45.2];

/// `quick` leaves out the Laplacian basis, whose set-up is cubic.
pub(super) fn tabulate(tables: &mut Tables, quick: bool, seed: u64) -> Result<()> {
    let named_graph = NamedGraph::minnesota()?;
    let drawing = named_graph.drawing()?;
    let chain =
        Chain::build(&named_graph.file.graph, &Matching::default(), &Coarsening::to_root(), seed)?;
    let size = drawing.points.len();
    let coarse_sizes: Vec<usize> =
        chain.sizes().into_iter().filter(|&nodes| nodes <= COARSE_NODES).collect();
    let distance = |&vertex: &usize| {
        let [x, y] = drawing.points[vertex];
        (x - VECTOR_PLACE[0]).hypot(y - VECTOR_PLACE[1])
    };
    let centre = (0..size).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let impulse: Vec<f64> = (0..size).map(|vertex| f64::from(vertex == centre)).collect();
    let signals = signals::from_coordinates(&drawing.points);

    let (mut approximations, mut vectors, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    let kinds = [BasisKind::Haar, BasisKind::Smooth, BasisKind::Laplacian];
    for kind in kinds.into_iter().filter(|kind| !(quick && kind.is_dense())) {
        let basis = kind.build(&chain)?;
        let fourier = Fourier::new(&*basis);
        let mut spectrum = fourier.dft(&signals[0].1, 1)?;
        spectrum[coarse_sizes[0]..].fill(0.0);
        let title = format!("{kind}, first {} terms", coarse_sizes[0]);
        approximations.push((title, fourier.adft(&spectrum, 1)?));

        let at_centre = fourier.dft(&impulse, 1)?;
        let details = coarse_sizes[1]..coarse_sizes[0];
        let index =
            details.max_by(|&a, &b| at_centre[a].abs().total_cmp(&at_centre[b].abs())).unwrap_or(0);
        let vector = fourier.vector(index)?;
        let unit = largest(&vector).copysign(at_centre[index]);
        let scaled = vector.iter().map(|entry| entry / unit).collect();
        vectors.push((format!("{kind}, one vector"), scaled));

        for (signal, values) in &signals {
            let errors = approximation_errors(&*basis, values)?;
            rows.extend(geometric_sizes(2, size / 2, 16).into_iter().map(|terms| BasisError {
                basis: kind.name().into(),
                signal: (*signal).into(),
                terms,
                relative_error: errors[terms] as f32,
            }));
        }
    }
    tables.put_scene("bases", &Scene { drawing, columns: [approximations, vectors].concat() })?;
    tables.put(&rows)
}
