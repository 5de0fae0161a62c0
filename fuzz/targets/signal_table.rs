//! Tables of signals, with their times, and the way back to their layout.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { fgt_fuzz::signal_table(bytes) });
