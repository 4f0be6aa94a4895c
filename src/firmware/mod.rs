//! Images for microcontrollers: C source with a tiny decoder, and the RLE files of LVGL 9.
//!
//! ```
//! use rle_studio::firmware::{self, PixelFormat};
//! use rle_studio::{Bitmap, Choice, PixelType, Progress};
//!
//! let bitmap = Bitmap::new(64, 64, PixelType::Rgb8, [255, 0, 0].repeat(64 * 64))?;
//! let pixel = Some(PixelFormat::Rgb565);
//!
//! let c = firmware::export_c(&bitmap, "logo".as_ref(), pixel, Choice::AUTO, &Progress::new())?;
//! assert!(c.header.contains("#define LOGO_DECODED_SIZE 8192"));
//! assert!(c.conversion.difference.is_identical() && !c.flash.plain_is_smaller());
//!
//! let lvgl = firmware::export_lvgl(&bitmap, pixel, &Progress::new())?;
//! assert_eq!(lvgl.bytes[24..27], [127, 0x00, 0xf8]);
//! # Ok::<(), rle_studio::Error>(())
//! ```

mod c;
mod conversion;
mod lvgl;
mod pixel_format;

pub use c::{CExport, Flash, export_c, export_c_animation, export_c_frames, export_c_set};
pub(crate) use c::{Extent, Previewed, check_c, export_set, is_earlier_decoder};
pub use conversion::Conversion;
pub(crate) use conversion::merge_losses;
pub(crate) use lvgl::check_lvgl;
pub use lvgl::{LvglExport, export_lvgl};
pub use pixel_format::PixelFormat;
