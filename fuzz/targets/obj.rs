//! OBJ.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    fgt_fuzz::graph_if(fgt_fuzz::holds(bytes, "v "), "a.obj", bytes)
});
