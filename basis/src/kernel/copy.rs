//! Plain copies through a permutation, with the kernels' own access and prefetching.

use super::{Gather, Isa, Output, Read, Scatter, Source, View, Write};
use crate::Real;
use crate::values::{Values, ValuesMut};

/// Values are copied this many at a time: nodes of one channel, or channels of one node.
const RUN: usize = 8;

/// Copies the rows of `from` into `to`, in the order of its permutation. `prefetch` matters only
/// for one channel, since longer rows are always prefetched.
pub(crate) fn gather(
    isa: Isa,
    from: Source<'_>,
    channels: usize,
    to: ValuesMut<'_>,
    prefetch: bool,
) {
    match (from, to) {
        (Source::F32(from), ValuesMut::F32(to)) => gather_in(isa, from, channels, to, prefetch),
        (Source::F64(from), ValuesMut::F64(to)) => gather_in(isa, from, channels, to, prefetch),
        _ => unreachable!("a copy keeps its precision"),
    }
}

/// The inverse of [`gather`].
pub(crate) fn scatter(isa: Isa, from: Values<'_>, channels: usize, to: Output<'_>, prefetch: bool) {
    match (from, to) {
        (Values::F32(from), Output::F32(to)) => scatter_in(isa, from, channels, to, prefetch),
        (Values::F64(from), Output::F64(to)) => scatter_in(isa, from, channels, to, prefetch),
        _ => unreachable!("a copy keeps its precision"),
    }
}

/// One channel is copied in runs of nodes, as if they were families. The nodes left over are copied
/// row by row, as are all nodes if there are several channels.
fn gather_in<T: Real>(
    isa: Isa,
    from: Gather<'_, T>,
    channels: usize,
    to: &mut [T],
    prefetch: bool,
) {
    let node_runs = if channels == 1 { to.len() / RUN } else { 0 };
    for (run, values) in to.as_chunks_mut::<RUN>().0[..node_runs].iter_mut().enumerate() {
        if prefetch {
            from.prefetch_family::<RUN>(run, 1);
        }
        *values = from.rows(run, 1).map(|row| row[0]);
    }
    isa.run(
        #[inline(always)]
        || {
            for (node, row) in to.chunks_exact_mut(channels).enumerate().skip(node_runs * RUN) {
                let (runs, rest) = row.as_chunks_mut::<RUN>();
                for (run, values) in runs.iter_mut().enumerate() {
                    *values = *from.channels(node, run * RUN);
                }
                for (channel, value) in (runs.len() * RUN..).zip(rest) {
                    [*value] = *from.channels(node, channel);
                }
            }
        },
    );
}

fn scatter_in<T: Real>(
    isa: Isa,
    from: &[T],
    channels: usize,
    mut to: Scatter<'_, T>,
    prefetch: bool,
) {
    let node_runs = if channels == 1 { from.len() / RUN } else { 0 };
    for (run, values) in from.as_chunks::<RUN>().0[..node_runs].iter().enumerate() {
        if prefetch {
            to.prefetch_family::<RUN>(run, 1);
        }
        to.rows_mut::<RUN>(run, 1).iter().zip(values).for_each(|(row, &value)| row[0].set(value));
    }
    isa.run(
        #[inline(always)]
        || {
            for (node, row) in from.chunks_exact(channels).enumerate().skip(node_runs * RUN) {
                let (runs, rest) = row.as_chunks::<RUN>();
                for (run, values) in runs.iter().enumerate() {
                    *to.channels_mut(node, run * RUN) = *values;
                }
                for (channel, &value) in (runs.len() * RUN..).zip(rest) {
                    *to.channels_mut(node, channel) = [value];
                }
            }
        },
    );
}
