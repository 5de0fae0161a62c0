//! NumPy's arrays and zip archives: graphs, signals, decompositions and data sets.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { fgt_fuzz::arrays(bytes) });
