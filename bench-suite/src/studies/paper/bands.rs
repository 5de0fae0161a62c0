//! Computes where on the graph each band responds to white noise, and to which of the graph's
//! frequencies it responds.
//!
//! Both are exact expectations, so no noise is drawn. Let uₗ be the basis vectors, and g the band's
//! generator, its gain for each of them. The band takes the share Σₗ g(l)²·uₗ(v)² of the noise at
//! the vertex v, and the share Σₗ g(l)²·⟨uₗ, e⟩² of an eigenvector e of the Laplacian.

use anyhow::{Result, anyhow};
use faer::Mat;
use fgt_transform::chain::internal::dense::symmetric_eigen;
use fgt_transform::{Bank, Basis, BasisKind, Chain, Coarsening, Fourier, Graph, Matching};

use crate::studies::{NamedGraph, geometric_sizes};
use crate::tables::rows::{BandFrequency, BandResponse};
use crate::tables::{Scene, Tables};

/// The map is cut into this many strips, and each strip into this many regions.
const REGIONS: [usize; 2] = [3, 4];
const FREQUENCY_BINS: usize = 18;

/// `quick` leaves out all that needs eigenvectors, whose cost is cubic.
pub(super) fn tabulate(tables: &mut Tables, quick: bool, seed: u64) -> Result<()> {
    let named_graph = NamedGraph::minnesota()?;
    let drawing = named_graph.drawing()?;
    let chain =
        Chain::build(&named_graph.file.graph, &Matching::default(), &Coarsening::default(), seed)?;
    let regions = regions(&drawing.points);
    let eigen = if quick { None } else { Some(Eigenvectors::of(&named_graph.file.graph)?) };
    let cases = [
        (BasisKind::Haar, "paper", Bank::paper(2)),
        (BasisKind::Haar, "sharp", Bank::sharp()),
        (BasisKind::Smooth, "sharp", Bank::sharp()),
        (BasisKind::Laplacian, "paper", Bank::paper(2)),
    ];
    let mut responses = Vec::new();
    let mut frequencies = Vec::new();
    for (kind, bank_name, bank) in
        cases.into_iter().filter(|(kind, ..)| !(quick && kind.is_dense()))
    {
        let basis = kind.build(&chain)?;
        let bins = match &eigen {
            Some(eigen) => eigen.binned_power(&*basis)?,
            None => Vec::new(),
        };
        let filters = bank.sample(basis.sizes())?;
        let mut columns = Vec::new();
        for band in filters.bands(0) {
            let Some(generator) = filters.generator(band) else { continue };
            let mut gains: Vec<f64> =
                generator.values().iter().map(|value| value * value).collect();
            gains.resize(drawing.points.len(), 0.0);
            let response = basis.weighted_squares(chain.finest(), &gains);
            let energy_share = gains.iter().sum::<f64>() / gains.len() as f64;
            let relative = |region: &Vec<usize>| {
                let total: f64 = region.iter().map(|&vertex| response[vertex]).sum();
                total / region.len() as f64 / energy_share
            };
            responses.push(BandResponse {
                basis: kind.name().into(),
                bank: bank_name.into(),
                band: band.to_string(),
                energy_share,
                weakest_region: regions.iter().map(relative).fold(f64::MAX, f64::min),
                strongest_region: regions.iter().map(relative).fold(0.0, f64::max),
            });
            for (eigenvalue, power) in &bins {
                let share: f64 = power.iter().zip(&gains).map(|(power, gain)| power * gain).sum();
                frequencies.push(BandFrequency {
                    basis: kind.name().into(),
                    bank: bank_name.into(),
                    band: band.to_string(),
                    eigenvalue: *eigenvalue as f32,
                    energy_share: share as f32,
                });
            }
            let rounded = response.iter().map(|share| (share * 1e5).round() / 1e5).collect();
            columns.push((band.to_string(), rounded));
        }
        let scene = Scene { drawing: drawing.clone(), columns };
        tables.put_scene(&format!("bands-{}-{bank_name}", kind.name()), &scene)?;
    }
    tables.put(&responses)?;
    tables.put(&frequencies)
}

/// Cuts the map into rectangles with about equal numbers of vertices, and lists those of each.
fn regions(points: &[[f64; 2]]) -> Vec<Vec<usize>> {
    let cut = |mut vertices: Vec<usize>, axis: usize| -> Vec<Vec<usize>> {
        vertices.sort_by(|&a, &b| points[a][axis].total_cmp(&points[b][axis]));
        vertices.chunks(vertices.len().div_ceil(REGIONS[axis])).map(<[usize]>::to_vec).collect()
    };
    cut((0..points.len()).collect(), 0).into_iter().flat_map(|strip| cut(strip, 1)).collect()
}

/// The eigenvectors of a Laplacian with non-zero eigenvalues, in ascending order of those.
struct Eigenvectors {
    values: Vec<f64>,
    vectors: Mat<f64>,
}

impl Eigenvectors {
    fn of(graph: &Graph) -> Result<Self> {
        let size = graph.vertex_count();
        let mut laplacian = Mat::zeros(size, size);
        for vertex in 0..size {
            for (other, weight) in graph.neighbours(vertex) {
                laplacian[(vertex, other)] -= weight;
                laplacian[(vertex, vertex)] += weight;
            }
        }
        let (mut values, vectors) = symmetric_eigen(laplacian.as_ref())
            .map_err(|error| anyhow!("the eigensolver failed: {error:?}"))?;
        let zeros = graph.components().count();
        let vectors = vectors.subcols(zeros, size - zeros).to_owned();
        Ok(Self { values: values.split_off(zeros), vectors })
    }

    /// For each bin of eigenvectors, its middle eigenvalue and the mean of their squared spectra.
    /// The bins widen geometrically.
    fn binned_power(&self, basis: &dyn Basis) -> Result<Vec<(f64, Vec<f64>)>> {
        let mut start = 0;
        let bin = |end: usize| {
            let first = std::mem::replace(&mut start, end);
            let count = end - first;
            let vectors = self.vectors.subcols(first, count);
            let signals: Vec<f64> =
                vectors.row_iter().flat_map(|row| row.iter().copied()).collect();
            let spectra = Fourier::new(basis).dft(&signals, count)?;
            let power =
                |row: &[f64]| row.iter().map(|value| value * value).sum::<f64>() / count as f64;
            Ok((self.values[first + count / 2], spectra.chunks_exact(count).map(power).collect()))
        };
        geometric_sizes(4, self.values.len(), FREQUENCY_BINS).into_iter().map(bin).collect()
    }
}

#[cfg(test)]
mod tests {
    use fgt_transform::Haar;

    use super::*;

    #[test]
    fn a_paths_slowest_waves_lie_in_the_coarsest_haar_vectors() {
        let path = Graph::from_edges(64, (0..63).map(|vertex| (vertex, vertex + 1, 1.0))).unwrap();
        let chain =
            Chain::from_parents(&path, vec![(0..64).map(|vertex| vertex / 2).collect()]).unwrap();
        let eigen = Eigenvectors::of(&path).unwrap();
        let bins = eigen.binned_power(&Haar::new(&chain)).unwrap();
        // Averaging pairs keeps the share 1 − λ/4 of a wave with the eigenvalue λ.
        let expected = 1.0 - eigen.values[..4].iter().sum::<f64>() / 16.0;
        assert!((bins[0].1[..32].iter().sum::<f64>() - expected).abs() < 1e-12);
        assert!(bins.iter().all(|bin| (bin.1.iter().sum::<f64>() - 1.0).abs() < 1e-12));
    }
}
