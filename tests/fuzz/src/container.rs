//! Just enough of the `.rle` format to get the fuzzer's bytes past its checksums.

use rle_studio::{Encoder, FrameSource, Limits, Method, PixelType, Recipe, RleFile, Sequence};

/// The magic and the version.
const START: &[u8] = b"\x89RLS\x01";
const PALETTE: u8 = 0x81;
const FRAMES: u8 = 0x84;
const CHECKSUM: [u8; 4] = [0; 4];

/// The kind of a second frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Second {
    Continued = 1,
    Delta = 2,
}

/// Decodes a file. If it holds images, seeking must find the same ones, and its recipe must round-trip them.
pub fn decode(file: &RleFile<'_>) {
    if let Ok(sequence) = Sequence::read(file) {
        assert_eq!(sequence.frames().last(), Some(&file.frame(file.frame_count() - 1).unwrap()));
        round_trip(&sequence, file.recipe());
    }
}

pub fn round_trip(sequence: &Sequence, recipe: Recipe) {
    let encoded = Encoder::for_frames(sequence).encode(recipe).unwrap();
    assert_eq!(&Sequence::read(&RleFile::parse(&encoded.bytes, Limits::default()).unwrap()).unwrap(), sequence);
}

/// Makes the checksums of the header and the strips right, as far as they can be found.
pub fn repair_checksums(file: &mut [u8]) -> Option<()> {
    let mut at = START.len();
    let body_len = read_number(file, &mut at)?;
    let mut next_strip = seal(file, 0, at + body_len)?;

    let _width = read_number(file, &mut at)?;
    let mut rows_left = read_number(file, &mut at)?;
    let [_pixel_type, _stored_type, variant] = *file.get(at..)?.first_chunk()?;
    at += 3;
    if let Method::Classic(variant) = Method::all().find(|method| method.id() == variant)? {
        at += 1;
        for _ in variant.parameters() {
            read_number(file, &mut at)?;
        }
    }
    while rows_left > 0 {
        rows_left = rows_left.checked_sub(read_number(file, &mut at)?)?;
        let len = read_number(file, &mut at)? >> 1;
        next_strip = seal(file, next_strip, next_strip + len)?;
    }
    // Further frames are taken to have one strip each.
    for len in RleFile::parse(file, crate::limits()).ok()?.frame_bytes().into_iter().skip(1).filter(|&len| len > 0) {
        next_strip = seal(file, next_strip, next_strip + len as usize - CHECKSUM.len())?;
    }
    Some(())
}

/// A file whose last frame is one strip with this payload. If that is its `second` frame, the first is stored.
pub fn whole_image_file(
    method: u8,
    [width, height]: [u32; 2],
    pixel_type: PixelType,
    second: Option<Second>,
    payload: &[u8],
) -> Vec<u8> {
    let rows = number(height as usize);
    let coded_len = number(payload.len() << 1);
    let fields = |packed_len: &[u8]| {
        let types = [pixel_type as u8, pixel_type as u8, method];
        [&number(width as usize), &rows, &types[..], &rows, packed_len, &palette_chunk(pixel_type)].concat()
    };
    let mut file = match second {
        None => [START, &block(&fields(&coded_len)), &CHECKSUM, payload, &CHECKSUM].concat(),
        Some(kind) => {
            let stored: Vec<_> = (0..pixel_type.row_bytes(width) * height as usize).map(|at| (at / 7) as u8).collect();
            let entry = match kind {
                Second::Continued => block(&fields(&coded_len)),
                Second::Delta => [&rows, &[0][..], &coded_len].concat(),
            };
            let table = block(&[&[2, 0, kind as u8], &entry[..]].concat());
            let header = block(&[&fields(&number(stored.len() << 1 | 1)), &[FRAMES][..], &table].concat());
            [START, &header, &CHECKSUM, &stored, &CHECKSUM, payload, &CHECKSUM].concat()
        }
    };
    repair_checksums(&mut file).expect("the file is whole");
    file
}

fn palette_chunk(pixel_type: PixelType) -> Vec<u8> {
    let colors = palette(pixel_type);
    let Some(last) = colors.len().checked_sub(1) else { return Vec::new() };
    let data: Vec<_> = std::iter::once(last as u8).chain(colors.iter().flat_map(|&[r, g, b, _]| [r, g, b])).collect();
    [vec![PALETTE], block(&data)].concat()
}

fn block(data: &[u8]) -> Vec<u8> {
    [&number(data.len()), data].concat()
}

/// A colour for every index that the type can hold.
pub fn palette(pixel_type: PixelType) -> Vec<[u8; 4]> {
    let len = if pixel_type.is_indexed() { 1 << pixel_type.depth() } else { 0 };
    (0..len).map(|index: usize| [index as u8, 0, 0, u8::MAX]).collect()
}

/// Writes the checksum of `start..end` after it, and returns the place after that.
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
