//! Builds a graph without copying, from the rows of a matrix that is already a valid weight matrix.

use rayon::prelude::*;

use crate::Graph;
use crate::sparse::rows::{OwnedRows, ROWS_PER_TASK, Rows};

/// Offsets, columns and weights.
type RawRows = (Vec<usize>, Vec<u32>, Vec<f64>);

/// Sorts each row by column, and returns whether any row was out of order.
fn sort_rows(OwnedRows { offsets, columns, weights }: &mut OwnedRows) -> bool {
    let mut entries = Vec::new();
    for row in offsets.windows(2).map(|ends| ends[0]..ends[1]) {
        let columns = &mut columns[row.clone()];
        let weights = &mut weights[row];
        if !columns.is_sorted() {
            entries.clear();
            entries.extend(columns.iter().copied().zip(weights.iter().copied()));
            entries.sort_by_key(|entry| entry.0);
            for (place, entry) in entries.iter().enumerate() {
                (columns[place], weights[place]) = *entry;
            }
        }
    }
    !entries.is_empty()
}

/// Whether the rows are sorted, within range and symmetric, with weights that a graph can have.
///
/// Looking up each entry's transposed partner would miss the cache every time. Instead, each entry
/// is hashed to 64 bits. The hashes below the diagonal are added and those above are subtracted. A
/// symmetric matrix gives zero, and any other does so with a probability of about 2⁻⁶⁴.
fn is_graph(rows: Rows<'_>) -> bool {
    // SplitMix64's finaliser.
    let mix = |bits: u64| {
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    };
    // This bound on a single weight keeps every sum of weights finite.
    let heaviest = f64::MAX / 8.0 / rows.columns.len().max(1) as f64;
    let imbalance = |from: usize| {
        let mut sum = 0_u64;
        let mut least = 0;
        let mut is_valid = true;
        for (to, weight) in rows.row(from) {
            is_valid &= (to >= least) & (weight > 0.0) & (weight <= heaviest);
            least = to + 1;
            let ends = (from.max(to) as u64) << 32 | from.min(to) as u64;
            let hash = mix(mix(ends) ^ weight.to_bits());
            let sign = from.cmp(&to) as i64 as u64;
            sum = sum.wrapping_add(hash.wrapping_mul(sign));
        }
        (is_valid && least <= rows.len()).then_some(sum)
    };
    let sums = (0..rows.len()).into_par_iter().with_min_len(ROWS_PER_TASK).map(imbalance);
    sums.try_reduce(|| 0, |one, other| Some(one.wrapping_add(other))) == Some(0)
}

/// Takes over compressed rows, in any order within a row, if the matrix is symmetric with positive
/// weights and no repeats.
///
/// # Errors
/// Returns the arrays, perhaps with sorted rows, if they hold any other matrix or one too large.
pub fn graph_from_symmetric_rows((offsets, columns, weights): RawRows) -> Result<Graph, RawRows> {
    let mut rows = OwnedRows { offsets, columns, weights };
    let entries = rows.columns.len();
    let spans = rows.offsets.first() == Some(&0)
        && rows.offsets.last() == Some(&entries)
        && rows.offsets.is_sorted();
    let fits =
        (2..=Graph::MAX_VERTICES + 1).contains(&rows.offsets.len()) && entries <= Graph::MAX_EDGES;
    if spans && fits && rows.weights.len() == entries {
        // Most matrices come sorted, and then need no pass of their own to find that out.
        if is_graph(rows.view()) || (sort_rows(&mut rows) && is_graph(rows.view())) {
            return Ok(Graph::from_symmetric(rows, None));
        }
    }
    Err((rows.offsets, rows.columns, rows.weights))
}
