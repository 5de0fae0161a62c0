//! The system's allocator, with an error message instead of an abort when memory runs out.
//!
//! Large jobs check an estimate of their memory before they start. But under a tight `ulimit`, even
//! the few megabytes that no estimate covers can be too many.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

pub(crate) struct Allocator;

fn or_exit(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        // Neither the message nor the exit allocates.
        let _ = std::io::stderr()
            .write_all(b"error: out of memory; raise the limit, or use a smaller input\n");
        std::process::exit(1);
    }
    pointer
}

// SAFETY: every call is passed to `System` unchanged. Its result is returned unchanged, unless it
// is null, in which case the process exits.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's guarantees are the ones that `System` needs.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: `pointer` came from `System`, with this layout.
        or_exit(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}
