//! Long work runs on threads of our own, while the calling thread waits without the GIL.
//!
//! That thread looks for signals, and runs the user's functions when the work asks for one. If either
//! raises, it cancels the work and returns at once, so even a step that cannot stop delays nobody.
//! Only work on a lent array is waited for, since its owner may free it once the call is over.
//! Each call has a pool to itself for that reason, and pools from before a fork, whose threads are gone,
//! are never used. Nothing may use rayon's global pool.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fgt_options::FrontEnd;
use fgt_transform::chain::Cancellation;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Result;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
const MOST_IDLE_POOLS: usize = 4;
/// That of a main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

static POOLS: Mutex<Pools> = Mutex::new(Pools { threads: 0, process: 0, idle: Vec::new() });

struct Pools {
    /// 0 for rayon's default.
    threads: usize,
    process: u32,
    idle: Vec<Pool>,
}

struct Pool {
    threads: ThreadPool,
    size: usize,
    cancellation: Cancellation,
}

/// Locked only with the GIL, and so never during a fork.
fn pools(_py: Python<'_>) -> MutexGuard<'static, Pools> {
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.process != std::process::id() {
        pools.process = std::process::id();
        // Dropping them would take locks that the lost threads may hold.
        std::mem::forget(std::mem::take(&mut pools.idle));
    }
    pools
}

impl Pools {
    fn put_back(&mut self, pool: Pool) {
        self.idle.push(pool);
        self.idle.truncate(MOST_IDLE_POOLS);
    }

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

enum Message {
    Call(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Done,
}

/// The work's way back to the calling thread.
#[derive(Clone)]
pub(crate) struct Caller(Sender<Message>);

impl Caller {
    /// `None` if the call has been given up, as it is when `function` raises.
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

pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    run_with_caller(py, |_| work())
}

pub(crate) fn run_with_caller<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Caller) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (hand_in, outcome) = channel();
    supervise(
        py,
        Box::new(move |caller| drop(hand_in.send(catch_unwind(AssertUnwindSafe(|| work(caller)))))),
    )?;
    outcome.recv().expect("the work has ended").unwrap_or_else(|panic| resume_unwind(panic))
}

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

/// Runs `work`, which may borrow. A signal cancels it, but raises only once it has stopped. Work that
/// `is_quick` must use no thread pool, and runs on the calling thread.
pub(crate) fn run_lent<T: Send>(
    py: Python<'_>,
    is_quick: bool,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    if is_quick {
        return py.detach(work);
    }
    let pool = pools(py).take()?;
    let (hand_in, mut outcome) = channel();
    let mut signals = Ok(());
    let result = pool.threads.in_place_scope(|scope| {
        scope.spawn(move |_| drop(hand_in.send(work())));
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
    result.expect("work that has not panicked hands in its result")
}

impl FrontEnd for Caller {
    fn option(&self, name: &str) -> String {
        name.replace('-', "_")
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("{}={value:?}", self.option(name))
    }

    /// If warnings are errors, this raises on the calling thread, which cancels the work.
    fn warn(&self, message: String) {
        self.ask(move |py| {
            py.import("fgt_transform._arguments")?.call_method1("warn", (message,)).map(drop)
        });
    }
}
