//! Filters and frames from the user's own functions of the Laplacian's eigenvalue.

mod series;

use std::sync::Arc;

use fgt_basis::Real;
use fgt_chain::Graph;
use fgt_filters::Band;
use fgt_filters::internal::{MAX_DEGREE, check_tolerance};

use self::series::{Expansion, Miss};
use crate::transform::ensure_bank_fits;
use crate::{Accuracy, Domain, Error, LaplacianKind, Recipe, Transform};

/// Below this, the root of the gains' sum of squares has lost its digits to underflow.
const LEAST_NORM: f64 = 1e-290;

/// Gives each function's gains at all the eigenvalues that it is called with.
pub type Gains<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<Vec<f64>>, Error>;

/// What the functions are made into.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// One band, with the function's own gains.
    Filter,
    /// A band for each function, divided by the root of the gains' sum of squares.
    Frame,
}

/// A function g of the Laplacian L, planned once to give g(L)·f for many signals f.
///
/// ```
/// use fgt_transform::{Accuracy, Filter, GraphFamily, LaplacianKind};
///
/// let graph = "grid".parse::<GraphFamily>()?.generate(400, 0)?.graph;
/// let gain = |eigenvalue: f64| (-10.0 * eigenvalue).exp();
/// let heat = Filter::new(&graph, gain, LaplacianKind::Combinatorial, Accuracy::default())?;
/// let mut spike = vec![0.0; 400];
/// spike[0] = 1.0;
/// let spread: Vec<f64> = heat.apply(&spike, 1)?;
/// assert!(spread[0] < 0.1 && (spread.iter().sum::<f64>() - 1.0).abs() < 1e-11);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Filter(Transform);

impl Filter {
    /// Plans the filter whose `gain` at each eigenvalue is given. A tolerance is relative to the
    /// greatest gain if that is below 1, and is never less than 1e-14 of the greatest gain.
    ///
    /// # Errors
    /// Returns an error that names the eigenvalue if a gain is not finite, or if no polynomial of a
    /// degree up to 4096 meets the tolerance. It also fails if the tolerance is outside 1e-14 to 1,
    /// or if exact eigenvectors will not fit in memory.
    pub fn new(
        graph: &Graph,
        gain: impl Fn(f64) -> f64,
        laplacian: LaplacianKind,
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        let gains = |eigenvalues: &[f64]| Ok(sample(&[&gain], eigenvalues));
        plan(graph, &gains, Purpose::Filter, laplacian, accuracy).map(Self)
    }

    /// Filters `signal`, which is N × `channels`.
    ///
    /// # Errors
    /// Returns an error if `signal` has another length, or if the result will not fit in memory.
    pub fn apply<T: Real>(&self, signal: &[T], channels: usize) -> Result<Vec<T>, Error> {
        self.0.decompose_slice(signal, channels)
    }

    /// The polynomial's degree, which is the number of sparse products for a signal. An exact
    /// filter has none.
    pub fn degree(&self) -> Option<usize> {
        crate::internal::degree(&self.0)
    }
}

impl Transform {
    /// The tight undecimated frame of any functions of the eigenvalue, each divided by the root of
    /// their sum of squares. The bands are `v0`, `w0_1`, `w1_1` and so on.
    ///
    /// # Errors
    /// Returns an error if there are no functions, or if all are 0 at some eigenvalue. Otherwise it
    /// fails as [`Filter::new`] does.
    pub fn undecimated_from_fns(
        graph: &Graph,
        filters: &[&dyn Fn(f64) -> f64],
        laplacian: LaplacianKind,
        accuracy: Accuracy,
    ) -> Result<Self, Error> {
        let gains = |eigenvalues: &[f64]| Ok(sample(filters, eigenvalues));
        plan(graph, &gains, Purpose::Frame, laplacian, accuracy)
    }
}

fn sample(functions: &[&dyn Fn(f64) -> f64], eigenvalues: &[f64]) -> Vec<Vec<f64>> {
    functions.iter().map(|function| eigenvalues.iter().map(|&at| function(at)).collect()).collect()
}

