//! Export for LVGL 9.

use super::{
    Conversion,
    PixelFormat::{self, *},
};
use crate::{
    Bitmap, Error, Progress, Result,
    bitmap::convert,
    formats::Loss,
    formats::lvgl::{self, ColorFormat, Header},
    sys::memory,
};

/// `LV_MEM_SIZE` as LVGL ships it.
const DEFAULT_HEAP_BYTES: u64 = 64 << 10;
/// About what LVGL takes of its heap for itself, with a display and one image. Widgets take more.
const OWN_HEAP_BYTES: u64 = 16 << 10;

/// An image file for LVGL 9.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LvglExport {
    /// The whole `.bin` file.
    pub bytes: Vec<u8>,
    /// The bytes of LVGL's heap that showing it takes: the file, the pixels, and the copy that LVGL draws from. That
    /// is ARGB8888 for an indexed format.
    pub ram: u64,
    /// The pixels that it holds.
    pub conversion: Conversion,
}

impl LvglExport {
    /// Sentences for the user: what was lost, and what the firmware needs to show the file.
    pub fn notes(&self) -> Vec<String> {
        self.notes_with(&self.conversion.losses)
    }

    /// As [`notes`](Self::notes), naming only these losses.
    pub(crate) fn notes_with(&self, losses: &[Loss]) -> Vec<String> {
        let version = match self.conversion.format {
            Rgb565Swapped => "9.3 or later",
            L8 => "9.2 or later",
            // Only 9.1 and later allow a stream to end in half a block.
            Rgb565A8 if self.conversion.preview.pixel_count() % 2 == 1 => "9.1 or later",
            _ => "9",
        };
        let mut notes = self.conversion.notes_with(losses);
        notes.push(format!(
            "needs LVGL {version} with LV_USE_RLE and LV_BIN_DECODER_RAM_LOAD set to 1, \
             and a file name that ends in lower-case .bin"
        ));
        // Its allocator rounds a request up to a class of sizes, so a block that only just fits is not found.
        let needed = self.ram + self.ram / 16 + OWN_HEAP_BYTES;
        let advice = if needed > DEFAULT_HEAP_BYTES {
            format!("raise LV_MEM_SIZE from its default of 64 KiB to {} KiB or more", needed.div_ceil(1024))
        } else {
            "that fits the default LV_MEM_SIZE of 64 KiB, if the widgets leave room".to_owned()
        };
        let cause = if self.conversion.format.palette_len() > 0 { ", where it is expanded to ARGB8888" } else { "" };
        notes.push(format!("needs {} bytes of RAM in LVGL's heap{cause}: {advice}", self.ram));
        notes
    }
}

/// Rejects a pixel format that LVGL does not support. [`export_lvgl`] does so too; this needs no image.
pub(crate) fn check_lvgl(pixel: Option<PixelFormat>) -> Result<()> {
    pixel.map_or(Ok(()), |format| format.check_among(PixelFormat::FOR_LVGL, lvgl::NAME))
}

/// Writes an RLE `.bin` file, with no row padding and the smallest possible packet stream.
///
/// With no `pixel` format, it uses the narrowest lossless one.
pub fn export_lvgl(bitmap: &Bitmap, pixel: Option<PixelFormat>, progress: &Progress) -> Result<LvglExport> {
    check_lvgl(pixel)?;
    let format = pixel.unwrap_or_else(|| PixelFormat::narrowest(PixelFormat::FOR_LVGL, &[bitmap]));
    let header = header(bitmap, format)?;
    let conversion = format.convert(bitmap, progress)?;

    let mut palette = conversion.palette();
    palette.resize(format.palette_len(), [0; 4]);
    let mut payload = palette.into_flattened();
    convert::swap_red_and_blue(&mut payload, 4);
    // Four times the pixels: for them, their packets and the file.
    memory::check_spare(bitmap.pixel_count() * format.bits_per_pixel() as u64 / 2)?;
    conversion.append_pixels(&mut payload);
    let copy_bytes = match format {
        I1 | I2 | I4 | I8 => 4 * bitmap.pixel_count(),
        A8 => bitmap.pixel_count(),
        _ => 0,
    };
    let decoded_bytes = payload.len() as u64 + copy_bytes;
    let bytes = lvgl::write(header, payload)?;
    // The file is freed before the copy is made, but leaves a gap that is too small for it.
    Ok(LvglExport { ram: bytes.len() as u64 + decoded_bytes, bytes, conversion })
}

fn header(bitmap: &Bitmap, format: PixelFormat) -> Result<Header> {
    let (width, height) = (bitmap.width(), bitmap.height());
    let unfit = |reason| Error::unfit(lvgl::NAME, reason, "make the image smaller, or export it as C");
    let (Ok(short_width), Ok(short_height)) = (width.try_into(), height.try_into()) else {
        return Err(unfit(format!("it is {width} x {height}, and a side can be 65535 pixels at most")));
    };
    let stride = format.row_bytes(width);
    let too_long = |_| unfit(format!("a row takes {stride} bytes as {format}, and can take 65535 at most"));
    let stride = stride.try_into().map_err(too_long)?;
    let color_format = match format {
        Mono | MonoLsb | MonoPages => unreachable!("`check_lvgl` refuses {format}"),
        I1 => ColorFormat::I1,
        I2 => ColorFormat::I2,
        I4 => ColorFormat::I4,
        I8 => ColorFormat::I8,
        L8 => ColorFormat::L8,
        A8 => ColorFormat::A8,
        Rgb565 => ColorFormat::Rgb565,
        Rgb565Swapped => ColorFormat::Rgb565Swapped,
        Rgb565A8 => ColorFormat::Rgb565A8,
        Rgb888 => ColorFormat::Rgb888,
        Argb8888 => ColorFormat::Argb8888,
    };
    Ok(Header { color_format, width: short_width, height: short_height, stride })
}
