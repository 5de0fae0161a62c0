//! The speed study: compares the kernels with each other, with a sparse matrix and with the floor.
//!
//! A *kernel* is the Haar transform's code for one instruction set. An operation's *floor* is the
//! time to move its data through memory without any arithmetic, so it shows how much faster a
//! kernel could at best become.

mod bases;
mod fourier;
mod framelets;
mod smooth;
mod timer;

use anyhow::{Context, Result};
use fgt_formats::Signal;
use fgt_runtime::memory;

use self::bases::Bases;
use self::timer::Timer;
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
        let defaults: &[usize] = if self.quick {
            &[3000, 10_000]
        } else {
            &[3000, 30_000, MANY_CHANNELS_VERTICES, 1_000_000]
        };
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
            Some((named_graph, signal)) => self.measure_given(named_graph, signal.as_ref())?,
            None => self.measure_random()?,
        };
        let mut tables = Tables::default();
        tables.put(&rows)?;
        Ok(tables)
    }

    fn measure_given(
        &self,
        named_graph: &NamedGraph,
        signal: Option<&Signal>,
    ) -> Result<Vec<Speed>> {
        let channels = match signal {
            Some(signal) => vec![signal.channels()],
            None if self.channels.is_empty() => vec![1],
            None => self.channels.clone(),
        };
        self.measure(named_graph, &channels, signal.map(Signal::values))
    }

    fn measure_random(&self) -> Result<Vec<Speed>> {
        let sizes = self.sizes();
        let cases: Vec<_> = self
            .families
            .iter()
            .flat_map(|family| sizes.iter().map(move |size| (family, size)))
            .collect();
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
