//! Plain copies through a permutation, with the kernels' own access and prefetching.

use super::{Gather, Isa, Read, Scatter, View, Write};
use crate::Real;

/// Values are copied this many at a time: nodes of one channel, or channels of one node.
const RUN: usize = 8;

/// Copies the next rows of `from` into `to`. `prefetch` matters only for one channel, since longer
/// rows are always prefetched.
///
/// One channel is copied in runs of nodes, which are prefetched together. The nodes left over are copied
/// row by row, as are all nodes if there are several channels.
pub(crate) fn gather<T: Real>(
    isa: Isa,
    from: &mut Gather<'_, T>,
    channels: usize,
    to: &mut [T],
    prefetch: bool,
) {
    let from = from.take_front(to.len() / channels);
    let node_runs = if channels == 1 { to.len() / RUN } else { 0 };
    for (run, values) in to.as_chunks_mut::<RUN>().0[..node_runs].iter_mut().enumerate() {
        if prefetch {
            from.prefetch_family::<RUN>(run, 1);
        }
        for (node, value) in (run * RUN..).zip(values) {
            *value = from.rows::<1>(node, 1)[0][0];
        }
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

/// The inverse of [`gather`].
pub(crate) fn scatter<T: Real>(
    isa: Isa,
    from: &[T],
    channels: usize,
    to: &mut Scatter<'_, T>,
    prefetch: bool,
) {
    let mut to = to.take_front(from.len() / channels);
    let node_runs = if channels == 1 { from.len() / RUN } else { 0 };
    for (run, values) in from.as_chunks::<RUN>().0[..node_runs].iter().enumerate() {
        if prefetch {
            to.prefetch_family::<RUN>(run, 1);
        }
        for (node, &value) in (run * RUN..).zip(values) {
            to.rows_mut::<1>(node, 1)[0][0].set(value);
        }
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
