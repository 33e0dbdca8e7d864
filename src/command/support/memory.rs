//! How much memory and processor time the process uses, and how much memory it may use.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How long a thread that was refused memory waits for the supervisor to end the run.
const REFUSAL_WAIT: Duration = Duration::from_secs(3);

static REFUSED: AtomicBool = AtomicBool::new(false);

/// Passes on a block from the allocator, and gives the supervisor time to end the run if it is null.
#[inline]
pub fn noting_refusal(block: *mut u8) -> *mut u8 {
    #[cold]
    fn wait() {
        REFUSED.store(true, Ordering::Relaxed);
        std::thread::sleep(REFUSAL_WAIT);
    }
    if block.is_null() {
        wait();
    }
    block
}

/// Whether the system has refused a request for memory.
pub fn was_refused() -> bool {
    REFUSED.load(Ordering::Relaxed)
}

/// The memory that the process occupies now, or at its peak where the system tells only that.
pub fn resident_bytes() -> u64 {
    let pages = fs::read_to_string("/proc/self/statm")
        .ok()
        .and_then(|text| text.split(' ').nth(1)?.parse::<u64>().ok());
    pages.map_or_else(peak_bytes, |pages| pages * system::page_bytes())
}

pub use system::{address_space_bytes, cpu_time, peak_bytes};

/// The limit that applies when none is given: it leaves the machine and the container a quarter,
/// and leaves an address space room for a table to double.
pub fn default_limit() -> Option<u64> {
    let physical = [system::physical_bytes(), container_bytes()]
        .into_iter()
        .flatten();
    let address_space = address_space_bytes().map(|bytes| bytes / 2);
    physical
        .map(|bytes| bytes / 4 * 3)
        .chain(address_space)
        .min()
}

/// The tightest limit of the process's control group and its ancestors, in either version.
fn container_bytes() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit = |group: &Path| {
            let text = fs::read_to_string(Path::new(root).join(group).join(file)).ok()?;
            text.trim().parse().ok()
        };
        let group = Path::new(group.trim_start_matches('/'));
        group.ancestors().filter_map(limit).min()
    });
    limits.min()
}

#[cfg(unix)]
mod system {
    use std::time::Duration;

    fn setting(name: libc::c_int) -> Option<u64> {
        // SAFETY: `sysconf` takes any name, and touches no memory of ours.
        u64::try_from(unsafe { libc::sysconf(name) }).ok()
    }

    pub fn page_bytes() -> u64 {
        setting(libc::_SC_PAGESIZE).unwrap_or(4096)
    }

    pub fn physical_bytes() -> Option<u64> {
        Some(setting(libc::_SC_PHYS_PAGES)? * page_bytes())
    }

    pub fn address_space_bytes() -> Option<u64> {
        let (rlim_cur, rlim_max) = (libc::RLIM_INFINITY, libc::RLIM_INFINITY);
        let mut limit = libc::rlimit { rlim_cur, rlim_max };
        // SAFETY: the pointer is to a live `rlimit`, which a failure leaves as it is.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
    }

    fn usage() -> libc::rusage {
        // SAFETY: `rusage` holds only integers, so zeros are valid; the pointer is to a live one.
        unsafe {
            let mut usage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage
        }
    }

    /// The most memory that the process has occupied.
    pub fn peak_bytes() -> u64 {
        usage().ru_maxrss as u64
            * if cfg!(target_vendor = "apple") {
                1
            } else {
                1024
            }
    }

    /// The processor time of all the process's threads.
    pub fn cpu_time() -> Option<Duration> {
        let usage = usage();
        let span =
            |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
        Some(span(usage.ru_utime) + span(usage.ru_stime))
    }
}

/// Other systems are not measured: only a refused request acts as a memory limit there.
#[cfg(not(unix))]
mod system {
    pub fn page_bytes() -> u64 {
        4096
    }

    pub fn physical_bytes() -> Option<u64> {
        None
    }

    pub fn address_space_bytes() -> Option<u64> {
        None
    }

    pub fn peak_bytes() -> u64 {
        0
    }

    pub fn cpu_time() -> Option<std::time::Duration> {
        None
    }
}
