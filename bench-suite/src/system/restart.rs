//! Restarts the process with more environment variables.
//!
//! The C library and candle take some settings only from the environment, and read them as the
//! process starts.

/// Restarts the process if any of `variables` is not set yet, and sets those. If a restart is not
/// possible, the process carries on without them.
pub(crate) fn with_variables(variables: &[(&str, &str)]) {
    let missing: Vec<_> =
        variables.iter().copied().filter(|(name, _)| std::env::var_os(name).is_none()).collect();
    #[cfg(unix)]
    if let Some(program) = std::env::current_exe().ok().filter(|_| !missing.is_empty()) {
        use std::os::unix::process::CommandExt;
        let mut command = std::process::Command::new(program);
        let _ = command.args(std::env::args_os().skip(1)).envs(missing).exec();
    }
    #[cfg(not(unix))]
    drop(missing);
}

/// Under `ulimit -v`, restarts the process so that all threads share one heap.
///
/// Otherwise glibc reserves 64 MB of address space for each thread that allocates, at moments that
/// the memory estimates cannot foresee.
pub(crate) fn if_addresses_are_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        with_variables(&[("MALLOC_ARENA_MAX", "1")]);
    }
}
