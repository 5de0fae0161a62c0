//! A graph from points: each is joined to its nearest neighbours.

use fgt_runtime::{largest, memory};
use kdtree::distance::squared_euclidean;
use rayon::prelude::*;

use super::search::nearest_others;
use crate::sparse::rows::OwnedRows;
use crate::{Cancellation, Error, Graph, Members};

/// No weight is smaller. Otherwise that of a long edge would underflow to zero, and the edge be
/// lost.
const MIN_WEIGHT: f64 = 1e-100;

/// How far apart two points are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distance {
    /// Along a straight line, in this many dimensions.
    Euclidean(usize),
    /// Along a sphere; each point is a longitude and a latitude, in degrees.
    GreatCircle,
}

impl Graph {
    /// Joins each of `points`, which are row-major, to its nearest `neighbours`, or to all others
    /// if there are fewer. An edge of length d has the weight exp(−d²/2s²), with s the edges' mean
    /// length. Points may repeat. Time is N·log N in few dimensions, and N² in many.
    ///
    /// ```
    /// use fgt_chain::{Distance, Graph};
    ///
    /// let graph = Graph::from_points(&[0.0, 1.0, 10.0, 11.0], Distance::Euclidean(1), 1)?;
    /// assert_eq!(graph.components().labels(), [0, 0, 1, 1]);
    /// # Ok::<(), fgt_chain::Error>(())
    /// ```
    ///
    /// # Errors
    /// Returns an error if:
    /// - `neighbours` is 0;
    /// - the values are not a whole number of points ([`Error::PointShape`]);
    /// - a coordinate is not finite, or an angle is out of range ([`Error::Coordinate`]);
    /// - there are no points, or the size is beyond the limits or the memory.
    pub fn from_points(
        points: &[f64],
        distance: Distance,
        neighbours: usize,
    ) -> Result<Self, Error> {
        if neighbours == 0 {
            return Err(Error::Parameter("each point needs at least one neighbour".into()));
        }
        let space = Space::new(points, distance)?;
        let size = space.coordinates.len() / space.dimensions;
        let neighbours = neighbours.min(size.saturating_sub(1));
        Self::ensure_fits(size, size.saturating_mul(neighbours))?;
        memory::ensure(24.0 * points.len() as f64 + 220.0 * size as f64, || {
            format!("an index of {size} points")
        })?;

        let pairs = space.nearest_pairs(neighbours);
        Cancellation::check()?;
        let larger_ends: Vec<u32> = pairs.iter().map(|pair| pair[0]).collect();
        let by_row = Members::group(&larger_ends, size);
        drop(larger_ends);
        // Its entries are lengths at first, since the weights depend on their mean.
        let mut lower = OwnedRows::build(size, pairs.len(), |rows, out| {
            for row in rows {
                let mut columns: Vec<u32> =
                    by_row.of(row).iter().map(|&pair| pairs[pair as usize][1]).collect();
                columns.sort_unstable();
                columns.dedup();
                for column in columns {
                    out.push(column, space.length(row as u32, column));
                }
                out.end_row();
            }
        });
        let total: f64 = lower.weights.iter().sum();
        let mean = (total / lower.weights.len() as f64).max(f64::MIN_POSITIVE);
        for length in &mut lower.weights {
            *length = (-0.5 * (*length / mean).powi(2)).exp().max(MIN_WEIGHT);
        }
        Self::from_lower(lower.view())
    }
}

/// The points, transformed so that a Euclidean search finds the right neighbours, and so that
/// squared distances cannot overflow.
struct Space {
    coordinates: Vec<f64>,
    dimensions: usize,
    is_sphere: bool,
}

