//! Software prefetching. A tile's piece of each array is too short for the hardware prefetcher to
//! detect the pattern in time.

pub(super) use fgt_runtime::prefetch::line;

pub(super) const LINE_BYTES: usize = 64;

/// Fetches the lines of the C values from `start` on.
#[inline(always)]
pub(super) fn run<const C: usize, T>(start: *const T) {
    (0..C).step_by(LINE_BYTES / size_of::<T>()).for_each(|offset| line(start.wrapping_add(offset)));
}

/// Prefetches the line 512 values after `position`, for an array that is walked in order.
#[inline(always)]
pub(super) fn further<T>(values: &[T], position: usize) {
    const VALUES_AHEAD: usize = 512;
    line(values.as_ptr().wrapping_add(position).wrapping_add(VALUES_AHEAD));
}
