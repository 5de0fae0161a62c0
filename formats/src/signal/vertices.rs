//! The vertices that a signal is read on, which it may add to.

use std::collections::HashSet;

use crate::error::Result;
use crate::{GraphFile, Ids, Reader};

pub(super) enum Vertices<'a> {
    Fixed(&'a Ids),
    Growing(&'a mut GraphFile),
}

impl Vertices<'_> {
    pub(super) fn ids(&self) -> &Ids {
        match self {
            Self::Fixed(ids) => ids,
            Self::Growing(file) => &file.ids,
        }
    }

    /// Adds the `strangers`, the ids that only the signal has, if the graph may grow.
    pub(super) fn add(
        &mut self,
        strangers: impl FnOnce(&Ids) -> Result<Vec<String>>,
        reader: &mut Reader,
    ) -> Result<()> {
        let Self::Growing(file) = self else { return Ok(()) };
        let mut names = strangers(&file.ids)?;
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
