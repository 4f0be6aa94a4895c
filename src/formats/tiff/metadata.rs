//! The fields that do not describe pixels, in both directions. Those without a place of their own are EXIF data.

use super::{
    Directory,
    fields::{self, OwnedField},
    kind, tag,
};
use crate::{
    Metadata, Result,
    formats::{Findings, Loss, draft::Draft, loss, photoshop, resolution},
};

/// A maker note keeps its offset if the gap before it is no larger. JPEG's EXIF data has 64 KiB at most.
const MAX_PINNED_OFFSET: usize = 1 << 16;

/// The fields that hold PNG's standard keywords. A comment takes the description if that is free.
const TEXT_TAGS: [(&str, u16); 7] = [
    ("Title", 269),
    ("Description", 270),
    ("Source", 272),
    ("Software", 305),
    ("Author", 315),
    ("Copyright", 33_432),
    ("Comment", 270),
];

/// Whether a field of an image's directory is about its pixels, or has a place of its own in [`Metadata`].
fn is_taken(tag: u16) -> bool {
    let is_layout = matches!(tag, 254..=266 | 273 | 277..=284 | 288..=293 | 296);
    let is_extension = matches!(tag, 317..=330 | 332..=334 | 338..=341);
    let is_jpeg_or_ycbcr = matches!(tag, 347 | 512..=521 | 529 | 530 | 532);
    let has_own_place = matches!(tag, tag::XMP | tag::IPTC | tag::PHOTOSHOP | tag::ICC_PROFILE | tag::LAYERS);
    is_layout || is_extension || is_jpeg_or_ycbcr || has_own_place
}

pub(super) fn read(directory: &Directory, is_cmyk: bool, findings: &mut Findings) -> Result<Metadata> {
    for tag in directory.stale_tags() {
        findings.note(format!("tag {tag} points past the end of the file, and was skipped"));
    }
    if directory.has(tag::LAYERS) {
        findings.add(Loss::FurtherImages);
    }
    let mut block = |tag: u16, name: &'static str, is_wanted: bool| {
        let data = match directory.bytes(tag) {
            Ok(Some(bytes)) if is_wanted => Some(bytes.to_vec()),
            _ => None,
        };
        if data.is_none() && directory.has(tag) {
            findings.add_metadata(name);
        }
        data
    };
    let coordinates = [tag::WHITE_POINT, tag::PRIMARIES].map(|tag| directory.fractions(tag)).concat();
    let mut metadata = Metadata {
        icc_profile: block(tag::ICC_PROFILE, loss::PROFILE, !is_cmyk),
        xmp: block(tag::XMP, loss::XMP, true),
        iptc: block(tag::IPTC, loss::IPTC, true),
        chromaticities: <[f64; 8]>::try_from(coordinates).ok().map(|all| all.map(|it| (it * 100_000.0).round() as u32)),
        resolution: directory.resolution(),
        ..Metadata::default()
    };
    photoshop::read(&block(tag::PHOTOSHOP, loss::PHOTOSHOP, true).unwrap_or_default(), &mut metadata);

    let mut descriptive = descriptive_fields(directory, findings);
    if !descriptive.is_empty() {
        let mut exif = Draft::kept();
        exif.append(fields::HEADER);
        fields::append_pinned(&mut descriptive, &mut exif);
        fields::append_directory(descriptive, fields::FIRST_OFFSET_AT, &mut exif);
        metadata.exif = Some(exif.into_bytes()?);
    }
    Ok(metadata)
}

/// The fields that are not [taken](is_taken), with the directories that they point to.
fn descriptive_fields(directory: &Directory, findings: &mut Findings) -> Vec<OwnedField> {
    // Fields may share their values, and copying each must not take more memory than the file.
    let mut room = directory.file.len();
    copy_fields(directory, 0, &mut room, findings)
}

