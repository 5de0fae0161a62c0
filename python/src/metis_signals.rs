//! METIS reports its own errors by raising SIGABRT or SIGTERM, and puts in handlers for them while it
//! runs. A SIGTERM from outside would then crash the interpreter, and a handler of the user's would come
//! back with other flags. So the linker sends this module's calls of `signal` here, and those of `raise`
//! straight to METIS's handler.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn fgt_ignore_signal(_signal: c_int, handler: *mut c_void) -> *mut c_void {
    handler
}
