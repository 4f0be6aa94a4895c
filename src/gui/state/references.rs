//! The size of the open image in other formats.

use rle_studio::{
    Progress,
    files::{self, Format, FormatRow},
    formats::{ImageFormat, Loss},
};

use super::Pixels;
use crate::{wording, work::Failure};

pub struct References {
    /// A size, or why the format cannot hold the image exactly.
    pub plain: Vec<(ImageFormat, Result<u64, String>)>,
    pub standard: Vec<FormatRow>,
}

impl References {
    pub const PLAIN_FORMATS: [ImageFormat; 2] = [ImageFormat::Png, ImageFormat::Qoi];

    pub(super) fn measure(pixels: &Pixels, keep_metadata: bool, progress: &Progress) -> Result<Self, Failure> {
        let mut plain = Vec::new();
        for format in Self::PLAIN_FORMATS {
            let mut settings = files::Settings::new(Format::Image(format));
            settings.strip = !keep_metadata;
            let size = match pixels.convert(&settings, "".as_ref(), progress) {
                Ok(converted) if converted.summary.losses.contains(&Loss::Depth) => {
                    Err(format!("{} holds only 8 bits a sample", format.name()))
                }
                Ok(converted) if converted.summary.losses.contains(&Loss::FurtherImages) => {
                    Err(format!("{} cannot hold all the {}s", format.name(), pixels.noun()))
                }
                converted => converted.map(|it| it.summary.bytes).map_err(|error| wording::error(&error)),
            };
            if progress.is_cancelled() {
                return Err(rle_studio::Error::Cancelled.into());
            }
            plain.push((format, size));
        }
        Ok(Self { plain, standard: pixels.measure_formats(keep_metadata, progress)? })
    }
}
