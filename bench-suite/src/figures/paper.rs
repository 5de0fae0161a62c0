//! The paper's own figures: the worked example, the filter banks, and Minnesota.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Line, Paint, Scale, Series};

use super::plot::{self, Colouring, Layer};
use super::{Figure, Presentation, bands, bases, map_panel, toy, words};
use crate::tables::rows::{BandFrequency, BandResponse, BasisError, Mask, ToyEdge, ToyFramelet};
use crate::tables::{Scene, Tables, grouped};

pub(crate) fn present(tables: &Tables) -> Result<Presentation> {
    let edges: Vec<ToyEdge> = tables.get()?;
    let framelets: Vec<ToyFramelet> = tables.get()?;
    let masks: Vec<Mask> = tables.get()?;
    let mut figures = vec![toy::figure(&edges)];
    for (passes, rows) in grouped(&masks, |row| row.high_passes) {
        figures.push(filters(passes, rows));
    }
    let scenes = tables.scenes()?;
    let mut claims = Vec::new();
    if !framelets.is_empty() {
        claims.push((
            "The worked example's framelets are those of section 7's tables.",
            "They are computed below, and agree except for three misprints in the paper, which \
             docs/mathematics.md lists.",
        ));
    }
    if scenes.iter().any(|scene| scene.0 == "minnesota") {
        claims.push((
            "The Minnesota figure shows the coefficients of a constant signal, with details in particular regions (section 8.3).",
            "That picture comes from a constant spectrum, not a constant signal. It shows the \
             filters' masks, and its regions follow from the way that METIS numbers its \
             clusters. A multiresolution analysis of a piecewise smooth signal is shown for \
             comparison.",
        ));
    }
    for (name, scene) in scenes.into_iter().rev() {
        figures.push(match name.as_str() {
            "bases" => bases::figure(&scene, &tables.get::<BasisError>()?)?,
            _ => maps(&name, scene)?,
        });
    }
    let responses: Vec<BandResponse> = tables.get()?;
    figures.push(bands::frequencies(&tables.get::<BandFrequency>()?));
    let claims = claims.into_iter().map(|(paper, ours)| (paper.into(), ours.into()));
    Ok(Presentation {
        findings: None,
        figures,
        summaries: vec![toy::summary(&framelets), bands::summary(&responses)],
        claims: claims.chain(bands::claim(&responses)).collect(),
        method: "Everything is computed; nothing is copied from the paper. The Minnesota road \
             network is unweighted. The paper's figure, the multiresolution analysis and the \
             single framelets use a METIS chain of 2642, 1000, 300 and 100 nodes. The bands' \
             responses use the default chain, and the bases are compared on a chain that goes \
             down to a single node."
            .into(),
    })
}

fn filters(passes: usize, rows: Vec<&Mask>) -> Figure {
    let panels = grouped(rows, |row| (&row.zeta, row.fine, row.coarse));
    let charts = panels.into_iter().map(|((zeta, fine, coarse), rows)| {
        let title = format!("{fine} → {coarse} nodes\nζ = {}", zeta.replace(' ', ", "));
        let masks = grouped(rows, |row| row.filter);
        let series = masks.iter().map(|(filter, rows)| mask_curve(*filter, rows));
        Chart::new(&title, Axis::linear("index, ξ"), Axis::linear("mask"), series)
    });
    let plural = if passes == 1 { "" } else { "s" };
    let caption = format!(
        "The paper's filter bank with {passes} high-pass filter{plural}, at both of its settings of ζ."
    );
    Figure::charts(&format!("filters-{passes}"), &caption, 4, charts)
}

/// Filter 0 is the low pass.
fn mask_curve(filter: usize, rows: &[&Mask]) -> Series {
    let points = rows.iter().map(|row| (row.index as f64, row.mask.into())).collect();
    if filter == 0 {
        return Series::curve("low pass", filter, Line::Dashed, points);
    }
    let line = [Line::Solid, Line::Dotted, Line::LongDashed][(filter - 1) % 3];
    Series::curve(&format!("high pass {filter}"), filter, line, points)
}

fn maps(name: &str, scene: Scene) -> Result<Figure> {
    let map = |title: &str, values, paint| {
        map_panel(&words::with_bands(title), &scene.drawing, values, paint)
    };
    let painted =
        |paint| scene.columns.iter().map(move |(title, values)| map(title, values.clone(), paint));
    Ok(match name {
        "minnesota" => Figure::new(
            name,
            "The paper's figure: the spectral coefficients of a signal whose spectrum is all \
             ones, in the basis and filter bank of the authors' code. Each coefficient is \
             drawn at the first vertex of its cluster.",
            3,
            [map("Road network", Vec::new(), Paint::Bare)]
                .into_iter()
                .chain(painted(Paint::Values(Scale::between(0.0, 1.0)?))),
        ),
        "atoms" => Figure::new(
            name,
            "Framelets centred at one place, from fine to coarse, each scaled to a largest \
             magnitude of 1.",
            3,
            painted(Paint::Details(Scale::between(-1.0, 1.0)?)),
        ),
        _ if name.starts_with("bands-") => bands::response_maps(name, &scene),
        _ => {
            let layers =
                scene.columns.iter().map(|(title, values)| Layer::of_scene(title, values.clone()));
            Figure {
                name: name.into(),
                caption: "A multiresolution analysis: a piecewise smooth signal and its vertex coefficients, each painted over its cluster.".into(),
                content: plot::figure(&scene.drawing, &[None], layers.collect(), &Colouring::default()),
            }
        }
    })
}
