//! dense.md: "Notation".

use crate::adaptive::canvas::Canvas;
pub(crate) use crate::adaptive::{
    flags::probability as squash,
    notation::{FOUR, N, NE, NINETEEN, NW, Neighbor, TEN, TWO, W, bits_set as count, fields, fine, hash, len, push},
};

/// `h![a, b]` is the page's `h(a, b)`.
macro_rules! h {
    ($($value:expr),+ $(,)?) => { $crate::adaptive::notation::hash(32, &[$(i64::from($value)),+]) };
}
pub(super) use h;

pub fn u32_of(v: i64) -> i64 {
    (v as u32).into()
}

pub fn i32_of(v: i64) -> i64 {
    (v as i32).into()
}

pub fn bit(v: i64, i: i64) -> i64 {
    v >> i & 1
}

/// Bits side by side, the first highest.
pub fn bits_of(bits: impl IntoIterator<Item = bool>) -> i64 {
    bits.into_iter().fold(0, |value, bit| value << 1 | i64::from(bit))
}

pub fn gather(m: i64, set: i64) -> i64 {
    bits_of((0..32).rev().filter(|&i| bit(set, i) == 1).map(|i| bit(m, i) == 1))
}

pub fn limit(z: i64) -> i64 {
    z.clamp(-2047, 2047)
}

pub fn log(v: i64) -> i64 {
    if v == 0 {
        return 0;
    }
    let k = len(v) - 1;
    let t = v << 8 >> k;
    128 * k + (128.0 * (t as f64 / 256.0).log2()).round() as i64
}

impl Canvas {
    pub fn first(&self) -> i64 {
        4 * self.stride + 4
    }

    /// `ABOVE`, `LEFT` and `RIGHT`.
    pub fn backs(&self) -> [i64; 3] {
        [4 * self.stride, 8, (self.stride - 8).max(0)]
    }

    /// `equal_to(c)` at `position - back`.
    pub fn equal_at(&self, back: i64, c: i64) -> i64 {
        self.mask(|position| self.at(position - back) == c)
    }

    /// `equal_before` for each of the three.
    pub fn equal_before(&self, c: i64) -> [i64; 3] {
        self.backs().map(|back| if self.position() - back < self.first() { 0 } else { self.equal_at(back, c) })
    }

    pub fn hash_of(&self, neighbors: &[Neighbor]) -> i64 {
        hash(32, &neighbors.iter().map(|&neighbor| self.pixel(neighbor)).collect::<Vec<_>>())
    }
}
