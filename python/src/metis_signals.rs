//! Keeps METIS away from the process's signal handlers.
//!
//! METIS reports its own errors by raising SIGABRT or SIGTERM, and installs handlers for them while
//! it runs. A SIGTERM from outside would then crash the interpreter, and a handler of the user's
//! would be restored with other flags. So `build.rs` has the linker send this library's calls of
//! `signal` to the function here, which does nothing, and its calls of `raise` straight to METIS's
//! handler.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn fgt_ignore_signal(_signal: c_int, handler: *mut c_void) -> *mut c_void {
    handler
}