fn copy_fields(directory: &Directory, depth: usize, room: &mut usize, findings: &mut Findings) -> Vec<OwnedField> {
    const MAX_FIELDS: usize = 1000;
    let mut copies: Vec<OwnedField> = Vec::new();
    for (nth, tag) in directory.tags().filter(|&tag| depth > 0 || !is_taken(tag)).enumerate() {
        let copy = match (tag, depth) {
            _ if nth >= MAX_FIELDS || *room == 0 => None,
            _ if copies.iter().any(|copy| copy.tag == tag) => continue,
            (tag::EXIF | tag::GPS, 0) | (tag::INTEROPERABILITY, 0 | 1) => {
                let child = directory.number_or(tag, u64::MAX).and_then(|offset| directory.other_at(offset));
                child.ok().map(|child| OwnedField::directory(tag, copy_fields(&child, depth + 1, room, findings)))
            }
            _ => directory.owned_field(tag).map(|(mut field, offset)| {
                field.pinned_at = (tag == tag::MAKER_NOTE && offset <= MAX_PINNED_OFFSET).then_some(offset);
                *room = room.saturating_sub(field.values.len());
                field
            }),
        };
        match copy {
            Some(copy) => copies.push(copy),
            None => findings.add_metadata(loss::EXIF),
        }
    }
    copies
}

pub(super) fn write(metadata: &Metadata, has_color: bool, findings: &mut Findings) -> Vec<OwnedField> {
    let kept = [
        loss::PROFILE,
        loss::CHROMATICITIES,
        loss::RESOLUTION,
        loss::EXIF,
        loss::XMP,
        loss::IPTC,
        loss::PHOTOSHOP,
        loss::TEXT,
    ];
    findings.add_unwritten(metadata, &kept);
    let mut fields = match metadata.exif.as_deref().map(Directory::first) {
        Some(Ok(exif)) => {
            if exif.next != 0 {
                findings.add_metadata(loss::THUMBNAIL);
            }
            descriptive_fields(&exif, findings)
        }
        Some(Err(_)) => {
            findings.add_metadata(loss::EXIF);
            Vec::new()
        }
        None => Vec::new(),
    };
    for text in &metadata.texts {
        let tag = TEXT_TAGS.iter().find(|(keyword, _)| text.keyword.eq_ignore_ascii_case(keyword)).map(|&(_, tag)| tag);
        match tag.filter(|&tag| fields.iter().all(|field| field.tag != tag)) {
            Some(tag) => fields.push(OwnedField::bytes(tag, kind::TEXT, format!("{text}\0").as_bytes())),
            None => findings.add_metadata(loss::TEXT),
        }
    }
    if let Some(resolution) = metadata.resolution {
        let (unit, [x, y], divisor) = match resolution::exact_dpi(resolution) {
            Some(dpi) => (2, dpi.map(u32::from), 1),
            None if resolution.per_metre => (3, [resolution.x, resolution.y], 100),
            None => (1, [resolution.x, resolution.y], 1),
        };
        fields.push(OwnedField::shorts(tag::RESOLUTION_UNIT, &[unit]));
        fields.push(OwnedField::fractions(tag::X_RESOLUTION, &[x], divisor));
        fields.push(OwnedField::fractions(tag::Y_RESOLUTION, &[y], divisor));
    }
    if let Some(coordinates) = metadata.chromaticities {
        fields.push(OwnedField::fractions(tag::WHITE_POINT, &coordinates[..2], 100_000));
        fields.push(OwnedField::fractions(tag::PRIMARIES, &coordinates[2..], 100_000));
    }
    let blocks = [
        (tag::ICC_PROFILE, kind::OPAQUE_BYTES, findings.profile_for(metadata, has_color)),
        (tag::XMP, kind::BYTE, metadata.xmp.as_deref()),
        (tag::IPTC, kind::OPAQUE_BYTES, metadata.iptc.as_deref()),
        (tag::PHOTOSHOP, kind::BYTE, metadata.photoshop.as_deref()),
    ];
    for (tag, kind, data) in blocks {
        if let Some(data) = data {
            fields.push(OwnedField::bytes(tag, kind, data));
        }
    }
    fields
}
