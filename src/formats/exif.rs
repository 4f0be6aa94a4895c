//! The EXIF block of a JPEG, PNG or WebP file, which is a TIFF directory with no pixels.

use super::{
    Findings, loss,
    orientation::{UPRIGHT, upright},
    tiff::{Directory, tag},
};
use crate::{Bitmap, Metadata, Result};

const KEPT: [u16; 4] = [tag::ORIENTATION, tag::X_RESOLUTION, tag::Y_RESOLUTION, tag::RESOLUTION_UNIT];

/// Gives `bitmap` its metadata and turns it upright. The format's own resolution goes before that of EXIF.
pub(super) fn apply(
    bitmap: Bitmap,
    mut metadata: Metadata,
    exif: Option<&[u8]>,
    findings: &mut Findings,
) -> Result<Bitmap> {
    let Some(exif) = exif else { return Ok(bitmap.with_metadata(metadata)) };
    // Editors often leave this block broken, and the pixels are none the worse for it.
    let Ok(directory) = Directory::first(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif)) else {
        findings.add_metadata(loss::EXIF);
        return Ok(bitmap.with_metadata(metadata));
    };
    if directory.tags().any(|tag| !KEPT.contains(&tag)) {
        findings.add_metadata(loss::EXIF);
    }
    metadata.resolution = metadata.resolution.or_else(|| directory.resolution());
    let orientation = directory.number_or(tag::ORIENTATION, UPRIGHT).unwrap_or(UPRIGHT);
    upright(bitmap.with_metadata(metadata), orientation)
}
