//! Which graphs the study takes, and whether they fit.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use fgt_transform::chain::internal::memory;
use fgt_transform::chain::internal::set_up_bytes;
use fgt_transform::{BasisKind, Coarsening};

use super::bench::Setting;
use crate::backend::Backend;
use crate::studies::{NamedFamily, Subject, geometric_sizes};

const WHOLE_MATRIX: &str = "uniform:keep=all";
/// With its filters and scratch space.
const BASIS_BYTES_PER_VERTEX: f64 = 30.0;
const SMOOTH_BYTES_PER_VERTEX: f64 = 150.0;

pub(crate) struct Plan {
    /// Empty for the paper's sizes.
    pub(crate) vertices: Vec<usize>,
    /// Empty for the paper's family.
    pub(crate) families: Vec<NamedFamily>,
    pub(crate) graphs: Vec<Subject>,
    pub(crate) backends: Vec<Backend>,
    pub(crate) bases: Vec<BasisKind>,
    pub(crate) high_passes: Vec<usize>,
    pub(crate) channels: Vec<usize>,
    pub(crate) coarsening: Coarsening,
    pub(crate) quick: bool,
    pub(crate) seed: u64,
}

impl Plan {
    pub(super) fn settings(&self) -> impl Iterator<Item = Setting> {
        self.high_passes.iter().flat_map(|&high_passes| {
            self.channels.iter().map(move |&channels| Setting { high_passes, channels })
        })
    }

    /// The largest graph that gets the dense control. Whatever the cache, four of the paper's sizes up
    /// to this lie on one side of it.
    pub(super) fn control_limit(&self) -> usize {
        if self.quick { 1600 } else { 6000 }
    }

    /// The largest graph whose whole matrix is drawn unasked.
    fn quadratic_limit(&self) -> usize {
        if self.quick { 1600 } else { 4000 }
    }

    /// The same for cubic work; the full study's takes Minnesota in.
    pub(super) fn cubic_limit(&self) -> usize {
        if self.quick { 1000 } else { 2700 }
    }

    fn sizes(&self, basis: BasisKind) -> Vec<usize> {
        if !self.vertices.is_empty() {
            return self.vertices.clone();
        }
        match (basis.is_dense(), self.quick) {
            (true, true) => geometric_sizes(250, self.cubic_limit(), 4),
            (true, false) => geometric_sizes(500, 2500, 7),
            (false, true) => geometric_sizes(400, 8000, 10),
            (false, false) => geometric_sizes(500, 30_000, 16),
        }
    }

    /// The graph is gone before its transforms are timed, so the need is the larger of the two.
    fn ensure_fits(&self, family: &NamedFamily, vertices: usize) -> Result<()> {
        let levels = self.coarsening.resolve(vertices)?;
        let bytes_of = |&kind: &BasisKind| {
            if kind == BasisKind::Smooth { SMOOTH_BYTES_PER_VERTEX } else { BASIS_BYTES_PER_VERTEX }
        };
        let bases = self.bases.iter().map(bytes_of).sum::<f64>()
            * vertices as f64
            * self.backends.len() as f64;
        let timing = self.settings().map(|setting| setting.bytes(&levels)).fold(0.0, f64::max);
        let bytes = f64::max(set_up_bytes(&family.family, vertices), bases + timing);
        memory::ensure(bytes, || format!("the study at {vertices} vertices"))?;
        Ok(family.family.ensure_fits(vertices)?)
    }

    /// Each random graph with its bases, all checked for memory before any is drawn.
    pub(super) fn schedule(&self) -> Result<Vec<(NamedFamily, usize, Vec<BasisKind>)>> {
        let families = match &self.families[..] {
            [] => vec![
                ("uniform".parse()?, usize::MAX),
                (WHOLE_MATRIX.parse()?, self.quadratic_limit()),
            ],
            given => given
                .iter()
                .map(|family| (family.clone(), usize::MAX))
                .collect::<Vec<(NamedFamily, _)>>(),
        };
        let sizes: BTreeSet<usize> =
            self.bases.iter().flat_map(|&basis| self.sizes(basis)).collect();
        let mut schedule = Vec::new();
        for (family, limit) in families {
            // The largest first, so that a refusal gives the whole need.
            if let Some(&largest) = sizes.range(..=limit).next_back() {
                self.ensure_fits(&family, largest).with_context(|| family.name.clone())?;
            }
            for &size in sizes.range(..=limit) {
                let bases: Vec<_> = self
                    .bases
                    .iter()
                    .copied()
                    .filter(|&basis| self.sizes(basis).contains(&size))
                    .collect();
                self.coarsening.resolve(size)?;
                bases.iter().try_for_each(|basis| basis.ensure_fits(size, 1))?;
                schedule.push((family.clone(), size, bases));
            }
        }
        for subject in &self.graphs {
            self.bases
                .iter()
                .try_for_each(|basis| basis.ensure_fits(subject.file.graph.vertex_count(), 1))
                .with_context(|| subject.name.clone())?;
        }
        Ok(schedule)
    }
}
