//! What a study records of the machine. Caches and peak memory are known on Linux only.

use std::env::consts::{ARCH, OS};
use std::fs;

use fgt_transform::basis::Kernel;
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

/// The instruction set that the transforms use here.
pub(crate) fn kernel() -> String {
    kernel_name(Kernel::available()[0])
}

pub(crate) fn kernel_name(kernel: Kernel) -> String {
    format!("{kernel:?}").to_lowercase()
}

/// One line with the processor, memory, operating system and kernel.
pub(crate) fn describe() -> String {
    let wanted = RefreshKind::nothing()
        .with_cpu(CpuRefreshKind::nothing())
        .with_memory(MemoryRefreshKind::everything());
    let hardware = System::new_with_specifics(wanted).ok().and_then(|system| {
        let (brand, cores) = (system.cpus().first()?.brand().trim(), system.cpus().len());
        Some(format!("{brand}, {cores} cores, {:.0} GB, ", system.total_memory() as f64 / 1e9))
    });
    format!("{}{OS} {ARCH}, {} kernel", hardware.unwrap_or_default(), kernel())
}

/// The level and the size in bytes of each data cache of the first core.
pub(crate) fn caches() -> Vec<(u32, u64)> {
    let cache = |index: usize| {
        let folder = format!("/sys/devices/system/cpu/cpu0/cache/index{index}");
        let read = |name| fs::read_to_string(format!("{folder}/{name}")).ok();
        let kilobytes: u64 = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
        let level = read("level")?.trim().parse().ok()?;
        (read("type")?.trim() != "Instruction").then_some((level, 1024 * kilobytes))
    };
    (0..8).filter_map(cache).collect()
}

/// Runs `work`, and also returns the process's peak resident memory during it, in bytes.
pub(crate) fn with_peak_memory<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    // Writing 5 resets this process's own high-water mark.
    let reset = fs::write("/proc/self/clear_refs", "5").ok();
    let result = work();
    let peak = |()| {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        Some(1024 * status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()?)
    };
    (result, reset.and_then(peak))
}
