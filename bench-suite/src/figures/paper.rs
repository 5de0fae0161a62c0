//! The paper's own figures: the worked example, the filter banks, and Minnesota.

use anyhow::Result;
use fgt_plot::{Axis, Chart, Diagram, Line, Paint, Panel, Scale, Series};

use super::plot::{self, Colouring, Layer};
use super::{Figure, Presentation, bands, map_panel, words};
use crate::tables::rows::{BandFrequency, BandResponse, Mask, ToyEdge, ToyFramelet};
use crate::tables::{Scene, Summary, Tables, grouped};

/// Where the vertices a to f are drawn.
const TOY_PLACES: [(f64, f64); 6] =
    [(0.05, 0.15), (0.05, 0.9), (0.5, 0.4), (0.35, 0.95), (0.75, 0.95), (1.0, 0.1)];

pub(super) fn present(tables: &Tables) -> Result<Presentation> {
    let (edges, framelets, masks): (Vec<ToyEdge>, Vec<ToyFramelet>, Vec<Mask>) =
        (tables.get()?, tables.get()?, tables.get()?);
    let mut figures = vec![toy(&edges)];
    figures.extend(
        grouped(&masks, |row| row.high_passes)
            .into_iter()
            .map(|(passes, rows)| filters(passes, rows)),
    );
    let scenes = tables.scenes()?;
    let mut claims = Vec::new();
    if !framelets.is_empty() {
        claims.push(("The worked example's framelets are those of section 7's tables.", "They are computed below, and agree but for three misprints, which docs/mathematics.md lists."));
    }
    if scenes.iter().any(|scene| scene.0 == "minnesota") {
        claims.push((
            "The Minnesota figure shows the coefficients of a constant signal, with details in particular regions (section 8.3).",
            "That picture arises from a constant spectrum: it shows the masks, placed by METIS's cluster numbers. A real multiresolution analysis stands beside it.",
        ));
    }
    for (name, scene) in scenes.into_iter().rev() {
        figures.push(maps(&name, scene)?);
    }
    let responses: Vec<BandResponse> = tables.get()?;
    figures.push(bands::frequencies(&tables.get::<BandFrequency>()?));
    let claims = claims.into_iter().map(|(paper, ours)| (paper.into(), ours.into()));
    Ok(Presentation {
        figures,
        summaries: vec![framelet_table(&framelets), bands::summary(&responses)],
        claims: claims.chain(bands::claim(&responses)).collect(),
        method: "Everything is computed; nothing is copied from the paper. Minnesota is unweighted, with a METIS chain of 2642, 1000, 300 and 100 nodes; the bands' responses are for the default chain.".into(),
    })
}

fn toy(edges: &[ToyEdge]) -> Figure {
    let levels = grouped(edges, |edge| edge.level);
    fn names<'a>(edges: &[&'a ToyEdge]) -> Vec<&'a String> {
        edges
            .iter()
            .flat_map(|edge| [&edge.from, &edge.to])
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }
    let diagram = |(index, (level, edges)): (usize, &(usize, Vec<&ToyEdge>))| {
        let (nodes, parents) = (
            names(edges),
            levels.get(index + 1).map_or_else(Vec::new, |coarser| names(&coarser.1)),
        );
        let node = |name: &&String| {
            let places: Vec<_> = name
                .bytes()
                .filter_map(|letter| TOY_PLACES.get(usize::from(letter.wrapping_sub(b'a'))))
                .collect();
            let centre = places.iter().fold((0.0, 0.0), |sum, place| {
                (sum.0 + place.0 / places.len() as f64, sum.1 + place.1 / places.len() as f64)
            });
            (
                name.to_string(),
                centre,
                parents
                    .iter()
                    .position(|parent| name.chars().all(|vertex| parent.contains(vertex)))
                    .unwrap_or(0),
            )
        };
        let number = |name| nodes.iter().position(|node| *node == name).unwrap_or(0);
        let weight = |weight: f64| {
            if index == 0 { String::new() } else { format!("{}/12", (12e6 * weight).round() / 1e6) }
        };
        let links = edges
            .iter()
            .map(|edge| (number(&edge.from), number(&edge.to), weight(edge.weight)))
            .collect();
        let nodes = nodes.iter().map(node).collect();
        Panel::Diagram(Diagram::new(&format!("Level {level}"), nodes, links))
    };
    Figure::new(
        "toy",
        "The worked example's graph, with unit weights, and its chain with the coarse weights. Nodes of one colour merge at the next level.",
        4,
        levels.iter().enumerate().map(diagram),
    )
}

fn framelet_table(framelets: &[ToyFramelet]) -> Summary {
    let line = |row: &ToyFramelet| {
        let name = row.band.replacen('v', "φ ", 1).replacen('w', "ψ ", 1).replace('_', ", pass ");
        let value = |value: f64| {
            if value.abs() < 5e-5 { "0".into() } else { format!("{value:.4}").replace('-', "−") }
        };
        [name, row.node.clone()]
            .into_iter()
            .chain([row.a, row.b, row.c, row.d, row.e, row.f].map(value))
            .collect()
    };
    Summary::new(
        "toy-framelets",
        "The worked example's framelets at each vertex, by level and node.",
        &["framelet", "node", "a", "b", "c", "d", "e", "f"],
        framelets.iter().map(line),
    )
}

fn filters(passes: usize, rows: Vec<&Mask>) -> Figure {
    let setting = |zeta: &str| format!("ζ = {}", zeta.replace(' ', ", "));
    let charts = grouped(rows, |row| (&row.zeta, row.fine, row.coarse)).into_iter().map(
        |((zeta, fine, coarse), rows)| {
            let series = grouped(rows, |row| row.filter).into_iter().map(|(filter, rows)| {
                let (label, line) = if filter == 0 {
                    ("low pass".into(), Line::Dashed)
                } else {
                    (
                        format!("high pass {filter}"),
                        [Line::Solid, Line::Dotted, Line::LongDashed][(filter - 1) % 3],
                    )
                };
                Series::curve(
                    &label,
                    filter,
                    line,
                    rows.iter().map(|row| (row.index as f64, row.mask.into())).collect(),
                )
            });
            Chart::new(
                &format!("{fine} → {coarse} nodes\n{}", setting(zeta)),
                Axis::linear("index, ξ"),
                Axis::linear("mask"),
                series,
            )
        },
    );
    let caption = format!(
        "The paper's bank with {passes} high pass{}, at both of its settings of ζ.",
        if passes == 1 { "" } else { "es" }
    );
    Figure::charts(&format!("filters-{passes}"), &caption, 4, charts)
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
            "The paper's figure: spectral coefficients of an all-ones spectrum, with the authors' basis and bank, each at its cluster's first vertex.",
            3,
            [map("Road network", Vec::new(), Paint::Bare)]
                .into_iter()
                .chain(painted(Paint::Values(Scale::between(0.0, 1.0)?))),
        ),
        "atoms" => Figure::new(
            name,
            "Framelets at one place, from fine to coarse, each scaled to a largest magnitude of 1.",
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
                content: plot::figure(&scene.drawing, layers.collect(), &Colouring::default()),
            }
        }
    })
}
