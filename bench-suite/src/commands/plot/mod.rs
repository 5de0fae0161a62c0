mod colours;
mod framelet;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fgt_formats::{Decomposition, GraphFile, Ids, write_whole};
use fgt_options::Depth;
use fgt_plot::{Figure, Format};
use fgt_transform::{Recipe, Transform};
use serde_json::json;

use self::colours::ColourOptions;
use self::framelet::FrameletName;
use super::Output;
use super::options::{
    Destination, InputOptions, StyleOptions, Terminal, TransformOptions, settled,
};
use super::wrong_call;
use crate::figures::plot::{self, Layer};
use crate::figures::{export, spectrum};
use crate::studies::Subject;

/// Draw a signal, its bands or its spectrum, a framelet, or the clusters of a level
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt plot roads.csv traffic.csv --coords places.csv -o traffic.pdf\n  fgt plot roads.csv bands.npz --bands w0_1,w1_1 --shared-scale -o bands.svg\n  fgt plot roads.csv traffic.csv --spectrum -o spectrum.pdf\n  fgt plot minnesota --framelet w0_1:7 -o framelet.png\n  fgt plot minnesota --level 0 -o clusters.png"
)]
pub(super) struct Args {
    /// A graph file, minnesota or toy
    graph: PathBuf,
    /// A signal, or a decomposition, whose bands are drawn as their parts of the signal
    #[arg(value_name = "SIGNAL|FILE.npz", conflicts_with = "level")]
    values: Option<PathBuf>,
    /// A table of x and y, or of longitude and latitude [default: the graph file's own, or a computed layout]
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    /// The channels to draw, by name or by number from 1 [default: the first 12; for bands or a spectrum, the first]
    #[arg(long = "channel", value_name = "CHANNEL", value_delimiter = ',')]
    channels: Vec<String>,
    /// The panels of a decomposition to draw: bands, and `signal` for their sum [default: all]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', requires = "values", conflicts_with_all = ["spectrum", "framelet"])]
    bands: Vec<String>,
    /// Draw the coefficients in the chain's basis, and each level's share of the energy
    #[arg(long, requires = "values", conflicts_with_all = ["framelet", "colormap", "limits"])]
    spectrum: bool,
    /// Draw a framelet of the decomposition, or else of the options below. NODE counts from 0; in a band on the vertices it is an id
    #[arg(long, value_name = "BAND:NODE", conflicts_with = "level")]
    framelet: Vec<FrameletName>,
    /// Draw the clusters of this level, 0 being the coarsest; any chain option implies 0
    #[arg(long)]
    level: Option<usize>,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    colours: ColourOptions,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    transform: TransformOptions,
    #[command(flatten)]
    input: InputOptions,
}

impl Args {
    pub(super) fn run(self, seed: u64) -> Result<Output> {
        self.check_call();
        let path = self.destination.checked()?;
        let format = format_of(path)?;
        let style = self.style.get()?;
        let mut subject = self.input.subject(&self.graph)?;
        let stored = self
            .decomposition_path()
            .map(|path| self.read_decomposition(path, &mut subject.file))
            .transpose()?;
        let (panels, figure) = match &self.values {
            Some(path) if self.spectrum => {
                self.spectrum(path, stored.as_ref(), &mut subject.file, seed)?
            }
            _ => {
                let layers = self.layers(stored.as_ref(), &mut subject, seed)?;
                self.input.place(&mut subject.file, self.coords.as_deref())?;
                let names = layers.iter().map(|layer| layer.name.clone()).collect();
                (names, plot::figure(&subject.drawing()?, layers, &self.colours.get()))
            }
        };
        let bytes = export(&figure.draw(&style)?, format)?;
        let output =
            self.destination.write(|path| write_whole(path, |out| out.write_all(&bytes)))?;
        Ok(Output::new(json!({ "panels": panels, "output": output })))
    }

    fn decomposition_path(&self) -> Option<&Path> {
        self.values.as_deref().filter(|path| has_extension(path, "npz"))
    }

