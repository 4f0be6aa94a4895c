//! Formats that we recognise only so that the error can name them.

pub(super) const RAW: &str = "a camera's raw file";

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x1bGH", "a CompuServe RLE picture"),
    (b"\x1bGM", "a CompuServe RLE picture"),
    (b"\xff\x0a", "JPEG XL"),
    (b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
    (b"\0\0\0\x0cjP  \r\n\x87\n", "JPEG 2000"),
    (b"\xff\x4f\xff\x51", "JPEG 2000"),
    (b"%PDF-", "PDF"),
    (b"%!PS", "PostScript"),
    (b"8BPS", "Photoshop's PSD"),
    (b"gimp xcf", "GIMP's XCF"),
    (b"\x76\x2f\x31\x01", "OpenEXR"),
    (b"#?RADIANCE", "Radiance HDR"),
    (b"PF\n", "PFM, with its floating-point samples,"),
    (b"Pf\n", "PFM, with its floating-point samples,"),
    (b"FUJIFILMCCD-RAW", RAW),
    (b"IIRO", RAW),
    (b"IIRS", RAW),
    (b"MMOR", RAW),
    (b"IIU\0", RAW),
    (b"\0MRM", RAW),
    (b"FOVb", RAW),
    (b"II\x1a\0\0\0HEAPCCDR", RAW),
    (b"farbfeld", "farbfeld"),
    (b"DDS ", "DDS"),
    (b"/* XPM */", "XPM"),
];

/// The name of the format of `file`, if it is one of those that we do not read.
pub(super) fn name(file: &[u8]) -> Option<&'static str> {
    let signed = SIGNATURES.iter().find(|(signature, _)| file.starts_with(signature)).map(|&(_, name)| name);
    let dicom = || (file.get(128..134) == Some(b"DICM\x02\0")).then_some("DICOM");
    signed.or_else(dicom).or_else(|| media_file(file)).or_else(|| text_file(file))
}

/// HEIC and AVIF share a container, which lists its brands at the start.
fn media_file(file: &[u8]) -> Option<&'static str> {
    let ([0, 0, 0, len, b'f', b't', b'y', b'p'], rest) = file.split_first_chunk()? else { return None };
    let brands = rest.as_chunks::<4>().0.iter().take(usize::from(*len).saturating_sub(8) / 4);
    let has = |prefix: &[u8]| brands.clone().any(|brand| brand.starts_with(prefix));
    [(&b"avi"[..], "AVIF"), (b"hei", "HEIC"), (b"hev", "HEIC"), (b"mif1", "HEIF"), (b"crx ", RAW)]
        .into_iter()
        .find_map(|(prefix, name)| has(prefix).then_some(name))
}

fn text_file(file: &[u8]) -> Option<&'static str> {
    let text = String::from_utf8_lossy(&file[..file.len().min(16 << 10)]);
    let text = text.trim_start_matches('\u{feff}').trim_start();
    if text.starts_with('<') && text.contains("<svg") {
        return Some("SVG");
    }
    let first_line = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'))?;
    let header: String = first_line.split_whitespace().collect();
    (header.starts_with("x=") && header.contains(",y=")).then_some("a Game of Life pattern")
}
