//! Reads and writes a study's folder: the record of its run, its tables, summaries and figures.

mod folder;
pub(crate) mod index;
mod markdown;
mod record;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use fgt_plot::{Format, Style};
use rayon::prelude::*;
use serde_json::{Map, Value, json};

pub(crate) use self::folder::ensure_writable;
use self::record::Kept;
pub(crate) use self::record::{Record, Study};
use crate::figures::{Presentation, draw, export};
use crate::system::console::warn;
use crate::tables::rows::{Failure, Fit, Peer};
use crate::tables::{Row, Summary, Tables};

pub(crate) struct Report {
    record: Record,
    tables: Tables,
    presentation: Presentation,
    failures: Vec<Failure>,
}

/// Adds to `tables` those that an earlier run left in `folder` and this run does not replace.
pub(crate) fn include_earlier(study: Study, folder: &Path, tables: &mut Tables) {
    let names = match study.entry().kept {
        Kept::Peers => vec![Peer::FILE.to_owned()],
        Kept::Everything => match Record::read(folder) {
            Ok(record) if record.study == study => record.tables,
            _ => Vec::new(),
        },
        Kept::Nothing => return,
    };
    let missing = names.into_iter().filter(|name| !tables.0.contains_key(name));
    let read = |name: String| Some((name.clone(), std::fs::read(folder.join(name)).ok()?));
    let earlier = Tables(missing.filter_map(read).collect());
    match (study.entry().present)(&earlier) {
        Ok(_) => tables.0.extend(earlier.0),
        Err(error) => warn(format!("left out of {}: {error:#}", folder.display())),
    }
}

impl Report {
    pub(crate) fn new(mut record: Record, tables: Tables) -> Result<Self> {
        let mut presentation = (record.study.entry().present)(&tables)?;
        presentation.figures.retain(|figure| !figure.content.is_empty());
        presentation.summaries.retain(|summary| !summary.rows.is_empty());
        record.tables = tables.0.keys().filter(|&name| name != Peer::FILE).cloned().collect();
        let failures: Vec<Failure> = tables.get()?;
        record.partial = !failures.is_empty();
        Ok(Self { record, tables, presentation, failures })
    }

    fn load(folder: &Path) -> Result<Self> {
        let record = Record::read(folder)?;
        let mut tables = Tables::default();
        for name in &record.tables {
            let path = folder.join(name);
            let bytes = std::fs::read(&path).with_context(|| path.display().to_string())?;
            let has_rows = bytes.trim_ascii().contains(&b'\n');
            ensure!(has_rows || name == Fit::FILE, "{}: the table has no rows", path.display());
            tables.0.insert(name.clone(), bytes);
        }
        include_earlier(record.study, folder, &mut tables);
        Self::new(record, tables).with_context(|| folder.display().to_string())
    }

    /// Writes everything, and returns the files' names. A partial study is written too, but is then
    /// an error. It never replaces a whole one.
    pub(crate) fn write(
        &self,
        folder: &Path,
        formats: &[Format],
        style: &Style,
    ) -> Result<Vec<String>> {
        let earlier = Record::read(folder).ok();
        let Some(first) = self.failures.first() else {
            let files = self.write_with(folder, formats, style, Vec::new())?;
            if earlier.is_some_and(|earlier| earlier.partial) {
                // The record no longer names this file, so it does no harm if it stays.
                drop(std::fs::remove_file(folder.join(Failure::FILE)));
            }
            return Ok(files);
        };
        let holds_whole_study = earlier.is_some_and(|earlier| !earlier.partial);
        let folder = if holds_whole_study { &folder.join("partial") } else { folder };
        self.write_with(folder, formats, style, Vec::new())?;
        bail!(
            "the study is partial; what was finished is in {}, where {} lists the rest, first: {}",
            folder.display(),
            Failure::FILE,
            first.describe()
        )
    }

    /// As [`Report::write`], with further files.
    pub(crate) fn write_with(
        &self,
        folder: &Path,
        formats: &[Format],
        style: &Style,
        mut files: folder::Files,
    ) -> Result<Vec<String>> {
        files.extend(
            self.record.tables.iter().map(|name| (name.clone(), self.tables.0[name].clone())),
        );
        // Figures that exist in other formats are drawn again too, or they would go on showing the
        // earlier measurement.
        let is_there = |format: &Format| {
            self.presentation.figures.iter().any(|figure| {
                folder.join(format!("{}.{}", figure.name, format.extension())).exists()
            })
        };
        let stale =
            Format::ALL.iter().copied().filter(|format| !formats.contains(format)).filter(is_there);
        files.extend(self.drawn(&formats.iter().copied().chain(stale).collect::<Vec<_>>(), style)?);
        let record = serde_json::to_string_pretty(&self.record)? + "\n";
        files.push((record::FILE.into(), record.into()));
        folder::commit(folder, files)
    }

