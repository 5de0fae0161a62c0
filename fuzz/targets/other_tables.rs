//! Tables of points, coordinates, chains and filters.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus { fgt_fuzz::other_tables(bytes) });
