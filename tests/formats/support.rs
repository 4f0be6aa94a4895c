use rle_studio::{
    Bitmap, Limits, PixelType, Result, Sequence,
    formats::{self, Contents, Loaded, Loss, RleFormat},
};

pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const WHITE: [u8; 4] = [255; 4];

pub fn load(file: &[u8]) -> Loaded {
    formats::read(file, Limits::default()).unwrap()
}

pub fn read(file: &[u8]) -> Bitmap {
    load(file).bitmap
}

pub fn read_all(file: &[u8]) -> Result<Sequence> {
    match formats::read_frames(file.to_vec(), Limits::default())? {
        Contents::Still(loaded) => Sequence::new(vec![loaded.bitmap], None),
        Contents::Frames(frames) => Sequence::read(&frames),
    }
}

/// The colours of each frame.
pub fn shown(sequence: &Sequence) -> Vec<Vec<[u16; 4]>> {
    sequence.frames().iter().map(deep_colors).collect()
}

pub fn refusal(file: &[u8]) -> String {
    formats::read(file, Limits::default()).unwrap_err().to_string()
}

pub fn write_rle(bitmap: &Bitmap, format: RleFormat) -> Vec<u8> {
    formats::write_rle(bitmap, format).unwrap().bytes
}

pub fn bitmap(width: u32, pixel_type: PixelType, data: &[u8]) -> Bitmap {
    Bitmap::new(width, (data.len() / pixel_type.row_bytes(width)) as u32, pixel_type, data.to_vec()).unwrap()
}

fn each_pixel<T>(bitmap: &Bitmap, value: impl Fn(u32, u32) -> T) -> Vec<T> {
    (0..bitmap.height()).flat_map(|y| (0..bitmap.width()).map(move |x| (x, y))).map(|(x, y)| value(x, y)).collect()
}

/// The index or grey of each pixel.
pub fn values(bitmap: &Bitmap) -> Vec<u16> {
    each_pixel(bitmap, |x, y| bitmap.samples(x, y)[0])
}

pub fn colors(bitmap: &Bitmap) -> Vec<[u8; 4]> {
    each_pixel(bitmap, |x, y| bitmap.rgba8(x, y))
}

pub fn deep_colors(bitmap: &Bitmap) -> Vec<[u16; 4]> {
    each_pixel(bitmap, |x, y| bitmap.rgba16(x, y))
}

pub fn is_opaque(bitmap: &Bitmap) -> bool {
    deep_colors(bitmap).iter().all(|color| color[3] == u16::MAX)
}

/// The same pixels with an opaque palette, no colour key and no metadata.
pub fn plain(bitmap: &Bitmap) -> Bitmap {
    let palette = bitmap.palette().iter().map(|&[red, green, blue, _]| [red, green, blue, 255]).collect();
    Bitmap::with_palette(bitmap.width(), bitmap.height(), bitmap.pixel_type(), bitmap.data().to_vec(), palette).unwrap()
}

pub fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Checks that a sloppy file has the pixels of the clean one, no loss of content, and a note with this text.
#[track_caller]
pub fn assert_opens_with_note(sloppy: &[u8], clean: &[u8], note: &str) {
    let loaded = load(sloppy);
    assert_eq!(deep_colors(&loaded.bitmap), deep_colors(&read(clean)));
    assert!(!loaded.losses.iter().any(Loss::affects_content), "{:?}", loaded.losses);
    assert!(loaded.notes.iter().any(|it| it.contains(note)), "{note:?} is not in {:?}", loaded.notes);
    assert_eq!(load(clean).notes, [""; 0]);
}

/// `file` with `bytes` put in before the first place that has `mark`.
pub fn insert_before(file: &[u8], mark: &[u8], bytes: &[u8]) -> Vec<u8> {
    let at = position(file, mark);
    [&file[..at], bytes, &file[at..]].concat()
}

pub fn position(file: &[u8], mark: &[u8]) -> usize {
    file.windows(mark.len()).position(|window| window == mark).unwrap()
}
