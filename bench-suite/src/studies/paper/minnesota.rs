//! The paper's analysis of the Minnesota road network (section 8.3), and single framelets ("atoms")
//! on the same graph.

use std::sync::Arc;

use anyhow::Result;
use fgt_drawing::Places;
use fgt_transform::basis::HaarVariant;
use fgt_transform::{
    Accuracy, Band, Bank, BasisKind, Chain, Coarsening, Domain, Dyadic, Fourier, Haar, Metis,
    Transform,
};

use crate::studies::{NamedGraph, signals};
use crate::tables::{Drawing, Scene, Tables};
use fgt_runtime::largest;

const SIZES: [usize; 3] = [1000, 300, 100];
/// Longitude and latitude of a place with few roads, where single vertices can be told apart.
const ATOM_PLACE: [f64; 2] = [-94.9, 45.5];
/// The atoms are drawn within this many degrees of it.
const ATOM_WINDOW: f64 = 1.0;

fn chain_and_map(seed: u64) -> Result<(Chain, Drawing)> {
    let named_graph = NamedGraph::minnesota()?;
    let chain =
        Chain::build(&named_graph.file.graph, &Metis::default(), &Coarsening::sizes(SIZES), seed)?;
    Ok((chain, named_graph.drawing()?))
}

/// Stores two scenes: the paper's figure, and a multiresolution analysis of a test signal.
pub(super) fn analyses(tables: &mut Tables, seed: u64) -> Result<()> {
    let (chain, drawing) = chain_and_map(seed)?;
    let title = |band: Band| format!("{band}, {} nodes", chain.size(band.node_level()));

    let haar = Arc::new(Haar::with_variant(&chain, HaarVariant::Authors));
    let flat_spectrum = Fourier::new(&*haar).adft(&vec![1.0; drawing.points.len()], 1)?;
    let spectral = Transform::decimated(haar, &Bank::authors(2))?
        .in_domain(Domain::Spectral)?
        .decompose(&flat_spectrum, 1)?;
    let at_first_vertices = |(band, values): (Band, &[f64])| {
        let mut placed = vec![f64::NAN; drawing.points.len()];
        let clusters = chain.clusters(band.node_level());
        for (members, &value) in clusters.members().iter().zip(values) {
            placed[members[0] as usize] = value;
        }
        (title(band), placed)
    };
    let columns = spectral
        .bands()
        .filter(|band| band.0.node_level() < chain.finest())
        .map(at_first_vertices)
        .collect();
    tables.put_scene("minnesota", &Scene { drawing: drawing.clone(), columns })?;

    let [_, (_, signal), _] = signals::from_coordinates(&drawing.points);
    let coefficients = Transform::haar(&chain, &Bank::sharp())?.decompose(&signal, 1)?;
    let over_clusters = |(band, values): (Band, &[f64])| {
        let clusters = chain.clusters(band.node_level());
        let spread = clusters.labels().iter().map(|&node| values[node as usize]).collect();
        (title(band), spread)
    };
    let columns = [("signal".into(), signal.clone())]
        .into_iter()
        .chain(coefficients.bands().map(over_clusters))
        .collect();
    tables.put_scene("minnesota-analysis", &Scene { drawing, columns })
}

/// `quick` leaves out the Laplacian basis, whose set-up is cubic.
pub(super) fn atoms(tables: &mut Tables, quick: bool, seed: u64) -> Result<()> {
    let (chain, drawing) = chain_and_map(seed)?;
    let distance = |vertex: usize| {
        (0..2)
            .map(|axis| (drawing.points[vertex][axis] - ATOM_PLACE[axis]).abs())
            .fold(0.0, f64::max)
    };
    let centre =
        (0..drawing.points.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let shown: Vec<usize> =
        (0..drawing.points.len()).filter(|&vertex| distance(vertex) < ATOM_WINDOW).collect();

    let mut columns = Vec::new();
    let mut add = |name: &str, transform: &Transform, band: Band, node: usize| {
        let framelet = transform.framelet(band, node)?;
        let unit = largest(&framelet);
        columns.push((
            format!("{name}, {band}"),
            shown.iter().map(|&vertex| framelet[vertex] / unit).collect(),
        ));
        anyhow::Ok(())
    };
    for (name, kind) in [("Haar", BasisKind::Haar), ("Laplacian", BasisKind::Laplacian)]
        .into_iter()
        .filter(|basis| !(quick && basis.1.is_dense()))
    {
        let transform = Transform::decimated(kind.build(&chain)?, &Bank::default())?;
        for band in (0..chain.finest()).rev().map(|level| Band::High { level, pass: 1 }) {
            let node = chain.clusters(band.node_level()).labels()[centre] as usize;
            add(name, &transform, band, node)?;
        }
    }
    let undecimated = Transform::undecimated_chebyshev(
        chain.graph(chain.finest()),
        &Dyadic::spline(2, 6)?,
        Accuracy::default(),
    )?;
    [4, 2, 0].into_iter().try_for_each(|level| {
        add("Undecimated", &undecimated, Band::High { level, pass: 1 }, centre)
    })?;

    let number =
        |vertex: u32| shown.binary_search(&(vertex as usize)).ok().map(|index| index as u32);
    let edges =
        drawing.edges.iter().filter_map(|&[from, to]| Some([number(from)?, number(to)?])).collect();
    let points = shown.iter().map(|&vertex| drawing.points[vertex]).collect();
    tables.put_scene(
        "atoms",
        &Scene { drawing: Drawing::new(Places::Plane(points), edges, None), columns },
    )
}
