//! The index: one page with every study under a folder, both as HTML and as Markdown.

use std::path::{Path, PathBuf};

use anyhow::Result;
use fgt_plot::{Format, Style};

use super::{Report, folder, html, markdown, record};
use crate::system::console::warn;

/// Loads the studies that lie one or two folders below `root`, each with its path from there.
pub(crate) fn find(root: &Path) -> Vec<(String, Report)> {
    let children = |folder: &Path| -> Vec<PathBuf> {
        folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    };
    let folders =
        children(root).into_iter().flat_map(|child| children(&child).into_iter().chain([child]));
    let load = |folder: PathBuf| {
        let report = Report::load(&folder)
            .inspect_err(|error| warn(format!("left out of the index: {error:#}")))
            .ok()?;
        Some((folder.strip_prefix(root).ok()?.to_string_lossy().replace('\\', "/"), report))
    };
    let mut found: Vec<_> =
        folders.filter(|folder| folder.join(record::FILE).is_file()).filter_map(load).collect();
    found.sort_by(|a, b| (a.1.record.study, &a.0).cmp(&(b.1.record.study, &b.0)));
    found
}

/// Writes `index.html` and `README.md`, and returns their names.
pub(crate) fn write(
    root: &Path,
    reports: &[(String, Report)],
    format: Option<Format>,
    style: &Style,
) -> Result<Vec<String>> {
    let html = html::page(reports, style)?;
    let markdown = markdown::index(reports, format.unwrap_or(Format::Svg));
    folder::commit(
        root,
        vec![("index.html".into(), html.into()), ("README.md".into(), markdown.into())],
    )
}
