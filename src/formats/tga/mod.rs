//! Truevision TGA. The `image` crate drops the palette and writes packets across rows, so both directions are ours.

mod read;
mod write;

pub(super) use read::{matches, read};
pub(super) use write::write;

use crate::variant::control::{ControlScheme, Counts};

const SCHEME: ControlScheme = ControlScheme::new(Counts::rising(0x80, 1, 128), Counts::rising(0, 1, 128));

// The image type.
const MAPPED: u8 = 1;
const TRUE_COLOR: u8 = 2;
const GRAY: u8 = 3;
const RLE: u8 = 8;

// The image descriptor.
const ATTRIBUTE_BITS: u8 = 0x0f;
const FROM_RIGHT: u8 = 0x10;
const FROM_TOP: u8 = 0x20;
