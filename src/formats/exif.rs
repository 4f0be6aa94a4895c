//! EXIF data, which is a TIFF directory with no pixels.

use super::{
    loss,
    orientation::{UPRIGHT, upright},
    tiff::{Directory, tag},
};
use crate::{Bitmap, Metadata, Result};

/// What JPEG puts before the TIFF header, and other formats sometimes copy.
pub(super) const PREFIX: &[u8] = b"Exif\0\0";

/// The block as [`Metadata`] holds it.
pub(super) fn block(data: &[u8]) -> Vec<u8> {
    data.strip_prefix(PREFIX).unwrap_or(data).to_vec()
}

/// Attaches the metadata, turns the pixels upright and says so in the metadata. The format's own resolution goes
/// before that of EXIF.
pub(super) fn apply(bitmap: Bitmap, mut metadata: Metadata) -> Result<Bitmap> {
    // Editors often leave this block broken, and the pixels are none the worse for it.
    let Some(Ok(directory)) = metadata.exif.as_deref().map(Directory::first) else {
        return Ok(bitmap.with_metadata(metadata));
    };
    let resolution = directory.resolution();
    let orientation = directory.number_or(tag::ORIENTATION, UPRIGHT).unwrap_or(UPRIGHT);
    if (2..=8).contains(&orientation) {
        metadata.exif = Some(directory.with_number(tag::ORIENTATION, UPRIGHT));
        if let Some(xmp) = &mut metadata.xmp {
            reset_xmp_orientation(xmp);
        }
    }
    metadata.resolution = metadata.resolution.or(resolution);
    upright(bitmap.with_metadata(metadata), orientation)
}

/// The property is an attribute or an element, and its value is one digit.
fn reset_xmp_orientation(xmp: &mut [u8]) {
    const NAME: &[u8] = b"tiff:Orientation";
    for start in 0..xmp.len() {
        if let Some(rest) = xmp[start..].strip_prefix(NAME)
            && let Some(skipped) = rest.iter().position(|byte| !b"=\"'> \t\r\n".contains(byte))
            && matches!(rest[skipped], b'2'..=b'8')
        {
            xmp[start + NAME.len() + skipped] = b'1';
        }
    }
}

impl Metadata {
    /// Whether the EXIF data, the XMP data or the text tells where the picture was taken.
    pub fn has_gps_position(&self) -> bool {
        const NAME: &[u8] = b"GPSLatitude";
        const LATITUDE: u16 = 2;
        let in_exif = |exif: &[u8]| {
            let directory = Directory::first(exif).ok()?;
            let gps = directory.other_at(*directory.numbers(tag::GPS).ok()?.first()?).ok()?;
            // Phones with no fix write zero divided by zero.
            Some(!gps.fractions(LATITUDE).is_empty())
        };
        let names_it = |text: &[u8]| text.windows(NAME.len()).any(|window| window == NAME);
        self.exif.as_deref().and_then(in_exif).unwrap_or(false)
            || self.xmp.as_deref().is_some_and(names_it)
            || self.texts.iter().any(|text| names_it(text.keyword.as_bytes()))
    }

    /// The kinds of metadata that are there, such as `EXIF data`, each once.
    pub fn kinds(&self) -> Vec<&'static str> {
        let mut all = super::Findings::default();
        all.add_unwritten(self, &[]);
        let mut kinds = all.into_metadata_kinds();
        if self.srgb_intent.is_some() {
            kinds.push(loss::SRGB);
        }
        kinds
    }
}
