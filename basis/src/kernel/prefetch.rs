//! Hints to fetch memory. A tile's piece of each array is too short for the processor to catch on by
//! itself.

pub(super) use fgt_chain::internal::prefetch::line;

pub(super) const LINE_BYTES: usize = 64;

/// Fetches the lines of the C values from `start` on.
#[inline(always)]
pub(super) fn run<const C: usize, T>(start: *const T) {
    (0..C).step_by(LINE_BYTES / size_of::<T>()).for_each(|offset| line(start.wrapping_add(offset)));
}

/// For an array that is walked in order: the line some hundred values after `position`.
#[inline(always)]
pub(super) fn further<T>(values: &[T], position: usize) {
    const VALUES_AHEAD: usize = 512;
    line(values.as_ptr().wrapping_add(position).wrapping_add(VALUES_AHEAD));
}
