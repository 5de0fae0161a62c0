//! The bases side by side: what a coarse approximation and a vector look like, and how sparse signals are.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Paint, Panel, Scale, Series};

use super::{Figure, map_panel, words};
use crate::tables::rows::BasisError;
use crate::tables::{Scene, grouped};

/// A smaller error is the rounding of an exact approximation.
const LEAST_ERROR: f32 = 1e-6;

/// The `scene` has each basis's approximation, and then each one's vector.
pub(super) fn figure(scene: &Scene, errors: &[BasisError]) -> Result<Figure> {
    let bases = scene.columns.len() / 2;
    let approximations: Vec<f64> =
        scene.columns[..bases].iter().flat_map(|column| &column.1).copied().collect();
    let paints =
        [Paint::Values(Scale::fitted(&approximations)), Paint::Details(Scale::between(-1.0, 1.0)?)];
    let maps = scene.columns.iter().enumerate().map(|(index, (title, values))| {
        let (basis, what) = title.split_once(", ").unwrap_or((title, ""));
        let title = format!("{}, {what}", words::basis(basis));
        map_panel(&title, &scene.drawing, values.clone(), paints[usize::from(index >= bases)])
    });
    let charts = grouped(errors, |row| &row.signal).into_iter().map(|(signal, rows)| {
        let series =
            grouped(rows, |row| &row.basis).into_iter().enumerate().map(|(look, (basis, rows))| {
                let inexact = rows.iter().filter(|row| row.relative_error > LEAST_ERROR);
                let points = inexact.map(|row| (row.terms as f64, row.relative_error.into()));
                Series::joined(words::basis(basis), look, Line::Solid, points.collect())
            });
        let title = format!("A {signal} signal");
        Panel::Chart(Chart::new(
            &title,
            Axis::log("terms kept, n"),
            Axis::log("relative error"),
            series,
        ))
    });
    Ok(Figure::new(
        "bases",
        "The bases of one chain on Minnesota: a smooth signal's coarse approximation, which the Haar and Laplacian bases share; one vector of that level, scaled to a largest magnitude of 1; and the error of the best n terms.",
        bases.max(1),
        maps.chain(charts),
    ))
}
