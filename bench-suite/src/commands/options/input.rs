//! How users' files are read.

use std::path::Path;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fgt_formats::{Decimal, GraphFile, GraphFormat, Ids, Reader, Signal, Weights};

use crate::builtin;
use crate::studies::Subject;
use crate::system::console::warn;

/// A parser for these names.
pub(in crate::commands) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text
            .parse()
            .ok()
            .filter(|letter| !"\"\n\r".contains(*letter))
            .ok_or("must be one character, tab or space"),
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(in crate::commands) struct InputOptions {
    /// Take the weights' absolute values, or set them all to 1
    #[arg(long, value_parser = one_of(&[("abs", Weights::Absolute), ("unit", Weights::Unit)]))]
    weights: Option<Weights>,
    /// The graph's text format, where its name and content leave that open
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&[
        ("mtx", GraphFormat::MatrixMarket), ("metis", GraphFormat::Metis), ("edges", GraphFormat::Edges), ("matrix", GraphFormat::Matrix),
    ]))]
    graph_format: Option<GraphFormat>,
    /// An edge list's columns, by heading or by number from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',')]
    columns: Vec<String>,
    /// Whether the graph's first row is a header
    #[arg(long, value_parser = one_of(&[("yes", true), ("no", false)]))]
    header: Option<bool>,
    /// What separates the graph's cells: a character, tab or space
    #[arg(long, value_parser = delimiter)]
    delimiter: Option<char>,
    /// The decimal mark
    #[arg(long, value_parser = one_of(&[("point", Decimal::Point), ("comma", Decimal::Comma)]))]
    decimal: Option<Decimal>,
    /// The code page of text that is not Unicode [default: windows-1252]
    #[arg(long)]
    encoding: Option<String>,
}

impl InputOptions {
    /// Runs `read`, and shows its notices if it succeeds: a failure is one message.
    pub(in crate::commands) fn read<T>(
        &self,
        read: impl FnOnce(&mut Reader) -> Result<T, fgt_formats::Error>,
    ) -> Result<T> {
        let mut reader = Reader::default();
        (reader.weights, reader.graph_format, reader.header) =
            (self.weights.unwrap_or_default(), self.graph_format, self.header);
        (reader.columns, reader.delimiter, reader.decimal, reader.encoding) =
            (self.columns.clone(), self.delimiter, self.decimal, self.encoding.clone());
        let value = read(&mut reader)?;
        reader.take_notices().into_iter().for_each(warn);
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
    pub(in crate::commands) fn subjects(
        &self,
        paths: &[std::path::PathBuf],
    ) -> Result<Vec<Subject>> {
        // The studies include Minnesota anyway.
        let paths = super::distinct(paths, Clone::clone)
            .into_iter()
            .filter(|path| path != Path::new("minnesota"))
            .collect::<Vec<_>>();
        let subject = |path: &std::path::PathBuf| {
            let shared =
                paths.iter().filter(|other| other.file_name() == path.file_name()).count() > 1;
            let name = path.file_name().filter(|_| !shared).unwrap_or(path.as_os_str());
            Ok(Subject { name: name.to_string_lossy().into_owned(), file: self.graph(path)? })
        };
        paths.iter().map(subject).collect()
    }

    pub(in crate::commands) fn signal(&self, path: &Path, ids: &Ids) -> Result<Signal> {
        self.read(|reader| reader.read_signal(path, ids))
    }

    /// The graph at `path`, with the coordinates in `coordinates` if that is given.
    pub(in crate::commands) fn placed(
        &self,
        path: &Path,
        coordinates: Option<&Path>,
    ) -> Result<Subject> {
        let mut file = self.graph(path)?;
        if let Some(path) = coordinates {
            let table = self.signal(path, &file.ids)?;
            ensure!(
                (2..=3).contains(&table.channels()),
                "{}: coordinates need the columns x and y, not {} columns",
                path.display(),
                table.channels()
            );
            file.coordinates = Some(
                table.values().chunks(table.channels()).map(|point| [point[0], point[1]]).collect(),
            );
        }
        Ok(Subject {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            file,
        })
    }
}
