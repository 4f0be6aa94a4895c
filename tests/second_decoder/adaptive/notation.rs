//! adaptive.md: "Notation". Every value is an `i64`; a pixel of four 16-bit lanes uses the sign bit too.

use crate::pixels::Type;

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
pub(super) use fields;

pub fn hash(k: u32, values: &[i64]) -> i64 {
    const G: u64 = 0x9e37_79b9_7f4a_7c15;
    let sum = values.iter().rev().fold(0_u64, |sum, &value| sum.wrapping_add(value as u64).wrapping_mul(G));
    (sum >> (64 - k)) as i64
}

pub fn push(flag: bool, history: &mut i64) {
    *history = (*history << 1 | i64::from(flag)) & 15;
}

/// The pixels of a strip, with their classes and error magnitudes, and the current position.
pub struct Canvas {
    pub stored: Type,
    /// The page's `L`.
    pub lane_bits: i64,
    pub width: i64,
    pub stride: i64,
    pub x: i64,
    pub y: i64,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub pixel: i64,
    pub class: i64,
    pub magnitudes: [u8; 4],
}

impl Canvas {
    pub fn new(stored: Type, width: i64, rows: i64) -> Self {
        let lane_bits = if stored.depth == 16 { 16 } else { 8 };
        let stride = width + 4;
        let cells = vec![Cell::default(); ((rows + 4) * stride) as usize];
        Self { stored, lane_bits, width, stride, x: 0, y: 0, cells }
    }

    pub fn position(&self) -> i64 {
        (self.y + 4) * self.stride + 4 + self.x
    }

    pub fn at(&self, position: i64) -> i64 {
        self.cells[position as usize].pixel
    }

    pub fn cell(&self, (r, u): Neighbor) -> &Cell {
        &self.cells[(self.position() + r - u * self.stride) as usize]
    }

    pub fn pixel(&self, neighbor: Neighbor) -> i64 {
        self.cell(neighbor).pixel
    }

    pub fn lanes(&self, pixel: i64) -> [i64; 4] {
        [0, 1, 2, 3].map(|lane| pixel >> (lane * self.lane_bits) & ((1 << self.lane_bits) - 1))
    }

    pub fn classes(&self) -> i64 {
        let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| self.cell(neighbor).class);
        fields![w, n => 2, nw => 2, ne => 2]
    }

    /// The mask of the neighbours whose positions pass a test.
    pub fn mask(&self, test: impl Fn(i64) -> bool) -> i64 {
        let mut mask = 0;
        for bit in (0..4).chain(8..32) {
            let (r, u) = (bit % 8 - 4, bit / 8);
            mask |= i64::from(test(self.position() + r - u * self.stride)) << bit;
        }
        mask
    }

    pub fn equal_to(&self, color: i64) -> i64 {
        self.mask(|position| self.at(position) == color)
    }

    /// Fills the current position and adds 1 to `x`.
    pub fn write(&mut self, cell: Cell) {
        let position = self.position();
        self.cells[position as usize] = cell;
        self.x += 1;
    }
}
