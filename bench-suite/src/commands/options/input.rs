//! How users' files are read.

use std::path::{Path, PathBuf};

use anyhow::Result;
use fgt_formats::internal::{InputLayout, read_signal_and_layout, take_summary};
use fgt_formats::{Axis, Decimal, GraphFile, GraphFormat, Reader, Signal, Weights};
use fgt_options::names;

use super::{distinct, one_of};
use crate::builtin;
use crate::commands::summary;
use crate::studies::Subject;
use crate::system::console::warn;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Reading files")]
pub(in crate::commands) struct InputOptions {
    /// Take the weights' absolute values, or set them all to 1; or take them as distances d, and use 1/d or a Gaussian of d
    #[arg(long, value_parser = one_of(names::WEIGHTS))]
    pub(in crate::commands) weights: Option<Weights>,
    /// The graph's text format, where its name and content leave that open
    #[arg(long, value_name = "FORMAT", value_parser = one_of(names::GRAPH_FORMATS))]
    graph_format: Option<GraphFormat>,
    /// An edge list's columns, by heading or by number from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',')]
    columns: Vec<String>,
    /// Whether the graph's first row is a header
    #[arg(long, value_parser = one_of(names::ANSWERS))]
    header: Option<bool>,
    /// What separates the graph's cells: a character, tab or space
    #[arg(long, value_parser = names::delimiter)]
    delimiter: Option<char>,
    /// The decimal mark
    #[arg(long, value_parser = one_of(names::DECIMALS))]
    decimal: Option<Decimal>,
    /// The code page of text that is not Unicode [default: windows-1252]
    #[arg(long)]
    encoding: Option<String>,
    /// A table's column of vertex ids, by heading or number; none takes its rows in vertex order
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The signal's columns that are channels, by heading or number [default: all that hold numbers]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    signal_columns: Vec<String>,
    /// Whether the first row of the signal, or of the points, is a header
    #[arg(long, value_parser = one_of(names::ANSWERS))]
    signal_header: Option<bool>,
    /// The signal's columns that make up the time, by heading or number, coarsest first
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    time_column: Vec<String>,
    /// The times' pattern, as for strftime: %d/%m/%Y if the day is first, %m/%d/%Y if the month is
    #[arg(long, value_name = "PATTERN")]
    time_format: Option<String>,
    /// The columns of the coordinates: across and up, or for knn any number [default: by their headings]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    coord_columns: Vec<String>,
    /// Whether the signal has a row or a column for each vertex
    #[arg(long, value_parser = one_of(names::AXES))]
    vertices_in: Option<Axis>,
    /// A value that marks a gap in the signal, beside NaN, NA, an empty cell and an absent row; may be repeated
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Set by the commands that take gaps.
    #[arg(skip)]
    allows_gaps: bool,
    /// Set by those commands if the channels are time steps.
    #[arg(skip)]
    has_time_steps: bool,
    /// Whether ids that only the signal has are refused, or added as vertices without edges
    #[arg(long = "isolated", value_name = "ACTION", default_value = "refuse", action = clap::ArgAction::Set, value_parser = one_of(&[("refuse", false), ("add", true)]))]
    pub(in crate::commands) adds_isolated: bool,
}

impl InputOptions {
    pub(in crate::commands) fn allow_gaps(&mut self, has_time_steps: bool) {
        self.allows_gaps = true;
        self.has_time_steps = has_time_steps;
    }

    /// These options, for a signal whose channels are time steps if `has_time_steps` says so.
    pub(in crate::commands) fn in_time(&self, has_time_steps: bool) -> Self {
        Self { has_time_steps, ..self.clone() }
    }

    pub(in crate::commands) fn reader(&self) -> Reader {
        let mut reader = Reader::default();
        reader.weights = self.weights.unwrap_or_default();
        reader.graph_format = self.graph_format;
        reader.columns = self.columns.clone();
        reader.header = self.header;
        reader.delimiter = self.delimiter;
        reader.decimal = self.decimal;
        reader.encoding = self.encoding.clone();
        reader.id_column = self.id_column.clone();
        reader.signal_columns = self.signal_columns.clone();
        reader.signal_header = self.signal_header;
        reader.time_columns = self.time_column.clone();
        reader.time_format = self.time_format.clone();
        reader.coordinate_columns = self.coord_columns.clone();
        reader.vertices_in = self.vertices_in;
        reader.missing = self.missing.clone();
        reader.allows_gaps = self.allows_gaps;
        reader.has_time_steps = self.has_time_steps;
        reader
    }

    /// Runs `read`, and shows its notices if it succeeds: a failure is one message.
    pub(in crate::commands) fn read<T>(
        &self,
        read: impl FnOnce(&mut Reader) -> Result<T, fgt_formats::Error>,
    ) -> Result<T> {
        let mut reader = self.reader();
        let value = read(&mut reader)?;
        reader.take_notices().into_iter().for_each(warn);
        take_summary(&mut reader).into_iter().for_each(summary::note);
        Ok(value)
    }

    /// A file, or a built-in graph by name.
    pub(in crate::commands) fn graph(&self, path: &Path) -> Result<GraphFile> {
        match path.to_str().filter(|_| !path.is_file()) {
            Some("minnesota") => builtin::minnesota(),
            Some("toy") => builtin::toy(),
            _ => self.read(|reader| reader.read_graph(path)),
        }
    }

    /// Graphs named by their files, or by their paths where two would share a name.
    pub(in crate::commands) fn subjects(&self, paths: &[PathBuf]) -> Result<Vec<Subject>> {
        // The studies include Minnesota anyway.
        let paths = distinct(paths, Clone::clone)
            .into_iter()
            .filter(|path| path != Path::new("minnesota"))
            .collect::<Vec<_>>();
        let subject = |path: &PathBuf| {
            let shared =
                paths.iter().filter(|other| other.file_name() == path.file_name()).count() > 1;
            let name = path.file_name().filter(|_| !shared).unwrap_or(path.as_os_str());
            Ok(Subject { name: name.to_string_lossy().into_owned(), file: self.graph(path)? })
        };
        paths.iter().map(subject).collect()
    }

    /// The signal at `path`, which may add vertices to `graph`.
    pub(in crate::commands) fn signal(&self, path: &Path, graph: &mut GraphFile) -> Result<Signal> {
        Ok(self.signal_and_layout(path, graph)?.0)
    }

    pub(super) fn signal_and_layout(
        &self,
        path: &Path,
        graph: &mut GraphFile,
    ) -> Result<(Signal, InputLayout)> {
        self.read(|reader| read_signal_and_layout(reader, path, graph, self.adds_isolated))
    }

    /// The graph at `path`, named by its file.
    pub(in crate::commands) fn subject(&self, path: &Path) -> Result<Subject> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Subject { name, file: self.graph(path)? })
    }

    /// Gives `graph` the coordinates at `path`, if there is one.
    pub(in crate::commands) fn place(
        &self,
        graph: &mut GraphFile,
        path: Option<&Path>,
    ) -> Result<()> {
        if let Some(path) = path {
            graph.coordinates =
                Some(self.read(|reader| reader.read_coordinates(path, &graph.ids))?);
        }
        Ok(())
    }
}