impl Space {
    fn new(points: &[f64], distance: Distance) -> Result<Self, Error> {
        let dimensions = match distance {
            Distance::Euclidean(dimensions) => dimensions,
            Distance::GreatCircle => 2,
        };
        if dimensions == 0 || !points.len().is_multiple_of(dimensions) {
            return Err(Error::PointShape { values: points.len(), dimensions });
        }
        let is_sphere = distance == Distance::GreatCircle;
        for (index, &value) in points.iter().enumerate() {
            let (limit, expected) = match (is_sphere, index % 2) {
                (true, 0) => (360.0, "a longitude lies within ±360°"),
                (true, _) => (90.0, "a latitude lies within ±90°"),
                (false, _) => (f64::MAX, "coordinates must be finite"),
            };
            if value.is_nan() || value.abs() > limit {
                return Err(Error::Coordinate { point: index / dimensions, value, expected });
            }
        }
        Ok(if is_sphere { Self::sphere(points) } else { Self::flat(points, dimensions) })
    }

    /// Turns longitudes and latitudes into unit vectors. A shorter chord means a shorter arc.
    fn sphere(degrees: &[f64]) -> Self {
        let unit_vector = |point: &[f64]| {
            let (sin_longitude, cos_longitude) = point[0].to_radians().sin_cos();
            let (sin_latitude, cos_latitude) = point[1].to_radians().sin_cos();
            [cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude]
        };
        let coordinates = degrees.chunks(2).flat_map(unit_vector).map(without_negative_zero);
        Self { coordinates: coordinates.collect(), dimensions: 3, is_sphere: true }
    }

    /// Divides the points by a power of two near the largest coordinate, which causes no rounding.
    fn flat(points: &[f64], dimensions: usize) -> Self {
        let unit = f64::from_bits(largest(points).to_bits() >> 52 << 52);
        let coordinates = points.iter().map(|value| without_negative_zero(value / unit));
        Self { coordinates: coordinates.collect(), dimensions, is_sphere: false }
    }

    fn point(&self, index: u32) -> &[f64] {
        &self.coordinates[index as usize * self.dimensions..][..self.dimensions]
    }

    /// The distance, up to a factor that all pairs share and that cancels in the weights.
    fn length(&self, one: u32, other: u32) -> f64 {
        let straight = squared_euclidean(self.point(one), self.point(other)).sqrt();
        if self.is_sphere { (straight / 2.0).min(1.0).asin() } else { straight }
    }

    /// A pair for each point and each of its neighbours, with the larger number first.
    ///
    /// Equal points share a *place*. The search is given each place only once, since a k-d tree
    /// cannot split a leaf of equal points. A point's first neighbours are the other points at its
    /// place, in cyclic order from itself. The rest come from the nearest other places.
    fn nearest_pairs(&self, neighbours: usize) -> Vec<[u32; 2]> {
        let mut order: Vec<u32> = (0..(self.coordinates.len() / self.dimensions) as u32).collect();
        order.sort_by(|&a, &b| self.point(a).partial_cmp(self.point(b)).expect("they are finite"));
        let places: Vec<&[u32]> = order.chunk_by(|&a, &b| self.point(a) == self.point(b)).collect();

        let points: Vec<&[f64]> = places.iter().map(|own| self.point(own[0])).collect();
        let wanted: Vec<usize> =
            places.iter().map(|own| neighbours.saturating_sub(own.len() - 1)).collect();
        let nearest = nearest_others(&points, &wanted);
        let pairs_at_place = |(place, own): (usize, &&[u32])| {
            let others = nearest[place].iter().flat_map(|&near| places[near as usize]);
            let others: Vec<u32> = others.copied().take(wanted[place]).collect();
            let mut pairs = Vec::with_capacity(own.len() * neighbours);
            for (position, &point) in own.iter().enumerate() {
                let ring = (1..own.len()).map(|step| own[(position + step) % own.len()]);
                let nearest = ring.chain(others.iter().copied()).take(neighbours);
                pairs.extend(nearest.map(|other| [point.max(other), point.min(other)]));
            }
            pairs
        };
        places.par_iter().enumerate().flat_map_iter(pairs_at_place).collect()
    }
}

fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}
