//! Getting a large buffer's pages from the system in few steps. It changes the speed alone.
//!
//! Linux hands out fresh memory one small page at a time, on first touch. That is a quarter of the time of a whole
//! `rle compress` on screenshots; `docs/performance.md` has the measurement. This is the package's only `unsafe`.

/// Prepares a fresh buffer that is about to be filled.
#[cfg(target_os = "linux")]
pub(crate) fn prepare(buffer: &mut [u8]) {
    use rustix::mm::Advice;

    const HUGE_PAGE: usize = 2 << 20;
    /// Smaller buffers mostly reuse memory that the program has already.
    const MIN_LEN: usize = 256 << 10;

    if buffer.len() >= MIN_LEN {
        // Huge pages cover the aligned middle. The two ends get their small pages in one call each.
        let (head, body, tail) = split_aligned(buffer, HUGE_PAGE);
        advise(body, Advice::LinuxHugepage);
        advise(head, Advice::LinuxPopulateWrite);
        advise(tail, Advice::LinuxPopulateWrite);
    }

    /// Takes only the two kinds of advice above.
    #[allow(unsafe_code, reason = "madvise has no safe wrapper for memory from the allocator")]
    fn advise(bytes: &mut [u8], advice: Advice) {
        let (_, pages, _) = split_aligned(bytes, rustix::param::page_size());
        // SAFETY: `pages` are whole pages that we borrow exclusively. Both kinds of advice change how and when memory
        // backs them, and never what they hold. A system that refuses the advice is only slower.
        _ = unsafe { rustix::mm::madvise(pages.as_mut_ptr().cast(), pages.len(), advice) };
    }

    fn split_aligned(bytes: &mut [u8], alignment: usize) -> (&mut [u8], &mut [u8], &mut [u8]) {
        let (head, rest) = bytes.split_at_mut((bytes.as_ptr().addr().wrapping_neg() % alignment).min(bytes.len()));
        let (body, tail) = rest.split_at_mut(rest.len() - rest.len() % alignment);
        (head, body, tail)
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prepare(_: &mut [u8]) {}

#[cfg(test)]
mod tests {
    #[test]
    fn leaves_the_bytes_as_they_are() {
        for len in [0, 300_001, 5_000_003] {
            let expected: Vec<_> = (0..len).map(|at| (at % 251) as u8).collect();
            let mut buffer = expected.clone();
            super::prepare(&mut buffer);
            assert!(buffer == expected);
        }
    }
}
