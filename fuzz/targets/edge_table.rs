//! Edge lists and dense tables, with the detection of their encoding, delimiter and header.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    fgt_fuzz::graph_if(fgt_fuzz::is_plain_table(bytes), "a.txt", bytes)
});
