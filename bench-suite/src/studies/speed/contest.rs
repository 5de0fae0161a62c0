//! Times the implementations of one operation against each other.

use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::studies::Subject;
use crate::studies::timing::{self, Effort, Time, clock};
use crate::system::machine;
use crate::tables::rows::Speed;

const WAKING: Duration = Duration::from_millis(8);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Implementation {
    Floor,
    SparseMatrix,
    Portable,
    Tuned,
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
        Ok(Self {
            channels,
            rows: Vec::new(),
            case,
            effort,
            one_thread: ThreadPoolBuilder::new().num_threads(1).build()?,
        })
    }

    /// Times each of `entrants` on one thread, and then the tuned one on all. That one runs last,
    /// so its results are what the buffers hold afterwards.
    pub(super) fn time(
        &mut self,
        operation: &str,
        entrants: &[Implementation],
        mut run: impl FnMut(Implementation) -> Result<()> + Send,
    ) -> Result<()> {
        let all_threads =
            Some((Implementation::Tuned, rayon::current_num_threads())).filter(|entry| entry.1 > 1);
        let entries: Vec<_> =
            entrants.iter().map(|&entrant| (entrant, 1)).chain(all_threads).collect();
        // Where a run takes seconds, a few samples say enough.
        let slow = entrants.len() == 1 || self.case.vertices > 2_000_000;
        let effort = if slow { Effort { least: 3, ..self.effort } } else { self.effort };
        let times = timing::in_turn(entries.len(), effort, |entry, repeats| {
            let (implementation, threads) = entries[entry];
            let mut sample = || {
                // Threads take milliseconds to wake and to spread over the cores.
                let start = Instant::now();
                while threads > 1 && start.elapsed() < WAKING {
                    run(implementation)?;
                }
                clock(repeats, || run(implementation))
            };
            if threads == 1 { self.one_thread.install(sample) } else { sample() }
        })?;
        for (
            (implementation, threads),
            Time { median: seconds, low_quartile, high_quartile, samples },
        ) in entries.into_iter().zip(times)
        {
            let implementation = match implementation {
                Implementation::Floor => "floor",
                Implementation::SparseMatrix => "sparse-matrix",
                Implementation::Portable => "portable",
                Implementation::Tuned => "tuned",
            };
            let (operation, implementation) = (operation.into(), implementation.into());
            self.rows.push(Speed {
                operation,
                implementation,
                threads,
                seconds,
                low_quartile,
                high_quartile,
                samples,
                ..self.case.clone()
            });
        }
        Ok(())
    }

    /// Notes the round-trip error of the tuned `operations`.
    pub(super) fn note_error(&mut self, operations: &[&str], error: f64) {
        let rows = self.rows.iter_mut().filter(|row| {
            row.implementation == "tuned" && operations.contains(&row.operation.as_str())
        });
        rows.for_each(|row| row.round_trip_error = Some(error));
    }
}
