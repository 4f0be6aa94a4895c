//! Hashing, quantising and packing values into contexts.

/// 2^64 over the golden ratio, the multiplier of Fibonacci hashing.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A hash of `bits` bits: the top of the sum of each value times its own power of [`GOLDEN`].
#[inline(always)]
pub(crate) fn hash<const N: usize>(bits: u32, values: [impl Into<u64>; N]) -> u32 {
    let mut sum = 0u64;
    let mut factor = 1u64;
    for value in values {
        factor = factor.wrapping_mul(GOLDEN);
        sum = sum.wrapping_add(value.into().wrapping_mul(factor));
    }
    (sum >> (64 - bits)) as u32
}

/// The bit length: 0 for 0, 1 for 1, 2 for 2 and 3, and so on.
#[inline(always)]
pub(crate) fn bit_len(number: u32) -> u32 {
    u32::BITS - number.leading_zeros()
}

/// Like [`bit_len`], in half steps: 0, 1, 2, 3, then 4 for 4 and 5, 5 for 6 and 7, 6 for 8 to 11.
#[inline(always)]
pub(crate) fn fine_len(number: u32) -> u32 {
    let shift = bit_len(number >> 2);
    2 * shift + (number >> shift)
}

/// A difference's sign and [`bit_len`], as a number from 0 to 14.
#[inline(always)]
pub(crate) fn signed_len(difference: i32) -> u32 {
    2 * bit_len(difference.unsigned_abs().min(127)) - u32::from(difference < 0)
}

/// Puts fields side by side, the first highest: `pack![a, b; 3, c; 2]` is `a << 5 | b << 2 | c`.
macro_rules! pack {
    ($first:expr $(, $field:expr; $bits:literal)*) => {{
        let packed = u32::from($first);
        $(
            debug_assert!(u32::from($field) >> $bits == 0);
            let packed = packed << $bits | u32::from($field);
        )*
        packed
    }};
}
pub(crate) use pack;

/// A table on the heap whose size is known to the compiler, so that a masked index needs no check.
pub(crate) fn table<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the lengths are the same"))
}
