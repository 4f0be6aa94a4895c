//! The colours of the views. They are the same in both themes, and colour-blind safe: the codings have hues
//! from the Okabe-Ito set, and the scales grow steadily lighter.

use eframe::egui::Color32;
use rle_studio::inspect::Coding;

use super::rgb;

pub struct Key {
    pub coding: Coding,
    pub name: &'static str,
    pub meaning: &'static str,
    pub color: Color32,
    /// For a packet's first pixel.
    pub border: Color32,
}

pub static CODINGS: [Key; 7] = [
    Key::new(Coding::Run, "run", "One value, repeated", [0x56b4e9, 0x0b4f80]),
    Key::new(Coding::Literal, "literal", "Values written one by one", [0xf5a623, 0xa84800]),
    Key::new(
        Coding::Mixed,
        "both",
        "In a run in some channels or planes, in a literal in others",
        [0xe6b8d2, 0xa85a88],
    ),
    Key::new(Coding::Copy, "copy", "Copied from earlier pixels", [0xf3eeb0, 0x9c9430]),
    Key::new(Coding::Guessed, "guessed", "One of the colours that the model predicted", [0x00694d; 2]),
    Key::new(Coding::Stored, "stored", "Left as it is, since coding would make it larger", [0x8a8f99; 2]),
    Key::new(Coding::Unchanged, "unchanged", "Taken from the previous frame or page", [0x3d4f5c, 0x22303a]),
];

impl Key {
    const fn new(coding: Coding, name: &'static str, meaning: &'static str, [color, border]: [u32; 2]) -> Self {
        Self { coding, name, meaning, color: rgb(color), border: rgb(border) }
    }
}

pub fn key(coding: Coding) -> &'static Key {
    CODINGS.iter().find(|key| key.coding == coding).unwrap_or(&CODINGS[0])
}

/// Log2 of the bits at the heat map's first step. Lower resolves cheap pixels, but clips costly ones.
pub const MIN_HEAT_EXPONENT: i32 = -9;

pub const HEAT_STEPS: usize = 16;

/// Each step doubles the bits.
pub fn heat() -> [Color32; HEAT_STEPS] {
    scale(&[rgb(0x06061a), rgb(0x2b1160), rgb(0x7d1f78), rgb(0xcc4455), rgb(0xf9921e), rgb(0xfcfdb4)])
}

/// The index in [`heat`] for a cost in bits per pixel.
pub fn heat_step(bits: f32) -> u8 {
    (bits.log2().round() - MIN_HEAT_EXPONENT as f32).clamp(0.0, (HEAT_STEPS - 1) as f32) as u8
}

/// The steps to either side of "no difference". Each is four times the one before.
pub const EXCESS_STEPS: usize = 7;
/// Log2 of the bits at the first of those steps.
pub const MIN_EXCESS_EXPONENT: i32 = -8;

/// From the left recipe spending far more on a pixel, through dark, to the right one spending far more.
pub fn excess() -> [Color32; 2 * EXCESS_STEPS + 1] {
    scale(&[rgb(0xd8f1ff), rgb(0x3d9ad6), rgb(0x17405e), rgb(0x0c0e12), rgb(0x66380c), rgb(0xe08a1c), rgb(0xfff0c8)])
}

/// The index in [`excess`] for the bits that the right recipe spends more than the left one.
pub fn excess_step(bits: f32) -> u8 {
    let steps = ((bits.abs().log2() - MIN_EXCESS_EXPONENT as f32) / 2.0 + 1.0).round().clamp(0.0, EXCESS_STEPS as f32);
    (EXCESS_STEPS as f32 + steps.copysign(bits)) as u8
}

/// The dim greys of the Changes view.
pub fn unchanged() -> [Color32; 8] {
    scale(&[rgb(0x0c0e12), rgb(0x3c404a)])
}

/// For errors of 1, 2 to 3, 4 to 7, and so on.
pub fn changed() -> [Color32; 8] {
    scale(&[rgb(0xb5381e), rgb(0xf5a623), rgb(0xfffbd0)])
}

fn scale<const STEPS: usize>(anchors: &[Color32]) -> [Color32; STEPS] {
    std::array::from_fn(|step| {
        let position = (step * (anchors.len() - 1)) as f32 / (STEPS - 1) as f32;
        anchors[position as usize].lerp_to_gamma(anchors[position.ceil() as usize], position.fract())
    })
}
