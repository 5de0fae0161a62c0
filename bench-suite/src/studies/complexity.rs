//! The timing study of section 8.2.

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use fgt_transform::{Bank, BasisKind, Chain, Coarsening, Domain, Fourier, Transform};

use super::signals::{check_round_trip, noise, relative_error};
use super::timing::{self, Effort, Time, clock};
use super::{NamedFamily, Subject, fit, geometric_sizes};
use crate::backend::Backend;
use crate::system::{console, machine};
use crate::tables::rows::{Fit, Timing};
use crate::tables::{Tables, grouped};

const WHOLE_MATRIX: &str = "uniform:keep=all";

pub(crate) struct Plan {
    /// Empty for the paper's sizes.
    pub(crate) vertices: Vec<usize>,
    /// Empty for the paper's family.
    pub(crate) families: Vec<NamedFamily>,
    pub(crate) graphs: Vec<Subject>,
    pub(crate) backends: Vec<Backend>,
    pub(crate) bases: Vec<BasisKind>,
    pub(crate) coarsening: Coarsening,
    pub(crate) quick: bool,
    pub(crate) seed: u64,
}

impl Plan {
    /// The largest graph on which quadratic work is done unasked: the whole matrix and the control.
    fn quadratic_limit(&self) -> usize {
        if self.quick { 1600 } else { 4000 }
    }

    /// The same for cubic work; the full study's takes Minnesota in.
    fn cubic_limit(&self) -> usize {
        if self.quick { 1000 } else { 2700 }
    }

    fn sizes(&self, basis: BasisKind) -> Vec<usize> {
        match (self.vertices.is_empty(), basis.is_dense(), self.quick) {
            (false, ..) => self.vertices.clone(),
            (_, true, true) => geometric_sizes(250, self.cubic_limit(), 4),
            (_, true, false) => geometric_sizes(500, 2500, 7),
            (_, false, true) => geometric_sizes(500, 8000, 6),
            (_, false, false) => geometric_sizes(500, 30_000, 16),
        }
    }

    /// Each random graph with its bases, all checked for memory before any is drawn.
    fn schedule(&self) -> Result<Vec<(NamedFamily, usize, Vec<BasisKind>)>> {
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
        let sizes: std::collections::BTreeSet<usize> =
            self.bases.iter().flat_map(|&basis| self.sizes(basis)).collect();
        let mut schedule = Vec::new();
        for (family, limit) in families {
            for &size in sizes.range(..=limit) {
                let bases: Vec<_> = self
                    .bases
                    .iter()
                    .copied()
                    .filter(|&basis| self.sizes(basis).contains(&size))
                    .collect();
                family.family.ensure_fits(size).with_context(|| family.name.clone())?;
                self.coarsening.resolve(size)?;
                bases.iter().try_for_each(|basis| basis.ensure_fits(size))?;
                schedule.push((family.clone(), size, bases));
            }
        }
        for subject in &self.graphs {
            self.bases
                .iter()
                .try_for_each(|basis| basis.ensure_fits(subject.file.graph.vertex_count()))
                .with_context(|| subject.name.clone())?;
        }
        Ok(schedule)
    }

    pub(crate) fn run(&self) -> Result<Tables> {
        let (schedule, minnesota) = (self.schedule()?, Subject::minnesota()?);
        let (progress, mut timings) =
            (console::progress("complexity", schedule.len() + 1 + self.graphs.len()), Vec::new());
        let mut record = |name: &str, real_graph, measure: &dyn Fn() -> Result<Vec<Timing>>| {
            progress.set_message(name.to_owned());
            let (rows, peak_bytes) = machine::with_peak_memory(measure);
            timings.extend(rows.with_context(|| name.to_owned())?.into_iter().map(|row| Timing {
                peak_bytes,
                real_graph,
                ..row
            }));
            progress.inc(1);
            anyhow::Ok(())
        };
        for (family, size, bases) in &schedule {
            record(&format!("{}, N = {size}", family.name), false, &|| {
                self.measure(&family.generate(*size, self.seed)?, bases)
            })?;
        }
        let suits = |basis: &BasisKind| {
            !basis.is_dense() || minnesota.file.graph.vertex_count() <= self.cubic_limit()
        };
        record(&minnesota.name, true, &|| {
            self.measure(&minnesota, &self.bases.iter().copied().filter(suits).collect::<Vec<_>>())
        })?;
        for subject in &self.graphs {
            record(&subject.name, true, &|| self.measure(subject, &self.bases))?;
        }

        let groups = grouped(timings.iter().filter(|row| !row.real_graph), |row| {
            [&row.family, &row.clusterer, &row.basis, &row.operation]
        });
        let fits = groups.into_iter().filter_map(|(key, rows)| {
            let [family, clusterer, basis, operation] = key.map(String::clone);
            Some(Fit {
                family,
                clusterer,
                basis,
                operation,
                ..fit::power_law(rows.iter().map(|row| (row.vertices, row.seconds)))?
            })
        });
        let mut tables = Tables::default();
        tables.put(&fits.collect::<Vec<_>>())?;
        tables.put(&timings)?;
        tables.put(&machine::caches())?;
        Ok(tables)
    }

