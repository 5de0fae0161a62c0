//! Measures the fixed cost of a call.
//!
//! A transform checks its buffers and sets up a loop for each level and band, however few the
//! vertices are. So its fixed cost is taken to be the time of the same call on a tiny chain with
//! the same number of levels. These chains are timed together with the study's own, under the same
//! conditions.

use std::collections::BTreeSet;

use anyhow::Result;
use fgt_transform::{BasisKind, Chain, Coarsening, Graph, Matching};

use super::bench::{Bench, Setting};
use crate::tables::rows::Timing;

/// The family name that marks the rows of the tiny chains. It cannot clash with a user's graph,
/// since no file name is empty.
const FAMILY: &str = "";

/// What the fixed cost depends on, beside the operation: the basis, the levels and the setting.
fn kind_of(row: &Timing) -> (&str, usize, Option<usize>, Option<usize>) {
    (&row.basis, row.levels, row.high_passes, row.channels)
}

/// A bench on the smallest chain, for each kind of call among `cases`.
pub(super) fn benches<'a>(
    cases: impl Iterator<Item = &'a Timing>,
    seed: u64,
) -> Result<Vec<Bench>> {
    let kinds: BTreeSet<_> = cases.map(kind_of).collect();
    let mut benches = Vec::new();
    for (basis, levels, high_passes, channels) in kinds {
        let (Some(high_passes), Some(channels)) = (high_passes, channels) else { continue };
        let chain = smallest_chain(levels)?;
        let case = Timing {
            family: FAMILY.into(),
            basis: basis.into(),
            vertices: chain.size(chain.finest()),
            levels,
            ..Timing::default()
        };
        let basis = basis.parse::<BasisKind>()?.build(&chain)?;
        benches.push(Bench::new(&case, basis, Setting { high_passes, channels }, seed)?);
    }
    Ok(benches)
}

/// A chain on a path graph. Each level has two nodes fewer than the one before, and the coarsest
/// has two.
fn smallest_chain(levels: usize) -> Result<Chain> {
    let vertices = 2 * levels;
    let path = Graph::from_edges(vertices, (1..vertices).map(|end| (end - 1, end, 1.0)))?;
    let sizes: Vec<usize> = (1..levels).rev().map(|level| 2 * level).collect();
    Ok(Chain::build(&path, &Matching::default(), &Coarsening::sizes(sizes), 0)?)
}

/// Removes the tiny chains' rows from `timings`, and stores their times as the `overhead` of the
/// matching other rows.
pub(super) fn attach(timings: &mut Vec<Timing>) {
    let smallest: Vec<Timing> = timings.extract_if(.., |row| row.family == FAMILY).collect();
    for row in timings {
        let is_alike =
            |other: &&Timing| other.operation == row.operation && kind_of(other) == kind_of(row);
        if let Some(other) = smallest.iter().find(is_alike) {
            row.overhead = other.steady_seconds;
        }
    }
}
