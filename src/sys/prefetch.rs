//! Asking for memory before it is needed. It changes the speed alone.

use fearless_simd::Simd;

/// An `index` past the end does no harm.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T>(simd: S, items: &[T], index: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn fetch(token: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );
    if let Some(token) = simd.level().as_sse2() {
        fetch(token, items.as_ptr().wrapping_add(index).cast());
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(crate) fn prefetch<S: Simd, T>(_: S, _: &[T], _: usize) {}
