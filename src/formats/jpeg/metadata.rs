//! What the application segments and comments hold.

use super::segments::{
    APPLICATION_0, APPLICATION_1, APPLICATION_2, APPLICATION_13, APPLICATION_14, APPLICATION_15, COMMENT, Segment,
    Segments,
};
use crate::{
    Metadata, Resolution, Text,
    formats::{
        Findings, exif, loss, photoshop,
        resolution::{self, Unit},
    },
};

const PROFILE: &[u8] = b"ICC_PROFILE\0";
const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const PHOTOSHOP: &[u8] = b"Photoshop 3.0\0";

pub(super) fn read(segments: &Segments, is_cmyk: bool, findings: &mut Findings) -> Metadata {
    let mut metadata = Metadata {
        // The pixels become RGB, which a CMYK profile does not describe.
        icc_profile: if is_cmyk { None } else { profile(segments) },
        resolution: segments.application(0, b"JFIF\0").find_map(jfif_resolution),
        ..Metadata::default()
    };
    for &Segment { marker, data, .. } in &segments.list {
        match marker {
            APPLICATION_0 if data.starts_with(b"JFIF\0") || data.starts_with(b"AVI1") => {}
            APPLICATION_1 if data.starts_with(exif::PREFIX) && metadata.exif.is_none() => {
                metadata.exif = Some(exif::block(data))
            }
            APPLICATION_1 if data.starts_with(exif::PREFIX) => findings.add_metadata(loss::EXIF),
            APPLICATION_1 if data.starts_with(XMP) && metadata.xmp.is_none() => {
                metadata.xmp = Some(data[XMP.len()..].to_vec())
            }
            APPLICATION_1 if data.starts_with(b"http://ns.adobe.com/") => findings.add_metadata("extended XMP data"),
            APPLICATION_2 if data.starts_with(PROFILE) && metadata.icc_profile.is_some() => {}
            APPLICATION_2 if data.starts_with(PROFILE) => findings.add_metadata(loss::PROFILE),
            APPLICATION_13 if data.starts_with(PHOTOSHOP) => {}
            APPLICATION_14 if data.starts_with(b"Adobe") => {}
            APPLICATION_0..=APPLICATION_15 => findings.add_metadata(loss::PRIVATE),
            COMMENT => metadata.texts.push(Text::comment(data)),
            _ => {}
        }
    }
    // Large resources go on from one segment to the next.
    photoshop::read(&segments.application(13, PHOTOSHOP).collect::<Vec<_>>().concat(), &mut metadata);
    metadata
}

fn jfif_resolution(data: &[u8]) -> Option<Resolution> {
    let &[_, _, unit, x_high, x_low, y_high, y_low] = data.first_chunk()?;
    let unit = match unit {
        1 => Unit::Inch,
        2 => Unit::Centimetre,
        _ => Unit::None,
    };
    resolution::per(unit, u16::from_be_bytes([x_high, x_low]), u16::from_be_bytes([y_high, y_low]))
}

/// A profile comes in numbered pieces, each of which also tells how many there are.
fn profile(segments: &Segments) -> Option<Vec<u8>> {
    let mut pieces: Vec<_> = segments.application(2, PROFILE).filter_map(<[u8]>::split_first_chunk::<2>).collect();
    pieces.sort_by_key(|([number, _], _)| *number);
    let is_whole = pieces.iter().zip(1..).all(|((head, _), number)| head.map(usize::from) == [number, pieces.len()]);
    (is_whole && !pieces.is_empty()).then(|| pieces.iter().flat_map(|(_, data)| *data).copied().collect())
}
