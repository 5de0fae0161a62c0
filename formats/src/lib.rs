//! Readers and writers for graphs, signals, chains, decompositions and TU data sets.
//!
//! ```
//! use fgt_formats::Reader;
//!
//! let mut reader = Reader::default();
//! let roads = reader.parse_graph("roads.csv", "from;to;weight\nA;B;0,5\nB;C;2".as_bytes())?;
//! assert_eq!((roads.graph.degrees(), &*roads.ids.get(2)), (&[0.5, 2.5, 2.0][..], "C"));
//! # Ok::<(), fgt_formats::Error>(())
//! ```
//!
//! A reader never guesses silently: it stops where a file is ambiguous, and leaves a
//! [notice](Reader::take_notices) where it changes or skips something. Messages name the `fgt`
//! command's flag for the [`Reader`] setting that resolves the doubt. A writer replaces its file
//! atomically: whole or not at all.

mod bank;
mod binary;
mod chain;
mod coordinates;
mod dataset;
mod decomposition;
mod error;
mod foreign;
mod gaps;
mod graph;
mod ids;
mod input;
mod mesh;
mod output;
mod points;
mod reader;
mod signal;
mod table;
mod text;
mod time;

pub use chain::write_chain;
pub use dataset::{Dataset, Example};
pub use decomposition::{Decomposition, transform_from_bytes, transform_to_bytes};
pub use error::{Error, ErrorKind};
pub use graph::{GraphArrays, GraphFile, write_graph, write_graph_file, write_named_graph};
pub use ids::Ids;
pub use mesh::Mesh;
pub use output::write_whole;
pub use points::Points;
pub use reader::{Axis, Decimal, GraphFormat, Reader, Weights};
pub use signal::{Signal, write_signal};
pub use text::{guard_formula, unguard_formula};

/// What the workspace's other crates use. It is not public, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::coordinates::read_places;
    pub use crate::dataset::labelled_dataset;
    pub use crate::decomposition::recipe_from_bytes;
    pub use crate::error::error_parts;
    pub use crate::ids::{aliases, first_number, with_aliases};
    pub use crate::output::{Content, check_replaceable};
    pub use crate::points::points_of_sheet;
    pub use crate::reader::take_summary;
    pub use crate::signal::{
        InputLayout, given_steps, read_signal_and_layout, signal_from_array, signal_into_array,
        signal_of_sheet, unknown_ids_of_sheet, with_given_steps, with_only_given_steps,
    };
    pub use crate::table::{Column, Sheet, Summary};
    pub use crate::text::decode_unicode;
    pub use crate::text::heading::find_all as find_columns;
}
