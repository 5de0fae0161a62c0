//! Prefetching: hints that ask the processor to load memory into its cache before it is read.
#![allow(unsafe_code)]

/// Hints that the cache line at `address`, which may be anywhere, is needed soon.
#[inline(always)]
#[allow(clippy::not_unsafe_ptr_arg_deref, reason = "a hint reads nothing")]
pub fn line<T>(address: *const T) {
    // SAFETY: every x86-64 processor has the instruction, and it never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Hints that `values[index]` is needed soon. The index may be out of range.
#[inline(always)]
pub fn element<T>(values: &[T], index: usize) {
    line(values.as_ptr().wrapping_add(index));
}
