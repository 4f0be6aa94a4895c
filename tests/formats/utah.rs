use rle_studio::PixelType;

use crate::support::*;

pub const NO_BACKGROUND: u8 = 2;
const ALPHA: u8 = 4;

/// `rest` is the background or a filler, the maps of two entries each, and the opcodes.
pub fn file([width, height]: [u16; 2], flags: u8, channels: u8, maps: u8, rest: &[&[u8]]) -> Vec<u8> {
    [&words(&[0xcc52, 0, 0, width, height])[..], &[flags, channels, 8, maps, 1], &rest.concat()].concat()
}

#[test]
fn grey_rows_run_from_the_bottom_and_literals_are_padded() {
    let opcodes: [&[u8]; 5] = [&[0], &[2, 0, 5, 2, 1, 2, 3, 0], &[1, 1], &[2, 0, 0x46, 0, 2, 0, 9, 0], &[7, 0]];
    let loaded = load(&file([3, 2], NO_BACKGROUND, 1, 0, &opcodes));
    assert_eq!((loaded.format, loaded.bitmap), ("Utah RLE", bitmap(3, PixelType::Gray8, &[9, 9, 9, 1, 2, 3])));
}

#[test]
fn skipped_pixels_have_the_background_and_no_alpha() {
    let opcodes: [&[u8]; 4] = [&[10, 20, 30], &[2, 255, 3, 1, 6, 0, 200, 0], &[2, 1, 3, 1, 6, 0, 77, 0], &[7, 0]];
    assert_eq!(colors(&read(&file([2, 1], ALPHA, 3, 0, &opcodes))), [[10, 20, 30, 0], [10, 77, 30, 200]]);
}

#[test]
fn three_maps_on_one_channel_are_a_palette() {
    let maps = words(&[0x100, 0x200, 0x300, 0x400, 0x500, 0x600]);
    let image = read(&file([2, 1], NO_BACKGROUND, 1, 3, &[&[0], &maps, &[2, 0, 5, 1, 1, 0, 7, 0]]));
    assert_eq!((image.palette(), image.data()), (&[[1, 3, 5, 255], [2, 4, 6, 255]][..], &[1, 0][..]));
}
