//! Just enough of the `.rle` format to get the fuzzer's bytes past its checksums.

use rle_studio::{Bitmap, Encoder, Limits, PixelType, Progress, Recipe, RleFile, variant::Variant};

/// The magic and the version.
const START: &[u8] = b"\x89RLS\x01";
const ADAPTIVE: u8 = 0;
const PALETTE: u8 = 0x81;

/// Decodes a file. If it holds an image, its recipe must take that image there and back.
pub fn decode(file: &RleFile<'_>) {
    if let Ok(bitmap) = file.decode(&Progress::new()) {
        assert_eq!((bitmap.width(), bitmap.height()), (file.width(), file.height()));
        round_trip(&bitmap, file.recipe());
    }
}

pub fn round_trip(bitmap: &Bitmap, recipe: Recipe) {
    let encoded = Encoder::new(bitmap).encode(recipe).unwrap();
    let decoded = RleFile::parse(&encoded.bytes, Limits::default()).unwrap().decode(&Progress::new()).unwrap();
    assert_eq!(&decoded, bitmap);
}

/// Makes the checksums of the header and the strips right, as far as they can be found.
pub fn repair_checksums(file: &mut [u8]) -> Option<()> {
    let mut at = START.len();
    let body_len = read_number(file, &mut at)?;
    let mut next_strip = seal(file, 0, at + body_len)?;

    let (_width, mut rows_left) = (read_number(file, &mut at)?, read_number(file, &mut at)?);
    let [_pixel_type, _stored_type, variant] = *file.get(at..)?.first_chunk()?;
    at += 3;
    if variant != ADAPTIVE {
        at += 1;
        for _ in Variant::ALL.get(usize::from(variant) - 1)?.parameters() {
            read_number(file, &mut at)?;
        }
    }
    while rows_left > 0 {
        rows_left = rows_left.checked_sub(read_number(file, &mut at)?)?;
        let len = read_number(file, &mut at)? >> 1;
        next_strip = seal(file, next_strip, next_strip + len)?;
    }
    Some(())
}

/// A file of one `adaptive` strip with this payload.
pub fn adaptive_file(width: u32, height: u32, pixel_type: PixelType, payload: &[u8]) -> Vec<u8> {
    let mut body = [number(width as usize), number(height as usize)].concat();
    body.extend([pixel_type as u8, pixel_type as u8, ADAPTIVE]);
    body.extend([number(height as usize), number(payload.len() << 1)].concat());
    if let Some(last) = palette(pixel_type).len().checked_sub(1) {
        body.extend([&[PALETTE][..], &number(1 + 3 * (last + 1)), &[last as u8]].concat());
        body.extend(palette(pixel_type).iter().flat_map(|color| &color[..3]));
    }
    let mut file = [START, &number(body.len()), &body, &[0; 4], payload, &[0; 4]].concat();
    repair_checksums(&mut file).expect("the file is whole");
    file
}

/// A colour for every index that the type can hold.
pub fn palette(pixel_type: PixelType) -> Vec<[u8; 4]> {
    let len = if pixel_type.is_indexed() { 1 << pixel_type.depth() } else { 0 };
    (0..len).map(|index: usize| [index as u8, 0, 0, u8::MAX]).collect()
}

/// Writes the checksum of `start..end` after it, and gives the place after that.
fn seal(file: &mut [u8], start: usize, end: usize) -> Option<usize> {
    let checksum = crc32fast::hash(file.get(start..end)?);
    *file[end..].first_chunk_mut()? = checksum.to_le_bytes();
    Some(end + 4)
}

fn read_number(file: &[u8], at: &mut usize) -> Option<usize> {
    let len = file.get(*at..)?.iter().take(5).position(|&byte| byte < 0x80)? + 1;
    *at += len;
    Some(file[*at - len..*at].iter().rfold(0, |number, &byte| number << 7 | usize::from(byte & 0x7f)))
}

fn number(value: usize) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], number(value >> 7)].concat() }
}
