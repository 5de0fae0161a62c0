//! Keeps METIS away from the process's signal handlers.
//!
//! METIS reports its own errors by raising SIGABRT or SIGTERM, and installs handlers for them while
//! it runs. A SIGTERM from outside would then crash the interpreter, and a handler of the user's
//! would be restored with other flags. So `build.rs` has the linker send this library's calls of
//! `signal` and `raise` to the functions here, which it finds by their prefix `__wrap_`.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

// SAFETY: no other symbol has this name.
#[unsafe(export_name = "__wrap_signal")]
extern "C" fn ignore_handler(_signal: c_int, handler: *mut c_void) -> *mut c_void {
    handler
}

// SAFETY: no other symbol has this name. It is what glibc calls `signal` in strict C.
#[unsafe(export_name = "__wrap___sysv_signal")]
extern "C" fn ignore_strict_handler(_signal: c_int, handler: *mut c_void) -> *mut c_void {
    handler
}

// SAFETY: no other symbol has this name.
#[unsafe(export_name = "__wrap_raise")]
unsafe extern "C" fn raise_within_metis(signal: c_int) -> c_int {
    unsafe extern "C" {
        fn gk_sigthrow(signal: c_int);
    }
    // SAFETY: only METIS raises signals here, and this is the handler that it meant to install. It
    // jumps back into METIS, past this frame, which has nothing to drop.
    unsafe { gk_sigthrow(signal) };
    0
}
