//! The options that say how to read the user's graphs, signals and coordinates.

use std::path::{Path, PathBuf};

use anyhow::Result;
use fgt_formats::internal::{InputLayout, read_places, read_signal_and_layout, take_summary};
use fgt_formats::{Axis, Decimal, GraphFile, GraphFormat, Reader, Signal, Weights};
use fgt_frontend::names;
use fgt_transform::GraphFamily;

use super::{distinct, one_of};
use crate::builtin;
use crate::commands::output;
use crate::studies::NamedGraph;
use crate::system::console::warn;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct InputOptions {
    /// How to convert the edge weights: abs takes their absolute values, and unit sets them to 1;
    /// inverse and gaussian treat them as distances d, and use 1/d or exp(−d²/2s²), where s is the
    /// mean distance [default: use them as they are]
    #[arg(long, value_parser = one_of(names::WEIGHTS))]
    pub(crate) weights: Option<Weights>,
    /// The format of a graph in a text file: Matrix Market, METIS, an edge list or a dense matrix
    /// [default: detected from the file's name and content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(names::GRAPH_FORMATS))]
    graph_format: Option<GraphFormat>,
    /// The columns to read from an edge list, by heading or by number, counting from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',')]
    columns: Vec<String>,
    /// Whether the first row of the graph's file is a header [default: detected]
    #[arg(long, value_parser = one_of(names::ANSWERS))]
    header: Option<bool>,
    /// The separator between cells in the graph's file: one character, or the word tab or space
    /// [default: detected]
    #[arg(long, value_parser = names::delimiter)]
    delimiter: Option<char>,
    /// Whether numbers have a decimal point or a decimal comma [default: detected]
    #[arg(long, value_parser = one_of(names::DECIMALS))]
    decimal: Option<Decimal>,
    /// The encoding of text files that are not Unicode [default: windows-1252]
    #[arg(long)]
    encoding: Option<String>,
    /// The column that holds the vertex ids, by heading or number; or the word none, if the table's
    /// rows are in the order of the vertices [default: detected]
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The columns to read as the signal's channels, by heading or number [default: all that hold
    /// numbers]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    signal_columns: Vec<String>,
    /// Whether the first row of the signal's file, or of the points' file, is a header [default:
    /// detected]
    #[arg(long, value_parser = one_of(names::ANSWERS))]
    signal_header: Option<bool>,
    /// The columns that give the time of a row, by heading or number, with the largest unit first
    /// (such as year,month,day)
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    time_column: Vec<String>,
    /// The format of the times, as for strftime: for example, %d/%m/%Y if the day comes first, or
    /// %m/%d/%Y if the month does
    #[arg(long, value_name = "PATTERN")]
    time_format: Option<String>,
    /// The columns that hold the coordinates: x and y for a map, or any number of columns for knn
    /// [default: detected from the headings]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    coord_columns: Vec<String>,
    /// Whether the signal has a row or a column for each vertex [default: detected]
    #[arg(long, value_parser = one_of(names::AXES))]
    vertices_in: Option<Axis>,
    /// A value that stands for missing data, such as -9999; may be repeated. NaN, NA, empty cells
    /// and absent rows always count as missing
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// Whether the signal may have missing values. The commands that accept them set this.
    #[arg(skip)]
    allows_gaps: bool,
    /// Whether the signal's channels are time steps. The commands that have `--time` set this.
    #[arg(skip)]
    has_time_steps: bool,
    /// What to do with ids that are in the signal but not in the graph: refuse them, or add them as
    /// vertices without edges
    #[arg(long = "isolated", value_name = "ACTION", default_value = "refuse", action = clap::ArgAction::Set, value_parser = one_of(&[("refuse", false), ("add", true)]))]
    pub(crate) adds_isolated: bool,
}

impl InputOptions {
    /// A copy of these options that says whether a signal may have gaps, and has time steps.
    pub(crate) fn for_signal(&self, allows_gaps: bool, has_time_steps: bool) -> Self {
        Self { allows_gaps, has_time_steps, ..self.clone() }
    }

    pub(crate) fn reader(&self) -> Reader {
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

    /// Runs `read` with a reader that has these options. Its warnings are shown only if it
    /// succeeds, so that a failure gives a single message.
    pub(crate) fn read<T>(
        &self,
        read: impl FnOnce(&mut Reader) -> Result<T, fgt_formats::Error>,
    ) -> Result<T> {
        let mut reader = self.reader();
        let value = read(&mut reader)?;
        reader.take_notices().into_iter().for_each(warn);
        take_summary(&mut reader).into_iter().for_each(output::note_read);
        Ok(value)
    }

    /// Reads the graph at `path`. If there is no such file, `path` may name a built-in graph.
    pub(crate) fn graph(&self, path: &Path) -> Result<GraphFile> {
        match path.to_str().filter(|_| !path.is_file()) {
            Some("minnesota") => builtin::minnesota(),
            Some("toy") => builtin::toy(),
            _ => self.read(|reader| reader.read_graph(path)),
        }
    }

    /// Reads the graphs for a study. Each is named by its file name, or by its whole path if two
    /// file names are the same.
    pub(crate) fn named_graphs(&self, paths: &[PathBuf]) -> Result<Vec<NamedGraph>> {
        let paths = distinct(paths, Clone::clone);
        let named_graph =
            |path: &PathBuf| Ok(NamedGraph::new(&distinct_name(path, &paths), self.graph(path)?));
        paths.iter().map(named_graph).collect()
    }

    /// Reads the signal at `path`. With `--isolated add`, this may add vertices to `graph`.
    pub(crate) fn signal(&self, path: &Path, graph: &mut GraphFile) -> Result<Signal> {
        Ok(self.signal_and_layout(path, graph)?.0)
    }

    pub(super) fn signal_and_layout(
        &self,
        path: &Path,
        graph: &mut GraphFile,
    ) -> Result<(Signal, InputLayout)> {
        self.read(|reader| read_signal_and_layout(reader, path, graph, self.adds_isolated))
    }

    /// Reads the graph at `path`, and names it by its file name.
    pub(crate) fn named_graph(&self, path: &Path) -> Result<NamedGraph> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(NamedGraph::new(&name, self.graph(path)?))
    }

    /// Reads the coordinates at `path` into `graph`, if a path is given.
    pub(crate) fn add_coordinates(
        &self,
        graph: &mut NamedGraph,
        path: Option<&Path>,
    ) -> Result<()> {
        if let Some(path) = path {
            graph.places = Some(self.read(|reader| read_places(reader, path, &graph.file.ids))?);
        }
        Ok(())
    }
}

/// The shortest end of `path` that no other of `paths` has, and that no built-in graph of a study
/// has as its name.
fn distinct_name(path: &Path, paths: &[PathBuf]) -> String {
    let parts: Vec<_> = path.components().collect();
    let mut ends = (0..parts.len()).rev().map(|first| PathBuf::from_iter(&parts[first..]));
    let is_own = |end: &PathBuf| paths.iter().all(|other| other == path || !other.ends_with(end));
    let name = ends.find(is_own).unwrap_or(path.into()).to_string_lossy().into_owned();
    let is_taken = name.parse::<GraphFamily>().is_ok() || (name == "minnesota" && parts.len() > 1);
    if is_taken { format!("{name} (file)") } else { name }
}
