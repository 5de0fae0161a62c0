//! Times several implementations of the same operations, and collects the rows of `speed.csv`.

use anyhow::Result;
use fgt_transform::basis::Kernel;
use fgt_transform::basis::internal::floor::Route;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::studies::NamedGraph;
use crate::studies::timing::{self, Effort, Time, clock};
use crate::system::machine;
use crate::tables::rows::Speed;

/// Threads take milliseconds to wake up and to spread over the cores. So before each sample, the
/// same work runs untimed for this long. One thread gets that too, or its caches would be colder.
const WAKING_SECONDS: f64 = 4e-3;
/// Beyond this many values a run takes long, and a few samples say enough.
const SLOW_VALUES: usize = 2_000_000;
/// The name in the table of the fastest kernel, which is the one that fgt uses by default.
const TUNED: &str = "tuned";
/// When a transform and its inverse are timed together, this is the index of the forward one.
pub(super) const FORWARD: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Implementation {
    /// Moving the data without any arithmetic. Each route (way of copying) is timed, and only the
    /// fastest is reported.
    Floor(Route),
    /// A product with the basis as a sparse matrix, on a chain that goes down to a single node.
    /// That makes the matrix sparsest.
    SparseMatrix,
    /// The same on the paper's chain. Its coarsest level has many nodes, whose vectors account for
    /// most of the matrix's entries.
    SparseMatrixOfPaper,
    /// The Haar transform, in the code for one instruction set.
    Kernel(Kernel),
    /// The same operation in the smooth basis.
    Smooth,
}

impl Implementation {
    /// The floors to time. The plain route is timed only for one channel, because rows of several
    /// channels are prefetched on every route.
    pub(super) fn floors(channels: usize) -> impl Iterator<Item = Self> {
        let plain = (channels == 1).then_some(Route::Plain);
        plain.into_iter().chain([Route::Prefetched]).map(Self::Floor)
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

/// Times operations on one graph, with one number of channels.
pub(super) struct Timer {
    pub(super) channels: usize,
    pub(super) rows: Vec<Speed>,
    case: Speed,
    effort: Effort,
    one_thread: ThreadPool,
    all_threads: ThreadPool,
}

impl Timer {
    pub(super) fn new(named_graph: &NamedGraph, channels: usize, effort: Effort) -> Result<Self> {
        let case = Speed {
            family: named_graph.name.clone(),
            vertices: named_graph.file.graph.vertex_count(),
            channels,
            kernel: machine::kernel(),
            ..Speed::default()
        };
        let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
        let (one_thread, all_threads) = (pool(1)?, pool(rayon::current_num_threads())?);
        Ok(Self { channels, rows: Vec::new(), case, effort, one_thread, all_threads })
    }

    /// Times each of `operations` in each of `implementations`, on one thread. The tuned kernel and
    /// the smooth basis are also timed on all threads.
    ///
    /// All samples are interleaved, so that ratios of the times are not affected by changes in the
    /// machine's speed. `run` gets the operation's index in `operations`.
    pub(super) fn time(
        &mut self,
        operations: &[&str],
        implementations: &[Implementation],
        run: &mut (dyn FnMut(usize, Implementation) -> Result<()> + Send),
    ) -> Result<()> {
        let all_threads = self.all_threads.current_num_threads();
        let mut entries = Vec::new();
        for operation in 0..operations.len() {
            let entry = |implementation, threads| Entry { operation, implementation, threads };
            entries.extend(implementations.iter().map(|&implementation| entry(implementation, 1)));
            let defaults = [Implementation::tuned(), Implementation::Smooth].into_iter();
            let threaded =
                defaults.filter(|default| all_threads > 1 && implementations.contains(default));
            entries.extend(threaded.map(|default| entry(default, all_threads)));
        }
        // The slow operations have a single implementation.
        let is_slow =
            implementations.len() == 1 || self.case.vertices * self.channels > SLOW_VALUES;
        let effort = if is_slow { Effort { least: 3, ..self.effort } } else { self.effort };
        let mut latest = vec![f64::INFINITY; entries.len()];
        let times = timing::interleaved(entries.len(), effort, |index, repeats| {
            let Entry { operation, implementation, threads } = entries[index];
            let mut work = || run(operation, implementation);
            let pool = if threads == 1 { &self.one_thread } else { &self.all_threads };
            let waking = timing::runs_in(WAKING_SECONDS, latest[index]) as usize;
            latest[index] = pool.install(|| {
                (0..waking).try_for_each(|_| work())?;
                clock(repeats, work)
            })?;
            Ok(latest[index])
        })?;
        for (entry, time) in entries.into_iter().zip(times) {
            let operation = operations[entry.operation];
            // With one implementation there is no choice of kernel to report.
            if (entry.threads == 1 && implementations.len() > 1)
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

    /// Adds a row. If there already is one for the same operation, implementation and threads, as
    /// for the routes of a floor, the faster one is kept.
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
        let is_same_case = |other: &&mut Speed| {
            other.operation == operation
                && other.implementation == implementation
                && other.threads == threads
        };
        match self.rows.iter_mut().find(is_same_case) {
            Some(earlier) if earlier.seconds <= row.seconds => {}
            Some(earlier) => *earlier = row,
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
