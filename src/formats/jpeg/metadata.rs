//! What the application segments and comments hold.

use super::segments::Segments;
use crate::{
    Metadata, Resolution,
    formats::{
        Findings, loss,
        resolution::{self, Unit},
    },
};

const EXIF: &[u8] = b"Exif\0\0";
const PROFILE: &[u8] = b"ICC_PROFILE\0";

/// Returns the metadata, and the EXIF block apart.
pub(super) fn read<'a>(
    segments: &Segments<'a>,
    is_cmyk: bool,
    findings: &mut Findings,
) -> (Metadata, Option<&'a [u8]>) {
    let icc_profile = profile(segments).filter(|_| !is_cmyk);
    for segment in &segments.list {
        let starts = |prefix: &[u8]| segment.data.starts_with(prefix);
        findings.add_metadata(match segment.marker {
            0xe0 if starts(b"JFIF\0") || starts(b"AVI1") => continue,
            0xe1 if starts(EXIF) => continue,
            0xe1 => loss::XMP,
            0xe2 if starts(PROFILE) && icc_profile.is_some() => continue,
            0xe2 if starts(PROFILE) => loss::PROFILE,
            0xed => loss::IPTC,
            0xee if starts(b"Adobe") => continue,
            0xe0..=0xef => loss::PRIVATE,
            0xfe => loss::TEXT,
            _ => continue,
        });
    }
    let resolution = segments.application(0, b"JFIF\0").find_map(jfif_resolution);
    (Metadata { icc_profile, resolution, ..Metadata::default() }, segments.application(1, EXIF).next())
}

fn jfif_resolution(data: &[u8]) -> Option<Resolution> {
    let &[_, _, unit, x_high, x_low, y_high, y_low] = data.first_chunk()?;
    let unit = *[Unit::None, Unit::Inch, Unit::Centimetre].get(usize::from(unit)).unwrap_or(&Unit::None);
    resolution::per(unit, u16::from_be_bytes([x_high, x_low]), u16::from_be_bytes([y_high, y_low]))
}

/// A profile comes in numbered pieces, each of which also tells how many there are.
fn profile(segments: &Segments) -> Option<Vec<u8>> {
    let mut pieces: Vec<_> = segments.application(2, PROFILE).filter_map(<[u8]>::split_first_chunk::<2>).collect();
    pieces.sort_by_key(|([number, _], _)| *number);
    let is_whole = pieces.iter().zip(1..).all(|((head, _), number)| head.map(usize::from) == [number, pieces.len()]);
    (is_whole && !pieces.is_empty()).then(|| pieces.iter().flat_map(|(_, data)| *data).copied().collect())
}
