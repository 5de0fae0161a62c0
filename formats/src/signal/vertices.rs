//! The vertices that a signal is read on, which it may add to.

use std::collections::HashSet;

use crate::error::Result;
use crate::{GraphFile, Ids, Reader};

pub(super) enum Vertices<'a> {
    Fixed(&'a Ids),
    Own { file: &'a mut GraphFile, may_grow: bool },
}

impl Vertices<'_> {
    pub(super) fn ids(&self) -> &Ids {
        match self {
            Self::Fixed(ids) => ids,
            Self::Own { file, .. } => &file.ids,
        }
    }

    /// Lets results go by the same names as the table, which has `id`.
    pub(super) fn follow(&mut self, id: &str) {
        if let Self::Own { file, .. } = self {
            file.ids.prefer(id);
        }
    }

    /// Adds the ids that only the signal has, if the graph may grow.
    pub(super) fn add(
        &mut self,
        unknown_ids: impl FnOnce(&Ids) -> Result<Vec<String>>,
        reader: &mut Reader,
    ) -> Result<()> {
        let Self::Own { file, may_grow: true } = self else { return Ok(()) };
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
