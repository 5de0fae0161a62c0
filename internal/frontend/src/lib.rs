//! What the command and the Python package share: the meaning of options (their names, defaults,
//! conflicts and warnings), and the scoring of clusterers.
//!
//! Both only parse their arguments into the structs here, so they cannot drift apart.
//! This crate is not public, and may change in any release.
#![doc(hidden)]

mod applications;
mod chain;
mod error;
mod markers;
pub mod names;
pub mod score;
mod transform;

pub use applications::{
    DEFAULT_CHAINS, DEFAULT_KEEP, DEFAULT_NEIGHBOURS, DenoiseOptions, compress, count_gaps,
    denoise, fill, graph_from_points, links,
};
pub use chain::{ChainOptions, Depth, warn_of_missing_levels};
pub use error::{Error, Result};
pub use transform::{
    DEFAULT_HIGH_PASSES, DEFAULT_SCALES, DecimatedOptions, UndecimatedOptions, find_band, find_row,
};

/// The command or the Python package. Each spells options in its own way, and shows warnings in its
/// own way, so messages are built through this trait.
pub trait FrontEnd: Sync {
    /// The option `name` as this front end's users type it: `--high-passes` in the command, for
    /// example.
    fn option(&self, name: &str) -> String;

    /// The option `name` with `value`, as this front end's users type it.
    fn setting(&self, name: &str, value: &str) -> String;

    /// The option `name`, which is on or off, as this front end's users turn it on.
    fn switch(&self, name: &str) -> String;

    /// Shows a warning at once, since long work may follow.
    fn warn(&self, message: String);
}

/// Groups `items` by their keys. The groups are in the order in which their keys first appear.
pub fn grouped<'a, T, K: PartialEq>(
    items: impl IntoIterator<Item = &'a T>,
    key: impl Fn(&'a T) -> K,
) -> Vec<(K, Vec<&'a T>)> {
    let mut groups: Vec<(K, Vec<&T>)> = Vec::new();
    for item in items {
        let key = key(item);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}
