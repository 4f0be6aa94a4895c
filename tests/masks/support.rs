use rle_studio::{
    Bitmap, Limits, PixelType, Progress,
    mask::{Format, Geometry, Mask, MaskFile, Order, Size},
};
use serde_json::Value;

use crate::common::Random;

/// The mask of most vectors.
pub const M: &str = "0110 0100 0111";
pub const M_SIZE: Size = Size::new(4, 3);
pub const GIVEN: Geometry = Geometry::new(Some(M_SIZE), Order::Column);
pub const M_BRUSH: &str = "[0,0,0,48,57,27,252,96,19,255,206,1,31,253,176,11,127,224]";

/// An image from rows of digits.
pub fn grey(rows: &str) -> Bitmap {
    let height = rows.split(' ').count();
    let data: Vec<_> = rows.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
    Bitmap::new((data.len() / height) as u32, height as u32, PixelType::Gray8, data).unwrap()
}

/// The reverse of [`grey`].
pub fn digits(bitmap: &Bitmap) -> String {
    let row = |y| (0..bitmap.width()).map(|x| bitmap.samples(x, y)[0].to_string()).collect::<String>();
    (0..bitmap.height()).map(row).collect::<Vec<_>>().join(" ")
}

pub fn drawn(mask: &Mask) -> String {
    digits(&mask.to_bitmap().unwrap())
}

#[track_caller]
pub fn parse(text: impl AsRef<[u8]>) -> MaskFile {
    MaskFile::parse(text.as_ref(), Limits::default()).unwrap()
}

/// Each picture as `name: rows`, with the default values.
#[track_caller]
pub fn pictures(text: impl AsRef<[u8]>) -> Vec<String> {
    let file = parse(text);
    let rows = |index| digits(&file.render(index, GIVEN, file.default_values()).unwrap().bitmap);
    file.pictures().iter().enumerate().map(|(index, picture)| format!("{}: {}", picture.name(), rows(index))).collect()
}

/// The text in another format, and its losses as `kind count`.
#[track_caller]
pub fn convert(text: impl AsRef<[u8]>, format: Format) -> (String, Vec<String>) {
    let mut output = Vec::new();
    let written = parse(text).write_as(format, Geometry::default(), &mut output, &Progress::new()).unwrap();
    let losses = written.losses.iter().map(|loss| format!("{} {}", loss.kind.name(), loss.count));
    (String::from_utf8(output).unwrap(), losses.collect())
}

#[track_caller]
pub fn as_coco(text: impl AsRef<[u8]>) -> Value {
    serde_json::from_str(&convert(text, Format::Coco).0).unwrap()
}

/// One member of each item in a list.
pub fn column(items: &Value, key: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[track_caller]
pub fn assert_refused(text: &str, message: &str) {
    let result = MaskFile::parse(text.as_bytes(), Limits::default()).and_then(|file| file.check(GIVEN));
    let error = result.expect_err(text).to_string();
    assert!(error.contains(message), "{message:?} is not in {error:?}");
}

/// Runs of the values below `values`.
pub fn random_labels(random: &mut Random, values: usize) -> Bitmap {
    let (width, height) = (1 + random.below(40), 1 + random.below(40));
    let longest = [1, 3, 20, 2000][random.below(4)];
    let mut data = Vec::new();
    while data.len() < width * height {
        data.extend([random.below(values) as u8].repeat(1 + random.below(longest)));
    }
    data.truncate(width * height);
    Bitmap::new(width as u32, height as u32, PixelType::Gray8, data).unwrap()
}
