//! Runs vector code with the best instruction set that it is compiled for.
//!
//! `fearless_simd::dispatch` compiles its body for four x86 levels. That would be most of the build time, so these
//! macros compile only the levels that pay. Whatever the body calls must be `#[inline(always)]`.

/// Compiles `$fast` for AVX2, and `$portable` (by default the same code) for any other CPU.
macro_rules! dispatch {
    ($level:expr, $simd:pat => $fast:expr) => {
        $crate::sys::simd::dispatch!($level, $simd => $fast, else $fast)
    };
    ($level:expr, $simd:pat => $fast:expr, else $portable:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match $level.as_avx2() {
            Some(token) => $crate::sys::simd::vectorize!(token, $simd => $fast),
            None => $crate::sys::simd::portable!($simd => $portable),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!($level, $simd => $fast);
        result
    }};
}

/// As [`dispatch`], and for AVX-512 too: for loops that move or compare whole cache lines.
macro_rules! dispatch_wide {
    ($level:expr, $simd:pat => $fast:expr) => {
        $crate::sys::simd::dispatch_wide!($level, $simd => $fast, else $fast)
    };
    ($level:expr, $simd:pat => $fast:expr, else $portable:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match $level.as_avx512() {
            Some(token) => $crate::sys::simd::vectorize!(token, $simd => $fast),
            None => $crate::sys::simd::dispatch!($level, $simd => $fast, else $portable),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = $crate::sys::simd::dispatch!($level, $simd => $fast);
        result
    }};
}

/// Compiles the body once, for every CPU of the target.
macro_rules! portable {
    ($simd:pat => $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = {
            let token = fearless_simd::Level::baseline().as_sse2().expect("every x86-64 has SSE2");
            $crate::sys::simd::vectorize!(token, $simd => $body)
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(fearless_simd::Level::baseline(), $simd => $body);
        result
    }};
}

#[cfg(target_arch = "x86_64")]
macro_rules! vectorize {
    ($token:ident, $simd:pat => $body:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || $body,
        )
    }};
}

pub(crate) use dispatch;
pub(crate) use dispatch_wide;
pub(crate) use portable;
#[cfg(target_arch = "x86_64")]
pub(crate) use vectorize;

/// Every instruction set that this CPU has and that code is compiled for.
#[cfg(test)]
pub(crate) fn available_levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;

    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    return [Level::baseline(), best].into_iter().chain(best.as_avx2().map(Level::Avx2)).collect();
    #[cfg(not(target_arch = "x86_64"))]
    vec![Level::baseline(), best]
}
