//! The tests of the readers and writers. They are one program, which builds faster than many.

mod graphs;
mod in_memory;
mod joins;
mod meshes;
mod named_graphs;
mod other_tools;
mod points;
mod stored;
mod times;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

/// Saves `input` in the folder `FGT_FUZZ_SEEDS`, if that is set. `fuzz/run` starts from those.
fn keep_for_fuzzing(input: &[u8]) {
    let Some(folder) = std::env::var_os("FGT_FUZZ_SEEDS") else { return };
    let mut hasher = DefaultHasher::new();
    input.hash(&mut hasher);
    std::fs::write(Path::new(&folder).join(format!("{:x}", hasher.finish())), input).unwrap();
}
