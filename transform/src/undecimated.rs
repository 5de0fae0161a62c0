//! Plans undecimated framelets (the paper's section 4.1), in which every band has a value for each
//! vertex.

use std::sync::Arc;

use fgt_basis::Basis;
use fgt_chain::Graph;
use fgt_filters::{Band, Dyadic, Filter};

use crate::transform::ensure_bank_fits;
use crate::{Domain, Error, LaplacianKind, Recipe, Transform};

/// How closely Chebyshev polynomials follow the filters.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Accuracy {
    /// The least degree at which each band differs from the exact one by at most this share of the
    /// signal's norm.
    Tolerance(f64),
    /// Every band has this degree.
    Degree(usize),
    /// No polynomials are used, but the Laplacian's eigenvectors, which take cubic time to find.
    Exact,
}

impl Default for Accuracy {
    /// A tolerance of 1e-12.
    fn default() -> Self {
        Self::Tolerance(1e-12)
    }
}

impl Transform {
    /// Undecimated B-spline framelets by Chebyshev polynomials, for graphs of any size. A transform
    /// costs one sparse product per degree, whatever the number of bands.
    ///
    /// ```
    /// use fgt_transform::{Accuracy, Dyadic, GraphFamily, Transform};
    ///
    /// let graph = "grid".parse::<GraphFamily>()?.generate(400, 0)?.graph;
    /// let transform = Transform::undecimated_chebyshev(&graph, &Dyadic::spline(2, 4)?, Accuracy::default())?;
    /// assert_eq!(transform.coefficient_count(), 9 * 400);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Returns an error if the filters are band-limited, if the tolerance is outside 1e-14 to 1, or
    /// if the degree would exceed 4096.
    pub fn undecimated_chebyshev(
        graph: &Graph,
        dyadic: &Dyadic,
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        Self::undecimated_of(graph, dyadic, LaplacianKind::Combinatorial, accuracy)
    }

    /// Undecimated framelets of either Laplacian.
    ///
    /// # Errors
    /// Fails as [`Transform::undecimated_chebyshev`] does, or with [`Accuracy::Exact`] as
    /// [`Transform::undecimated_exact`] does.
    pub fn undecimated_of(
        graph: &Graph,
        dyadic: &Dyadic,
        laplacian: LaplacianKind,
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        let series = match accuracy {
            Accuracy::Tolerance(tolerance) => dyadic.chebyshev(tolerance)?,
            Accuracy::Degree(degree) => dyadic.chebyshev_of_degree(degree)?,
            Accuracy::Exact => return Self::on_eigenvectors(graph, dyadic, laplacian),
        };
        let series = dyadic.bands().into_iter().zip(series).collect();
        Ok(Self::of_series(graph, laplacian, laplacian.bound(graph), series))
    }

    pub(crate) fn of_series(
        graph: &Graph,
        laplacian: LaplacianKind,
        bound: f64,
        series: Vec<(Band, Vec<f64>)>,
    ) -> Self {
        let graph = graph.clone();
        Self::trusted(match laplacian {
            LaplacianKind::Combinatorial => Recipe::Chebyshev { graph, bound, series },
            LaplacianKind::Normalised => Recipe::NormalisedChebyshev { graph, series },
        })
    }

    /// Undecimated framelets, spline or band-limited, exactly, on the eigenvectors of the graph's
    /// Laplacian. Planning is cubic in N, and a transform quadratic.
    ///
    /// # Errors
    /// Returns an error if the graph's dense eigenvectors will not fit in memory, or if the
    /// eigensolver fails.
    pub fn undecimated_exact(graph: &Graph, dyadic: &Dyadic) -> Result<Self, Error> {
        Self::on_eigenvectors(graph, dyadic, LaplacianKind::Combinatorial)
    }

    fn on_eigenvectors(
        graph: &Graph,
        dyadic: &Dyadic,
        laplacian: LaplacianKind,
    ) -> Result<Self, Error> {
        let basis = laplacian.eigenbasis(graph)?;
        let mut frequencies = basis.values().to_vec();
        let bound = if dyadic.is_spline() {
            laplacian.bound(graph)
        } else {
            frequencies.iter_mut().for_each(|value| *value = value.sqrt());
            frequencies[graph.vertex_count() - 1]
        };
        Self::undecimated_with_frequencies(Arc::new(basis), &frequencies, bound, dyadic)
    }

    /// Undecimated framelets on a chain's basis, in which a vector's frequency is its index.
    ///
    /// # Errors
    /// Returns an error if the filters' tables will not fit in memory.
    pub fn undecimated(basis: Arc<dyn Basis>, dyadic: &Dyadic) -> Result<Self, Error> {
        let frequencies: Vec<f64> = (0..basis.sizes()[0]).map(|index| index as f64).collect();
        let bound = frequencies.len() as f64 - 1.0;
        Self::undecimated_with_frequencies(basis, &frequencies, bound, dyadic)
    }

    /// Undecimated framelets on any eigen-pairs: a frequency for each vector, none above `bound`.
    ///
    /// # Errors
    /// Returns an error if there is not one frequency for each vector, if the filters are not
    /// finite or not tight at them, or if their tables will not fit in memory.
    pub fn undecimated_with_frequencies(
        basis: Arc<dyn Basis>,
        frequencies: &[f64],
        bound: f64,
        dyadic: &Dyadic,
    ) -> Result<Self, Error> {
        let bands = dyadic.bands();
        ensure_bank_fits(bands.len() * frequencies.len())?;
        let mut tables = vec![Vec::new(); bands.len()];
        for &frequency in frequencies {
            for (table, value) in tables.iter_mut().zip(dyadic.generators(frequency, bound)) {
                table.push(value);
            }
        }
        let generators = bands
            .into_iter()
            .zip(tables)
            .map(|(band, table)| (band, Filter::new(&table)))
            .collect();
        Self::from_recipe(Recipe::Undecimated { basis, generators, domain: Domain::Vertex })
    }
}
