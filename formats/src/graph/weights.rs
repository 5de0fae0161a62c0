//! Turns the numbers in a file into weights, as the setting [`Weights`] asks.
//!
//! Each value is validated as it is read. Distances become weights only after the edges are merged,
//! since the conversion needs their mean or their minimum.

use std::collections::HashMap;

use super::Entry;
use crate::error::{Result, refuse};
use crate::{Error, Reader, Weights};

/// Stands for a distance of zero until the edges are merged, since a weight of zero is no edge.
pub(crate) const ZERO_DISTANCE: f64 = f64::from_bits(1);
/// The least Gaussian weight. Without it, a long edge's weight would underflow and the edge be
/// lost.
const MIN_GAUSSIAN: f64 = 1e-100;
pub(super) const DISTANCE_ADVICE: &str =
    "a larger weight means closer, so for distances use --weights inverse or --weights gaussian";

impl Weights {
    pub(super) fn are_distances(self) -> bool {
        matches!(self, Self::Inverse | Self::Gaussian)
    }

    /// Checks a `value` from the file, and returns the weight or distance to merge. A result of 0
    /// means no edge.
    #[inline]
    pub(crate) fn validate(self, value: f64) -> Result<f64> {
        match self {
            Self::Inverse | Self::Gaussian if value == f64::INFINITY => Ok(0.0),
            _ if !value.is_finite() => refuse!("the weight {value} is not a finite number"),
            Self::Given if value < 0.0 => refuse!(
                "the weight {value} is negative; use --weights abs for absolute values, or --weights unit"
            ),
            Self::Inverse | Self::Gaussian if value < 0.0 => {
                refuse!("the distance {value} is negative")
            }
            Self::Inverse | Self::Gaussian => Ok(value.max(ZERO_DISTANCE)),
            Self::Unit => Ok(f64::from(value != 0.0)),
            _ => Ok(value.abs()),
        }
    }

    /// Turns merged `distances` into weights. Loops count towards neither their mean nor their
    /// minimum.
    pub(crate) fn distances_to_weights(self, distances: &mut [f64], is_loop: &[bool]) {
        let between = || distances.iter().zip(is_loop).filter(|pair| !pair.1).map(|pair| *pair.0);
        let count = between().count() as f64;
        let mean: f64 = between().map(|distance| distance / count).sum();
        let least = between().filter(|&distance| distance > ZERO_DISTANCE).reduce(f64::min);
        for distance in distances {
            *distance = match (self, least) {
                (Self::Inverse, _) if *distance > ZERO_DISTANCE => distance.recip(),
                (_, None) => 1.0,
                (Self::Inverse, Some(least)) => 2.0 / least,
                _ => (-0.5 * (*distance / mean).powi(2)).exp().max(MIN_GAUSSIAN),
            };
        }
    }
}

/// Whether `entry` only says that a vertex is at no distance from itself.
pub(super) fn is_own_distance(entry: &Entry) -> bool {
    entry.from == entry.to && entry.weight == ZERO_DISTANCE
}

/// Validates a matrix's values in place, and drops diagonal ones that are not finite. As in SciPy
/// and MATLAB, repeats add up before their sign is checked. `first` is the id of the first row, for
/// messages. An error comes with the index of its entry.
pub(super) fn validate_matrix(
    batches: &mut [Vec<Entry>],
    first: usize,
    reader: &mut Reader,
) -> Result<(), (usize, Error)> {
    let is_plain = |entry: &Entry| (0.0..f64::INFINITY).contains(&entry.weight);
    if reader.weights == Weights::Given && batches.iter().flatten().all(is_plain) {
        return Ok(());
    }
    // Repeated distances are parallel edges, which do not add up.
    if !reader.weights.are_distances() && batches.iter().flatten().any(|entry| entry.weight < 0.0) {
        share_sums(batches);
    }
    let is_undefined = |entry: &Entry| entry.from == entry.to && entry.weight.is_nan();
    for (index, entry) in batches.iter_mut().flatten().enumerate() {
        if entry.from == entry.to && !entry.weight.is_finite() {
            entry.weight = f64::NAN;
            continue;
        }
        let [row, column] = [entry.from, entry.to].map(|index| index as usize + first);
        let located = |error: Error| (index, error.about(&format!("entry ({row}, {column})")));
        entry.weight = reader.weights.validate(entry.weight).map_err(located)?;
    }
    let dropped = batches.iter().flatten().filter(|entry| is_undefined(entry)).count();
    if dropped > 0 {
        batches.iter_mut().for_each(|batch| batch.retain(|entry| !is_undefined(entry)));
        reader.notice(format!("diagonal entries that are not finite were dropped ({dropped})"));
    }
    Ok(())
}

/// Gives each repeat of an entry an equal share of their sum, so that all have the sum's sign.
fn share_sums(batches: &mut [Vec<Entry>]) {
    let place = |entry: &Entry| u64::from(entry.from) << 32 | u64::from(entry.to);
    let mut places: Vec<u64> = batches.iter().flatten().map(place).collect();
    places.sort_unstable();
    let repeats = places.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
    let mut sums: HashMap<u64, (f64, f64)> =
        repeats.map(|run| (run[0], (0.0, run.len() as f64))).collect();
    for entry in batches.iter().flatten() {
        sums.entry(place(entry)).and_modify(|(sum, _)| *sum += entry.weight);
    }
    for entry in batches.iter_mut().flatten() {
        if let Some((sum, count)) = sums.get(&place(entry)) {
            entry.weight = sum / count;
        }
    }
}

/// Whether the zeros in a dense matrix of distances are real distances, and not absent edges. They
/// are if infinity marks the absent edges. They also are if the zeros join vertices with equal
/// rows, as two points at the same location have.
pub(super) fn zeros_are_distances(values: &[f64], size: usize) -> bool {
    let row = |vertex: usize| &values[vertex * size..][..size];
    let is_off_diagonal = |index: usize| !index.is_multiple_of(size + 1);
    let matches_twin = |vertex: usize| {
        let twin = (0..size).find(|&other| other != vertex && row(vertex)[other] == 0.0);
        twin.is_none_or(|twin| row(twin) == row(vertex))
    };
    (0..values.len()).any(|index| values[index] == f64::INFINITY && is_off_diagonal(index))
        || (values.iter().any(|&value| value > 0.0) && (0..size).all(matches_twin))
}
