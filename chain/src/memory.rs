//! Work that will not fit in memory is refused before it starts, with [`OutOfMemory`].
//!
//! The limit is the least of the system's available memory, the control group's, the address-space
//! limit and the environment variable `FGT_MEMORY_LIMIT_MB`.

use sysinfo::System;

/// Asking the system takes longer than allocations below this size do.
const ALWAYS_FITS: f64 = 1e6;
const LIMIT_VARIABLE: &str = "FGT_MEMORY_LIMIT_MB";

/// An estimate that exceeds the available memory.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{work} needs about {}, but only {} of memory is available", size(*.needed), size(*.available))]
pub struct OutOfMemory {
    work: String,
    needed: f64,
    available: f64,
}

/// Checks that `bytes` more can be allocated for the work that `work` describes.
///
/// Sizes are floats, so that absurd requests cannot overflow.
#[doc(hidden)]
pub fn ensure(bytes: f64, work: impl FnOnce() -> String) -> Result<(), OutOfMemory> {
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    let available = available();
    if bytes <= available {
        Ok(())
    } else {
        Err(OutOfMemory { work: work(), needed: bytes, available })
    }
}

fn available() -> f64 {
    let configured = std::env::var(LIMIT_VARIABLE).ok().and_then(|text| text.parse::<f64>().ok());
    let limits =
        [configured.map(|megabytes| megabytes * 1e6), system_limit(), address_space_limit()];
    limits.into_iter().flatten().fold(isize::MAX as f64, f64::min)
}

fn system_limit() -> Option<f64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    // A control group's page cache can be reclaimed, so only its resident memory counts as used.
    let group = system
        .cgroup_limits()
        .map_or(u64::MAX, |group| group.total_memory.saturating_sub(group.rss));
    Some(system.available_memory().min(group) as f64).filter(|&bytes| bytes > 0.0)
}

#[cfg(unix)]
fn address_space_limit() -> Option<f64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current.map(|bytes| bytes as f64)
}

#[cfg(not(unix))]
fn address_space_limit() -> Option<f64> {
    None
}

fn size(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", bytes / 1e6),
        ..1e12 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1} TB", bytes / 1e12),
    }
}