    /// Writes the figures and summaries, and leaves the measurements as they are.
    fn redraw(&self, folder: &Path, formats: &[Format], style: &Style) -> Result<Vec<String>> {
        folder::commit(folder, self.drawn(formats, style)?)
    }

    /// The files that are made from the tables: the figures, the summaries and the README.
    fn drawn(&self, formats: &[Format], style: &Style) -> Result<folder::Files> {
        let figures = self.presentation.figures.par_iter().map(|figure| {
            let picture = draw(&figure.name, &figure.content, style)?;
            let name = |format: Format| format!("{}.{}", figure.name, format.extension());
            formats.iter().map(|&format| Ok((name(format), export(&picture, format)?))).collect()
        });
        let mut files = figures.collect::<Result<Vec<folder::Files>>>()?.concat();
        for summary in &self.presentation.summaries {
            files.push((format!("{}.md", summary.name), summary.markdown().into()));
            files.push((format!("{}.tex", summary.name), summary.latex().into()));
        }
        let page = markdown::page(self, formats);
        files.push(("README.md".into(), page.into()));
        Ok(files)
    }

    fn claims(&self) -> Option<Summary> {
        let claims = &self.presentation.claims;
        let rows = claims.iter().map(|(paper, ours)| vec![paper.clone(), ours.clone()]);
        let caption = "The paper's claims, and what was measured.";
        (!claims.is_empty()).then(|| Summary::new("claims", caption, "the paper, measured", rows))
    }

    /// What the terminal shows, once the report is in `folder` with figures in `formats`.
    pub(crate) fn text(&self, folder: &Path, formats: &[Format]) -> String {
        let Presentation { summaries, method, findings, .. } = &self.presentation;
        let table = |summary: &Summary| summary.text() + "\n";
        let Some(findings) = findings else {
            return summaries.iter().map(table).collect::<String>() + method;
        };
        let shown = summaries.iter().filter(|summary| Some(&*summary.name) == findings.summary);
        // Every desktop can show a PNG.
        let format = formats.iter().find(|&&format| format == Format::Png).or(formats.first());
        let figure = format!("{}.{}", findings.figure, format.unwrap_or(&Format::Svg).extension());
        format!(
            "{}{}\n\nOpen {}. The README.md in the same folder has the method and the other \
             figures.",
            shown.map(table).collect::<String>(),
            self.findings().join("\n"),
            folder.join(figure).display()
        )
    }

    fn findings(&self) -> Vec<String> {
        let lines = self.presentation.findings.iter().flat_map(|findings| findings.lines.clone());
        let lost =
            self.failures.iter().map(|own| format!("This study is partial: {}.", own.describe()));
        lost.chain(lines).map(|line| line.replace(char::is_control, " ")).collect()
    }

    /// The study's name and its main tables, each as a list of rows.
    pub(crate) fn json(&self) -> Result<Map<String, Value>> {
        let mut object = Map::from_iter([("study".into(), json!(self.record.study))]);
        for &name in self.record.study.entry().printed {
            let records = self.tables.cells(&format!("{name}.csv"))?;
            let Some((header, rows)) = records.split_first() else { continue };
            let cell = |(key, text): (&str, &str)| {
                // A name stays a string even if it looks like a number.
                let is_name = ["family", "clusterer", "graph", "signal", "dataset"].contains(&key);
                let number = serde_json::from_str(if text.is_empty() { "null" } else { text }).ok();
                (key.to_owned(), number.filter(|_| !is_name).unwrap_or_else(|| json!(text)))
            };
            let rows =
                rows.iter().map(|row| Value::Object(header.iter().zip(row).map(cell).collect()));
            object.insert(name.into(), rows.collect());
        }
        Ok(object)
    }
}

/// Redraws the study in `root`. If `root` holds no study itself, this redraws those below it and
/// writes their index. Returns the paths of the files, relative to `root`.
pub(crate) fn redraw_all(root: &Path, formats: &[Format], style: &Style) -> Result<Vec<String>> {
    let reports = if root.join(record::FILE).exists() { Vec::new() } else { index::find(root) };
    if reports.is_empty() {
        return Report::load(root)?.redraw(root, formats, style);
    }
    let mut files = index::write(root, &reports, formats, style)?;
    for (name, report) in &reports {
        let own = report.redraw(&root.join(name), formats, style)?;
        files.extend(own.iter().map(|file| format!("{name}/{file}")));
    }
    Ok(files)
}
