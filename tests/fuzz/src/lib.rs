//! What the fuzz targets share.

pub mod container;

use libfuzzer_sys::Corpus;
use rle_studio::{
    Bitmap, Error, Limits,
    formats::{self, ImageFormat, RleFormat},
};

/// Larger images take time and reach no other code.
const MOST_BYTES: u64 = 1 << 16;
const MOST_REWRITTEN_PIXELS: u64 = 1 << 10;

/// Low limits, so that any large allocation is a finding. It also keeps rayon's work on this thread, where the fuzzer
/// sees the same coverage each time.
pub fn limits() -> Limits {
    static POOL: std::sync::Once = std::sync::Once::new();
    POOL.call_once(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());
    Limits::default().with_max_bytes(MOST_BYTES)
}

/// Reads a file that has one of these `signatures`. The image must keep to the limit, and survive being written again.
pub fn read_image(signatures: &[&[u8]], file: &[u8]) -> Corpus {
    if !signatures.iter().any(|signature| file.starts_with(signature)) {
        return Corpus::Reject;
    }
    if let Ok(loaded) = formats::read(file, limits()) {
        assert!(loaded.bitmap.data().len() as u64 <= MOST_BYTES);
        if loaded.bitmap.pixel_count() <= MOST_REWRITTEN_PIXELS {
            rewrite(&loaded.bitmap, file.len());
        }
    }
    Corpus::Keep
}

/// Writes the image as PNG or in one of the run-length formats, as `choice` has it, and reads that back.
fn rewrite(bitmap: &Bitmap, choice: usize) {
    let read = |file: &[u8]| formats::read(file, Limits::default()).unwrap().bitmap;
    let Some(&format) = RleFormat::ALL.get(choice % (RleFormat::ALL.len() + 1)) else {
        return assert_eq!(&read(&formats::write(bitmap, ImageFormat::Png).unwrap().bytes), bitmap);
    };
    match formats::write_rle(bitmap, format) {
        Ok(written) => assert!(colors(&read(&written.bytes)).eq(colors(bitmap)), "{format:?}"),
        Err(error) => assert!(matches!(error, Error::Unfit { .. }), "{error}"),
    }
}

fn colors(bitmap: &Bitmap) -> impl Iterator<Item = [u16; 4]> {
    (0..bitmap.height()).flat_map(move |y| (0..bitmap.width()).map(move |x| bitmap.rgba16(x, y)))
}
