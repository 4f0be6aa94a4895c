//! adaptive.md: "Notation". Every value is an `i64`; a pixel of four 16-bit lanes uses the sign bit too.

pub const TWO: i64 = 0x1008;
pub const FOUR: i64 = 0x3808;
pub const TEN: i64 = 0x38_7c0c;
pub const NINETEEN: i64 = 0x387c_fe0f;

/// An offset: columns to the right, and rows up.
pub type Neighbor = (i64, i64);

pub const W: Neighbor = (-1, 0);
pub const N: Neighbor = (0, 1);
pub const NW: Neighbor = (-1, 1);
pub const NE: Neighbor = (1, 1);

pub fn len(v: i64) -> i64 {
    (64 - v.leading_zeros()).into()
}

pub fn fine(v: i64) -> i64 {
    let k = len(v >> 2);
    2 * k + (v >> k)
}

pub fn signed(v: i64) -> i64 {
    2 * len(v.abs().min(127)) - i64::from(v < 0)
}

pub fn bits_set(mask: i64) -> i64 {
    mask.count_ones().into()
}

/// `fields![a, b => 3, c => 2]` is the page's `[a, b:3, c:2]`.
macro_rules! fields {
    ($first:expr $(, $field:expr => $width:expr)+) => {{
        let value = i64::from($first);
        $(let value = value << $width | i64::from($field);)+
        value
    }};
}
pub(crate) use fields;

pub fn hash(k: u32, values: &[i64]) -> i64 {
    const G: u64 = 0x9e37_79b9_7f4a_7c15;
    let sum = values.iter().rev().fold(0_u64, |sum, &value| sum.wrapping_add(value as u64).wrapping_mul(G));
    (sum >> (64 - k)) as i64
}

pub fn push(flag: bool, history: &mut i64) {
    *history = (*history << 1 | i64::from(flag)) & 15;
}
