//! The figure that compares the bases: a coarse approximation and one vector in each, and how fast
//! the approximation error falls with the number of terms.

use anyhow::Result;
use fgt_plot::{Line, Paint, Panel, Scale};

use super::{Figure, map_panel, n_term_chart, n_term_curve, words};
use crate::tables::rows::BasisError;
use crate::tables::{Scene, grouped};

/// The first half of the columns of `scene` are the bases' approximations, and the second half are
/// their vectors.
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
        let mut series = Vec::new();
        for (basis, rows) in grouped(rows, |row| &row.basis) {
            let errors = rows.iter().map(|row| (row.terms, row.relative_error));
            series.push(n_term_curve(&words::basis(basis), series.len(), Line::Solid, errors));
        }
        Panel::Chart(n_term_chart(&format!("A {signal} signal"), series))
    });
    Ok(Figure::new(
        "bases",
        "The bases of one chain on Minnesota. First, the coarse approximation of a smooth \
         signal, which is the same in the Haar and Laplacian bases. Second, one basis vector \
         of that level, scaled to a largest magnitude of 1. Third, the error left when a \
         signal is approximated by its n largest terms.",
        bases.max(1),
        maps.chain(charts),
    ))
}
