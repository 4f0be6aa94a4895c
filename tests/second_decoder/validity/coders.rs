//! Valid `adaptive` files that the encoder writes only for huge sequences, or never, made from payloads that it does
//! write.

use rle_studio::{Bitmap, PixelType, Recipe, Sequence, SequenceEncoder};

use super::{
    agreed_validity, block,
    frames::{CONTINUED, DELTA, KEY, file_of_frames, second_page},
    number, parts_of,
};
use crate::{
    common::Random,
    sequences::{Edit, animation, pages, text},
};

const WIDTH: u8 = 64;
const ROWS: u8 = 16;
/// Two more than have a coder that goes on.
const STRIPS: usize = 66;

const GRAY4: u8 = 2;
const RGB8: u8 = 7;

fn payloads<const COUNT: usize>(sequence: &Sequence) -> [Vec<u8>; COUNT] {
    let file = SequenceEncoder::new(sequence).encode(Recipe::ADAPTIVE).unwrap().bytes;
    parts_of(&file).split_off(1).try_into().unwrap()
}

/// The fields of a picture with a strip for each payload.
fn picture(pixel_type: u8, payloads: &[&[u8]], is_stored: bool) -> Vec<u8> {
    let strip = |payload: &&[u8]| [vec![ROWS], number(2 * payload.len() + usize::from(is_stored))].concat();
    let height = number(usize::from(ROWS) * payloads.len());
    [vec![WIDTH], height, vec![pixel_type, pixel_type, 0], payloads.iter().flat_map(strip).collect()].concat()
}

/// A delta frame whose payloads hold whole strips.
fn delta(payloads: &[&[u8]]) -> Vec<u8> {
    let strip = |payload: &&[u8]| [vec![ROWS, 0], number(2 * payload.len())].concat();
    [vec![DELTA], payloads.iter().flat_map(strip).collect()].concat()
}

/// The payloads of a frame in which the first `count` coders go on.
fn mixed<'a>(count: usize, continued: &'a [u8], new: &'a [u8]) -> Vec<&'a [u8]> {
    [vec![continued; count], vec![new; STRIPS - count]].concat()
}

/// Noise is stored, so the delta frame after it has a new coder.
fn noise(pixel_type: PixelType) -> Bitmap {
    let data = Random(1).bytes(pixel_type.row_bytes(WIDTH.into()) * usize::from(ROWS));
    let colors = if pixel_type.is_indexed() { 1 << pixel_type.depth() } else { 0 };
    Bitmap::with_palette(WIDTH.into(), ROWS.into(), pixel_type, data, vec![[0; 4]; colors]).unwrap()
}

#[test]
fn a_key_frame_and_strips_from_number_64_on_get_new_coders() {
    // With a colour key, the second page cannot be a delta frame.
    let page = text(PixelType::Gray4, WIDTH.into(), ROWS.into(), 1);
    let [new, continued] = payloads(&pages(vec![page.clone(), page.with_color_key([0; 3]).unwrap()]));
    assert_ne!(new, continued);

    let first = vec![&new[..]; STRIPS];
    for (kind, count) in [(KEY, 0), (CONTINUED, 64)] {
        let second = mixed(count, &continued, &new);
        let chunk = second_page(kind, &picture(GRAY4, &second, false));
        let file = file_of_frames(&picture(GRAY4, &first, false), &chunk, &[&first[..], &second].concat());
        assert!(agreed_validity(&file), "{kind}");
    }
}

#[test]
fn delta_strips_from_number_64_on_get_new_coders() {
    let sequence = animation(noise(PixelType::Gray4), &[Edit::Stripe; 2]);
    let [stored, second, continued] = payloads(&sequence);
    let [_, new] = payloads(&animation(sequence.frames()[1].clone(), &[Edit::Stripe]));
    assert_ne!(new, continued);

    let frames = [vec![&stored[..]; STRIPS], vec![&second[..]; STRIPS], mixed(64, &continued, &new)];
    let chunk = [vec![3, 0], delta(&frames[1]), delta(&frames[2])].concat();
    assert!(agreed_validity(&file_of_frames(&picture(GRAY4, &frames[0], true), &chunk, &frames.concat())));
}

#[test]
fn delta_frames_with_a_colour_table() {
    for (indices, color_count) in [(PixelType::Indexed1, 2), (PixelType::Indexed8, 256)] {
        let [stored, striped] = payloads(&animation(noise(indices), &[Edit::Stripe]));
        let table = block(&Random(2).bytes(3 * color_count));
        let first = [picture(RGB8, &[&stored], true), vec![0x83], table].concat();
        let file = file_of_frames(&first, &[vec![2, 0], delta(&[&striped])].concat(), &[&stored, &striped]);
        assert!(agreed_validity(&file), "{indices}");
    }
}
