//! The options and the steps that the commands of all studies share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fgt_plot::{Font, Format, Style};
use fgt_runtime::memory;
use serde_json::{Map, Value, json};

use super::{one_of, within};
use crate::commands::Output;
use crate::report::{self, Record, Report, Study};
use crate::tables::Tables;

#[derive(clap::Args)]
#[command(next_help_heading = "Figures")]
pub(crate) struct StyleOptions {
    /// The figure's width in millimetres; panels wrap into rows to fit [default: 180, or 90 for a
    /// single panel]
    #[arg(long, value_name = "MM", value_parser = within(30.0, 1000.0))]
    width: Option<f64>,
    /// The font size in points
    #[arg(long, value_name = "PT", default_value_t = Style::default().font_size, value_parser = within(3.0, 48.0))]
    font_size: f64,
    /// A built-in font, or a TrueType or OpenType file
    #[arg(long, value_name = "sans|serif|FILE", default_value = "sans")]
    font: PathBuf,
    /// A title above the figure
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// On maps with a diverging colour scale, draw the values in its lower half as rings, so that
    /// the map can be printed in grey
    #[arg(long)]
    grey_safe: bool,
    /// The label of each colour bar, such as the unit
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Option<String>,
    /// The width of a map's dots in millimetres [default: by their number]
    #[arg(long, value_name = "MM", value_parser = within(0.05, 20.0))]
    dot_size: Option<f64>,
    /// The resolution of PNGs, and of the pictures of surfaces within other formats
    #[arg(long, value_name = "N", default_value_t = Style::default().dpi, value_parser = within(30.0, 2400.0))]
    dpi: f64,
}

impl StyleOptions {
    pub(crate) fn get(&self) -> Result<Style> {
        let mut style = Style::default();
        style.width_mm = self.width;
        style.font_size = self.font_size;
        style.title.clone_from(&self.title);
        style.grey_safe = self.grey_safe;
        style.bar_label.clone_from(&self.label);
        style.dot_size_mm = self.dot_size;
        style.dpi = self.dpi;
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
    let size = size.context("this is not a file, and is neither sans nor serif")?;
    memory::ensure(size as f64, || "a font of this size".into())?;
    Ok(Font::from_bytes(std::fs::read(path)?)?)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Figures")]
pub(crate) struct FigureOptions {
    /// The file formats in which to write each figure
    #[arg(
        long = "format",
        value_name = "FORMAT",
        value_delimiter = ',',
        default_value = "svg,pdf,png",
        value_parser = one_of(&[("svg", Format::Svg), ("pdf", Format::Pdf), ("png", Format::Png)])
    )]
    pub(crate) formats: Vec<Format>,
    #[command(flatten)]
    pub(crate) style: StyleOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Study")]
pub(crate) struct StudyOptions {
    /// The folder for tables and figures [default: the study's folder under reports/]
    #[arg(long, short, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    /// Run a small version of the study, which takes seconds
    #[arg(long)]
    pub(crate) quick: bool,
    #[command(flatten)]
    pub(crate) figures: FigureOptions,
}

impl StudyOptions {
    /// The output folder: `--out`, or else `reports/{default}`. The folder and the font are checked
    /// here, so that a long study does not fail at its end.
    pub(crate) fn folder(&self, default: &str) -> Result<PathBuf> {
        let folder = self.out.clone().unwrap_or_else(|| Path::new("reports").join(default));
        report::ensure_writable(&folder)?;
        self.figures.style.get()?;
        Ok(folder)
    }
}

/// A command that runs a study and writes its report.
pub(crate) trait StudyCommand {
    const STUDY: Study;

    fn options(&self) -> &StudyOptions;

    /// Runs the study.
    fn measure(&self, seed: u64) -> Result<Tables>;

    /// Runs the study, writes its report into the user's folder, and returns what to print.
    fn publish(&self, seed: u64) -> Result<Output> {
        let options = self.options();
        let folder = options.folder(&Self::STUDY.name())?;
        let (report, files) =
            self.write(Record::new(Self::STUDY, seed), &folder, &options.figures, seed)?;
        let text = report.text(&folder, &options.figures.formats);
        Ok(folder_output(report.json()?, &text, &folder, &files))
    }

    /// Runs the study and writes its report into `folder`. Returns the report and its files' names.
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

/// The output of a command that wrote `files` into `folder`: `json` and `text`, with a note of
/// those files added to each.
pub(crate) fn folder_output(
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
