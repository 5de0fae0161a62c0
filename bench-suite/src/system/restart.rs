//! Settings that the C library and candle take from the environment alone, as the process starts.

/// Starts the process again with those of `variables` that are not set yet. Where it cannot, it goes
/// on as it is.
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

/// glibc reserves 64 MB of addresses for each thread that allocates, at a moment that no estimate can
/// foresee. Under `ulimit -v`, the threads share one heap instead.
pub(crate) fn if_addresses_are_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        with_variables(&[("MALLOC_ARENA_MAX", "1")]);
    }
}
