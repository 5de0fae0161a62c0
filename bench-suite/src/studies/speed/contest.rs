//! Times the implementations of some operations against each other.

use anyhow::Result;
use fgt_transform::basis::Kernel;
use fgt_transform::basis::internal::floor::Route;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::studies::Subject;
use crate::studies::timing::{self, Effort, Time, clock};
use crate::system::machine;
use crate::tables::rows::Speed;

/// Threads take milliseconds to wake and to spread over the cores, so a sample on all of them
/// follows this much of the same work.
const WAKING_SECONDS: f64 = 4e-3;
/// Beyond this many values a run takes long, and a few samples say enough.
const SLOW_VALUES: usize = 2_000_000;
/// The row of the kernel that users get.
const TUNED: &str = "tuned";
/// Where a transform and its inverse are timed together, the number of the transform's operation.
pub(super) const FORWARD: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Implementation {
    /// Each route is timed, and the fastest is reported.
    Floor(Route),
    /// On a chain down to the root, where the matrix is sparsest.
    SparseMatrix,
    /// On the paper's chain, whose unclustered top level makes most of the entries.
    SparseMatrixOfPaper,
    Kernel(Kernel),
    /// The same operation in the smooth basis.
    Smooth,
}

impl Implementation {
    /// The plain route is for one channel only, since rows of several are prefetched on any route.
    pub(super) fn floors(channels: usize) -> impl Iterator<Item = Self> {
        let plain = (channels == 1).then_some(Route::Plain);
        plain.into_iter().chain([Route::Prefetched, Route::Planned]).map(Self::Floor)
    }

    pub(super) fn kernels() -> impl Iterator<Item = Self> {
        Kernel::available().into_iter().map(Self::Kernel)
    }

    /// The fastest kernel, which is the one that users get.
    pub(super) fn tuned() -> Self {
        Self::Kernel(Kernel::available()[0])
    }

    fn name(self) -> String {
        match self {
            Self::Floor(_) => "floor".into(),
            Self::SparseMatrix => "sparse-matrix".into(),
            Self::SparseMatrixOfPaper => "sparse-matrix-paper-chain".into(),
            Self::Smooth => "smooth".into(),
            Self::Kernel(kernel) => machine::kernel_name(kernel),
        }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    operation: usize,
    implementation: Implementation,
    threads: usize,
}

pub(super) struct Contest {
    pub(super) channels: usize,
    pub(super) rows: Vec<Speed>,
    case: Speed,
    effort: Effort,
    one_thread: ThreadPool,
}

impl Contest {
    pub(super) fn new(subject: &Subject, channels: usize, effort: Effort) -> Result<Self> {
        let case = Speed {
            family: subject.name.clone(),
            vertices: subject.file.graph.vertex_count(),
            channels,
            kernel: machine::kernel(),
            ..Speed::default()
        };
        let one_thread = ThreadPoolBuilder::new().num_threads(1).build()?;
        Ok(Self { channels, rows: Vec::new(), case, effort, one_thread })
    }

    /// Times each of `entrants` on one thread, and those that users get on all, for each of `operations`. They
    /// are all sampled in turn, so that every ratio among them is from the same moments. `run` gets the
    /// operation's place in `operations`.
    pub(super) fn time(
        &mut self,
        operations: &[&str],
        entrants: &[Implementation],
        run: &mut (dyn FnMut(usize, Implementation) -> Result<()> + Send),
    ) -> Result<()> {
        let all_threads = rayon::current_num_threads();
        let mut entries = Vec::new();
        for operation in 0..operations.len() {
            let entry = |implementation, threads| Entry { operation, implementation, threads };
            entries.extend(entrants.iter().map(|&entrant| entry(entrant, 1)));
            let defaults = [Implementation::tuned(), Implementation::Smooth].into_iter();
            let threaded = defaults.filter(|default| all_threads > 1 && entrants.contains(default));
            entries.extend(threaded.map(|default| entry(default, all_threads)));
        }
        // The slow operations have a single entrant.
        let is_slow = entrants.len() == 1 || self.case.vertices * self.channels > SLOW_VALUES;
        let effort = if is_slow { Effort { least: 3, ..self.effort } } else { self.effort };
        let mut latest = vec![f64::INFINITY; entries.len()];
        let times = timing::in_turn(entries.len(), effort, |index, repeats| {
            let Entry { operation, implementation, threads } = entries[index];
            let mut work = || run(operation, implementation);
            latest[index] = if threads == 1 {
                self.one_thread.install(|| clock(repeats, work))?
            } else {
                let waking = timing::runs_in(WAKING_SECONDS, latest[index]) as usize;
                (0..waking).try_for_each(|_| work())?;
                clock(repeats, work)?
            };
            Ok(latest[index])
        })?;
        for (entry, time) in entries.into_iter().zip(times) {
            let operation = operations[entry.operation];
            // With one entrant there is no choice of kernel to report.
            if (entry.threads == 1 && entrants.len() > 1)
                || entry.implementation == Implementation::Smooth
            {
                self.record(operation, &entry.implementation.name(), entry.threads, time);
            }
            if entry.implementation == Implementation::tuned() {
                self.record(operation, TUNED, entry.threads, time);
            }
        }
        Ok(())
    }

    /// Of several times under one name, the least stays.
    fn record(&mut self, operation: &str, implementation: &str, threads: usize, time: Time) {
        let row = Speed {
            operation: operation.into(),
            implementation: implementation.into(),
            threads,
            seconds: time.median,
            low_quartile: time.low_quartile,
            high_quartile: time.high_quartile,
            samples: time.samples,
            ..self.case.clone()
        };
        let is_rival = |other: &&mut Speed| {
            other.operation == operation
                && other.implementation == implementation
                && other.threads == threads
        };
        match self.rows.iter_mut().find(is_rival) {
            Some(rival) if rival.seconds <= row.seconds => {}
            Some(rival) => *rival = row,
            None => self.rows.push(row),
        }
    }

    /// Notes the round-trip error of `operations` in `implementation`.
    pub(super) fn note_error(
        &mut self,
        operations: &[&str],
        implementation: Implementation,
        error: f64,
    ) {
        let name = implementation.name();
        let is_tuned = implementation == Implementation::tuned();
        for row in self.rows.iter_mut().filter(|row| operations.contains(&row.operation.as_str())) {
            if row.implementation == name || (is_tuned && row.implementation == TUNED) {
                row.round_trip_error = Some(error);
            }
        }
    }
}
