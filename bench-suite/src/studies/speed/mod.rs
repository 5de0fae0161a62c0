//! The speed study: compares the kernels with each other, with a sparse matrix and with the floor.
//!
//! A *kernel* is the Haar transform's code for one instruction set. An operation's *floor* is the
//! time to move its data through memory without any arithmetic, so it shows how much faster a
//! kernel could at best become.

mod fourier;
mod framelets;
mod smooth;
mod timer;

use std::sync::Arc;

use anyhow::{Context, Result};
use fgt_formats::Signal;
use fgt_runtime::memory;
use fgt_transform::basis::Kernel;
use fgt_transform::{Chain, Coarsening, Graph, Haar, Matching, Smooth};

use self::timer::{Implementation, Timer};
use super::timing::Effort;
use super::{NamedFamily, NamedGraph, signals};
use crate::system::console;
use crate::tables::Tables;
use crate::tables::rows::Speed;

/// The size at which many channels are timed.
const MANY_CHANNELS_VERTICES: usize = 100_000;
const MANY_CHANNELS: usize = 64;
/// The memory of a geometric graph with its chain, plans and buffers, measured and rounded up.
const BYTES_PER_VERTEX: f64 = 800.0;
/// The memory of all buffers used in timing, for each value of the signal.
const BYTES_PER_VALUE: f64 = 150.0;

pub(crate) struct Plan {
    /// The numbers of vertices. If it is empty, the default sizes are used.
    pub(crate) vertices: Vec<usize>,
    pub(crate) channels: Vec<usize>,
    pub(crate) families: Vec<NamedFamily>,
    /// The user's graph and perhaps a signal on it, which are timed instead of the families.
    pub(crate) graph: Option<(NamedGraph, Option<Signal>)>,
    pub(crate) quick: bool,
    pub(crate) seed: u64,
}

impl Plan {
    /// Each size with its numbers of channels.
    fn sizes(&self) -> Vec<(usize, Vec<usize>)> {
        let full = [3000, 30_000, MANY_CHANNELS_VERTICES, 1_000_000];
        let defaults: &[usize] = if self.quick { &[3000, 10_000] } else { &full };
        let fits = |&size: &usize| {
            let check = memory::ensure(BYTES_PER_VERTEX * size as f64, || {
                // The memory error's message continues this sentence.
                format!("N = {size} is left out: it")
            });
            check.inspect_err(|error| console::warn(error)).is_ok()
        };
        let sizes = if self.vertices.is_empty() {
            defaults.iter().copied().filter(fits).collect()
        } else {
            self.vertices.clone()
        };
        let channels = |size: usize| match &self.channels[..] {
            [] if size == MANY_CHANNELS_VERTICES || (self.quick && size == 3000) => {
                vec![1, MANY_CHANNELS]
            }
            [] => vec![1],
            given => given.to_vec(),
        };
        sizes.into_iter().map(|size| (size, channels(size))).collect()
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        let rows = match &self.graph {
            Some((graph, Some(own))) => {
                self.measure(graph, &[own.channels()], Some(own.values()))?
            }
            Some((graph, None)) if self.channels.is_empty() => self.measure(graph, &[1], None)?,
            Some((graph, None)) => self.measure(graph, &self.channels, None)?,
            None => self.measure_random()?,
        };
        let mut tables = Tables::default();
        tables.put(&rows)?;
        Ok(tables)
    }

    fn measure_random(&self) -> Result<Vec<Speed>> {
        let sizes = self.sizes();
        let of_family = |family| sizes.iter().map(move |size| (family, size));
        let cases: Vec<(&NamedFamily, _)> = self.families.iter().flat_map(of_family).collect();
        cases.iter().try_for_each(|(family, (size, _))| family.family.ensure_fits(*size))?;
        let progress = console::progress("speed", cases.len());
        let mut rows = Vec::new();
        for (family, (size, channels)) in progress.wrap_iter(cases.into_iter()) {
            let name = format!("{}, N = {size}", family.name);
            progress.set_message(name.clone());
            let named_graph = family.generate(*size, self.seed)?;
            rows.extend(self.measure(&named_graph, channels, None).context(name)?);
        }
        Ok(rows)
    }

    fn measure(
        &self,
        named_graph: &NamedGraph,
        channels: &[usize],
        given: Option<&[f64]>,
    ) -> Result<Vec<Speed>> {
        let effort = if self.quick {
            Effort { least: 3, most: 9, seconds: 0.1 }
        } else {
            Effort { least: 7, most: 41, seconds: 0.25 }
        };
        let bases = Bases::new(&named_graph.file.graph, self.seed)?;
        let mut rows = Vec::new();
        for &channels in channels {
            let values = named_graph.file.graph.vertex_count() as f64 * channels as f64;
            memory::ensure(BYTES_PER_VALUE * values, || format!("timing {channels} channels"))?;
            let signal =
                given.map_or_else(|| signals::noise(values as usize, self.seed), <[f64]>::to_vec);
            let mut timer = Timer::new(named_graph, channels, effort)?;
            fourier::time(&bases, &mut timer, &signal)?;
            framelets::time(&bases, &mut timer, &signal)?;
            smooth::time(&bases, &mut timer, &signal)?;
            rows.extend(timer.rows);
        }
        Ok(rows)
    }
}

/// Larger graphs skip the smooth basis, which would double the study's memory.
const MAX_SMOOTH_VERTICES: usize = 1_000_000;

struct Bases<'a> {
    graph: &'a Graph,
    seed: u64,
    /// The same Haar basis once for each kernel, fastest first.
    kernels: Vec<(Implementation, Arc<Haar>)>,
    /// The smooth basis on the same chain.
    smooth: Option<Arc<Smooth>>,
}

impl<'a> Bases<'a> {
    fn new(graph: &'a Graph, seed: u64) -> Result<Self> {
        let mut bases = Self { graph, seed, kernels: Vec::new(), smooth: None };
        let chain = bases.chain(&Coarsening::default())?;
        if graph.vertex_count() <= MAX_SMOOTH_VERTICES {
            bases.smooth = Some(Arc::new(Smooth::new(&chain)?));
        }
        let haar = Haar::new(&chain);
        for kernel in Kernel::available() {
            let forced = Arc::new(haar.clone().with_kernel(kernel)?);
            bases.kernels.push((Implementation::Kernel(kernel), forced));
        }
        Ok(bases)
    }

    fn chain(&self, coarsening: &Coarsening) -> Result<Chain> {
        Ok(Chain::build(self.graph, &Matching::default(), coarsening, self.seed)?)
    }

    /// The index of `implementation` in `kernels`. Anything that is not a kernel, such as a floor,
    /// gets the index of the fastest.
    fn place(&self, implementation: Implementation) -> usize {
        self.kernels.iter().position(|(kernel, _)| *kernel == implementation).unwrap_or(0)
    }

    fn haar(&self, implementation: Implementation) -> &Haar {
        &self.kernels[self.place(implementation)].1
    }
}
