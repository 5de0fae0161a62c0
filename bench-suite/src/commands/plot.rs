use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail, ensure};
use fgt_formats::{Decomposition, GraphFile, Ids, write_whole};
use fgt_frontend::{Depth, find_row};
use fgt_plot::{ColourMap, Figure, Format, Scale, View};
use fgt_transform::{Band, Domain, Recipe, Transform};
use serde_json::json;

use super::Output;
use super::options::{
    Destination, InputOptions, StyleOptions, Terminal, TransformOptions, exit_on_conflict,
    usage_error,
};
use crate::figures::plot::{Colouring, Layer};
use crate::figures::{draw, export, plot, spectrum};
use crate::studies::NamedGraph;
use crate::system::console::say;

/// Draw a signal, its bands or its spectrum, a framelet, or the clusters of a level
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fgt plot roads.csv traffic.csv --coords places.csv -o traffic.pdf\n  fgt plot roads.csv bands.npz --bands w0_1,w1_1 --shared-scale -o bands.svg\n  fgt plot roads.csv traffic.csv --spectrum -o spectrum.pdf\n  fgt plot minnesota --framelet w0_1:7 -o framelet.png\n  fgt plot minnesota --level 0,1 -o clusters.png\n  fgt plot scan.ply scan.ply:red --view x --view -x --label brightness -o scan.pdf"
)]
pub(super) struct Args {
    /// A graph file, or the name of a built-in graph: minnesota or toy
    graph: PathBuf,
    /// A signal, or a file from `fgt decompose`. For the latter, each panel shows the part of the
    /// signal that one band contributes
    #[arg(value_name = "SIGNAL|FILE.npz", conflicts_with = "level")]
    values: Option<PathBuf>,
    /// A table of the vertices' x and y, or x, y and z, or longitude and latitude [default: the graph file's
    /// coordinates, or else a computed layout]
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    /// The channels to draw, by name or by number, counting from 1 [default: the first 12 of a
    /// signal; only the first for bands or a spectrum]
    #[arg(long = "channel", value_name = "CHANNEL", value_delimiter = ',')]
    channels: Vec<String>,
    /// The bands of a decomposition to draw, such as v0,w0_1. The name `signal` stands for their
    /// sum [default: the signal and all bands]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', requires = "values", conflicts_with_all = ["spectrum", "framelet"])]
    bands: Vec<String>,
    /// Draw the coefficients in the chain's basis, and each level's share of the energy
    #[arg(long, requires = "values", conflicts_with_all = ["framelet", "colormap", "limits"])]
    spectrum: bool,
    /// Draw one framelet, such as w0_1:7; may be repeated. It is taken from the decomposition if
    /// one is given, and otherwise built from the filter and chain options. NODE is a cluster's
    /// number, counting from 0, or a vertex's id if the band has a value for each vertex
    #[arg(long, value_name = "BAND:NODE", conflicts_with = "level")]
    framelet: Vec<FrameletName>,
    /// Draw the clusters of these levels; 0 is the coarsest. If a chain option is given with
    /// nothing else to draw, level 0 is drawn
    #[arg(long, value_name = "L,…", value_delimiter = ',')]
    level: Vec<usize>,
    /// Where the viewer of a surface or a point cloud stands: x shows the side with the largest x.
    /// The angles are in degrees, as in matplotlib. If repeated, it gives a panel for each [default:
    /// the one along an axis that shows most]
    #[arg(
        long = "view",
        value_name = "x|-x|y|-y|z|-z|AZIMUTH,ELEVATION",
        allow_hyphen_values = true,
        conflicts_with = "spectrum"
    )]
    views: Vec<View>,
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
    pub(super) fn run(mut self, seed: u64) -> Result<Output> {
        self.refuse_unused_options();
        self.input = self.input.for_signal(!self.spectrum, false);
        let path = self.destination.checked()?;
        let format = format_of(path)?;
        let style = self.style.get()?;
        let mut named_graph = self.input.named_graph(&self.graph)?;
        let stored = self
            .decomposition_path()
            .map(|path| self.read_decomposition(path, &mut named_graph.file));
        let stored = stored.transpose()?;
        let mut views = Vec::new();
        let (panels, figure) = match &self.values {
            Some(path) if self.spectrum => {
                self.spectrum(path, stored.as_ref(), &mut named_graph.file, seed)?
            }
            _ => {
                let layers = self.layers(stored.as_ref(), &mut named_graph, seed)?;
                self.input.add_coordinates(&mut named_graph, self.coords.as_deref())?;
                let drawing = named_graph.drawing()?;
                views = drawing.views(&self.views).map_err(|cause| anyhow!("--view: {cause}"))?;
                if let ([], [Some(view)]) = (&self.views[..], &views[..]) {
                    say("view", format!("{view}, which shows most; --view chooses others"));
                }
                let names =
                    layers.iter().flat_map(|layer| vec![layer.name.clone(); views.len()]).collect();
                (names, plot::figure(&drawing, &views, layers, &self.colours.get()))
            }
        };
        let bytes = export(&draw("the figure", &figure, &style)?, format)?;
        let output =
            self.destination.write(|path| write_whole(path, |out| out.write_all(&bytes)))?;
        let mut result = json!({ "panels": panels, "output": output });
        if views.iter().any(Option::is_some) {
            result["views"] = views.iter().flatten().map(View::to_string).collect();
        }
        Ok(Output::new(result))
    }

    fn decomposition_path(&self) -> Option<&Path> {
        self.values.as_deref().filter(|path| has_extension(path, "npz"))
    }

    /// Refuses options that would have no effect, so that nobody believes that they had one.
    fn refuse_unused_options(&self) {
        let is_stored = self.decomposition_path().is_some();
        let plans_framelet = !self.framelet.is_empty() && !is_stored;
        let plans_basis = plans_framelet || (self.spectrum && !is_stored);
        if !self.bands.is_empty() && !is_stored {
            usage_error("--bands needs a decomposition, as `fgt decompose` writes it");
        }
        if plans_framelet && self.values.is_some() {
            usage_error("--framelet takes a decomposition or the graph alone, not a signal");
        }
        if self.transform.has_filters() && !plans_framelet {
            usage_error(
                "the filter options apply only to --framelet, and only if no decomposition is \
                 given",
            );
        }
        let has_chain_and_values = self.transform.chain.is_given() && self.values.is_some();
        if !plans_basis && (has_chain_and_values || self.transform.basis.kind.is_some()) {
            usage_error(
                "the chain and basis options would have no effect here: a decomposition has \
                 its own chain and basis, and otherwise a basis is needed only for --spectrum \
                 and --framelet",
            );
        }
    }

    fn read_decomposition(&self, path: &Path, file: &mut GraphFile) -> Result<Decomposition> {
        let stored = Decomposition::read(path)?;
        if self.input.adds_isolated {
            file.add_isolated(stored.ids())?;
        }
        let (own, given, path) = (stored.ids().count(), file.ids.count(), path.display());
        ensure!(
            own == given,
            "{path}: the decomposition has {own} vertices, but the graph has {given}"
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
            let basis = exit_on_conflict(chain.basis(&file.graph, Depth::Paper, seed, &Terminal))?;
            return spectrum::figure(&*basis, &signal, &self.channels);
        };
        let (Recipe::Decimated { basis, .. } | Recipe::Undecimated { basis, .. }) =
            stored.transform().recipe()
        else {
            bail!(
                "{}: this decomposition was computed with Chebyshev polynomials, so it has no \
                 basis and no spectrum; give the signal instead",
                path.display()
            );
        };
        spectrum::figure(&**basis, &stored.reconstruct()?, &self.channels)
    }

    /// The maps to draw, one for each panel.
    fn layers(
        &self,
        stored: Option<&Decomposition>,
        named_graph: &mut NamedGraph,
        seed: u64,
    ) -> Result<Vec<Layer>> {
        let file = &mut named_graph.file;
        let framelets = |transform: &Transform, ids: &Ids| -> Result<Vec<Layer>> {
            self.framelet.iter().map(|name| name.layer(transform, ids)).collect()
        };
        match (stored, &self.values) {
            (Some(stored), _) => {
                let layers = if self.framelet.is_empty() {
                    plot::bands(stored, &self.channels, &self.bands)?
                } else {
                    framelets(stored.transform(), stored.ids())?
                };
                plot::reordered(layers, stored.ids(), &file.ids)
            }
            (None, Some(path)) => plot::channels(&self.input.signal(path, file)?, &self.channels),
            _ if !self.framelet.is_empty() => {
                framelets(&self.transform.plan(file, &self.input, seed)?, &file.ids)
            }
            _ if !self.level.is_empty() || self.transform.chain.is_given() => {
                let options = self.transform.chain.get(None, file, &self.input)?;
                let chain =
                    exit_on_conflict(options.chain(&file.graph, Depth::Paper, seed, &Terminal))?;
                let levels = if self.level.is_empty() { &[0] } else { &self.level[..] };
                levels.iter().map(|&level| plot::clusters(&chain, level)).collect()
            }
            _ => Ok(vec![Layer::bare(&named_graph.name)]),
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

#[derive(clap::Args)]
#[command(next_help_heading = "Colours")]
struct ColourOptions {
    /// The colour map: viridis, magma, cividis, gray, coolwarm, RdBu, or another from
    /// docs/figures.md. Add _r to a name to reverse the map [default: viridis, or blue-red centred
    /// on zero for details and for signals of both signs]
    #[arg(long, alias = "colourmap", value_name = "NAME")]
    colormap: Option<ColourMap>,
    /// The values at the two ends of the colour bar [default: the range of the values, without
    /// outliers]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = limits)]
    limits: Option<Scale>,
    /// Use one colour scale and one colour bar for all panels
    #[arg(long)]
    shared_scale: bool,
}

impl ColourOptions {
    fn get(&self) -> Colouring {
        Colouring { colours: self.colormap, limits: self.limits, is_shared: self.shared_scale }
    }
}

fn limits(text: &str) -> Result<Scale, String> {
    let number = |text: &str| text.trim().parse().ok();
    let pair = text.split_once(',').and_then(|(low, high)| number(low).zip(number(high)));
    let (low, high) = pair.ok_or("must be two numbers, such as -1,2.5")?;
    Scale::between(low, high).map_err(|error| error.to_string())
}

#[derive(Clone)]
struct FrameletName {
    band: Band,
    node: String,
}

impl FromStr for FrameletName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (band, node) =
            text.split_once(':').ok_or("must be a band and a node, such as w1_1:7")?;
        Ok(Self { band: band.parse().map_err(|error| format!("{error}"))?, node: node.into() })
    }
}

impl FrameletName {
    /// Computes this framelet of `transform`, ready to be drawn. `ids` names the vertices.
    fn layer(&self, transform: &Transform, ids: &Ids) -> Result<Layer> {
        let Self { band, node } = self;
        let transform = transform.clone().in_domain(Domain::Vertex)?;
        let (_, index) =
            find_row(&transform, &band.to_string(), node, ids).context("--framelet")?;
        let is_on_vertices = transform.bands().any(|own| own == (*band, ids.count()));
        let place = if is_on_vertices {
            format!("vertex {}", ids.get(index))
        } else {
            format!("node {index}")
        };
        Ok(Layer::framelet(*band, node, &place, transform.framelet(*band, index)?))
    }
}
