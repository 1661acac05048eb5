//! How much memory this process can still get, and an allocator that ends politely when there is
//! none.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::io::Write;
use std::path::Path;

/// The first number after `label` in a file.
fn number_in(path: &str, label: &str) -> Option<f64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines()
        .find_map(|line| line.strip_prefix(label))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

/// The least room that this process's control group, such as a Slurm job's, or one above it leaves.
fn room_in_control_groups() -> Option<f64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let group = groups.lines().find_map(|line| line.strip_prefix("0::"))?;
    Path::new(group)
        .ancestors()
        .filter_map(room_in)
        .reduce(f64::min)
}

/// A group's limit, less the memory in use that the system cannot take back.
fn room_in(group: &Path) -> Option<f64> {
    let prefix = format!("/sys/fs/cgroup{}/memory", group.display());
    let limit = number_in(&format!("{prefix}.max"), "")?;
    Some(limit - number_in(&format!("{prefix}.stat"), "anon ")?)
}

/// The room under a limit that `ulimit` sets. `used` labels the kilobytes that count against it.
fn room_under(limit: &str, used: &str) -> Option<f64> {
    Some(number_in("/proc/self/limits", limit)? - 1024.0 * number_in("/proc/self/status", used)?)
}

/// In bytes. None outside Linux.
pub fn available() -> Option<f64> {
    let free = number_in("/proc/meminfo", "MemAvailable:")?;
    let swap = number_in("/proc/meminfo", "SwapFree:").unwrap_or(0.0);
    let machine = 1024.0 * (free + swap);
    let limits = [
        room_under("Max address space", "VmSize:"),
        room_under("Max data size", "VmData:"),
        room_in_control_groups(),
    ];
    Some(limits.into_iter().flatten().fold(machine, f64::min))
}

/// Says why this many more bytes do not fit, if they do not. The words follow a subject.
pub fn check_room(bytes: f64) -> Result<(), String> {
    // Asking the system is slow, and needless for so little.
    const HARMLESS_BYTES: f64 = 10e6;
    if bytes > HARMLESS_BYTES
        && let Some(free) = available()
        && bytes > free
    {
        return Err(format!(
            "needs about {} of memory, and only {} is free here",
            size(bytes),
            size(free)
        ));
    }
    Ok(())
}

/// `3.2 GB`.
pub fn size(bytes: f64) -> String {
    let (unit, name) = [(1e12, "TB"), (1e9, "GB")]
        .into_iter()
        .find(|(unit, _)| bytes >= *unit)
        .unwrap_or((1e6, "MB"));
    let decimals = usize::from(bytes < 10.0 * unit);
    format!("{:.decimals$} {name}", bytes / unit)
}

/// The system's allocator, except that running out of memory ends with a message and exit code 1,
/// not an abort. On Linux it also asks for huge pages. Install it with `#[global_allocator]`.
pub struct Allocator;

/// A large run reads all over its tables, and waits mostly for the addresses of small pages.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    // The advice must begin at the start of a page.
    let offset = block.addr() % 4096;
    // SAFETY: this advice changes no memory, and may be refused.
    unsafe {
        libc::madvise(
            block.wrapping_sub(offset).cast(),
            size + offset,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[inline]
fn or_exit(block: *mut u8, _size: usize) -> *mut u8 {
    if block.is_null() {
        let _ = std::io::stderr().write_all(
            b"error: out of memory. Whatever was saved or stored is whole. Shrink the experiment, \
              or use fewer jobs\n",
        );
        std::process::exit(1);
    }
    // A block of 4 MiB holds at least one whole huge page, wherever it begins.
    #[cfg(target_os = "linux")]
    if _size >= 4 << 20 {
        ask_for_huge_pages(block, _size);
    }
    block
}

// SAFETY: every call goes to the system's allocator unchanged, and exiting does not unwind.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
