//! Software prefetching. A tile's piece of each array is too short for the hardware prefetcher to
//! detect the pattern in time.

pub(super) use fgt_runtime::prefetch::line;

pub(super) const LINE_BYTES: usize = 64;

/// Fetches a line for each 64 bytes of the `count` values from `start` on.
#[inline(always)]
pub(super) fn run<T>(start: *const T, count: usize) {
    let mut offset = 0;
    while offset < count {
        line(start.wrapping_add(offset));
        offset += LINE_BYTES / size_of::<T>();
    }
}

/// The address 512 values after `position`, for an array that is walked in order.
#[inline(always)]
pub(super) fn later<T>(values: &[T], position: usize) -> *const T {
    const VALUES_AHEAD: usize = 512;
    values.as_ptr().wrapping_add(position).wrapping_add(VALUES_AHEAD)
}

/// Prefetches the line that is [`later`] than `position`.
#[inline(always)]
pub(super) fn further<T>(values: &[T], position: usize) {
    line(later(values, position));
}
