//! Cooperative cancellation: long work regularly checks a flag that belongs to its thread.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fgt_runtime::threads;

use crate::Error;

/// A way to stop long work from another thread: it then ends with [`Error::Cancelled`].
///
/// Clustering, interpolation, denoising and Chebyshev transforms stop after their current step. A
/// call to METIS or to the dense eigensolver, one linear solve of an interpolation, a Haar
/// transform and the reading of a file run to their end. Clones share one flag.
///
/// ```
/// use fgt_chain::{Cancellation, Chain, Coarsening, Error, Graph, Matching};
///
/// let cancellation = Cancellation::default();
/// let shared = cancellation.clone();
/// let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| shared.govern_this_thread()).build()?;
/// let graph = Graph::from_edges(100, [])?;
/// let build = || Chain::build(&graph, &Matching::default(), &Coarsening::default(), 0);
///
/// assert!(pool.install(build).is_ok());
/// cancellation.cancel();
/// assert!(matches!(pool.install(build), Err(Error::Cancelled)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes work on the calling thread check this flag, in place of any earlier one.
    pub fn govern_this_thread(&self) {
        threads::obey(self.0.clone());
    }

    /// Stops present and future work on the threads that it governs.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Checks for cancellation. Long work calls this between its steps, and so may your own
    /// [`Clusterer`](crate::Clusterer).
    ///
    /// # Errors
    /// Returns [`Error::Cancelled`] if the flag that governs the calling thread has been set.
    pub fn check() -> Result<(), Error> {
        if threads::is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
