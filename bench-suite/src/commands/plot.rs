use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fgt_formats::{Decomposition, write_whole};
use fgt_plot::Format;
use serde_json::json;

use super::Output;
use super::options::{ChainOptions, Destination, InputOptions, StyleOptions};
use crate::figures::export;
use crate::figures::plot::{self, Layer};
use crate::studies::Subject;

/// Draw a graph with a signal, the clusters of a level, or all bands of a decomposition
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt plot roads.csv traffic.csv --coords places.csv -o traffic.pdf\n  fgt plot minnesota --level 0 -o clusters.png\n  fgt plot roads.csv bands.npz -o bands.svg"
)]
pub(super) struct Args {
    /// A graph file, minnesota or toy
    graph: PathBuf,
    /// A signal, or a decomposition, whose bands are drawn as their parts of the signal
    #[arg(value_name = "SIGNAL|FILE.npz", conflicts_with_all = ["level", "chain", "clusterer", "sizes", "ratio", "levels"])]
    values: Option<PathBuf>,
    /// A table of x and y, or of longitude and latitude [default: the graph file's own, or a computed layout]
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    /// The channels to draw, by name or by number from 1 [default: the first 12; of a decomposition, the first]
    #[arg(long = "channel", value_name = "CHANNEL", value_delimiter = ',')]
    channels: Vec<String>,
    /// Draw the clusters of this level, 0 being the coarsest; any chain option implies 0
    #[arg(long)]
    level: Option<usize>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    chain: ChainOptions,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        let path = self.destination.checked()?;
        let format = Format::ALL.iter().find(|format| has_extension(path, format.extension()));
        let &format = format.with_context(|| {
            format!("{}: a figure's name must end in .svg, .pdf or .png", path.display())
        })?;
        let mut subject = self.input.subject(&self.graph)?;
        let layers = self.layers(&mut subject, seed)?;
        self.input.place(&mut subject.file, self.coords.as_deref())?;
        let panels: Vec<String> = layers.iter().map(|layer| layer.title.clone()).collect();
        let picture = plot::figure(&subject.drawing()?, layers).draw(&self.style.get())?;
        let bytes = export(&picture, format)?;
        let output =
            self.destination.write(|path| write_whole(path, |out| out.write_all(&bytes)))?;
        Ok(Output::new(json!({ "panels": panels, "output": output })))
    }

    fn layers(&self, subject: &mut Subject, seed: u64) -> Result<Vec<Layer>> {
        let file = &mut subject.file;
        match &self.values {
            Some(path) if has_extension(path, "npz") => {
                let stored = Decomposition::read(path)?;
                if self.input.adds_isolated {
                    file.add_isolated(stored.ids())?;
                }
                let (own, given) = (stored.ids().count(), file.ids.count());
                ensure!(
                    own == given,
                    "{}: the decomposition has {own} vertices, but the graph has {given}",
                    path.display()
                );
                plot::bands(&stored, &file.ids, &self.channels)
            }
            Some(path) => plot::channels(&self.input.signal(path, file)?, &self.channels),
            None if self.level.is_some() || self.chain.is_given() => plot::clusters(
                &self.chain.source(file, &self.input, false)?.single(seed)?,
                self.level.unwrap_or(0),
            ),
            None => Ok(vec![Layer::bare(&subject.name)]),
        }
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
