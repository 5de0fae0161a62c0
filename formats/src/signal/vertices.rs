//! The vertices that a signal is read on. Reading may rename them or add to them.

use std::collections::HashSet;

use crate::error::Result;
use crate::{GraphFile, Ids, Reader};

pub(super) enum Vertices<'a> {
    /// Ids that must stay as they are.
    Fixed(&'a Ids),
    /// A graph that may take on the table's names, and gain vertices if `may_grow` is set.
    Mutable { file: &'a mut GraphFile, may_grow: bool },
}

impl Vertices<'_> {
    pub(super) fn ids(&self) -> &Ids {
        match self {
            Self::Fixed(ids) => ids,
            Self::Mutable { file, .. } => &file.ids,
        }
    }

    /// If the table's `id` is an alias, makes the aliases the graph's ids, so that results use the
    /// same names as the table.
    pub(super) fn prefer_names_like(&mut self, id: &str) {
        if let Self::Mutable { file, .. } = self {
            file.ids.prefer(id);
        }
    }

    /// Adds the ids that only the signal has, if the graph may grow.
    pub(super) fn add(
        &mut self,
        unknown_ids: impl FnOnce(&Ids) -> Result<Vec<String>>,
        reader: &mut Reader,
    ) -> Result<()> {
        let Self::Mutable { file, may_grow: true } = self else { return Ok(()) };
        let mut names = unknown_ids(&file.ids)?;
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        if !names.is_empty() {
            reader.notice(format!(
                "ids that the graph lacks were added without edges ({})",
                names.len()
            ));
            file.add_isolated(&Ids::named(names))?;
        }
        Ok(())
    }
}
