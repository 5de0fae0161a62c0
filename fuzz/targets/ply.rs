//! PLY.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    fgt_fuzz::graph_if(bytes.starts_with(b"ply"), "a.ply", bytes)
});