/// The transform of some functions. For a filter it is not tight.
///
/// # Errors
/// Fails as [`Transform::undecimated_from_fns`] does, or with the error of `gains`.
pub fn plan(
    graph: &Graph,
    gains: Gains<'_>,
    purpose: Purpose,
    laplacian: LaplacianKind,
    accuracy: Accuracy,
) -> Result<Transform, Error> {
    match accuracy {
        Accuracy::Tolerance(tolerance) => check_tolerance(tolerance)?,
        Accuracy::Degree(degree) if degree > MAX_DEGREE => {
            let cause = format!("the degree must be at most {MAX_DEGREE}, not {degree}");
            return Err(Error::Parameter(cause));
        }
        Accuracy::Degree(_) => {}
        Accuracy::Exact => return exact(graph, gains, purpose, laplacian),
    }
    let bound = laplacian.bound(graph);
    let grid = series::grid(bound);
    let tables = checked(gains(&grid)?, &grid, purpose)?;
    let mut all = Vec::new();
    for (number, samples) in tables.iter().enumerate() {
        let expansion = Expansion::new(samples);
        let series = match accuracy {
            Accuracy::Tolerance(tolerance) => expansion.within(tolerance).map_err(|miss| {
                too_rough(&name(purpose, number), &miss, grid[miss.index], tolerance, bound)
            })?,
            Accuracy::Degree(degree) => expansion.of_degree(degree),
            Accuracy::Exact => unreachable!("exact filters were planned above"),
        };
        all.push((band(number), series));
    }
    Ok(Transform::of_series(graph, laplacian, bound, all))
}

fn exact(
    graph: &Graph,
    gains: Gains<'_>,
    purpose: Purpose,
    laplacian: LaplacianKind,
) -> Result<Transform, Error> {
    let basis = laplacian.eigenbasis(graph)?;
    // Each component has the eigenvalue 0, which the solver leaves as a rounding error. A function
    // such as 1/x or √x would magnify that.
    let mut eigenvalues = basis.values().to_vec();
    eigenvalues[..graph.components().count()].fill(0.0);
    let tables = checked(gains(&eigenvalues)?, &eigenvalues, purpose)?;
    ensure_bank_fits(tables.len() * eigenvalues.len())?;
    let generator =
        |(number, table): (usize, &Vec<f64>)| (band(number), fgt_filters::Filter::new(table));
    let generators = tables.iter().enumerate().map(generator).collect();
    let basis = Arc::new(basis);
    Ok(Transform::trusted(Recipe::Undecimated { basis, generators, domain: Domain::Vertex }))
}

fn band(number: usize) -> Band {
    number.checked_sub(1).map_or(Band::Low { level: 0 }, |level| Band::High { level, pass: 1 })
}

fn name(purpose: Purpose, number: usize) -> String {
    match purpose {
        Purpose::Filter => "the filter".into(),
        Purpose::Frame => format!("filter {number} (band {})", band(number)),
    }
}

/// Checks the functions' gains at these `eigenvalues`, and makes those of a frame tight.
fn checked(
    mut tables: Vec<Vec<f64>>,
    eigenvalues: &[f64],
    purpose: Purpose,
) -> Result<Vec<Vec<f64>>, Error> {
    if tables.is_empty() {
        return Err(Error::Parameter("a frame needs at least one filter".into()));
    }
    let top = shown(eigenvalues[eigenvalues.len() - 1]);
    for (number, table) in tables.iter().enumerate() {
        crate::error::check_length("list of gains", table, eigenvalues.len(), 1)?;
        if let Some((gain, &at)) = table.iter().zip(eigenvalues).find(|pair| !pair.0.is_finite()) {
            return Err(Error::Parameter(format!(
                "{} is {gain} at the eigenvalue {}; give it a finite value everywhere from 0 to {top}",
                name(purpose, number),
                shown(at)
            )));
        }
    }
    if purpose == Purpose::Frame {
        for (index, &at) in eigenvalues.iter().enumerate() {
            let norm = tables.iter().fold(0.0, |norm, table| table[index].hypot(norm));
            if norm < LEAST_NORM {
                return Err(Error::Parameter(format!(
                    "all filters are 0 at the eigenvalue {}, so that part of a signal would be lost; widen one, or add one, until they cover 0 to {top}",
                    shown(at)
                )));
            }
            tables.iter_mut().for_each(|table| table[index] /= norm);
        }
    }
    Ok(tables)
}

fn too_rough(name: &str, miss: &Miss, eigenvalue: f64, tolerance: f64, bound: f64) -> Error {
    Error::Parameter(format!(
        "no polynomial follows {name} to {tolerance:e}: at degree {MAX_DEGREE} it is still off by {:.1e} near the eigenvalue {}, where the gain has a jump or a kink, or is too steep for the range 0 to {}; smooth it, raise the tolerance, accept the error of a fixed degree, or use exact eigenvectors",
        miss.error,
        shown(eigenvalue),
        shown(bound)
    ))
}

/// `value` to four significant digits.
fn shown(value: f64) -> String {
    let scientific = format!("{value:.3e}");
    match scientific.parse::<f64>() {
        Ok(rounded) if value == 0.0 || (1e-4..1e6).contains(&value) => rounded.to_string(),
        _ => scientific,
    }
}
