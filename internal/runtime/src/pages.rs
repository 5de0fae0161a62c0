//! Allocates large arrays in huge pages.
//!
//! The system maps fresh memory one page at a time, when it is first touched. With pages of 4 kB
//! that takes as long as a transform. So Linux is asked for pages of 2 MB, as NumPy does.
#![allow(unsafe_code)]

use rayon::prelude::*;

use super::threads;

/// A thread copies at least this many values.
const VALUES_PER_TASK: usize = 1 << 16;

/// A vector of `len` default values. For numbers these are zeros, whose pages are not yet touched.
pub fn zeros<T: Clone + Default>(len: usize) -> Vec<T> {
    with_huge_pages(vec![T::default(); len])
}

/// An empty list with room for `len` values.
pub fn with_capacity<T>(len: usize) -> Vec<T> {
    with_huge_pages(Vec::with_capacity(len))
}

/// Applies `map` to each of `values`: in parallel for a long list, and otherwise without the pool.
pub fn mapped<T: Sync, U: Send>(values: &[T], map: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    if threads::up_to(threads::useful_count(values.len())) == 1 {
        return values.iter().map(map).collect();
    }
    let mut all = with_capacity(values.len());
    all.par_extend(values.par_iter().with_min_len(VALUES_PER_TASK).map(map));
    all
}

/// Asks Linux to back the vector's memory with huge pages, wherever a whole one fits.
#[cfg(target_os = "linux")]
fn with_huge_pages<T>(mut values: Vec<T>) -> Vec<T> {
    const HUGE_PAGE: usize = 1 << 21;
    let start = values.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let length =
        (values.capacity() * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within the list's own memory, and this advice changes none of its
        // content. A system without huge pages refuses it, which does no harm.
        let _ = unsafe {
            rustix::mm::madvise(
                start.add(skipped).cast(),
                length,
                rustix::mm::Advice::LinuxHugepage,
            )
        };
    }
    values
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages<T>(values: Vec<T>) -> Vec<T> {
    values
}
