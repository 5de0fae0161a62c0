//! The vertices' ids, as they pass between Python and the libraries.

use fgt_formats::GraphFile;
use fgt_formats::internal::{aliases, first_number, with_aliases};
use fgt_transform::basis::internal::check_length;
use pyo3::prelude::*;

use crate::failure::Result;

/// Ids in the forms that Python's `to_ids` makes and `from_ids` reads.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) enum Ids {
    /// Consecutive numbers: the first one, and how many there are.
    Counted(usize, usize),
    /// A name for each vertex.
    Named(Vec<String>),
    /// The ids, and other names that tables may use.
    Aliased(Vec<String>, Vec<String>),
}

impl Ids {
    pub(crate) fn of(ids: &fgt_formats::Ids) -> Self {
        let names = || (0..ids.count()).map(|vertex| ids.get(vertex).into()).collect();
        match (first_number(ids), aliases(ids)) {
            (Some(first), _) => Self::Counted(first, ids.count()),
            (None, []) => Self::Named(names()),
            (None, aliases) => Self::Aliased(names(), aliases.into()),
        }
    }

    pub(crate) fn into_ids(self) -> fgt_formats::Ids {
        match self {
            Self::Counted(first, count) => fgt_formats::Ids::counted(first, count),
            Self::Named(names) => fgt_formats::Ids::named(names),
            Self::Aliased(names, aliases) => with_aliases(fgt_formats::Ids::named(names), aliases),
        }
    }

    /// Converts the ids, or returns an error unless there is one for each of the `vertices`.
    pub(crate) fn for_vertices(self, vertices: usize) -> Result<fgt_formats::Ids> {
        let ids = self.into_ids();
        check_length("list of nodes", ids.count(), vertices, 1)?;
        Ok(ids)
    }

    /// Pairs the ids with their `graph`, as the readers and writers take it.
    pub(crate) fn with_graph(self, graph: &fgt_transform::Graph) -> Result<GraphFile> {
        Ok(GraphFile::new(graph.clone(), self.for_vertices(graph.vertex_count())?))
    }
}
