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

/// How one version of control groups names its files.
struct GroupFiles {
    /// The folder of the root group, under that of all hierarchies.
    root: &'static str,
    /// Beyond any of these a process is ended, or slowed to a crawl.
    limits: &'static [&'static str],
    /// In `memory.stat`, the labels of the memory that the system cannot take back: that of
    /// processes, and files in tmpfs.
    in_use: [&'static str; 2],
}

const VERSION_1: GroupFiles = GroupFiles {
    root: "/memory",
    limits: &["memory.limit_in_bytes"],
    in_use: ["total_rss ", "total_shmem "],
};
const VERSION_2: GroupFiles = GroupFiles {
    root: "",
    limits: &["memory.max", "memory.high"],
    in_use: ["anon ", "shmem "],
};

/// The least room that this process's control group, such as a Slurm job's, or one above it leaves.
///
/// `membership` is the text of `/proc/self/cgroup`. Each line has a number, a list of controllers
/// and a group. Version 2 lists no controllers.
fn room_in_control_groups(membership: &str, hierarchies: &str) -> Option<f64> {
    let mut rooms = Vec::new();
    for line in membership.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let files = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => continue,
        };
        // In a container, only the root's folder exists, and stands for the container's group.
        for group in Path::new(group).ancestors() {
            rooms.extend(room_in(
                &format!("{hierarchies}{}{}", files.root, group.display()),
                &files,
            ));
        }
    }
    rooms.into_iter().reduce(f64::min)
}

fn room_in(folder: &str, files: &GroupFiles) -> Option<f64> {
    let limit_in = |file: &&str| number_in(&format!("{folder}/{file}"), "");
    let limit = files.limits.iter().filter_map(limit_in).reduce(f64::min)?;
    let statistics = format!("{folder}/memory.stat");
    let uses = files.in_use.map(|label| number_in(&statistics, label));
    Some(limit - uses.into_iter().flatten().sum::<f64>())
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
    let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [
        room_under("Max address space", "VmSize:"),
        room_under("Max data size", "VmData:"),
        room_in_control_groups(&membership, "/sys/fs/cgroup"),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_of_either_version_counts() {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("memory/slurm/memory.limit_in_bytes", "5000\n"),
            ("memory/slurm/memory.stat", "rss 1\ntotal_rss 1000\n"),
            (
                "memory/slurm/job/memory.limit_in_bytes",
                "9223372036854771712\n",
            ),
            ("user/memory.max", "max\n"),
            ("user/job/memory.max", "3000\n"),
            ("user/job/memory.stat", "anon 500\n"),
            ("user/soft/memory.max", "max\n"),
            ("user/soft/memory.high", "2000\n"),
            ("user/soft/memory.stat", "anon 500\nfile 900\nshmem 300\n"),
        ] {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let room = |membership| room_in_control_groups(membership, root.path().to_str().unwrap());
        assert_eq!(
            room("5:cpu:/user/job\n4:blkio,memory:/slurm/job\n0::/"),
            Some(4000.0)
        );
        assert_eq!(room("0::/user/job"), Some(2500.0));
        assert_eq!(room("0::/user/soft"), Some(1200.0));
        assert_eq!(room("0::/user"), None);
    }
}