    fn measure(&self, subject: &Subject, bases: &[BasisKind]) -> Result<Vec<Timing>> {
        let (graph, mut rows) = (&subject.file.graph, Vec::new());
        let set_up = Effort { least: 1, most: 9, seconds: if self.quick { 0.05 } else { 1.5 } };
        for backend in &self.backends {
            let clusterer = backend.on(&subject.file.ids)?;
            let (chain, chain_time) = timing::building(set_up, || {
                Ok(Chain::build(graph, &*clusterer, &self.coarsening, self.seed)?)
            })?;
            for kind in bases {
                let (basis, basis_time) = timing::building(set_up, || Ok(kind.build(&chain)?))?;
                let transform = Transform::decimated(basis.clone(), &Bank::default())?
                    .in_domain(Domain::Spectral)?;
                let (times, round_trip_error) =
                    self.time_transforms(Fourier::new(&*basis), &transform)?;
                let case = Timing {
                    family: subject.name.clone(),
                    clusterer: backend.name.clone(),
                    basis: kind.to_string(),
                    vertices: graph.vertex_count(),
                    edges: graph.edge_count(),
                    levels: chain.finest() + 1,
                    round_trip_error,
                    ..Timing::default()
                };
                rows.extend(
                    [("chain", chain_time), ("basis", basis_time)].into_iter().chain(times).map(
                        |(operation, time)| {
                            let Time { median: seconds, low_quartile, high_quartile, samples } =
                                time;
                            Timing {
                                operation: operation.into(),
                                seconds,
                                low_quartile,
                                high_quartile,
                                samples,
                                ..case.clone()
                            }
                        },
                    ),
                );
            }
        }
        Ok(rows)
    }

    /// The times, and the round-trip error of the very calls that were timed.
    fn time_transforms(
        &self,
        fourier: Fourier<'_>,
        transform: &Transform,
    ) -> Result<(Vec<(&'static str, Time)>, f64)> {
        const OPERATIONS: [&str; 4] = ["dft", "adft", "decompose", "reconstruct"];
        let effort = Effort { least: 7, most: if self.quick { 9 } else { 61 }, seconds: 3.0 };
        let signal = noise(fourier.size(), self.seed);
        let [mut spectrum, mut inverted, mut rebuilt] = [(); 3].map(|()| vec![0.0; signal.len()]);
        let (mut coefficients, mut scratch) = (transform.zeros(1)?, transform.scratch(1));
        let mut run = |operation: usize| {
            match OPERATIONS[operation] {
                "dft" => fourier.dft_into(black_box(&signal), 1, &mut spectrum, &mut scratch)?,
                "adft" => {
                    fourier.adft_into(black_box(&spectrum), 1, &mut inverted, &mut scratch)?
                }
                "decompose" => {
                    transform.decompose_into(black_box(&signal), &mut coefficients, &mut scratch)?
                }
                _ => transform.reconstruct_into(
                    black_box(&coefficients),
                    &mut rebuilt,
                    &mut scratch,
                )?,
            }
            Ok(())
        };
        let times = timing::in_turn(OPERATIONS.len(), effort, |operation, repeats| {
            clock(repeats, || run(operation))
        })?;
        let mut times: Vec<_> = OPERATIONS.into_iter().zip(times).collect();
        if signal.len() <= self.quadratic_limit() {
            times.push(("dense-dft", time_dense(fourier, &signal, &spectrum, effort)?));
        }
        Ok((times, check_round_trip(&inverted, &signal)?.max(check_round_trip(&rebuilt, &signal)?)))
    }
}

/// The control: the same DFT as a product with the basis matrix.
fn time_dense(
    fourier: Fourier<'_>,
    signal: &[f64],
    spectrum: &[f64],
    effort: Effort,
) -> Result<Time> {
    let size = signal.len();
    let mut vectors = Vec::with_capacity(size * size);
    (0..size).try_for_each(|index| fourier.vector(index).map(|vector| vectors.extend(vector)))?;
    let (matrix, mut product) =
        (MatRef::from_row_major_slice(&vectors, size, size), vec![0.0; size]);
    let mut run = || {
        let column = MatRef::from_column_major_slice(black_box(signal), size, 1);
        matmul(
            MatMut::from_column_major_slice_mut(&mut product, size, 1),
            Accum::Replace,
            matrix,
            column,
            1.0,
            Par::Seq,
        );
        Ok(())
    };
    let times = timing::in_turn(1, effort, |_, repeats| clock(repeats, &mut run))?;
    ensure!(
        relative_error(&product, spectrum) < 1e-11,
        "the dense DFT disagrees with the fast one"
    );
    Ok(times[0])
}
