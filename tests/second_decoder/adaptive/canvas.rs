//! adaptive.md: the canvas and its masks, from "Notation". adaptive-frames.md: a canvas of several frames.

use std::ops::Range;

use super::notation::{N, NE, NW, Neighbor, W, fields};
use crate::pixels::{Pixel, Type};

/// The pixels of a strip, with their classes and error magnitudes, and the current position.
pub struct Canvas {
    pub stored: Type,
    /// The page's `L`.
    pub lane_bits: i64,
    pub width: i64,
    pub stride: i64,
    pub frame_len: i64,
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

impl Cell {
    /// A pixel whose magnitudes are 0.
    pub fn new(pixel: i64, class: i64) -> Self {
        Self { pixel, class, magnitudes: [0; 4] }
    }
}

impl Canvas {
    pub fn new(stored: Type, width: usize, rows: usize) -> Self {
        let lane_bits = if stored.depth == 16 { 16 } else { 8 };
        let width = width as i64;
        let stride = width + 4;
        let frame_len = (rows as i64 + 4) * stride;
        let cells = vec![Cell::default(); frame_len as usize];
        Self { stored, lane_bits, width, stride, frame_len, x: 0, y: 0, cells }
    }

    /// Writes the whole strip.
    pub fn fill(&mut self, pixels: &[Pixel]) {
        for (y, row) in pixels.chunks(self.width as usize).enumerate() {
            self.start_row(y);
            for samples in row {
                let pixel = samples.iter().rev().fold(0, |pixel, &sample| pixel << self.lane_bits | i64::from(sample));
                self.write(Cell::new(pixel, 0));
            }
        }
    }

    /// Steps 1 and 2 of a delta frame. The copy has classes and magnitudes of 0. Returns `dropped`.
    pub fn append_frame(&mut self) -> i64 {
        let n = self.cells.len() as i64 / self.frame_len;
        let dropped = if n >= ((1 << 22) / self.frame_len).clamp(2, 64) { n - n / 2 } else { 0 };
        self.cells.drain(..(dropped * self.frame_len) as usize);
        for position in self.latest_frame()..self.cells.len() as i64 {
            self.cells.push(Cell::new(self.at(position), 0));
        }
        dropped
    }

    /// The position at which the latest frame starts.
    fn latest_frame(&self) -> i64 {
        self.cells.len() as i64 - self.frame_len
    }

    pub fn start_row(&mut self, y: usize) {
        self.x = 0;
        self.y = y as i64;
    }

    /// The positions of the pixels in the current row.
    pub fn row(&self) -> Range<i64> {
        let start = self.latest_frame() + (self.y + 4) * self.stride + 4;
        start..start + self.width
    }

    pub fn position(&self) -> i64 {
        self.row().start + self.x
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

    /// The neighbour's pixel in the frame before the latest.
    pub fn old(&self, (r, u): Neighbor) -> i64 {
        self.at(self.position() - self.frame_len + r - u * self.stride)
    }

    /// Whether the pixel at a position equals the one `distance` before it.
    pub fn repeats(&self, position: i64, distance: i64) -> bool {
        self.at(position) == self.at(position - distance)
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
        let position = self.position();
        let mut mask = 0;
        for bit in (0..4).chain(8..32) {
            let r = bit % 8 - 4;
            let u = bit / 8;
            mask |= i64::from(test(position + r - u * self.stride)) << bit;
        }
        mask
    }

    pub fn equal_to(&self, color: i64) -> i64 {
        self.mask(|position| self.at(position) == color)
    }

    pub fn diff(&self, distance: i64) -> i64 {
        self.mask(|position| !self.repeats(position, distance))
    }

    pub fn changes(&self) -> i64 {
        self.diff(self.frame_len)
    }

    /// Fills the current position and adds 1 to `x`.
    pub fn write(&mut self, cell: Cell) {
        let position = self.position();
        self.cells[position as usize] = cell;
        self.x += 1;
    }
}
