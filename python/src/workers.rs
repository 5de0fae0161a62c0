//! Runs long work on a thread pool, while the calling thread waits without the GIL.
//!
//! Python handles signals such as Ctrl-C only on its main thread, so the calling thread must stay
//! free to look for them. It also runs Python code whenever the work asks it to: the user's
//! clusterer, or a warning. If a signal handler or that code raises an exception, the calling
//! thread cancels the work.
//!
//! There are two kinds of work:
//!
//! - Work that owns its data ([`run`], [`run_with_caller`]) is abandoned when it is cancelled. The
//!   call returns at once, even if the work is in a step that cannot stop.
//! - Work that borrows an array ([`run_borrowed`]) is waited for, since the array's owner may free
//!   it once the call is over.
//!
//! Each call has a pool to itself, so that cancelling it affects no other call, and abandoned work
//! delays none. A pool from before a fork has lost its threads, and is never used. Rayon's global
//! pool could not be replaced after a fork, so the module forbids it as it loads.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fgt_frontend::FrontEnd;
use fgt_transform::chain::Cancellation;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Result;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
const MAX_IDLE_POOLS: usize = 4;
/// The stack size of a main thread, which is where the command does the same work.
const STACK_BYTES: usize = 8 << 20;

static POOLS: Mutex<Pools> = Mutex::new(Pools { threads: 0, process: 0, idle: Vec::new() });

/// The pools that no call is using, which are kept because starting threads is slow.
struct Pools {
    /// The number of threads that a pool should have, or 0 for rayon's default.
    threads: usize,
    /// The id of the process that made the idle pools. It changes in a forked child.
    process: u32,
    idle: Vec<Pool>,
}

struct Pool {
    threads: ThreadPool,
    /// The value of [`Pools::threads`] when this pool was made.
    size: usize,
    cancellation: Cancellation,
}

/// Locks the pools. This needs the GIL, so no other thread can hold the lock during a fork.
fn pools(_py: Python<'_>) -> MutexGuard<'static, Pools> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.process != std::process::id() {
        pools.process = std::process::id();
        // The parent's pools are leaked. Dropping them would take locks that their threads, which
        // this process lacks, may have held at the fork.
        std::mem::forget(std::mem::take(&mut pools.idle));
    }
    pools
}

impl Pools {
    fn put_back(&mut self, pool: Pool) {
        self.idle.push(pool);
        self.idle.truncate(MAX_IDLE_POOLS);
    }

    /// Takes an idle pool of the current size, or starts a new one.
    fn take(&mut self) -> PyResult<Pool> {
        self.idle.retain(|pool| pool.size == self.threads);
        if let Some(pool) = self.idle.pop() {
            return Ok(pool);
        }
        let cancellation = Cancellation::default();
        let shared = cancellation.clone();
        let threads = ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(STACK_BYTES)
            .start_handler(move |_| shared.govern_this_thread())
            .build()
            .map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Pool { threads, size: self.threads, cancellation })
    }
}

#[pyfunction]
pub(crate) fn set_threads(py: Python<'_>, threads: usize) {
    pools(py).threads = threads;
}

/// What the work sends to the calling thread.
enum Message {
    Call(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Done,
}

/// A handle by which the work can run Python code on the calling thread.
#[derive(Clone)]
pub(crate) struct Caller(Sender<Message>);

impl Caller {
    /// Runs `function` on the calling thread, and waits for its result. Returns `None` if the work
    /// has been abandoned, as it is when `function` raises an exception.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        function: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (reply, answer) = channel();
        let call = move |py: Python<'_>| function(py).map(|value| drop(reply.send(value)));
        self.0.send(Message::Call(Box::new(call))).ok()?;
        answer.recv().ok()
    }
}

/// Runs `work`, which owns its data, on a pool.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    run_with_caller(py, |_| work())
}

/// As [`run`], for work that may need to run Python code. A panic is passed on to this thread.
pub(crate) fn run_with_caller<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Caller) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, outcome) = channel();
    let job = move |caller| {
        let result = catch_unwind(AssertUnwindSafe(|| work(caller)));
        // Nobody is listening if the work was abandoned.
        drop(sender.send(result));
    };
    supervise(py, Box::new(job))?;
    outcome.recv().expect("the work has ended").unwrap_or_else(|panic| resume_unwind(panic))
}

/// Starts `work`, and serves its calls and checks for signals until it is done. After an exception
/// the pool is cancelled, and is not used again.
fn supervise(py: Python<'_>, work: Box<dyn FnOnce(Caller) + Send>) -> PyResult<()> {
    let pool = pools(py).take()?;
    let (sender, mut messages) = channel();
    pool.threads.spawn(move || {
        work(Caller(sender.clone()));
        drop(sender.send(Message::Done));
    });
    loop {
        let messages = &mut messages;
        let served = match py.detach(move || messages.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(Message::Call(call)) => call(py),
            Err(RecvTimeoutError::Timeout) => py.check_signals(),
            Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => break,
        };
        served.inspect_err(|_| pool.cancellation.cancel())?;
    }
    pools(py).put_back(pool);
    Ok(())
}

/// Runs `work`, which may borrow its data. A signal cancels it, but the exception is raised only
/// once the work has stopped. Work that `is_quick` runs on the calling thread alone.
pub(crate) fn run_borrowed<T: Send>(
    py: Python<'_>,
    is_quick: bool,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    if is_quick {
        return py.detach(work);
    }
    let pool = pools(py).take()?;
    let (sender, mut outcome) = channel();
    let mut signals = Ok(());
    let result = pool.threads.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work())));
        loop {
            let outcome = &mut outcome;
            match py.detach(move || outcome.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
                Err(RecvTimeoutError::Timeout) if signals.is_ok() => {
                    signals = py.check_signals().inspect_err(|_| pool.cancellation.cancel());
                }
                Err(RecvTimeoutError::Timeout) => {}
                ended => return ended.ok(),
            }
        }
    });
    signals?;
    pools(py).put_back(pool);
    result.expect("work that has not panicked sends its result")
}

impl FrontEnd for Caller {
    fn option(&self, name: &str) -> String {
        name.replace('-', "_")
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("{}={value:?}", self.option(name))
    }

    fn switch(&self, name: &str) -> String {
        format!("{}=True", self.option(name))
    }

    /// If warnings are errors, this raises on the calling thread, which cancels the work.
    fn warn(&self, message: String) {
        self.ask(move |py| {
            py.import("fgt_transform._arguments")?.call_method1("warn", (message,)).map(drop)
        });
    }
}
