//! The paper's analysis of the Minnesota road network (section 8.3), and single framelets ("atoms")
//! on the same graph.

use std::sync::Arc;

use anyhow::Result;
use fgt_drawing::Places;
use fgt_runtime::largest;
use fgt_transform::basis::HaarVariant;
use fgt_transform::{
    Accuracy, Band, Bank, BasisKind, Chain, Coarsening, Domain, Dyadic, Fourier, Haar, Metis,
    Transform,
};

use crate::studies::{NamedGraph, signals};
use crate::tables::{Drawing, Scene, Tables};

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
    let coarse = spectral.bands().filter(|band| band.0.node_level() < chain.finest());
    let columns = coarse.map(at_first_vertices).collect();
    tables.put_scene("minnesota", &Scene { drawing: drawing.clone(), columns })?;

    let [_, (_, signal), _] = signals::from_coordinates(&drawing.points);
    let coefficients = Transform::haar(&chain, &Bank::sharp())?.decompose(&signal, 1)?;
    let over_clusters = |(band, values): (Band, &[f64])| {
        let clusters = chain.clusters(band.node_level());
        let spread = clusters.labels().iter().map(|&node| values[node as usize]).collect();
        (title(band), spread)
    };
    let mut columns = vec![("signal".into(), signal.clone())];
    columns.extend(coefficients.bands().map(over_clusters));
    tables.put_scene("minnesota-analysis", &Scene { drawing, columns })
}

/// `quick` leaves out the Laplacian basis, whose set-up is cubic.
pub(super) fn atoms(tables: &mut Tables, quick: bool, seed: u64) -> Result<()> {
    let (chain, drawing) = chain_and_map(seed)?;
    let distance = |vertex: usize| {
        let [x, y] = drawing.points[vertex];
        f64::max((x - ATOM_PLACE[0]).abs(), (y - ATOM_PLACE[1]).abs())
    };
    let centre =
        (0..drawing.points.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    let shown: Vec<usize> =
        (0..drawing.points.len()).filter(|&vertex| distance(vertex) < ATOM_WINDOW).collect();

    let mut columns = Vec::new();
    let mut add = |name: &str, transform: &Transform, band: Band, node: usize| {
        let framelet = transform.framelet(band, node)?;
        let unit = largest(&framelet);
        let scaled = shown.iter().map(|&vertex| framelet[vertex] / unit).collect();
        columns.push((format!("{name}, {band}"), scaled));
        anyhow::Ok(())
    };
    let bases = [("Haar", BasisKind::Haar), ("Laplacian", BasisKind::Laplacian)];
    for (name, kind) in bases.into_iter().filter(|basis| !(quick && basis.1.is_dense())) {
        let transform = Transform::decimated(kind.build(&chain)?, &Bank::default())?;
        for band in (0..chain.finest()).rev().map(|level| Band::High { level, pass: 1 }) {
            let node = chain.clusters(band.node_level()).labels()[centre] as usize;
            add(name, &transform, band, node)?;
        }
    }
    let (graph, filters) = (chain.graph(chain.finest()), Dyadic::spline(2, 6)?);
    let undecimated = Transform::undecimated_chebyshev(graph, &filters, Accuracy::default())?;
    [4, 2, 0].into_iter().try_for_each(|level| {
        add("Undecimated", &undecimated, Band::High { level, pass: 1 }, centre)
    })?;

    let number =
        |vertex: u32| shown.binary_search(&(vertex as usize)).ok().map(|index| index as u32);
    let edges =
        drawing.edges.iter().filter_map(|&[from, to]| Some([number(from)?, number(to)?])).collect();
    let points = shown.iter().map(|&vertex| drawing.points[vertex]).collect();
    let drawing = Drawing::new(Places::Plane(points), edges, None);
    tables.put_scene("atoms", &Scene { drawing, columns })
}
