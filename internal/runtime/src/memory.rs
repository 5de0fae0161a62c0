//! Refuses work that will not fit in memory. `fgt_chain::memory` says where the limit comes from.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sysinfo::System;

use super::control_groups;

/// Smaller allocations are not worth a check.
const ALWAYS_FITS: f64 = 1e6;
const LIMIT_VARIABLE: &str = "FGT_MEMORY_LIMIT_MB";
/// Asking the system opens several files, which would noticeably slow a transform. So after one
/// answer, requests are granted unchecked until they add up to this share of the free memory.
const TRUSTED_SHARE: f64 = 0.125;

/// The bytes that may still be granted without asking the system again.
static ALLOWANCE: AtomicU64 = AtomicU64::new(0);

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
///
/// # Errors
/// Returns an error if `bytes` exceeds the available memory.
pub fn ensure(bytes: f64, work: impl FnOnce() -> String) -> Result<(), OutOfMemory> {
    if bytes <= ALWAYS_FITS {
        return Ok(());
    }
    let available = match configured_limit() {
        Some(limit) => limit.min(address_space()),
        None if take_allowance(bytes) => return Ok(()),
        None => {
            let available = system_limit().unwrap_or(f64::INFINITY).min(address_space());
            ALLOWANCE.store((TRUSTED_SHARE * (available - bytes)) as u64, Relaxed);
            available
        }
    };
    if bytes <= available {
        Ok(())
    } else {
        Err(OutOfMemory { work: work(), needed: bytes, available })
    }
}

/// Subtracts `bytes` from [`ALLOWANCE`] if that much is left, and returns whether it was.
fn take_allowance(bytes: f64) -> bool {
    let take = |left: u64| (bytes <= left as f64).then(|| left.saturating_sub(bytes as u64));
    ALLOWANCE.fetch_update(Relaxed, Relaxed, take).is_ok()
}

fn configured_limit() -> Option<f64> {
    let megabytes: f64 = std::env::var(LIMIT_VARIABLE).ok()?.trim().parse().ok()?;
    (!megabytes.is_nan()).then_some(megabytes * 1e6)
}

/// The address space that is left. If it is unlimited, this is the most that one allocation can
/// have.
fn address_space() -> f64 {
    address_space_limit().unwrap_or(isize::MAX as f64)
}

/// The lesser of the system's available memory and what the control groups have left.
fn system_limit() -> Option<f64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    let limits = [available, control_groups::memory_left()];
    let lowest = limits.into_iter().flatten().min()?;
    Some(lowest as f64)
}

/// What is left of the limits on the address space and on data.
#[cfg(unix)]
fn address_space_limit() -> Option<f64> {
    use rustix::process::{Resource, getrlimit};
    let left = |(resource, field): (Resource, &str)| {
        let limit = getrlimit(resource).current? as f64;
        Some((limit - used(field).unwrap_or(0.0)).max(0.0))
    };
    let limits = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")];
    limits.into_iter().filter_map(left).reduce(f64::min)
}

/// The bytes that Linux lists under `field` for this process.
#[cfg(unix)]
fn used(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let (_, after_field) = status.split_once(field)?;
    let kibibytes: f64 = after_field.split_whitespace().next()?.parse().ok()?;
    Some(1024.0 * kibibytes)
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
