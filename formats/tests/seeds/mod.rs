//! The tests' inputs are where fuzzing starts; see `fuzz/run`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

/// Saves `input` in the folder `FGT_FUZZ_SEEDS`, if that is set.
pub(crate) fn keep(input: &[u8]) {
    let Some(folder) = std::env::var_os("FGT_FUZZ_SEEDS") else { return };
    let mut hasher = DefaultHasher::new();
    input.hash(&mut hasher);
    std::fs::write(Path::new(&folder).join(format!("{:x}", hasher.finish())), input).unwrap();
}
