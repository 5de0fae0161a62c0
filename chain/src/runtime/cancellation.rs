//! Long work looks now and then at a flag of the thread that it runs on.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::Error;

thread_local! {
    static OBEYED: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

/// A way to stop long work from another thread: it then ends with [`Error::Cancelled`].
///
/// Clustering, interpolation, denoising and Chebyshev transforms stop after their current step. A
/// call to METIS or to the dense eigensolver, one linear solve of an interpolation, a Haar transform
/// and the reading of a file run to their end. Clones share one flag.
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
    /// From now on, work on the calling thread obeys this flag, and no earlier one.
    pub fn govern_this_thread(&self) {
        OBEYED.set(Some(self.clone()));
    }

    /// Stops present and future work on the threads that it governs.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// What long work calls between its steps, as a [`Clusterer`](crate::Clusterer) of your own may.
    ///
    /// # Errors
    /// [`Error::Cancelled`], if the calling thread's work was.
    pub fn check() -> Result<(), Error> {
        let is_set =
            |obeyed: &Option<Self>| obeyed.as_ref().is_some_and(|flag| flag.0.load(Relaxed));
        if OBEYED.with_borrow(is_set) { Err(Error::Cancelled) } else { Ok(()) }
    }
}
