//! What every study's command has in common.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fgt_plot::{Font, Format, Style};
use fgt_transform::chain::internal::memory;
use serde_json::{Map, Value, json};

use super::{one_of, within};
use crate::commands::Output;
use crate::report::{self, Record, Report};
use crate::tables::{Study, Tables};

#[derive(clap::Args)]
#[command(next_help_heading = "Figures")]
pub(in crate::commands) struct StyleOptions {
    /// Width in millimetres; panels wrap to fit [default: 180, or 90 for a single panel]
    #[arg(long, value_name = "MM", value_parser = within(30.0, 1000.0))]
    width: Option<f64>,
    /// Font size in points
    #[arg(long, value_name = "PT", default_value_t = Style::default().font_size, value_parser = within(3.0, 48.0))]
    font_size: f64,
    /// A built-in font, or a TrueType or OpenType file
    #[arg(long, value_name = "sans|serif|FILE", default_value = "sans")]
    font: PathBuf,
    /// A title above the figure
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// Draw the lower half of a diverging colour scale as rings, so that maps can be read in grey
    #[arg(long)]
    grey_safe: bool,
}

impl StyleOptions {
    pub(in crate::commands) fn get(&self) -> Result<Style> {
        let mut style = Style::default();
        style.width_mm = self.width;
        style.font_size = self.font_size;
        style.title.clone_from(&self.title);
        style.grey_safe = self.grey_safe;
        style.font = match self.font.to_str() {
            Some("sans") => Font::sans(),
            Some("serif") => Font::serif(),
            _ => {
                read_font(&self.font).with_context(|| format!("--font {}", self.font.display()))?
            }
        };
        Ok(style)
    }
}

fn read_font(path: &Path) -> Result<Font> {
    let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
    let size = size.context("this is no file, and neither sans nor serif")?;
    memory::ensure(size as f64, || "a font of this size".into())?;
    Ok(Font::from_bytes(std::fs::read(path)?)?)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Figures")]
pub(in crate::commands) struct FigureOptions {
    /// The figures' formats
    #[arg(
        long = "format",
        value_name = "FORMAT",
        value_delimiter = ',',
        default_value = "svg,pdf,png",
        value_parser = one_of(&[("svg", Format::Svg), ("pdf", Format::Pdf), ("png", Format::Png)])
    )]
    pub(in crate::commands) formats: Vec<Format>,
    #[command(flatten)]
    pub(in crate::commands) style: StyleOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Study")]
pub(in crate::commands) struct StudyOptions {
    /// The folder for tables and figures [default: the study's folder under reports/]
    #[arg(long, short, value_name = "DIR")]
    pub(in crate::commands) out: Option<PathBuf>,
    /// A small version that takes seconds
    #[arg(long)]
    pub(in crate::commands) quick: bool,
    #[command(flatten)]
    pub(in crate::commands) figures: FigureOptions,
}

impl StudyOptions {
    /// The folder, checked with the font before the work rather than after it. `default` lies under `reports`.
    pub(in crate::commands) fn folder(&self, default: &str) -> Result<PathBuf> {
        let folder = self.out.clone().unwrap_or_else(|| Path::new("reports").join(default));
        report::ensure_writable(&folder)?;
        self.figures.style.get()?;
        Ok(folder)
    }
}

pub(in crate::commands) trait StudyCommand {
    const STUDY: Study;

    fn options(&self) -> &StudyOptions;

    fn measure(&self, seed: u64) -> Result<Tables>;

    fn publish(&self, seed: u64) -> Result<Output> {
        let options = self.options();
        let folder = options.folder(&Self::STUDY.name())?;
        let (report, files) =
            self.write(Record::new(Self::STUDY, seed), &folder, &options.figures, seed)?;
        let text = report.text(&folder, &options.figures.formats);
        Ok(folder_output(report.json()?, &text, &folder, &files))
    }

    fn write(
        &self,
        record: Record,
        folder: &Path,
        figures: &FigureOptions,
        seed: u64,
    ) -> Result<(Report, Vec<String>)> {
        let mut tables = self.measure(seed)?;
        report::include_earlier(Self::STUDY, folder, &mut tables);
        let report = Report::new(record, tables)?;
        let files = report.write(folder, &figures.formats, &figures.style.get()?)?;
        Ok((report, files))
    }
}

/// A result, with where its files are.
pub(in crate::commands) fn folder_output(
    mut json: Map<String, Value>,
    text: &str,
    folder: &Path,
    files: &[String],
) -> Output {
    json.insert("out".into(), json!(folder.display().to_string()));
    json.insert("files".into(), json!(files));
    let text = format!("{text}\n\nWrote {} files into {}", files.len(), folder.display());
    Output::new(json.into()).with_text(text.trim_start().into())
}
