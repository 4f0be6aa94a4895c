//! What the fuzz targets share.

pub mod container;

use libfuzzer_sys::Corpus;
use rle_studio::{
    Bitmap, Error, Limits, Metadata, Sequence,
    formats::{self, Contents, ImageFormat, RleFormat},
};

/// Larger images take time and reach no other code.
const MAX_BYTES: u64 = 1 << 16;
const MAX_REWRITTEN_PIXELS: u64 = 1 << 10;

/// Low limits, so that any large allocation is a finding. It also keeps rayon's work on this thread, where the fuzzer
/// sees the same coverage each time.
pub fn limits() -> Limits {
    static POOL: std::sync::Once = std::sync::Once::new();
    POOL.call_once(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());
    Limits::default().with_max_bytes(MAX_BYTES)
}

/// Reads a file that has one of these `signatures`. The image must keep to the limit, and survive being written again.
pub fn read_image(signatures: &[&[u8]], file: &[u8]) -> Corpus {
    if !signatures.iter().any(|signature| file.starts_with(signature)) {
        return Corpus::Reject;
    }
    if let Ok(loaded) = formats::read(file, limits()) {
        assert!(loaded.bitmap.data().len() as u64 <= MAX_BYTES);
        if loaded.bitmap.pixel_count() <= MAX_REWRITTEN_PIXELS {
            rewrite(&loaded.bitmap, file.len());
        }
    }
    if let Some(sequence) = read_frames(file, limits())
        && sequence.frames().iter().map(Bitmap::pixel_count).sum::<u64>() <= MAX_REWRITTEN_PIXELS
    {
        rewrite_frames(&sequence, [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Tiff][file.len() % 3]);
    }
    Corpus::Keep
}

fn read_frames(file: &[u8], limits: Limits) -> Option<Sequence> {
    let Contents::Frames(frames) = formats::read_frames(file.to_vec(), limits).ok()? else { return None };
    Sequence::read(&frames).ok()
}

/// Unless the writer tells of a loss, every frame must come back.
fn rewrite_frames(sequence: &Sequence, format: ImageFormat) {
    match formats::write_frames(sequence, format) {
        Ok(written) if written.losses.iter().any(formats::Loss::affects_content) => {}
        Ok(written) => {
            let back = read_frames(&written.bytes, Limits::default()).unwrap();
            assert!(back.frames().iter().flat_map(colors).eq(sequence.frames().iter().flat_map(colors)), "{format:?}");
        }
        Err(error) => assert!(matches!(error, Error::Unfit { .. }), "{error}"),
    }
}

/// Writes the image as PNG or in one of the run-length formats, as `choice` has it, and reads that back.
fn rewrite(bitmap: &Bitmap, choice: usize) {
    let read = |file: &[u8]| formats::read(file, Limits::default()).unwrap().bitmap;
    let Some(&format) = RleFormat::ALL.get(choice % (RleFormat::ALL.len() + 1)) else {
        let written = formats::write(bitmap, ImageFormat::Png).unwrap();
        let [before, after] = [bitmap.clone(), read(&written.bytes)].map(|image| {
            // Chunks may change places, and what does not suit the pixels is reported and dropped.
            let mut metadata = if written.losses.is_empty() { image.metadata().clone() } else { Metadata::default() };
            metadata.png_chunks.sort_by_key(|chunk| chunk.kind);
            image.with_metadata(metadata)
        });
        return assert!(before == after, "{:?}, {:?}", before.metadata(), after.metadata());
    };
    match formats::write_rle(bitmap, format) {
        Ok(written) => assert!(colors(&read(&written.bytes)).eq(colors(bitmap)), "{format:?}"),
        Err(error) => assert!(matches!(error, Error::Unfit { .. }), "{error}"),
    }
}

fn colors(bitmap: &Bitmap) -> impl Iterator<Item = [u16; 4]> {
    (0..bitmap.height()).flat_map(move |y| (0..bitmap.width()).map(move |x| bitmap.rgba16(x, y)))
}
