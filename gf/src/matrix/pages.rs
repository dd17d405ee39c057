//! Huge pages for large buffers.

/// The bytes in a huge page.
pub(crate) const HUGE: usize = 2 << 20;

/// Asks for transparent huge pages, if `memory` is large. Call it before touching the memory:
/// at the speed of the kernels, faulting it in 4 KiB at a time costs as much as the arithmetic.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
#[allow(unsafe_code)]
pub(crate) fn advise_huge_pages<T>(memory: &mut [T]) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        let start = memory.as_mut_ptr().cast::<libc::c_void>();
        let skip = start.addr().wrapping_neg() % HUGE;
        let len = size_of_val(memory).saturating_sub(skip) / HUGE * HUGE;
        if len > 0 {
            // SAFETY: the range is inside `memory`, and this advice changes no contents.
            // If it is refused, the pages are merely small.
            unsafe { libc::madvise(start.byte_add(skip), len, libc::MADV_HUGEPAGE) };
        }
    }
}

/// An empty vector with room for `len` values, on huge pages if it is large.
pub(super) fn with_capacity<T>(len: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(len);
    advise_huge_pages(values.spare_capacity_mut());
    values
}
