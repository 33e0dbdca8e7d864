//! The allocator of the commands: mimalloc for small blocks, and the kernel for large ones.
//!
//! A large block has a mapping of its own, so it grows without a copy, and goes back to the system
//! when it is freed. Left to mimalloc, each doubling of a table would strand the old one in huge
//! pages, which nearly doubles the peak of a run.

use super::memory::noting_refusal;
use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};

/// A refused request ends the run as a memory limit does, not by an abort.
pub struct Allocator;

// SAFETY: `is_mapped` depends on the layout alone, so a block always goes back to where it came
// from. A mapping is aligned to a page, zeroed, and at least as long as was asked.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        noting_refusal(match pages::is_mapped(layout.size(), layout.align()) {
            true => pages::map(layout.size()),
            // SAFETY: the caller's guarantees are those that mimalloc needs.
            false => unsafe { MiMalloc.alloc(layout) },
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        noting_refusal(match pages::is_mapped(layout.size(), layout.align()) {
            true => pages::map(layout.size()),
            // SAFETY: as in `alloc`.
            false => unsafe { MiMalloc.alloc_zeroed(layout) },
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller guarantees that the block is live and has this layout, and that the
        // new size is valid for its alignment. Two live blocks never overlap.
        unsafe {
            match [layout.size(), size].map(|size| pages::is_mapped(size, layout.align())) {
                [false, false] => noting_refusal(MiMalloc.realloc(block, layout, size)),
                [true, true] => noting_refusal(pages::remap(block, layout.size(), size)),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller guarantees that the block is live and has this layout.
        unsafe {
            match pages::is_mapped(layout.size(), layout.align()) {
                true => pages::unmap(block, layout.size()),
                false => MiMalloc.dealloc(block, layout),
            }
        }
    }
}

/// Runs `work` without huge pages, until it asks for a block that is large enough to need them.
///
/// mimalloc spreads the small blocks of each thread over many huge pages, and clearing those is
/// most of the time and the memory of a small grounding.
pub fn with_small_pages<T>(work: impl FnOnce() -> T) -> T {
    pages::suspend_huge();
    let result = work();
    pages::resume_huge();
    result
}

#[cfg(target_os = "linux")]
mod pages {
    use std::sync::atomic::{AtomicBool, Ordering};

    /// The kernel allows some 65,000 mappings, which at this size come to 16 GB or more.
    const LEAST_MAPPED: usize = 256 << 10;
    const PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;

    /// Whether it was this module that turned huge pages off.
    static IS_SUSPENDED: AtomicBool = AtomicBool::new(false);

    fn control(option: libc::c_int, value: libc::c_ulong) -> libc::c_int {
        let unused: libc::c_ulong = 0;
        // SAFETY: the two options in use take plain numbers, and touch no memory.
        unsafe { libc::prctl(option, value, unused, unused, unused) }
    }

    pub fn suspend_huge() {
        if control(libc::PR_GET_THP_DISABLE, 0) == 0 {
            let is_suspended = control(libc::PR_SET_THP_DISABLE, 1) == 0;
            IS_SUSPENDED.store(is_suspended, Ordering::Relaxed);
        }
    }

    pub fn resume_huge() {
        if IS_SUSPENDED.swap(false, Ordering::Relaxed) {
            control(libc::PR_SET_THP_DISABLE, 0);
        }
    }

    #[inline]
    pub fn is_mapped(size: usize, align: usize) -> bool {
        size >= LEAST_MAPPED && align <= PAGE
    }

    /// The kernel aligns a mapping to huge pages only if its length is a multiple of them.
    fn length(size: usize) -> usize {
        size.next_multiple_of(if size >= HUGE_PAGE { HUGE_PAGE } else { PAGE })
    }

    fn advised(block: *mut libc::c_void, size: usize) -> *mut u8 {
        if block == libc::MAP_FAILED {
            return std::ptr::null_mut();
        }
        if size > 2 * HUGE_PAGE {
            resume_huge();
        }
        if size >= HUGE_PAGE {
            // SAFETY: the range is one live mapping, and the advice changes none of its contents.
            unsafe { libc::madvise(block, length(size), libc::MADV_HUGEPAGE) };
        }
        block.cast()
    }

    pub fn map(size: usize) -> *mut u8 {
        let (access, kind) = (
            libc::PROT_READ | libc::PROT_WRITE,
            libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
        );
        // SAFETY: a new anonymous mapping, at a place that the kernel picks, overlaps nothing.
        advised(
            unsafe { libc::mmap(std::ptr::null_mut(), length(size), access, kind, -1, 0) },
            size,
        )
    }

    /// # Safety
    /// The block must be a live mapping of the old size.
    pub unsafe fn remap(block: *mut u8, old: usize, new: usize) -> *mut u8 {
        // SAFETY: by the caller's guarantee. A failure leaves the block as it was.
        advised(
            unsafe { libc::mremap(block.cast(), length(old), length(new), libc::MREMAP_MAYMOVE) },
            new,
        )
    }

    /// # Safety
    /// The block must be a live mapping of this size.
    pub unsafe fn unmap(block: *mut u8, size: usize) {
        // SAFETY: by the caller's guarantee.
        unsafe { libc::munmap(block.cast(), length(size)) };
    }
}

/// Other systems cannot move a mapping, so they map nothing.
#[cfg(not(target_os = "linux"))]
mod pages {
    pub fn suspend_huge() {}

    pub fn resume_huge() {}

    pub fn is_mapped(_size: usize, _align: usize) -> bool {
        false
    }

    pub fn map(_size: usize) -> *mut u8 {
        std::ptr::null_mut()
    }

    pub unsafe fn remap(_block: *mut u8, _old: usize, _new: usize) -> *mut u8 {
        std::ptr::null_mut()
    }

    pub unsafe fn unmap(_block: *mut u8, _size: usize) {}
}