    /// An option that would change nothing is refused, so that nobody believes it did.
    fn check_call(&self) {
        let is_stored = self.decomposition_path().is_some();
        let plans_framelet = !self.framelet.is_empty() && !is_stored;
        let plans_basis = plans_framelet || (self.spectrum && !is_stored);
        if !self.bands.is_empty() && !is_stored {
            wrong_call("--bands needs a decomposition, as `fgt decompose` writes it");
        }
        if plans_framelet && self.values.is_some() {
            wrong_call("--framelet takes a decomposition or the graph alone, not a signal");
        }
        if self.transform.has_filters() && !plans_framelet {
            wrong_call("the filters' options serve only --framelet without a decomposition");
        }
        let is_chain_idle = self.transform.chain.is_given() && self.values.is_some();
        if !plans_basis && (is_chain_idle || self.transform.basis.kind.is_some()) {
            wrong_call(
                "a chain or basis cannot be used here: a decomposition has its own, and a signal needs one only for --spectrum",
            );
        }
    }

    fn read_decomposition(&self, path: &Path, file: &mut GraphFile) -> Result<Decomposition> {
        let stored = Decomposition::read(path)?;
        if self.input.adds_isolated {
            file.add_isolated(stored.ids())?;
        }
        let own = stored.ids().count();
        let given = file.ids.count();
        ensure!(
            own == given,
            "{}: the decomposition has {own} vertices, but the graph has {given}",
            path.display()
        );
        Ok(stored)
    }

    fn spectrum(
        &self,
        path: &Path,
        stored: Option<&Decomposition>,
        file: &mut GraphFile,
        seed: u64,
    ) -> Result<(Vec<String>, Figure)> {
        let Some(stored) = stored else {
            let signal = self.input.signal(path, file)?;
            let chain = self.transform.chain.get(self.transform.basis.kind, file, &self.input)?;
            let basis = settled(chain.basis(&file.graph, Depth::Paper, seed, &Terminal))?;
            return spectrum::figure(&*basis, &signal, &self.channels);
        };
        let (Recipe::Decimated { basis, .. } | Recipe::Undecimated { basis, .. }) =
            stored.transform().recipe()
        else {
            bail!(
                "{}: Chebyshev polynomials have no basis, and so no spectrum; give the signal instead",
                path.display()
            );
        };
        spectrum::figure(&**basis, &stored.reconstruct()?, &self.channels)
    }

    fn layers(
        &self,
        stored: Option<&Decomposition>,
        subject: &mut Subject,
        seed: u64,
    ) -> Result<Vec<Layer>> {
        let file = &mut subject.file;
        let framelets = |transform: &Transform, ids: &Ids| -> Result<Vec<Layer>> {
            self.framelet.iter().map(|name| name.layer(transform, ids)).collect()
        };
        match (stored, &self.values) {
            (Some(stored), _) => {
                let layers = match self.framelet.is_empty() {
                    true => plot::bands(stored, &self.channels, &self.bands),
                    false => framelets(stored.transform(), stored.ids()),
                };
                plot::reordered(layers?, stored.ids(), &file.ids)
            }
            (None, Some(path)) => plot::channels(&self.input.signal(path, file)?, &self.channels),
            _ if !self.framelet.is_empty() => {
                framelets(&self.transform.plan(file, &self.input, seed)?, &file.ids)
            }
            _ if self.level.is_some() || self.transform.chain.is_given() => {
                let options = self.transform.chain.get(None, file, &self.input)?;
                let chain = settled(options.chain(&file.graph, Depth::Paper, seed, &Terminal))?;
                plot::clusters(&chain, self.level.unwrap_or(0))
            }
            _ => Ok(vec![Layer::bare(&subject.name)]),
        }
    }
}

fn format_of(path: &Path) -> Result<Format> {
    let format = Format::ALL.iter().copied().find(|format| has_extension(path, format.extension()));
    format.with_context(|| {
        format!("{}: a figure's name must end in .svg, .pdf or .png", path.display())
    })
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
