//! Hints to fetch memory. A tile's piece of each array is too short for the processor to catch on by
//! itself.
#![allow(unsafe_code)]

pub(super) const LINE_BYTES: usize = 64;

/// Hints that the cache line at `address`, which may be anywhere, is needed soon.
#[inline(always)]
pub(super) fn line<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction, and it never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// The lines of C values.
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
